"""Trading hours. A time is counted in minutes from the midnight that starts its trade date."""

from collections.abc import Collection, Sequence
from datetime import date, datetime, time
from typing import NamedTuple, TypeAlias

DAY = 24 * 60
Hours: TypeAlias = Sequence[tuple[int, int]]
"""Hours are the minutes at which each stretch opens and closes. The closing minute is outside."""


def _minutes(clock: time) -> int:
    return clock.hour * 60 + clock.minute


class Session(NamedTuple):
    """A stretch of trading that repeats on some weekdays."""

    weekdays: Collection[int]
    """The weekdays of the trade dates that have this session. Monday is 0."""
    opens: time
    closes: time | None
    """The closing time, or None for midnight."""
    opens_the_day_before: bool = False


def usual_hours(sessions: Sequence[Session], weekday: int) -> Hours:
    """Return the hours of a trade date on this weekday. With no sessions, it is open all day."""
    hours = []
    for session in sessions or [Session(range(7), time(), None)]:
        if weekday in session.weekdays:
            opens = _minutes(session.opens)
            if session.opens_the_day_before:
                opens -= DAY
            hours.append((opens, DAY if session.closes is None else _minutes(session.closes)))
    return hours


def is_within(hours: Hours, when: date, trade_date: date) -> bool:
    """Return whether a time is within the hours. A date alone is, if there are any hours."""
    if not isinstance(when, datetime):
        return bool(hours)
    minute = _minutes(when.time())
    if when.date() < trade_date:
        minute -= DAY
    return any(opens <= minute < closes for opens, closes in hours)


def for_look_up(when: date | None, *, has_nights: bool) -> date | None:
    """Drop the time of day where it cannot change the trade date, so that look-ups repeat.

    The time matters if it has a time zone, or if the product has overnight sessions.
    """
    return when.date() if isinstance(when, datetime) and not (when.tzinfo or has_nights) else when


class SpecialDay(NamedTuple):
    """A day with hours of its own (`open`), or with some of the usual hours `closed`."""

    text: str
    open: Hours = ()
    closed: Hours = ()

    def hours(self, usual: Hours) -> Hours:
        """Return this day's hours, given those that it would usually have."""
        if self.open:
            return self.open
        hours = usual
        for shuts, reopens in self.closed:
            parts = []
            for opens, closes in hours:
                parts += [(opens, min(closes, shuts)), (max(opens, reopens), closes)]
            hours = [(opens, closes) for opens, closes in parts if opens < closes]
        return hours
