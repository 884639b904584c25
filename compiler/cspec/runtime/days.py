"""Date arithmetic. A month is `YYYY-MM` text, which sorts in order of time."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import TypeVar

from .errors import NotSpecified
from .exact import ZERO
from .unsure import Unsure, bounds, carried, sure

MONDAY, TUESDAY, WEDNESDAY, THURSDAY, FRIDAY, SATURDAY, SUNDAY = range(7)
Day = TypeVar("Day")
_ONE_DAY = timedelta(days=1)


def month_of(day: date) -> str:
    return f"{day.year:04}-{day.month:02}"


def _year_of(month: str) -> int:
    return int(month[:4])


def _number_of(month: str) -> int:
    return int(month[5:])


def in_months(when: date | str, numbers: Collection[int]) -> bool:
    """Return whether a date or a month falls in one of these months of the year (1 to 12)."""
    if isinstance(when, str):
        return _number_of(when) in numbers
    if isinstance(when, Unsure):
        possible = months_between(month_of(when.earliest), month_of(when.latest))
        if len({in_months(month, numbers) for month in possible}) > 1:
            when.refuse()
    return when.month in numbers


def add_months(month: str, count: int) -> str:
    year, index = divmod(_year_of(month) * 12 + _number_of(month) - 1 + count, 12)
    return f"{year:04}-{index + 1:02}"


def months_between(first: str, last: str) -> Iterator[str]:
    """Yield the months from `first` to `last`, both included."""
    while first <= last:
        yield first
        first = add_months(first, 1)


def first_day(month: str) -> date:
    return date(_year_of(month), _number_of(month), 1)


def last_day(month: str) -> date:
    return first_day(add_months(month, 1)) - _ONE_DAY


def add_days(day: date, count: int) -> date:
    return carried(lambda each: each + timedelta(days=count), day)


def days_after(after: date, up_to: date) -> Decimal:
    """Count the days that are later than `after`, and not later than `up_to`."""
    return ZERO if up_to <= after else Decimal((sure(up_to) - sure(after)).days)


def months_later(day: date, count: int) -> date:
    """Return the same day of another month, or the last day of a month that is too short."""

    def shifted(each: date) -> date:
        end = last_day(add_months(month_of(each), count))
        return end.replace(day=min(each.day, end.day))

    return carried(shifted, day)


def earlier_of(one: date, other: date) -> date:
    """Return the earlier of two dates.

    Where it can, it returns the very same object, since an `Unsure` date equals only itself.
    """
    if bounds(one).latest <= bounds(other).earliest:
        return one
    return other if bounds(other).latest <= bounds(one).earliest else carried(min, one, other)


def later_of(one: date, other: date) -> date:
    """Return the later of two dates.

    Where it can, it returns the very same object, since an `Unsure` date equals only itself.
    """
    if bounds(one).earliest >= bounds(other).latest:
        return one
    return other if bounds(other).earliest >= bounds(one).latest else carried(max, one, other)


def days_of(month: str, *, backwards: bool) -> Iterator[date]:
    start, numbers = first_day(month), range(1, last_day(month).day + 1)
    return (start.replace(day=n) for n in (reversed(numbers) if backwards else numbers))


def nth_of(days: Iterable[date], position: int, month: str, noun: str) -> date:
    """Return the nth of a month's days, which must come backwards if `position` is negative.

    `noun` names those days in the error for a month that has too few.
    """
    count = 0
    for count, day in enumerate(days, start=1):
        if count == abs(position):
            return day
    raise NotSpecified(f"the rule needs {abs(position)} {noun} in {month}, which has {count}")


def day_of(month: str, position: int) -> date:
    """Return the nth day of a month. Position -1 is the last."""
    if 1 <= position <= 28:
        return first_day(month).replace(day=position)
    return nth_of(days_of(month, backwards=position < 0), position, month, "days")


def weekday_of(month: str, position: int, weekday: int) -> date:
    """Return the nth Monday, or other weekday, of a month. Position -1 is the last."""
    days = (day for day in days_of(month, backwards=position < 0) if day.weekday() == weekday)
    return nth_of(days, position, month, "of that weekday")


def days_to_average(candidates: Sequence[Day], count: int, available: Collection[Day]) -> list[Day]:
    """Return the first `count` of the candidate days that have a spot price.

    Each day is given as a number of trading days before expiry.
    """
    return [day for day in candidates if day in available][:count]
