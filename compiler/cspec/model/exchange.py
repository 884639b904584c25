"""Defines an exchange, and the calendars that its contracts may count days by."""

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
    """A holiday list names the closed days of one year, and where they were published."""

    year: int | None
    """The year is None only for bank holidays, which need not go by year."""
    source: str | None
    days: dict[date, str]
    provisional: str = ""
    """Why the list is not final, if it is not."""


def _final(lists: Mapping[int, HolidayList]) -> dict[int, HolidayList]:
    return {year: listed for year, listed in lists.items() if not listed.provisional}


def provisional_years(lists: Mapping[int, HolidayList]) -> list[int]:
    return [year for year, listed in lists.items() if listed.provisional]


class SpecialDays(NamedTuple):
    """A list of special days gives the dates on which an exchange keeps unusual hours."""

    source: str | None
    days: dict[date, SpecialDay]


class NamedCalendar(NamedTuple):
    """A named calendar is a `calendar` block, or the trading days of an exchange."""

    name: str
    span: Span
    week: tuple[int, ...] = ()
    holidays: Mapping[int, HolidayList] = {}
    joins: Expression | None = None
    """The calendars that this one is made of: their names, with `and` and `or` between them."""


@frozen(eq=False, slots=False)
class Exchange:
    """An exchange holds what its contracts share: the week, holidays, time zone and units."""

    code: str
    name: str
    timezone: str | None
    week: tuple[int, ...]
    digit_grouping: str | None
    holidays: dict[int, HolidayList]
    bank_holidays: tuple[HolidayList, ...]
    special_days: tuple[SpecialDays, ...]
    units: Mapping[str, Unit]
    """The units that the author declared, by each spelling in lower case."""
    span: Span
    calendars: Mapping[str, NamedCalendar] = {}
    """All the calendars of the project, by name."""
    is_presumed: bool = False
    """Whether a year with no holiday list is taken to have no holidays."""

    @property
    def as_calendar(self) -> NamedCalendar:
        """Return the exchange's trading days as a calendar that contracts can name."""
        return NamedCalendar(self.code, self.span, self.week, self.holidays)

    @property
    def special_hours(self) -> dict[date, SpecialDay]:
        return {day: hours for listed in self.special_days for day, hours in listed.days.items()}

    @cached_property
    def _days(self) -> dict[str, Calendar]:
        return {"trading": self.calendar.trading_days, "working": self.calendar.working_days}

    def days(self, name: str) -> Calendar:
        """Return the open days of a calendar: `trading`, `working`, or a calendar's name."""
        if name not in self._days:
            calendar = self.calendars[name]
            if calendar.joins:
                self._days[name] = self._joined(calendar.joins)
            else:
                closed = [day for listed in calendar.holidays.values() for day in listed.days]
                years = _ANY_YEAR if self.is_presumed else calendar.holidays
                self._days[name] = OpenDays(name, calendar.week, years, closed)
        return self._days[name]

    def _joined(self, joins: Expression) -> Calendar:
        if isinstance(joins, LogicExpression):
            return Joined(joins.operator, [self._joined(joins.left), self._joined(joins.right)])
        return self.days(names_in(joins)[0])

    def calendars_behind(self, names: Iterable[str]) -> dict[str, NamedCalendar]:
        """Return the named calendars and all that they join, each after the ones that it joins."""
        found: dict[str, NamedCalendar] = {}
        for calendar in filter(None, map(self.calendars.get, sorted(names))):
            if calendar.joins:
                found |= self.calendars_behind(names_in(calendar.joins))
            found[calendar.name] = calendar
        return found

    @cached_property
    def calendar(self) -> runtime.Exchange:
        """Return the exchange as the runtime has it, which counts trading and working days."""
        return runtime.Exchange(
            self.code,
            week=self.week,
            holidays={year: listed.days for year, listed in self.holidays.items()},
            bank_holidays=[day for listed in self.bank_holidays for day in listed.days],
        )

    @cached_property
    def with_presumed_calendar(self) -> "Exchange":
        """Return a copy in which each year that has no holiday list has no holidays."""
        empty = {year: HolidayList(year, None, {}) for year in _ANY_YEAR}
        return evolve(self, holidays=empty | self.holidays, is_presumed=True)

    @cached_property
    def without_provisional_years(self) -> "Exchange":
        """Return a copy that lacks its provisional holiday lists, and those of its calendars."""
        calendars = {
            name: each._replace(holidays=_final(each.holidays))
            for name, each in self.calendars.items()
        }
        return evolve(self, holidays=_final(self.holidays), calendars=calendars)

    def utc_offsets(self) -> list[tuple[datetime, int]]:
        """Return each change of the clocks: its moment in UTC, and the new offset in minutes.

        The changes run from a year before the holiday lists to a year after them.
        """
        if self.timezone is None:
            return []
        from zoneinfo import ZoneInfo

        zone = ZoneInfo(self.timezone)

        def offset(moment: datetime) -> int:
            shift = moment.replace(tzinfo=UTC).astimezone(zone).utcoffset()
            return (shift or timedelta(0)) // timedelta(minutes=1)

        years = list(self.holidays) or [2020]
        start = datetime(min(years) - 1, 1, 1)
        current = offset(start)
        changes = [(start, current)]
        while start.year <= max(years) + 1:
            end = start + timedelta(minutes=2**14)
            if offset(end) != current:
                while end - start > timedelta(minutes=1):
                    middle = start + (end - start) / 2
                    is_unchanged = offset(middle) == current
                    start, end = (middle, end) if is_unchanged else (start, middle)
                current = offset(end)
                changes.append((end, current))
            start = end
        return changes
