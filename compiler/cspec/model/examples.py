"""An `example` block: questions about a contract, with the answers that are expected."""

from typing import NamedTuple

from cspec.diagnostics.source import Span
from cspec.model.clauses import Clauses
from cspec.model.figures import Price, Quantity


class ContractName(NamedTuple):
    ticker: str
    kind: str
    month: str


class ExampleHolding(NamedTuple):
    """A position that an example gives, with the right and the strike if it is in an option."""

    position: Quantity
    contract: ContractName
    right: str | None
    strike: Price | None


class Refusal(NamedTuple):
    """An error that an example expects in place of an answer."""

    phrase: str


class Example(NamedTuple):
    title: str
    ticker: str
    """The ticker with its exchange, as in `NCDEX:CHANA`."""
    clauses: Clauses
    span: Span
