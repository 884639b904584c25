"""Daily price limits."""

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
    """None for a band that is a price."""
    halted: bool


class Band(NamedTuple):
    width: Decimal
    wait: timedelta = timedelta(0)
    """From reaching the band before to the opening of this one."""
    is_price: bool = False
    """If not, the width is in points of the base price."""


def band_at(bands: Sequence[Band], at: datetime, hits: Sequence[datetime]) -> tuple[Band, bool]:
    """The band that is open, and whether the wait for the next one is running."""
    if len(hits) > len(bands):
        raise InvalidInput(
            f"hits has {len(hits)} times, but the day has {len(bands)} band(s)", "hits"
        )
    current, is_waiting = bands[0], False
    for index, hit in enumerate(hits):
        if index and hit - hits[index - 1] < bands[index].wait:
            raise InvalidInput(
                f"band {index + 1} cannot be reached at {hit}: it was not yet open", "hits"
            )
        if hit <= at and index + 1 < len(bands):
            is_waiting = at - hit < bands[index + 1].wait
            current = bands[index if is_waiting else index + 1]
    return current, is_waiting
