"""Reads dates, months, weekdays and hours."""

from datetime import date
from itertools import pairwise

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Mistake, quoted, suggest
from cspec.diagnostics.source import Span
from cspec.model.values import Session
from cspec.runtime.arguments import FIRST_MONTH, LAST_MONTH
from cspec.runtime.days import add_months, months_between
from cspec.runtime.schedule import Applies
from cspec.semantics.values.cursor import Cursor, Items
from cspec.syntax.limits import MAX_RANGE_MONTHS
from cspec.vocabulary.names import MONTH_NUMBERS, MONTHS, WEEKDAY_NUMBERS, WEEKDAYS

_MINUTES_IN_A_DAY = 24 * 60


def _within_years(digits: str, span: Span) -> None:
    if not (len(digits) == 4 and digits.isdigit() and FIRST_MONTH <= f"{digits}-06" <= LAST_MONTH):
        message = f"{quoted(digits)} is not a year from {FIRST_MONTH[:4]} to {LAST_MONTH[:4]}"
        raise Mistake(Code.IMPOSSIBLE_DATE, message, span, hint="write the year in four digits")


def year(cursor: Cursor) -> int:
    atom = cursor.take("NUMBER", "a year")
    _within_years(atom.text, atom.span)
    return int(atom.text)


def day(cursor: Cursor) -> date:
    atom = cursor.take("DATE", "a date such as `2020-11-23`")
    _within_years(atom.text[:4], atom.span)
    try:
        return date(*map(int, atom.text.split("-")))
    except ValueError:
        message = f"there is no such date as {quoted(atom.text)}"
        hint = "a date is written year-month-day"
        raise Mistake(Code.IMPOSSIBLE_DATE, message, atom.span, hint=hint) from None


def _named(cursor: Cursor, numbers: dict[str, int], wanted: str, names: tuple[str, ...]) -> int:
    if cursor.next_word() not in numbers:
        raise cursor.unexpected(wanted, [*names, *(name[:3] for name in names)])
    return numbers[cursor.take("WORD", wanted).text.lower()]


def _month_number(cursor: Cursor) -> int:
    return _named(cursor, MONTH_NUMBERS, "the name of a month", MONTHS)


def _weekday(cursor: Cursor) -> int:
    return _named(cursor, WEEKDAY_NUMBERS, "a weekday", WEEKDAYS)


def month(cursor: Cursor) -> str:
    number = _month_number(cursor)
    return f"{year(cursor)}-{number:02}"


def _backwards(span: Span) -> Mistake:
    message = f"{quoted(span.text)} ends before it starts"
    return Mistake(Code.BACKWARDS_RANGE, message, span, hint="check both ends")


def month_range(cursor: Cursor, *, may_be_endless: bool = True) -> tuple[str, str]:
    start, first = cursor.place, month(cursor)
    if may_be_endless and cursor.accept("onwards"):
        return first, LAST_MONTH
    last = month(cursor) if cursor.accept("..") else first
    if last < first:
        raise _backwards(cursor.since(start))
    if last >= add_months(first, MAX_RANGE_MONTHS):
        message = f"this range is longer than {MAX_RANGE_MONTHS} months"
        hint = "check the years; a range with no end is written `Apr 2021 onwards`"
        raise Mistake(Code.TOO_LARGE, message, cursor.since(start), hint=hint)
    return first, last


def _applies(cursor: Cursor) -> Applies:
    first, last = month_range(cursor)
    place = cursor.place
    start = day(cursor) if cursor.accept("from") else date.min
    until = day(cursor) if cursor.accept("until") else date.max
    if until < start:
        raise _backwards(cursor.since(place))
    return Applies(first, last, start, until)


def applies(items: Items) -> tuple[Applies, ...]:
    rules = tuple(item.read_all(_applies) for item in items)
    if len({rule[2:] for rule in rules}) > 1:
        raise Mistake(
            Code.BAD_VALUE,
            "it is not clear to which of these months the dates belong",
            items[0].span.to(items[-1].span),
            hint="give each set of dates an `applies` line of its own",
        )
    return rules


def contract_months(items: Items) -> tuple[str, ...]:
    ranges = [item.read_all(lambda c: month_range(c, may_be_endless=False)) for item in items]
    return tuple(month for first, last in ranges for month in months_between(first, last))


def _cycle(first: int, last: int, size: int) -> list[int]:
    """From first to last, round the end of the week or the year if need be."""
    return [(first + step) % size for step in range((last - first) % size + 1)]


def _weekdays(cursor: Cursor) -> list[int]:
    first = _weekday(cursor)
    return _cycle(first, _weekday(cursor) if cursor.accept("..") else first, 7)


def week(items: Items) -> tuple[int, ...]:
    return tuple(sorted({day for item in items for day in item.read_all(_weekdays)}))


def _month_numbers(cursor: Cursor) -> list[int]:
    first = _month_number(cursor)
    last = _month_number(cursor) if cursor.accept("..") else first
    return [index + 1 for index in _cycle(first - 1, last - 1, 12)]


def month_cycle(items: Items) -> tuple[int, ...]:
    return tuple(sorted({number for item in items for number in item.read_all(_month_numbers)}))


def clock(cursor: Cursor) -> int:
    """Minutes after midnight."""
    atom = cursor.take("PAIR", "a time such as `09:00`")
    hours, minutes = atom.text.split(":")
    if hours.isdigit() and len(minutes) == 2 and int(minutes) < 60:
        total = int(hours) * 60 + int(minutes)
        if total <= _MINUTES_IN_A_DAY:
            return total
    message = f"there is no such time as {quoted(atom.text)}"
    raise Mistake(Code.IMPOSSIBLE_DATE, message, atom.span, hint="times run from 00:00 to 24:00")


def _sessions(cursor: Cursor) -> list[Session]:
    weekdays, start = _weekdays(cursor), cursor.place
    opens = clock(cursor)
    cursor.expect("..")
    closes = clock(cursor)
    if closes <= opens:
        message = f"the session {quoted(cursor.since(start).text)} does not close after it opens"
        hint = "use the 24-hour clock; a session past midnight is two, one on each day"
        raise Mistake(Code.CLOSES_BEFORE_OPENING, message, cursor.since(start), hint=hint)
    return [Session(weekday, opens, closes) for weekday in weekdays]


def hours(items: Items) -> tuple[Session, ...]:
    sessions: list[Session] = []
    for item in items:
        sessions = sorted([*sessions, *item.read_all(_sessions)])
        for earlier, later in pairwise(sessions):
            if earlier.weekday == later.weekday and later.opens < earlier.closes:
                message = f"two sessions overlap on {WEEKDAYS[later.weekday]}"
                raise Mistake(Code.REPEATED_KEY, message, item.span, hint="list each hour once")
    return tuple(sessions)


def time_zone(cursor: Cursor) -> str:
    from zoneinfo import ZoneInfo, available_timezones

    atom = cursor.take("TEXT", "the name of a time zone in quotes")
    try:
        if atom.text.count("/") <= 2 and atom.text != "localtime":
            return ZoneInfo(atom.text).key
    except (LookupError, ValueError, OSError, TypeError):
        pass
    hint = suggest(atom.text, sorted(available_timezones()), cursor.hint)
    message = f"{quoted(atom.text)} is not a known time zone"
    raise Mistake(Code.UNKNOWN_REFERENCE, message, atom.span, hint=hint)
