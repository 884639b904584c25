"""A date that depends on a year with no holiday list: known only to lie between two days.

Rules pass it on as any other date. A comparison that holds for every day between the two is
answered, and any other raises `CalendarNotCovered`, as asking for the date itself does.
"""

import operator
from collections.abc import Callable
from copy import copy
from datetime import date
from typing import NamedTuple, NoReturn

from .errors import CalendarNotCovered


class Unsure(date):
    """A date that is known only to lie from `earliest` to `latest`.

    Its year, month and day are what the rule gives if the missing lists turn out empty.
    """

    earliest: date
    latest: date
    cause: CalendarNotCovered

    def refuse(self) -> NoReturn:
        """Raise the error that names the missing holiday list."""
        raise copy(self.cause)

    def _decide(self, other: date, holds: Callable[[date, date], bool]) -> bool:
        """Answer a comparison if it comes out the same for every day that the two dates may be."""
        if other is self:
            return holds(self.earliest, self.earliest)
        theirs = bounds(other)
        answer = holds(self.earliest, theirs.latest)
        if answer != holds(self.latest, theirs.earliest):
            self.refuse()
        return answer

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
        theirs = bounds(other)
        if theirs.earliest <= self.latest and self.earliest <= theirs.latest:
            self.refuse()
        return False

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = object.__hash__

    def __str__(self) -> str:
        return f"a day from {self.earliest} to {self.latest}"


class DateBounds(NamedTuple):
    """The days that a date may turn out to be. For a sure date, all three are that date."""

    earliest: date
    presumed: date
    """The day that it is if the missing holiday lists turn out empty."""
    latest: date


def bounds(day: date) -> DateBounds:
    """Return the earliest, the presumed and the latest day that a date may be."""
    if isinstance(day, Unsure):
        return DateBounds(day.earliest, date(day.year, day.month, day.day), day.latest)
    return DateBounds(day, day, day)


def between(earliest: date, presumed: date, latest: date, cause: CalendarNotCovered) -> date:
    """Return an `Unsure` date with these bounds, or a plain date if they leave only one day."""
    if earliest == latest:
        return earliest
    day = Unsure(presumed.year, presumed.month, presumed.day)
    day.earliest, day.latest, day.cause = earliest, latest, cause
    return day


def sure(day: date) -> date:
    """Return a date as it is. Raise `CalendarNotCovered` if it is `Unsure`."""
    if isinstance(day, Unsure):
        day.refuse()
    return day


def carried(rising: Callable[..., date], *days: date) -> date:
    """Apply a function to dates that may be unsure, and carry their bounds into the result.

    The function must never give an earlier result for a later date.
    """
    unsure = next((day for day in days if isinstance(day, Unsure)), None)
    if unsure is None:
        return rising(*days)
    earliest, presumed, latest = map(rising, *map(bounds, days))
    return between(earliest, presumed, latest, unsure.cause)
