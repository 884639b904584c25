"""Date arithmetic. A month is `YYYY-MM` text, which sorts in order of time."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal

from .errors import NotSpecified
from .exact import ZERO
from .unsure import Unsure, bounds, carried, sure

MONDAY, TUESDAY, WEDNESDAY, THURSDAY, FRIDAY, SATURDAY, SUNDAY = range(7)
_ONE_DAY = timedelta(days=1)


def month_of(day: date) -> str:
    return f"{day.year:04}-{day.month:02}"


def in_months(when: date | str, numbers: Collection[int]) -> bool:
    """Whether a date or a month falls in one of these months of the year."""
    if isinstance(when, str):
        return int(when[5:]) in numbers
    if isinstance(when, Unsure):
        possible = months_between(month_of(when.earliest), month_of(when.latest))
        if len({in_months(month, numbers) for month in possible}) > 1:
            when.refuse()
    return when.month in numbers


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
    return carried(lambda each: each + timedelta(days=count), day)


def days_after(after: date, up_to: date) -> Decimal:
    return ZERO if up_to <= after else Decimal((sure(up_to) - sure(after)).days)


def months_later(day: date, count: int) -> date:
    """The same day of another month, or the last day of a month that is too short."""

    def shifted(each: date) -> date:
        end = last_day(add_months(month_of(each), count))
        return end.replace(day=min(each.day, end.day))

    return carried(shifted, day)


# Where it can, each of these gives back the very same date, which can then be compared with itself.


def earlier_of(one: date, other: date) -> date:
    if bounds(one)[2] <= bounds(other)[0]:
        return one
    return other if bounds(other)[2] <= bounds(one)[0] else carried(min, one, other)


def later_of(one: date, other: date) -> date:
    if bounds(one)[0] >= bounds(other)[2]:
        return one
    return other if bounds(other)[0] >= bounds(one)[2] else carried(max, one, other)


def days_of(month: str, *, backwards: bool) -> Iterator[date]:
    start, numbers = first_day(month), range(1, last_day(month).day + 1)
    return (start.replace(day=n) for n in (reversed(numbers) if backwards else numbers))


def nth_of(days: Iterable[date], position: int, month: str, noun: str) -> date:
    count = 0
    for count, day in enumerate(days, start=1):
        if count == abs(position):
            return day
    raise NotSpecified(f"the rule needs {abs(position)} {noun} in {month}, which has {count}")


def day_of(month: str, position: int) -> date:
    """The nth day of a month; -1 is the last."""
    if 1 <= position <= 28:
        return first_day(month).replace(day=position)
    return nth_of(days_of(month, backwards=position < 0), position, month, "days")


def weekday_of(month: str, position: int, weekday: int) -> date:
    """The nth Monday, say, of a month; -1 is the last."""
    days = (day for day in days_of(month, backwards=position < 0) if day.weekday() == weekday)
    return nth_of(days, position, month, "of that weekday")


def days_to_average(candidates: Sequence[int], count: int, available: Collection[int]) -> list[int]:
    """A day is a number of trading days before expiry."""
    return [day for day in candidates if day in available][:count]
