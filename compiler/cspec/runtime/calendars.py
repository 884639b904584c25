"""The days on which an exchange, its banks or a market elsewhere are open."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from .days import days_of, nth_of
from .errors import CalendarNotCovered, NotSpecified
from .exact import ZERO
from .provisional import are_provisional_lists_ignored
from .unsure import Unsure, between, bounds, sure

# No run of holidays moves a date further than this, and a day more for each day that is counted.
_MOST_DAYS_MOVED = 92
_MOST_DAYS_SHUT = 3660


class _Walk(NamedTuple):
    """Where a count of open days ended, and the first day on the way that no list covers."""

    end: date
    first_uncovered: date | None


class Calendar:
    """A set of open days. A date that depends on a year with no holiday list is `Unsure`."""

    def is_open(self, day: date) -> bool | None:
        """Return whether a day is open, or None if that depends on a missing holiday list."""
        raise NotImplementedError

    def not_covered(self, day: date) -> CalendarNotCovered:
        """Return the error that says which holiday list a day lacks."""
        raise NotImplementedError

    def includes(self, day: date) -> bool:
        """Return whether a day is open. Raise `CalendarNotCovered` if no list says."""
        is_open = self.is_open(day)
        if is_open is None:
            raise self.not_covered(day)
        return is_open

    def on_or_after(self, day: date) -> date:
        return self._counted(day, 1, skips_start=False)

    def on_or_before(self, day: date) -> date:
        return self._counted(day, -1, skips_start=False)

    def add(self, day: date, count: int) -> date:
        """Return the nth open day after a day, or before it if `count` is negative.

        The day itself is never counted, and need not be open.
        """
        return self._counted(day, count, skips_start=True) if count else day

    def day_of(self, month: str, position: int) -> date:
        """Return the nth open day of a month. Position -1 is the last."""
        days = list(days_of(month, backwards=position < 0))
        try:
            return nth_of(filter(self.includes, days), position, month, "open days")
        except CalendarNotCovered as error:
            maybe = [day for day in days if self.is_open(day) is not False]
            presumed = nth_of(maybe, position, month, "open days")
            first, last = sorted([presumed, maybe[-1]])
            return between(first, presumed, last, error)

    def count(self, after: date, up_to: date) -> Decimal:
        """Count the open days that are later than `after`, and not later than `up_to`."""
        if up_to <= after:
            return ZERO
        return Decimal(sum(1 for _ in self.between(sure(after) + timedelta(1), sure(up_to))))

    def between(self, first: date, last: date) -> Iterator[date]:
        """Yield the open days from `first` to `last`, both included."""
        days = map(date.fromordinal, range(first.toordinal(), last.toordinal() + 1))
        return filter(self.includes, days)

    def _counted(self, day: date, count: int, *, skips_start: bool) -> date:
        """Return the nth open day from a day: forwards if `count` is above zero, else backwards.

        The result is `Unsure` if the start is, or if the count passes a day that no list covers.
        """
        start = bounds(day)
        walk = self._walk(start.presumed, count, skips_start)
        if isinstance(day, Unsure):
            cause = day.cause
        elif walk.first_uncovered is not None:
            cause = self.not_covered(walk.first_uncovered)
        else:
            return walk.end
        # The count ends soonest if every uncovered day is open, and last if every one is shut.
        margin = timedelta(_MOST_DAYS_MOVED + abs(count))
        if count > 0:
            near, far = start.earliest, start.latest
            limit = max(walk.end + margin, self._walk(far, count, skips_start).end)
        else:
            near, far = start.latest, start.earliest
            limit = min(walk.end - margin, self._walk(far, count, skips_start).end)
        nearest = self._walk(near, count, skips_start).end
        furthest = self._walk(far, count, skips_start, limit).end
        return between(min(nearest, furthest), walk.end, max(nearest, furthest), cause)

    def _walk(self, day: date, count: int, skips_start: bool, limit: date | None = None) -> _Walk:
        """Step from a day until `count` open days have been met.

        A day that no list covers counts as open. With a `limit` it counts as shut, and a walk
        that has met such a day stops at the limit.
        """
        step, left, first_uncovered = timedelta(1 if count > 0 else -1), abs(count), None
        if skips_start:
            day += step
        for _ in range(left * _MOST_DAYS_SHUT):
            is_open = self.is_open(day)
            if is_open is None:
                first_uncovered, is_open = first_uncovered or day, limit is None
            if is_open:
                left -= 1
            is_at_limit = limit is not None and (day >= limit if count > 0 else day <= limit)
            if not left or (first_uncovered and is_at_limit):
                return _Walk(day, first_uncovered)
            day += step
        raise NotSpecified("the rule needs an open day of a calendar that has none")


class OpenDays(Calendar):
    """A calendar that is open on some weekdays, except on the holidays in its lists."""

    def __init__(
        self,
        name: str,
        week: Collection[int],
        years: Collection[int],
        closed: Iterable[date],
        provisional: Collection[int] = (),
    ) -> None:
        self._name = name
        self._week = frozenset(week)
        self._closed = frozenset(closed)
        self._provisional = frozenset(provisional)
        self.years = frozenset(years)

    def is_open(self, day: date) -> bool | None:
        if day.weekday() not in self._week:
            return False
        if day.year in self._provisional and are_provisional_lists_ignored():
            return None
        return day not in self._closed if day.year in self.years else None

    def not_covered(self, day: date) -> CalendarNotCovered:
        known = ", ".join(map(str, sorted(self.years))) or "no year"
        error = CalendarNotCovered(
            f"the answer depends on {day}, but {self._name} has no holiday list for "
            f"{day.year}; it has lists for {known}"
        )
        error.day, error._calendar = day, self._name
        return error


class Joined(Calendar):
    """A calendar that is open when all of several calendars are (`and`), or when any is (`or`)."""

    def __init__(self, operator: str, calendars: Sequence[Calendar]) -> None:
        # One open calendar decides an "or", and one shut calendar decides an "and".
        self._deciding = operator == "or"
        self._calendars = calendars

    def is_open(self, day: date) -> bool | None:
        answers = {calendar.is_open(day) for calendar in self._calendars}
        if self._deciding in answers:
            return self._deciding
        return None if None in answers else not self._deciding

    def not_covered(self, day: date) -> CalendarNotCovered:
        return next(each for each in self._calendars if each.is_open(day) is None).not_covered(day)
