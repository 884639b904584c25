"""An exchange's calendar and clock."""

from bisect import bisect_right
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import UTC, date, datetime, time, timedelta

from .arguments import day_or_moment, in_month, invalid, shown
from .calendars import OpenDays
from .days import month_of
from .errors import NotSpecified
from .sessions import SpecialDay


class Exchange:
    """An exchange's calendars and clock, by which it reads a caller's dates and times.

    `utc_offsets` holds each UTC time at which the clock changes, and its new offset in minutes.
    They are compiled in, so that no answer depends on the time zone files of a machine.
    """

    def __init__(
        self,
        code: str,
        *,
        week: Collection[int],
        holidays: Mapping[int, Iterable[date]],
        bank_holidays: Iterable[date] = (),
        utc_offsets: Sequence[tuple[datetime, int]] = (),
        formulas: Collection[str] = (),
        special_days: Mapping[date, SpecialDay] = {},
        provisional_years: Collection[int] = (),
        has_provisional_lists: bool = False,
    ) -> None:
        closed = [day for year in holidays.values() for day in year]
        self.code = code
        self.week = week
        self.special_days = special_days
        self.formulas = formulas
        """The name of each formula that any of its contracts has."""
        self.trading_days = OpenDays(code, week, holidays, closed, provisional_years)
        self.working_days = OpenDays(
            code, week, holidays, [*closed, *bank_holidays], provisional_years
        )
        self.has_provisional_lists = has_provisional_lists
        """Whether it has any, or any calendar that its contracts count by has."""
        self._changes = [moment for moment, _ in utc_offsets]
        self._offsets = [timedelta(minutes=minutes) for _, minutes in utc_offsets]

    def local(self, value: object, name: str) -> date:
        """Read a date or a time. A time is returned as a naive datetime in exchange time."""
        when = day_or_moment(value, name)
        if not isinstance(when, datetime) or when.utcoffset() is None:
            return when
        if not self._offsets:
            raise NotSpecified(f"{name} has a time zone, but {self.code} states none of its own")
        try:
            utc = when.astimezone(UTC).replace(tzinfo=None)
            if len(self._offsets) > 1 and utc.year not in self.trading_days.years:
                self._require_year_beside_calendar(utc.date())
            return utc + self._offset_at(utc)
        except OverflowError:
            raise invalid(name, f"{name} is out of range: {shown(value)}") from None

    def instant(self, value: object, name: str) -> datetime:
        """Read a time, and return it in UTC if the clocks ever change, for measuring a wait.

        A time that the clocks show twice is the first of the two, unless its `fold` is 1.
        """
        when, given = self.moment(value, name), day_or_moment(value, name)
        if len(self._offsets) < 2 or not 1 < when.year < 9999:
            return when
        if isinstance(given, datetime) and given.utcoffset() is not None:
            return given.astimezone(UTC).replace(tzinfo=None)
        before, after = (self._offset_at(when + timedelta(days)) for days in (-1, 1))
        offsets = (after, before) if when.fold else (before, after)
        return when - next((o for o in offsets if self._offset_at(when - o) == o), before)

    def _offset_at(self, utc: datetime) -> timedelta:
        return self._offsets[max(bisect_right(self._changes, utc) - 1, 0)]

    def next_weekday(self, day: date, step: int) -> date:
        """Return the nearest later day of the trading week, or with a `step` of -1 the earlier."""
        days = (day + timedelta(step * count) for count in range(1, 8))
        return next(each for each in days if each.weekday() in self.week)

    def _require_year_beside_calendar(self, day: date) -> None:
        """Refuse a day whose clock changes are not compiled in.

        They are known from a year before the holiday lists to a year after.
        """
        years = self.trading_days.years
        if not years or not min(years) - 1 <= day.year <= max(years) + 1:
            raise self.trading_days.not_covered(day)

    def day(self, value: object, name: str) -> date:
        """Read a date or a time, and return its date at the exchange."""
        when = self.local(value, name)
        return when.date() if isinstance(when, datetime) else when

    def day_of_midnight(self, when: datetime) -> date | None:
        """Return the date of a midnight in exchange time, or None for any other time."""
        local = self.moment(when, "it")
        return local.date() if local.time() == time() else None

    def month(self, value: object) -> str:
        """Read a month, or a day or a time in it, and return the month as `YYYY-MM`."""
        when = in_month(value)
        # Away from a month's ends, no time zone can change the month.
        return month_of(when if 2 < when.day < 27 else self.local(when, "month"))

    def moment(self, value: object, name: str) -> datetime:
        """Read a time, and return it in exchange time. A date alone is refused."""
        when = self.local(value, name)
        if not isinstance(when, datetime):
            raise invalid(name, f"{name} needs a time of day, but is {shown(value)}")
        return when
