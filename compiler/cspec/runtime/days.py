"""Date arithmetic. A month is `YYYY-MM` text, which sorts in order of time."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal

from .errors import CalendarNotCovered, NotSpecified

MONDAY, TUESDAY, WEDNESDAY, THURSDAY, FRIDAY, SATURDAY, SUNDAY = range(7)
_ONE_DAY = timedelta(days=1)


def month_of(day: date) -> str:
    return f"{day.year:04}-{day.month:02}"


def month_number(when: date | str) -> int:
    return int(when[5:]) if isinstance(when, str) else when.month


def add_months(month: str, count: int) -> str:
    year, index = divmod(int(month[:4]) * 12 + int(month[5:]) - 1 + count, 12)
    return f"{year:04}-{index + 1:02}"


def months_between(first: str, last: str) -> Iterator[str]:
    while first <= last:
        yield first
        first = add_months(first, 1)


def first_day(month: str) -> date:
    return date(int(month[:4]), int(month[5:]), 1)


def last_day(month: str) -> date:
    return first_day(add_months(month, 1)) - _ONE_DAY


def add_days(day: date, count: int) -> date:
    return day + timedelta(days=count)


def days_after(after: date, up_to: date) -> Decimal:
    return Decimal(max((up_to - after).days, 0))


def months_later(day: date, count: int) -> date:
    """The same day of another month, or the last day of a month that is too short."""
    end = last_day(add_months(month_of(day), count))
    return end.replace(day=min(day.day, end.day))


def _days_of(month: str, *, backwards: bool) -> Iterator[date]:
    start, numbers = first_day(month), range(1, last_day(month).day + 1)
    return (start.replace(day=n) for n in (reversed(numbers) if backwards else numbers))


def _nth(days: Iterable[date], position: int, month: str, noun: str) -> date:
    count = 0
    for count, day in enumerate(days, start=1):
        if count == abs(position):
            return day
    raise NotSpecified(f"the rule needs {abs(position)} {noun} in {month}, which has {count}")


def day_of(month: str, position: int) -> date:
    """The nth day of a month; -1 is the last."""
    if 1 <= position <= 28:
        return first_day(month).replace(day=position)
    return _nth(_days_of(month, backwards=position < 0), position, month, "days")


def weekday_of(month: str, position: int, weekday: int) -> date:
    """The nth Monday, say, of a month; -1 is the last."""
    days = (day for day in _days_of(month, backwards=position < 0) if day.weekday() == weekday)
    return _nth(days, position, month, "of that weekday")


def days_to_average(candidates: Sequence[int], count: int, available: Collection[int]) -> list[int]:
    """A day is a number of trading days before expiry."""
    return [day for day in candidates if day in available][:count]


class OpenDays:
    """An exchange's trading days, or its working days."""

    def __init__(
        self, exchange: str, week: Collection[int], years: Collection[int], closed: Iterable[date]
    ) -> None:
        self._exchange = exchange
        self._week = frozenset(week)
        self._closed = frozenset(closed)
        self.years = frozenset(years)

    def includes(self, day: date) -> bool:
        if day.weekday() not in self._week:
            return False
        if day.year not in self.years:
            raise self.not_covered(day)
        return day not in self._closed

    def not_covered(self, day: date) -> CalendarNotCovered:
        known = ", ".join(map(str, sorted(self.years))) or "no year"
        error = CalendarNotCovered(
            f"the answer depends on {day}, but {self._exchange} has no holiday list for "
            f"{day.year}; it has lists for {known}"
        )
        error.day = day
        return error

    def on_or_after(self, day: date) -> date:
        return day if self.includes(day) else self.add(day, 1)

    def on_or_before(self, day: date) -> date:
        return day if self.includes(day) else self.add(day, -1)

    def add(self, day: date, count: int) -> date:
        """The nth open day strictly after a day, or before it, whether or not that day is open."""
        step = _ONE_DAY if count > 0 else -_ONE_DAY
        for _ in range(abs(count)):
            day += step
            while not self.includes(day):
                day += step
        return day

    def day_of(self, month: str, position: int) -> date:
        """The nth open day of a month; -1 is the last."""
        days = filter(self.includes, _days_of(month, backwards=position < 0))
        return _nth(days, position, month, "open days")

    def count(self, after: date, up_to: date) -> Decimal:
        """The open days later than one day, and not later than the other."""
        return Decimal(sum(1 for _ in self.between(after + _ONE_DAY, up_to)))

    def between(self, first: date, last: date) -> Iterator[date]:
        days = map(date.fromordinal, range(first.toordinal(), last.toordinal() + 1))
        return filter(self.includes, days)
