"""Reads a holiday list from the whole-day events of an iCalendar file."""

import re
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta, tzinfo
from typing import Any

from icalendar import Calendar

from cspec.diagnostics.finding import quoted
from cspec.tools.desk.holiday_lists.closures import (
    LONGEST_NAME,
    Closure,
    NoList,
    Warn,
    days_from,
    days_text,
)
from cspec.tools.desk.holiday_lists.instants import GIVE_TIMEZONE, is_instant, on_clock, zone_named
from cspec.tools.desk.holiday_lists.properties import dates_of, for_parser, name_of
from cspec.tools.desk.holiday_lists.recurrences import Recurrences

_TIMING = ("DTSTART", "DTEND", "DURATION", "RRULE", "RDATE", "EXDATE", "RECURRENCE-ID")
_MOST_DAYS = 500_000


def of_icalendar(
    text: str, source: str, years: range, zone: tzinfo | None, warn: Warn
) -> list[Closure]:
    """Return a closure for each day of each whole-day event, and warn of every other event."""
    recurrences = Recurrences(years, warn)
    closures: list[Closure] = []
    try:
        for calendar in Calendar.from_ical(for_parser(text), multiple=True):
            reader = _CalendarReader(calendar, zone, warn)
            for event in reader.occurrences(recurrences):
                closures += [Closure(day, name_of(event), source) for day in reader.days(event)]
                if len(closures) > _MOST_DAYS:
                    raise NoList(f"its events cover more than {_MOST_DAYS:,} days")
    except NoList:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError) as error:
        raise NoList(f"it is not sound iCalendar: {str(error)[:LONGEST_NAME]}") from None
    return closures


class _CalendarReader:
    """Reads one VCALENDAR. The zone that the user gives outranks the calendar's own."""

    def __init__(self, calendar: Any, zone: tzinfo | None, warn: Warn) -> None:
        self._calendar = calendar
        self._given_zone = zone
        self._zone = zone or zone_named(str(calendar.get("X-WR-TIMEZONE", "")))
        self._warn = warn

    def occurrences(self, recurrences: Recurrences) -> Iterator[Any]:
        """Yield each single event, and each occurrence of those that recur."""
        for other in (*self._calendar.walk("VTODO"), *self._calendar.walk("VJOURNAL")):
            for value in (*dates_of(other, "DTSTART"), *dates_of(other, "DUE")):
                self._leave_out(other, [self._day(value.dt)], "is not an event")
        by_uid: dict[object, list[Any]] = {}
        for event in self._calendar.walk("VEVENT"):
            _require_sound(event)
            by_uid.setdefault(str(event.get("UID", "")) or id(event), []).append(event)
        for events in by_uid.values():
            changes = [each for each in events if "RECURRENCE-ID" in each]
            originals = [each for each in events if "RECURRENCE-ID" not in each]
            if not originals:
                yield from changes
            latest = max((int(each.get("SEQUENCE", 0)) for each in originals), default=0)
            # Some writers give all events one UID, of which the library would keep one.
            for event in originals:
                if int(event.get("SEQUENCE", 0)) < latest:
                    self._leave_out(event, [self._day(event.start)], "has a later version")
                elif changes or any(key in event for key in ("RRULE", "RDATE", "EXDATE")):
                    found = recurrences.occurrences(event, changes, self._zone)
                    self._name_exceptions(event, changes, found)
                    yield from found
                else:
                    yield event

    def _name_exceptions(self, event: Any, changes: Sequence[Any], found: Sequence[Any]) -> None:
        """Warn of the days that a series states, but on which it does not occur."""
        own_zone = self._given_zone or getattr(event.start, "tzinfo", None) or self._zone
        kept = {on_clock(each.start, own_zone).date() for each in found}
        stated = {
            "is excluded": dates_of(event, "EXDATE"),
            "is moved": [change["RECURRENCE-ID"] for change in changes],
            "is outside --years": [
                value for each in (event, *changes) for value in dates_of(each, "RDATE")
            ]
            + [change["DTSTART"] for change in changes],
        }
        for cause, values in stated.items():
            starts = (v.dt[0] if isinstance(v.dt, tuple) else v.dt for v in values)
            if days := {on_clock(start, own_zone).date() for start in starts} - kept:
                self._leave_out(event, sorted(days), cause)
        if not found and not any(stated.values()):
            self._leave_out(event, [self._day(event.start)], "does not recur in --years")

    def days(self, event: Any) -> list[date]:
        """Return the days on which one occurrence closes the market."""
        days = _whole_days(event, self._given_zone) or _whole_days(event, self._zone)
        status = str(event.get("STATUS", "")).upper()
        if (
            status == "CANCELLED"
            or re.match(r"(?i)\s*cancell?ed( event)?\s*:", name_of(event))
            or str(self._calendar.get("METHOD", "")).upper() == "CANCEL"
        ):
            self._leave_out(event, days or [self._day(event.start)], "is cancelled")
        elif not days:
            needs_zone = is_instant(event.start) and self._zone is None
            advice = GIVE_TIMEZONE if needs_zone else "see `special_days`"
            start, end = on_clock(event.start, self._zone), on_clock(event.end, self._zone)
            self._leave_out(
                event, [start.date()], "is not a whole day", f"; it ends at {end}; {advice}"
            )
        elif re.match(r"(?i)\s*observance\b", str(event.get("DESCRIPTION", ""))):
            self._leave_out(event, days, "is only an observance")
        else:
            if status == "TENTATIVE" or re.search(r"(?i)tentative|estimated", name_of(event)):
                self._warn(f"{quoted(name_of(event))} on {days_text(days)} is tentative; check it")
            return days
        return []

    def _day(self, when: date) -> date:
        return on_clock(when, self._zone).date()

    def _leave_out(self, event: Any, days: Sequence[date], cause: str, advice: str = "") -> None:
        name = quoted(name_of(event) or "Holiday")
        self._warn(f"{name} on {days_text(days)} {cause}, and is left out{advice}")


def _require_sound(event: Any) -> None:
    """Refuse an event whose days cannot be told. The parser only notes what it cannot read."""
    name = quoted(name_of(event))
    for key, cause in event.errors:
        if key is None or key.upper() in _TIMING:
            raise ValueError(f"{name} has a bad {key or 'line'}: {cause}")
    if "DTSTART" not in event:
        raise ValueError(f"{name} has no DTSTART")


def _whole_days(event: Any, zone: tzinfo | None) -> list[date]:
    """Return an event's days if it runs from midnight to midnight, or to 23:59; otherwise none."""
    start, end = on_clock(event.start, zone), on_clock(event.end, zone)
    if not isinstance(event.start, datetime) and end == start:
        return [start.date()]
    if start.time() != time() or end == start or time() < end.time() < time(23, 59):
        return []
    return days_from(start.date(), (end - timedelta(seconds=1)).date(), name_of(event))
