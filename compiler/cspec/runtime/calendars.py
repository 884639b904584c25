"""The days on which an exchange, its banks or a market elsewhere are open."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal

from .days import days_of, nth_of
from .errors import CalendarNotCovered, NotSpecified
from .exact import ZERO
from .unsure import Unsure, between, bounds, sure

# No run of holidays moves a date further than this, and a day more for each day that is counted.
_BEYOND_DOUBT_DAYS = 92
_MOST_DAYS_SHUT = 3660


class Calendar:
    """Dates that come from a year with no holiday list are `Unsure`."""

    def is_open(self, day: date) -> bool | None:
        """None if a list that is missing would decide."""
        raise NotImplementedError

    def not_covered(self, day: date) -> CalendarNotCovered:
        raise NotImplementedError

    def includes(self, day: date) -> bool:
        is_open = self.is_open(day)
        if is_open is None:
            raise self.not_covered(day)
        return is_open

    def on_or_after(self, day: date) -> date:
        return self._counted(day, 1, skips=0)

    def on_or_before(self, day: date) -> date:
        return self._counted(day, -1, skips=0)

    def add(self, day: date, count: int) -> date:
        """The nth open day strictly after a day, or before it, whether or not that day is open."""
        return self._counted(day, count, skips=1) if count else day

    def day_of(self, month: str, position: int) -> date:
        """The nth open day of a month; -1 is the last."""
        days = list(days_of(month, backwards=position < 0))
        try:
            return nth_of(filter(self.includes, days), position, month, "open days")
        except CalendarNotCovered as error:
            maybe = [day for day in days if self.is_open(day) is not False]
            presumed = nth_of(maybe, position, month, "open days")
            first, last = sorted([presumed, maybe[-1]])
            return between(first, presumed, last, error)

    def count(self, after: date, up_to: date) -> Decimal:
        """The open days later than one day, and not later than the other."""
        if up_to <= after:
            return ZERO
        return Decimal(sum(1 for _ in self.between(sure(after) + timedelta(1), sure(up_to))))

    def between(self, first: date, last: date) -> Iterator[date]:
        days = map(date.fromordinal, range(first.toordinal(), last.toordinal() + 1))
        return filter(self.includes, days)

    def _counted(self, day: date, count: int, *, skips: int) -> date:
        """The nth open day in the direction of `count`, with the day itself skipped or not."""
        step = 1 if count > 0 else -1
        near, presumed, far = bounds(day)[::step]
        found, doubt = self._walk(presumed, count, skips)
        cause = day.cause if isinstance(day, Unsure) else doubt and self.not_covered(doubt)
        if not isinstance(cause, CalendarNotCovered):
            return found
        limit = found + timedelta(step * (_BEYOND_DOUBT_DAYS + abs(count)))
        limit = (max if step > 0 else min)(limit, self._walk(far, count, skips)[0])
        ends = self._walk(near, count, skips)[0], self._walk(far, count, skips, limit)[0]
        return between(min(ends), found, max(ends), cause)

    def _walk(
        self, day: date, count: int, skips: int, limit: date | None = None
    ) -> tuple[date, date | None]:
        """Also gives the first day that no list covers. Those are open, or up to a limit shut."""
        step, left, doubt = timedelta(1 if count > 0 else -1), abs(count), None
        day += step * skips
        for _ in range(left * _MOST_DAYS_SHUT):
            is_open = self.is_open(day)
            if is_open is None:
                doubt, is_open = doubt or day, limit is None
            left -= is_open
            if not left or (doubt and limit and (day - limit).days * step.days >= 0):
                return day, doubt
            day += step
        raise NotSpecified("the rule needs an open day of a calendar that has none")


class OpenDays(Calendar):
    """Some weekdays, less the holidays of the years that have a list."""

    def __init__(
        self, name: str, week: Collection[int], years: Collection[int], closed: Iterable[date]
    ) -> None:
        self._name = name
        self._week = frozenset(week)
        self._closed = frozenset(closed)
        self.years = frozenset(years)

    def is_open(self, day: date) -> bool | None:
        if day.weekday() not in self._week:
            return False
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
    """Open when all of some calendars are, or when any is."""

    def __init__(self, operator: str, calendars: Sequence[Calendar]) -> None:
        self._deciding = operator == "or"
        self._calendars = calendars

    def is_open(self, day: date) -> bool | None:
        answers = {calendar.is_open(day) for calendar in self._calendars}
        if self._deciding in answers:
            return self._deciding
        return None if None in answers else not self._deciding

    def not_covered(self, day: date) -> CalendarNotCovered:
        return next(each for each in self._calendars if each.is_open(day) is None).not_covered(day)
