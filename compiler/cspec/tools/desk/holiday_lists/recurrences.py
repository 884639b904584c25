"""Expands recurring iCalendar events with recurring-ical-events, within a limit of work."""

from calendar import monthrange
from collections.abc import Sequence
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from itertools import takewhile
from typing import Any

import recurring_ical_events
from dateutil.rrule import rrulestr
from icalendar import Calendar, vRecur

from cspec.diagnostics.finding import quoted
from cspec.tools.desk.holiday_lists.closures import NoList, Warn
from cspec.tools.desk.holiday_lists.instants import (
    GIVE_TIMEZONE,
    is_instant,
    market_time,
    on_clock,
)
from cspec.tools.desk.holiday_lists.properties import dates_of, name_of, values_of

_MOST_STEPS = 1_000_000
_STEPS_FOR_AN_OCCURRENCE = 30
_PERIODS_IN_A_YEAR = {"YEARLY": 1, "MONTHLY": 12, "WEEKLY": 53, "DAILY": 366}
_LAST_TRIAL_YEAR = 9960


class Recurrences:
    """Expands the series of one file, and refuses the file if that would take too long."""

    def __init__(self, years: range, warn: Warn) -> None:
        self._years = years
        self._warn = warn
        self._steps = 0

    def occurrences(self, event: Any, changes: Sequence[Any], zone: tzinfo | None) -> list[Any]:
        """Return an event's occurrences in and around the years, with their `changes` made."""
        if "EXRULE" in event:
            raise NoList(f"{quoted(name_of(event))} has an EXRULE; list those days in EXDATE")
        self._spend(len(changes) * _STEPS_FOR_AN_OCCURRENCE)
        for part in (event, *changes):
            for rule in values_of(part, "RRULE"):
                self._spend(self._cost(part, rule))
                self._align_end(part, rule, zone)
        if not is_instant(event.start):
            # The library would compare these instants with the event's days as if in UTC.
            listed = [*dates_of(event, "EXDATE"), *dates_of(event, "RDATE")]
            for value in (*listed, *(change["RECURRENCE-ID"] for change in changes)):
                if is_instant(value.dt):
                    shown = market_time(value.dt, zone)
                    value.dt = shown if isinstance(event.start, datetime) else shown.date()
        series = Calendar()
        series.subcomponents = [event, *changes]
        first, last = date(self._years[0] - 1, 12, 30), date(self._years[-1] + 1, 1, 3)
        return list(recurring_ical_events.of(series).between(first, last))

    def _spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > _MOST_STEPS:
            raise NoList("its events recur too often for a holiday list; ask for fewer --years")

    def _cost(self, event: Any, rule: Any) -> int:
        """Return about how many steps a rule takes, and refuse one that no holiday could have."""
        name, start = quoted(name_of(event)), on_clock(event.start, None)
        periods = _PERIODS_IN_A_YEAR.get(str(rule["FREQ"][0]).upper())
        if not periods or any(len(rule.get(k, ())) > 1 for k in ("BYHOUR", "BYMINUTE", "BYSECOND")):
            raise NoList(f"{name} recurs more often than daily")
        if rule.get("INTERVAL", [1])[0] < 1:
            raise NoList(f"{name} recurs with an INTERVAL below 1")
        # A search for a day that never comes stops only at the year 9999, so try the rule there.
        trial = start.replace(year=_late_twin_of(start.year))
        endless: Any = vRecur({k: v for k, v in rule.items() if k not in ("COUNT", "UNTIL")})
        days = iter(rrulestr(endless.to_ical().decode(), dtstart=trial))
        if (first := next(days, None)) is None:
            raise NoList(f"{name} recurs by a rule that gives no day")
        yearly = 1 + sum(1 for _ in takewhile(lambda day: day - first < timedelta(365), days))
        last_year: int = min([self._years[-1], *(until.year for until in rule.get("UNTIL", ()))])
        searched: int = max(last_year - start.year, 0) + first.year - trial.year + 1
        wanted = range(max(start.year, self._years[0]), last_year + 1)
        occurrences: int = min([yearly * len(wanted), *(max(n, 0) for n in rule.get("COUNT", ()))])
        return searched * max(periods, yearly) + occurrences * _STEPS_FOR_AN_OCCURRENCE

    def _align_end(self, event: Any, rule: Any, zone: tzinfo | None) -> None:
        """Make a rule's UNTIL an instant if the event starts at one, and otherwise a local time."""
        for until in rule.get("UNTIL", ()):
            if not isinstance(until, datetime):
                until = datetime.combine(until, time(23, 59, 59))
            if is_instant(event.start):
                until = until.replace(tzinfo=until.tzinfo or event.start.tzinfo)
                rule["UNTIL"] = [until.astimezone(UTC) if until.year < date.max.year else until]
                continue
            is_plain = until.time() in (time(), time(23, 59, 59))
            if is_instant(until) and not zone and not is_plain and until.year + 1 >= self._years[0]:
                self._warn(
                    f"{quoted(name_of(event))} recurs until {until.isoformat()}, which is taken "
                    f"as {until.date()}; {GIVE_TIMEZONE}"
                )
            rule["UNTIL"] = [on_clock(until, zone if until.year < date.max.year else None)]


def _late_twin_of(year: int) -> int:
    """Return a year some decades before 9999 whose dates fall on the same weekdays."""
    late_years = range(_LAST_TRIAL_YEAR, 0, -1)
    return next(late for late in late_years if monthrange(late, 2) == monthrange(year, 2))
