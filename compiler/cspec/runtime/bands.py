"""The bands of a daily price limit, and which of them is open at a given time."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from .errors import InvalidInput


@dataclass(frozen=True)
class PriceBand:
    """The lowest and highest prices allowed, both inclusive."""

    lower: Decimal
    upper: Decimal
    percent: Decimal | None
    """The width in points of the base price, or None if the width is a price."""
    halted: bool


class Band(NamedTuple):
    """One step of a daily price limit: how far the price may move, and when the step opens."""

    width: Decimal
    wait: timedelta = timedelta(0)
    """This band opens so long after the band before it is reached."""
    is_price: bool = False
    """Whether the width is a price. Otherwise it is in points of the base price."""


class Hit(NamedTuple):
    """The time at which a band was reached."""

    local: datetime
    instant: datetime
    """The same time on a clock that never changes, since a wait is elapsed time."""


def band_at(bands: Sequence[Band], at: datetime, hits: Sequence[Hit]) -> tuple[Band, bool]:
    """Return the band that is open at an instant, and whether the wait for the next is running.

    `hits` holds the times at which the first band, the second and so on were reached.
    """
    if len(hits) > len(bands):
        raise InvalidInput(
            f"hits has {len(hits)} times, but the day has {len(bands)} band(s)", "hits"
        )
    current, is_waiting = bands[0], False
    for index, (local, hit) in enumerate(hits):
        if index and hit - hits[index - 1].instant < bands[index].wait:
            raise InvalidInput(
                f"band {index + 1} cannot be reached at {local}: it was not yet open", "hits"
            )
        if hit <= at and index + 1 < len(bands):
            is_waiting = at - hit < bands[index + 1].wait
            current = bands[index if is_waiting else index + 1]
    return current, is_waiting
