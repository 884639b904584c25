"""The records of a final settlement: the days that a version polls, and the answer."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple, TypeAlias

SpotDay: TypeAlias = int | str
"""A day of spot prices: a number of trading days before expiry, or a key of `dates`."""


def spot_day_text(day: SpotDay) -> str:
    """Name a day as a source does: `E0`, `E-1` and so on, or its key."""
    if isinstance(day, str):
        return day
    return f"E-{day}" if day else "E0"


@dataclass(frozen=True)
class Settlement:
    """A final settlement price, and the days that it was made from."""

    price: Decimal
    days: tuple[date, ...]
    """The days that were averaged, latest first."""


class SpotDays(NamedTuple):
    """The days whose spot prices count."""

    polled: tuple[SpotDay, ...]
    """The days that may be averaged, in order of preference."""
    required: tuple[SpotDay, ...] = ()
