"""Trading hours. A time is counted in minutes from the midnight that starts its trade date."""

from collections.abc import Collection, Iterable, Sequence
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
    opens_the_trading_day_before: bool = False
    """Whether it is a night session, which closes that evening or in the night that follows."""


def usual_hours(sessions: Sequence[Session], weekday: int) -> Hours:
    """Return the hours of a trade date on this weekday, without its night sessions.

    With no sessions at all, it is open all day.
    """
    hours = []
    for session in sessions or [Session(range(7), time(), None)]:
        if weekday in session.weekdays and not session.opens_the_trading_day_before:
            opens, closes = _stretch(session)
            hours.append((opens - DAY if session.opens_the_day_before else opens, closes))
    return hours


def night_hours(sessions: Sequence[Session], weekday: int, days_back: int) -> Hours:
    """Return the night sessions of a trade date whose previous trading day is `days_back` ago."""
    hours = []
    for session in sessions:
        if weekday in session.weekdays and session.opens_the_trading_day_before:
            opens, closes = _stretch(session)
            closes = closes if closes > opens else closes + DAY
            hours.append((opens - days_back * DAY, closes - days_back * DAY))
    return hours


def _stretch(session: Session) -> tuple[int, int]:
    return _minutes(session.opens), DAY if session.closes is None else _minutes(session.closes)


def turning_minutes(sessions: Iterable[Session], special_days: Iterable["SpecialDay"]) -> set[int]:
    """Return the minutes of the day at which any of these hours open or close."""
    hours = [*map(_stretch, sessions)]
    hours += [stretch for day in special_days for stretch in (*day.open, *day.closed)]
    return {minute % DAY for stretch in hours for minute in stretch}


def is_within(hours: Hours, when: date, trade_date: date) -> bool:
    """Return whether a time is within the hours. A date alone is, if there are any hours."""
    if not isinstance(when, datetime):
        return bool(hours)
    minute = _minutes(when.time()) - (trade_date - when.date()).days * DAY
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
            # `closed until` shuts the night before, however many days ago that was.
            shuts = -7 * DAY if shuts == -DAY else shuts
            parts = []
            for opens, closes in hours:
                parts += [(opens, min(closes, shuts)), (max(opens, reopens), closes)]
            hours = [(opens, closes) for opens, closes in parts if opens < closes]
        return hours
