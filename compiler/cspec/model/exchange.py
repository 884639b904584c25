"""An exchange, and the calendars that its contracts may count by."""

from collections.abc import Iterable, Mapping
from datetime import UTC, date, datetime, timedelta
from functools import cached_property
from typing import NamedTuple

from attrs import evolve, frozen

from cspec.diagnostics.source import Span
from cspec.model.expressions import Expression, LogicExpression, names_in
from cspec.runtime import exchange as runtime
from cspec.runtime.calendars import Calendar, Joined, OpenDays
from cspec.runtime.sessions import SpecialDay
from cspec.vocabulary.units import Unit

_ANY_YEAR = range(1800, 2300)


class HolidayList(NamedTuple):
    year: int | None
    """None only for bank holidays, which need not go by year."""
    source: str | None
    days: dict[date, str]


class SpecialDays(NamedTuple):
    source: str | None
    days: dict[date, SpecialDay]


class NamedCalendar(NamedTuple):
    """A `calendar` block, or an exchange's trading days."""

    name: str
    span: Span
    week: tuple[int, ...] = ()
    holidays: Mapping[int, HolidayList] = {}
    joins: Expression | None = None
    """Names, with `and` and `or` between them."""


@frozen(eq=False, slots=False)
class Exchange:
    code: str
    name: str
    timezone: str | None
    week: tuple[int, ...]
    digit_grouping: str | None
    holidays: dict[int, HolidayList]
    bank_holidays: tuple[HolidayList, ...]
    special_days: tuple[SpecialDays, ...]
    units: Mapping[str, Unit]
    """The author's own, by each spelling in lower case."""
    span: Span
    calendars: Mapping[str, NamedCalendar] = {}
    """All of the project's, by name."""
    is_presumed: bool = False

    @property
    def as_calendar(self) -> NamedCalendar:
        return NamedCalendar(self.code, self.span, self.week, self.holidays)

    @property
    def special_hours(self) -> dict[date, SpecialDay]:
        return {day: hours for listed in self.special_days for day, hours in listed.days.items()}

    @cached_property
    def _days(self) -> dict[str, Calendar]:
        return {"trading": self.calendar.trading_days, "working": self.calendar.working_days}

    def days(self, name: str) -> Calendar:
        """`trading`, `working`, or a calendar's name."""
        if name not in self._days:
            _, _, week, holidays, joins = self.calendars[name]
            closed = [day for listed in holidays.values() for day in listed.days]
            years = _ANY_YEAR if self.is_presumed else holidays
            self._days[name] = self._joined(joins) if joins else OpenDays(name, week, years, closed)
        return self._days[name]

    def _joined(self, joins: Expression) -> Calendar:
        if isinstance(joins, LogicExpression):
            return Joined(joins.operator, [self._joined(joins.left), self._joined(joins.right)])
        return self.days(names_in(joins)[0])

    def calendars_behind(self, names: Iterable[str]) -> dict[str, NamedCalendar]:
        """Those of these names, each after the ones that it joins."""
        found: dict[str, NamedCalendar] = {}
        for calendar in filter(None, map(self.calendars.get, sorted(names))):
            found |= self.calendars_behind(names_in(calendar.joins)) if calendar.joins else {}
            found[calendar.name] = calendar
        return found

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
        return evolve(self, holidays=empty | self.holidays, is_presumed=True)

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
