"""Trading hours. A time is counted in minutes from the midnight that starts its trade date."""

from collections.abc import Collection, Sequence
from datetime import date, datetime, time
from typing import NamedTuple, TypeAlias

DAY = 24 * 60
Hours: TypeAlias = Sequence[tuple[int, int]]
"""When each stretch opens and closes. The closing minute is outside."""


def _minutes(clock: time) -> int:
    return clock.hour * 60 + clock.minute


class Session(NamedTuple):
    weekdays: Collection[int]
    """Of the trade date."""
    opens: time
    closes: time | None
    """None is midnight."""
    opens_the_day_before: bool = False


def usual_hours(sessions: Sequence[Session], weekday: int) -> Hours:
    """Terms that state no hours are open all day."""
    return [
        (_minutes(opens) - DAY * is_overnight, DAY if closes is None else _minutes(closes))
        for weekdays, opens, closes, is_overnight in sessions or [Session(range(7), time(), None)]
        if weekday in weekdays
    ]


def is_within(hours: Hours, when: date, trade_date: date) -> bool:
    """A date with no time is within any hours."""
    if not isinstance(when, datetime):
        return bool(hours)
    minute = _minutes(when.time()) - DAY * (when.date() < trade_date)
    return any(opens <= minute < closes for opens, closes in hours)


def for_look_up(when: date | None, *, has_nights: bool) -> date | None:
    """Its day alone where that is sure to be its trade date, so that look-ups repeat."""
    return when.date() if isinstance(when, datetime) and not (when.tzinfo or has_nights) else when


class SpecialDay(NamedTuple):
    text: str
    open: Hours = ()
    closed: Hours = ()

    def hours(self, usual: Hours) -> Hours:
        for start, end in self.closed:
            parts = [part for a, b in usual for part in ((a, min(b, start)), (max(a, end), b))]
            usual = [(opens, closes) for opens, closes in parts if opens < closes]
        return self.open or usual
