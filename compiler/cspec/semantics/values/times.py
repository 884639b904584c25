"""Reads dates, months, weekdays and hours."""

from collections.abc import Iterable
from datetime import date
from itertools import pairwise

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Mistake, quoted, suggest
from cspec.diagnostics.source import Span
from cspec.model.phrases import clock_text
from cspec.model.values import Session
from cspec.runtime.arguments import FIRST_MONTH, LAST_MONTH
from cspec.runtime.days import add_months, months_between
from cspec.runtime.schedule import Applies
from cspec.runtime.sessions import DAY, SpecialDay
from cspec.syntax import nodes
from cspec.syntax.limits import MAX_RANGE_MONTHS
from cspec.syntax.tree import Atom
from cspec.vocabulary.names import MONTH_NUMBERS, WEEKDAY_NUMBERS, WEEKDAYS


def _within_years(digits: str, span: Span) -> None:
    if not (len(digits) == 4 and digits.isdigit() and FIRST_MONTH <= f"{digits}-06" <= LAST_MONTH):
        message = f"{quoted(digits)} is not a year from {FIRST_MONTH[:4]} to {LAST_MONTH[:4]}"
        raise Mistake(Code.IMPOSSIBLE_DATE, message, span, hint="write the year in four digits")


def year(atom: Atom) -> int:
    _within_years(atom.text, atom.span)
    return int(atom.text)


def day(atom: Atom) -> date:
    _within_years(atom.text[:4], atom.span)
    try:
        return date(*map(int, atom.text.split("-")))
    except ValueError:
        message = f"there is no such date as {quoted(atom.text)}"
        hint = "a date is written year-month-day"
        raise Mistake(Code.IMPOSSIBLE_DATE, message, atom.span, hint=hint) from None


def month(node: nodes.MonthNode) -> str:
    number = MONTH_NUMBERS[node.name.text.lower()]
    return f"{year(node.year)}-{number:02}"


def _backwards(span: Span) -> Mistake:
    message = f"{quoted(span.text)} ends before it starts"
    return Mistake(Code.BACKWARDS_RANGE, message, span, hint="check both ends")


def month_range(node: nodes.RangeNode[nodes.MonthNode]) -> tuple[str, str]:
    first = month(node.first)
    if node.is_endless:
        return first, LAST_MONTH
    last = month(node.last) if node.last else first
    if last < first:
        raise _backwards(node.span)
    if last >= add_months(first, MAX_RANGE_MONTHS):
        message = f"this range is longer than {MAX_RANGE_MONTHS} months"
        hint = "check the years; a range with no end is written `Apr 2021 onwards`"
        raise Mistake(Code.TOO_LARGE, message, node.span, hint=hint)
    return first, last


def _applies(node: nodes.AppliesNode) -> Applies:
    first, last = month_range(node.months) if node.months else (FIRST_MONTH, LAST_MONTH)
    start = day(node.start) if node.start else date.min
    until = day(node.until) if node.until else date.max
    if node.from_word and node.until and until < start:
        raise _backwards(node.from_word.span.to(node.until.span))
    return Applies(first, last, start, until)


def applies(items: Iterable[nodes.AppliesNode]) -> tuple[Applies, ...]:
    rules, spans = zip(*((_applies(item), item.span) for item in items), strict=True)
    if len({(rule.start, rule.until) for rule in rules}) > 1:
        raise Mistake(
            Code.BAD_VALUE,
            "it is not clear to which of these months the dates belong",
            spans[0].to(spans[-1]),
            hint="give each set of dates an `applies` line of its own",
        )
    return rules


def contract_months(items: Iterable[nodes.RangeNode[nodes.MonthNode] | Atom]) -> tuple[str, ...]:
    """Read ranges of contract months into single months. The word `none` gives none."""
    ranges = [month_range(item) for item in items if not isinstance(item, Atom)]
    return tuple(month for first, last in ranges for month in months_between(first, last))


def _cycle(node: nodes.RangeNode[Atom], numbers: dict[str, int]) -> list[int]:
    """Return the numbers of a range of weekdays or months, which may wrap round the end."""
    first, last = (numbers[end.text.lower()] for end in (node.first, node.last or node.first))
    every = sorted(set(numbers.values()))
    return [each for each in every if (each - first) % len(every) <= (last - first) % len(every)]


def week(items: Iterable[nodes.RangeNode[Atom]]) -> tuple[int, ...]:
    return tuple(sorted({day for item in items for day in _cycle(item, WEEKDAY_NUMBERS)}))


