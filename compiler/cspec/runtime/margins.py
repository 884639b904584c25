"""The records of a margin: what a contract knows of each entry, and the answer."""

from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from .citations import Source


class MarginEntry(NamedTuple):
    """One of a contract's margins, and the key of the clause that states it."""

    name: str
    clause: str
    is_percent: bool


@dataclass(frozen=True)
class MarginLine:
    """One of the margins that add up."""

    name: str
    percent: Decimal | None
    """Its share of the position's value, or None if it is stated as money."""
    amount: Decimal
    """The money that it comes to, not rounded."""
    description: str
    source: Source

    def __str__(self) -> str:
        return f"{self.description} = {self.amount}"


@dataclass(frozen=True)
class Margin:
    """The least margin that the specification demands. A clearing house may ask for more."""

    amount: Decimal
    """The sum of the lines, rounded to the smallest coin, and never below zero."""
    lines: tuple[MarginLine, ...]
