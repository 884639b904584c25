"""An exchange."""

from datetime import UTC, date, datetime, timedelta
from functools import cached_property
from typing import NamedTuple

from attrs import evolve, frozen

from cspec.diagnostics.source import Span
from cspec.runtime import exchange as runtime

_ANY_YEAR = range(1800, 2300)


class HolidayList(NamedTuple):
    year: int | None
    """None only for bank holidays, which need not go by year."""
    source: str | None
    days: dict[date, str]


@frozen(eq=False, slots=False)
class Exchange:
    code: str
    name: str
    timezone: str | None
    week: tuple[int, ...]
    digit_grouping: str | None
    holidays: dict[int, HolidayList]
    bank_holidays: tuple[HolidayList, ...]
    span: Span

    @cached_property
    def calendar(self) -> runtime.Exchange:
        return runtime.Exchange(
            self.code,
            week=self.week,
            holidays={year: listed.days for year, listed in self.holidays.items()},
            bank_holidays=[day for listed in self.bank_holidays for day in listed.days],
        )

    @cached_property
    def with_presumed_calendar(self) -> "Exchange":
        """As if each year that has no list had no holidays."""
        empty = {year: HolidayList(year, None, {}) for year in _ANY_YEAR}
        return evolve(self, holidays=empty | self.holidays)

    def utc_offsets(self) -> list[tuple[datetime, int]]:
        """Each clock change from a year before the holiday lists to a year after, in minutes."""
        if self.timezone is None:
            return []
        from zoneinfo import ZoneInfo

        zone = ZoneInfo(self.timezone)

        def offset(moment: datetime) -> int:
            shift = moment.replace(tzinfo=UTC).astimezone(zone).utcoffset()
            return (shift or timedelta(0)) // timedelta(minutes=1)

        years = list(self.holidays) or [2020]
        start = datetime(min(years) - 1, 1, 1)
        changes = [(start, offset(start))]
        while start.year <= max(years) + 1:
            end = start + timedelta(minutes=2**14)
            if offset(end) != changes[-1][1]:
                while end - start > timedelta(minutes=1):
                    middle = start + (end - start) / 2
                    is_unchanged = offset(middle) == changes[-1][1]
                    start, end = (middle, end) if is_unchanged else (start, middle)
                changes.append((end, offset(end)))
            start = end
        return changes
