"""Reads date expressions. `of` binds tightest, then `+` and `-`, then `else`."""

from collections.abc import Collection

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Mistake, quoted, suggest
from cspec.model.date_rules import DAY_KINDS, is_month
from cspec.model.expressions import DateStep, Literal, Name
from cspec.model.expressions import Expression as Rule
from cspec.semantics.values import figures, times
from cspec.semantics.values.cursor import Cursor
from cspec.syntax.limits import MAX_RULE_WORDS, MAX_SHIFT_DAYS, MAX_SHIFT_MONTHS
from cspec.syntax.tree import Expression
from cspec.vocabulary.names import WEEKDAY_NUMBERS, WEEKDAYS

_SHIFT_UNITS = [f"{unit}{s}" for unit in (*DAY_KINDS, "calendar day", "month") for s in ("s", "")]


def _size(atoms: Expression) -> int:
    return sum(1 + _size(atom.inner) for atom in atoms)


def date_rule(cursor: Cursor, names: Collection[str]) -> Rule:
    if _size(cursor.atoms) > MAX_RULE_WORDS:
        message = f"this rule has more than {MAX_RULE_WORDS} words"
        raise Mistake(Code.TOO_LARGE, message, cursor.span, hint="refer to another date clause")
    return _needing_date(_fallback(cursor, names), cursor, 0)


def _needing_date(rule: Rule, cursor: Cursor, start: int) -> Rule:
    if is_month(rule):
        span = cursor.since(start)
        message = f"{quoted(span.text)} is a month, but a date is needed"
        raise Mistake(Code.BAD_VALUE, message, span, hint="name a day: `1st day of contract_month`")
    return rule


def _fallback(cursor: Cursor, names: Collection[str]) -> Rule:
    start, rule = cursor.place, _sum(cursor, names)
    while cursor.next_word() == "else":
        _needing_date(rule, cursor, start)
        cursor.place += 1
        direction = 1 if cursor.expect("previous", "next") == "next" else -1
        rule = DateStep("roll", rule, direction, cursor.expect(*DAY_KINDS[1:]))
    return rule


def _sum(cursor: Cursor, names: Collection[str]) -> Rule:
    start, rule = cursor.place, _primary(cursor, names)
    while sign := cursor.accept_any("+", "-"):
        is_months = cursor.next_word(1) in ("month", "months")
        most, noun = (MAX_SHIFT_MONTHS, "months") if is_months else (MAX_SHIFT_DAYS, "days")
        place = cursor.place
        distance = figures.count(cursor, most, noun, least=0)
        if cursor.is_done:
            message = f"{quoted(cursor.since(place).text)} has no unit"
            hint = "add `days`, `trading days`, `working days` or `months`"
            raise Mistake(Code.MISSING_UNIT, message, cursor.since(place), hint=hint)
        unit = cursor.accept_any(*_SHIFT_UNITS)
        if unit is None:
            raise cursor.unexpected(
                "`days`, `trading days`, `working days` or `months`", _SHIFT_UNITS
            )
        if not is_months:
            _needing_date(rule, Cursor(cursor.atoms[start : place - 1]), 0)
        unit = unit.removesuffix("s").removeprefix("calendar ")
        if distance:
            rule = DateStep("add", rule, distance if sign == "+" else -distance, unit)
    return rule


def _primary(cursor: Cursor, names: Collection[str]) -> Rule:
    if cursor.next_is("GROUP"):
        inner = Cursor(cursor.take("GROUP", "").inner, cursor.hint)
        return inner.read_all(lambda group: _fallback(group, names))
    if cursor.next_is("DATE"):
        return Literal(times.day(cursor))
    if cursor.next_is("NUMBER") or cursor.next_word() in ("first", "last"):
        return _day_of_month(cursor, names)
    atom = cursor.take("WORD", "a date")
    if atom.text not in names:
        message = f"{quoted(atom.text)} is not a date or month that this rule can use"
        raise Mistake(Code.UNKNOWN_REFERENCE, message, atom.span, hint=suggest(atom.text, names))
    return Name(atom.text)


def _day_of_month(cursor: Cursor, names: Collection[str]) -> Rule:
    start, position = cursor.place, 1
    if cursor.next_is("NUMBER"):
        atom = cursor.take("NUMBER", "")
        position = int(atom.text) if atom.text.isdigit() and len(atom.text) < 4 else 0
        cursor.expect("st", "nd", "rd", "th")
    else:
        cursor.accept("first")
    from_end = cursor.accept("last")
    if cursor.next_word() in WEEKDAY_NUMBERS:
        unit = WEEKDAYS[WEEKDAY_NUMBERS[cursor.take("WORD", "").text.lower()]]
    elif not (unit := cursor.accept_any(*DAY_KINDS) or ""):
        wanted = "`day`, `trading day`, `working day` or a weekday"
        raise cursor.unexpected(wanted, [*DAY_KINDS, *WEEKDAYS])
    if not 1 <= position <= (31 if unit in DAY_KINDS else 5):
        message = f"no month has a {quoted(cursor.since(start).text)}"
        hint = "for the end of a month, write `last day`"
        raise Mistake(Code.IMPOSSIBLE_DATE, message, cursor.since(start), hint=hint)
    cursor.expect("of")
    place, month = cursor.place, _primary(cursor, names)
    if not is_month(month):
        span = cursor.since(place)
        message = f"{quoted(span.text)} is a date, but a month is needed"
        raise Mistake(
            Code.BAD_VALUE, message, span, hint="write `contract_month` or `launch_month`"
        )
    return DateStep("nth", month, -position if from_end else position, unit)
