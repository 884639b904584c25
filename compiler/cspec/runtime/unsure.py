"""A date that depends on a year with no holiday list: known only to lie between two days.

Rules pass it on as any other date. A comparison that holds for every day between the two is
answered, and any other raises `CalendarNotCovered`, as asking for the date itself does.
"""

import operator
from collections.abc import Callable
from copy import copy
from datetime import date
from typing import NoReturn

from .errors import CalendarNotCovered


class Unsure(date):
    """As a date, it is what the rule gives if the missing lists turn out empty."""

    earliest: date
    latest: date
    cause: CalendarNotCovered

    def refuse(self) -> NoReturn:
        raise copy(self.cause)

    def _decide(self, other: date, holds: Callable[[date, date], bool]) -> bool:
        first, _, last = bounds(other)
        if other is self:
            return holds(first, first)
        if holds(self.earliest, last) != holds(self.latest, first):
            self.refuse()
        return holds(self.earliest, last)

    def __lt__(self, other: date) -> bool:
        return self._decide(other, operator.lt)

    def __le__(self, other: date) -> bool:
        return self._decide(other, operator.le)

    def __gt__(self, other: date) -> bool:
        return self._decide(other, operator.gt)

    def __ge__(self, other: date) -> bool:
        return self._decide(other, operator.ge)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, date) or other is self:
            return other is self
        first, _, last = bounds(other)
        if first <= self.latest and self.earliest <= last:
            self.refuse()
        return False

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = object.__hash__

    def __str__(self) -> str:
        return f"a day from {self.earliest} to {self.latest}"


def bounds(day: date) -> tuple[date, date, date]:
    """The earliest that it can be, the presumed, and the latest."""
    if isinstance(day, Unsure):
        return day.earliest, date(day.year, day.month, day.day), day.latest
    return day, day, day


def between(earliest: date, presumed: date, latest: date, cause: CalendarNotCovered) -> date:
    if earliest == latest:
        return earliest
    day = Unsure(presumed.year, presumed.month, presumed.day)
    day.earliest, day.latest, day.cause = earliest, latest, cause
    return day


def sure(day: date) -> date:
    if isinstance(day, Unsure):
        day.refuse()
    return day


def carried(rising: Callable[..., date], *days: date) -> date:
    """A function that never gives an earlier date for a later one, of dates that may be unsure."""
    unsure = next((day for day in days if isinstance(day, Unsure)), None)
    if unsure is None:
        return rising(*days)
    earliest, presumed, latest = map(rising, *map(bounds, days))
    return between(earliest, presumed, latest, unsure.cause)
