"""A question about a contract, with its expected answers."""

from typing import NamedTuple

from cspec.diagnostics.source import Span
from cspec.model.clauses import Clauses


class ContractName(NamedTuple):
    ticker: str
    kind: str
    month: str


class Refusal(NamedTuple):
    """An error in place of an answer."""

    phrase: str


class Example(NamedTuple):
    title: str
    ticker: str
    """With its exchange: `NCDEX:CHANA`."""
    clauses: Clauses
    span: Span
