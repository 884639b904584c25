"""Reads an `exchange` block."""

from datetime import date

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Mistake
from cspec.diagnostics.source import Span
from cspec.model import keys
from cspec.model.clauses import Clauses, Key, Origin
from cspec.model.exchange import Exchange, HolidayList
from cspec.semantics.annotations import Report
from cspec.semantics.body import Body, Table
from cspec.semantics.keys import repeated
from cspec.semantics.values import times
from cspec.syntax.phrases import read_phrase, single
from cspec.syntax.tree import Block
from cspec.vocabulary.table import row_for


def missing(scope: str, key: str, span: Span) -> Finding:
    row = row_for(scope, key)
    entry = f"{row.name}: {row.example}"
    hint = f"add `{row.block} {{ {entry} }}`, say" if row.block else f"add `{entry}`, say"
    return Finding(Code.MISSING_CLAUSE, f"this {scope} block has no `{key}`", span, hint=hint)


def nothing_inherited(span: Span) -> Finding:
    message = "there is nothing to remove: this block inherits nothing"
    return Finding(Code.NOTHING_TO_REMOVE, message, span, hint="delete this line")


def read_exchange(code: str, block: Block, report: Report) -> tuple[Exchange, bool]:
    """The exchange, and whether its calendar was read without a mistake."""
    body = Body("exchange", Origin(code, ""), report).read(block.body)
    report.add(*(nothing_inherited(removal.span) for removal in body.removals))
    if body.lacks("trading_week"):
        report.add(missing("exchange", "trading_week", block.span))
    is_sound = "trading_week" in body.clauses and body.doubts <= {"name", "timezone"}
    lists: dict[tuple[str, int | None], tuple[HolidayList, Span]] = {}
    for table in body.tables:
        listed = _holiday_list(table, report)
        is_sound = is_sound and listed is not None and not table.body.doubts
        if listed is not None:
            span = table.heading.span
            _, first = lists.setdefault((table.heading.key, listed.year), (listed, span))
            if first is not span:
                report.add(repeated(f"`{span.text}`", span, first, "merge the two lists"))
                is_sound = False
    clauses = Clauses(body.clauses)
    ordered = sorted(lists.items(), key=lambda item: item[0][1] or 0)
    exchange = Exchange(
        code=code,
        name=clauses.value(keys.EXCHANGE_NAME) or code,
        timezone=clauses.value(keys.TIMEZONE),
        week=clauses.value(keys.TRADING_WEEK) or (0, 1, 2, 3, 4),
        digit_grouping=clauses.value(keys.DIGIT_GROUPING),
        holidays={year: held for (key, year), (held, _) in ordered if key == "holidays" and year},
        bank_holidays=tuple(held for (key, _), (held, _) in ordered if key == "bank_holidays"),
        span=block.span,
    )
    return exchange, is_sound


def _holiday_list(table: Table, report: Report) -> HolidayList | None:
    key, hint, year = table.heading.key, "write `holidays 2021 { ... }`", None
    try:
        if table.arguments:
            year = read_phrase("holidays_heading", table.arguments, single(times.year), hint)
        elif key == "holidays":
            raise Mistake(Code.BAD_VALUE, "this list has no year", table.heading.span, hint=hint)
    except Mistake as mistake:
        report.add(mistake.finding)
        return None
    clauses, days = Clauses(table.body.clauses), {}
    for clause in clauses.of_row(Key[str](f"{key}.<date>")):
        day = date.fromisoformat(clause.name)
        days[day] = clause.value
        if year is not None and day.year != year:
            message = f"{day} is not in {year}"
            hint = f"correct it, or move it to `{key} {day.year}`"
            report.add(Finding(Code.IMPOSSIBLE_DATE, message, clause.span, hint=hint))
    return HolidayList(year, clauses.value(Key[str](f"{key}.source")), dict(sorted(days.items())))