def month_cycle(items: Iterable[nodes.RangeNode[Atom]]) -> tuple[int, ...]:
    return tuple(sorted({number for item in items for number in _cycle(item, MONTH_NUMBERS)}))


def clock(atom: Atom) -> int:
    """Read a time of day as minutes after midnight."""
    hours, minutes = atom.text.split(":")
    if hours.isdigit() and len(minutes) == 2 and int(minutes) < 60:
        total = int(hours) * 60 + int(minutes)
        if total <= DAY:
            return total
    message = f"there is no such time as {quoted(atom.text)}"
    raise Mistake(Code.IMPOSSIBLE_DATE, message, atom.span, hint="times run from 00:00 to 24:00")


def _stretch(node: nodes.HoursNode) -> tuple[int, int]:
    """Read hours as minutes after midnight. An opening on the day before is negative."""
    opens, closes = clock(node.opens), clock(node.closes)
    if node.day_before:
        opens -= DAY
    if closes <= opens:
        message = f"the session {quoted(node.span.text)} does not close after it opens"
        hint = "use the 24-hour clock; an overnight session is `19:00 the day before .. 07:45`"
        span = node.opens.span.to(node.closes.span)
        raise Mistake(Code.CLOSES_BEFORE_OPENING, message, span, hint=hint)
    return opens, closes


def _night(node: nodes.SessionNode) -> tuple[int, int]:
    """Read a session that opens on the trading day before, as if that day were yesterday."""
    if node.hours.day_before:
        message = "this session says twice on which day it opens"
        hint = "keep `the day before` or `opening the trading day before`"
        raise Mistake(Code.BAD_VALUE, message, node.span, hint=hint)
    opens, closes = clock(node.hours.opens), clock(node.hours.closes)
    if opens in (DAY, closes):
        message = f"the session {quoted(node.hours.span.text)} does not close after it opens"
        hint = "it opens before midnight, and closes that evening or in the night that follows"
        raise Mistake(Code.CLOSES_BEFORE_OPENING, message, node.hours.span, hint=hint)
    return opens - DAY, closes - DAY if closes > opens else closes


def hours(items: Iterable[nodes.SessionNode]) -> tuple[Session, ...]:
    sessions: list[Session] = []
    for item in items:
        weekdays, is_night = week([item.weekdays]), item.trading_day_before is not None
        opens, closes = _night(item) if is_night else _stretch(item.hours)
        sessions = sorted([*sessions, *(Session(n, opens, closes, is_night) for n in weekdays)])
        # How nights lie among the other sessions depends on the exchange's week: see the checks.
        alike = [each for each in sessions if each.follows_trading_day == is_night]
        next_week = alike[0]._replace(weekday=alike[0].weekday + 7)
        for earlier, later in pairwise([*alike, next_week]):
            if (later.weekday - earlier.weekday) * DAY + later.opens < earlier.closes:
                message = f"two sessions overlap on {WEEKDAYS[earlier.weekday]}"
                raise Mistake(Code.REPEATED_KEY, message, item.span, hint="list each hour once")
    return tuple(sessions)


def special_day(items: Iterable[nodes.SpecialHoursNode]) -> SpecialDay:
    stretches: dict[str, list[tuple[int, int]]] = {}
    word, texts = "", []
    for item in items:
        phrase = item.keyword.text if item.keyword else word
        if isinstance(item.hours, nodes.HoursNode):
            stretch = _stretch(item.hours)
            texts.append(f"{phrase} {' to '.join(map(clock_text, stretch))}")
        else:
            minute = clock(item.hours)
            stretch = (minute, DAY) if phrase == "closed from" else (-DAY, minute)
            texts.append(f"{phrase} {clock_text(minute)}")
        word = phrase.partition(" ")[0]
        stretches.setdefault(word, []).append(stretch)
        if not word or len(stretches) > 1:
            message = "a special day says either when it is `open`, or when it is `closed`"
            raise Mistake(Code.BAD_VALUE, message, item.span)
    return SpecialDay(", ".join(texts), **stretches)


def time_zone(atom: Atom) -> str:
    from zoneinfo import ZoneInfo, available_timezones

    try:
        if atom.text.count("/") <= 2 and atom.text != "localtime":
            return ZoneInfo(atom.text).key
    except (LookupError, ValueError, OSError, TypeError):
        pass
    hint = suggest(atom.text, sorted(available_timezones()), 'write it like "Asia/Kolkata"')
    message = f"{quoted(atom.text)} is not a known time zone"
    raise Mistake(Code.UNKNOWN_REFERENCE, message, atom.span, hint=hint)
