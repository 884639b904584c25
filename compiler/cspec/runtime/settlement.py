"""The records of a final settlement: the days that a version polls, and the answer."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple


@dataclass(frozen=True)
class Settlement:
    """A final settlement price, and the days that it was made from."""

    price: Decimal
    days: tuple[date, ...]
    """The days that were averaged, latest first."""


class SpotDays(NamedTuple):
    """The days whose spot prices count. Each is a number of trading days before expiry."""

    polled: tuple[int, ...]
    """The days that may be averaged, in order of preference."""
    required: tuple[int, ...] = ()
