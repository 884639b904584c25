"""Reads an `exchange` block: its calendar, its special days and its units."""

from collections.abc import Mapping

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Mistake, quoted
from cspec.diagnostics.source import Span
from cspec.model import keys
from cspec.model.clauses import Clause, Clauses, Origin
from cspec.model.exchange import Exchange
from cspec.model.figures import Quantity
from cspec.semantics.annotations import Report
from cspec.semantics.body import Body
from cspec.semantics.day_lists import DayLists
from cspec.semantics.keys import require_free
from cspec.semantics.values.figures import WORDS_AFTER_A_FIGURE
from cspec.syntax.tree import Block, Statement
from cspec.vocabulary.own_names import in_scope, own_names
from cspec.vocabulary.table import row_for
from cspec.vocabulary.units import COINS, LOT, PERCENT, UNIT_BY_SPELLING, Unit


def missing(scope: str, key: str, span: Span) -> Finding:
    """Return the finding for a block that lacks a required key."""
    row = row_for(scope, key)
    entry = f"{row.name}: {row.example}"
    hint = f"add `{row.block} {{ {entry} }}`, say" if row.block else f"add `{entry}`, say"
    return Finding(Code.MISSING_CLAUSE, f"this {scope} block has no `{key}`", span, hint=hint)


def nothing_inherited(span: Span) -> Finding:
    """Return the finding for a `remove` in a block that amends nothing."""
    message = "there is nothing to remove: this block inherits nothing"
    return Finding(Code.NOTHING_TO_REMOVE, message, span, hint="delete this line")


def read_exchange(code: str, block: Block, report: Report) -> tuple[Exchange, bool]:
    """Return an exchange, and whether its calendar was read without a mistake."""
    body, units = Body("exchange", Origin(code, ""), report), dict[str, Unit]()
    with in_scope(own_names()._replace(units=units)):
        body.read([each for each in block.body if each.first_word != "units"])
        for each in (each for each in block.body if each.first_word == "units"):
            _read_units(each, units, report)
    report.add(*(nothing_inherited(removal.span) for removal in body.removals))
    if body.lacks("trading_week"):
        report.add(missing("exchange", "trading_week", block.span))
    lists, clauses = DayLists(body, report), Clauses(body.clauses)
    exchange = Exchange(
        code=code,
        name=clauses.value(keys.EXCHANGE_NAME) or code,
        timezone=clauses.value(keys.TIMEZONE),
        week=clauses.value(keys.TRADING_WEEK) or (0, 1, 2, 3, 4),
        digit_grouping=clauses.value(keys.DIGIT_GROUPING),
        holidays=lists.holidays(),
        bank_holidays=tuple(lists.closures("bank_holidays")),
        special_days=tuple(lists.special_days()),
        units=units,
        span=block.span,
    )
    is_sound = "trading_week" in body.clauses and body.lost_keys <= {"name", "timezone"}
    return exchange, is_sound and lists.is_sound


def _read_units(block: Statement, units: dict[str, Unit], report: Report) -> None:
    """Add the units of a `units` block to `units`.

    They are read one by one, so that a unit can be given in an earlier one.
    """
    body = Body("exchange", Origin("", ""), report)
    if not isinstance(block, Block) or len(block.head) > 1:
        body.read([block])
        return
    report.read_annotations(block.annotations, block.extent)
    for line in block.body:
        body = Body("exchange", Origin("", ""), report).read([line], "units")
        report.add(*(nothing_inherited(removal.span) for removal in body.removals))
        for clause in body.as_clauses().of_row(keys.OWN_UNIT):
            try:
                unit = _own_unit(clause, units)
                units.setdefault(f"{clause.name.lower()}s", unit)
                units[clause.name.lower()] = unit
            except Mistake as mistake:
                report.add(mistake.finding)


def _own_unit(clause: Clause[Quantity], units: Mapping[str, Unit]) -> Unit:
    name, size = clause.name, clause.value
    span = clause.span._replace(end=clause.span.start + len(name))
    require_free(name, span)
    if name.lower() in (
        *UNIT_BY_SPELLING,
        *units,
        *COINS,
        *WORDS_AFTER_A_FIGURE,
        "month",
        "months",
    ):
        message = f"{quoted(name)} is a unit or a word of the language already"
        raise Mistake(Code.BAD_NAME, message, span, hint=f"choose another name, as `own_{name}`")
    if size.unit in (PERCENT, LOT):
        message = f"a unit cannot be given in {size.unit.plural}, whose size is not fixed"
        raise Mistake(Code.WRONG_UNIT, message, clause.value_span, hint="write it like `170 kg`")
    return Unit(name, size.unit.dimension, size.amount * size.unit.size, name, ())
