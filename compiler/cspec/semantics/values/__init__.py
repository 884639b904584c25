"""Gives an entry's words their meaning, by the type of its row in the vocabulary."""

from collections.abc import Callable, Sequence

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Mistake
from cspec.model.date_rules import MONTH_NAMES
from cspec.semantics.values import date_rules, examples, figures, quality, terms, times, words
from cspec.semantics.values.cursor import Cursor, Items, distinct, is_just, single
from cspec.syntax.limits import MAX_LIST_ITEMS
from cspec.syntax.tree import Expression, span_of
from cspec.vocabulary.rows import Row, ValueType
from cspec.vocabulary.table import rows_in

_READERS: dict[ValueType, Callable[[Items], object]] = {
    ValueType.TEXT: single(words.text),
    ValueType.NAME: single(words.code),
    ValueType.NUMBER: single(lambda c: figures.ending(figures.positive_number(c), c.span)),
    ValueType.QUANTITY: single(figures.goods),
    ValueType.PERCENT: single(figures.percent),
    ValueType.VARIATION: single(figures.variation),
    ValueType.DAYS: single(figures.days),
    ValueType.PRICE: single(figures.price),
    ValueType.PREMIUM: single(figures.premium),
    ValueType.QUOTATION: single(figures.quotation),
    ValueType.DATE: single(times.day),
    ValueType.TIME_ZONE: single(times.time_zone),
    ValueType.WEEK: times.week,
    ValueType.HOURS: times.hours,
    ValueType.APPLIES: times.applies,
    ValueType.MONTH_CYCLE: times.month_cycle,
    ValueType.CONTRACT_MONTHS: lambda i: () if is_just(i, "none") else times.contract_months(i),
    ValueType.PARAMETER: quality.parameter,
    ValueType.ASSAY_KEYS: words.assay_keys,
    ValueType.TOLERANCE: single(figures.tolerance),
    ValueType.CENTRE: terms.centre,
    ValueType.CENTRE_NAMES: words.centre_names,
    ValueType.BANDS: terms.bands,
    ValueType.AVERAGE: terms.average,
    ValueType.SPOT_DAYS: terms.spot_days,
    ValueType.ROUNDING: single(terms.rounding),
    ValueType.NOTE: words.note,
    ValueType.LADDER: single(terms.ladder),
    ValueType.STRIKE_COUNT: single(terms.strike_count),
    ValueType.CONTRACT: single(examples.contract),
    ValueType.PLACE: single(words.place),
    ValueType.MOMENT: single(examples.moment),
    ValueType.MOMENTS: lambda items: tuple(item.read_all(examples.moment) for item in items),
    ValueType.DATES: lambda items: distinct(times.day, items),
    ValueType.SIGNED: single(examples.signed),
    ValueType.MONEY: single(examples.money),
    ValueType.READING: single(examples.reading),
    ValueType.SPOT: single(examples.spot),
    ValueType.VERDICT: examples.verdict,
}


def names_for(row: Row, scope: str) -> list[str]:
    """The names that a date rule or a position limit may use."""
    if row.type is ValueType.LIMIT:
        near = ["near_month_open_interest", "overall_limit"] if "near_month" in row.block else []
        return ["open_interest", *near]
    dates = [name for name in rows_in(scope, "dates") if name != "pay_in"]
    of_futures = [f"futures_{name}" for name in dates] if scope == "options" else []
    return [*MONTH_NAMES, *dates, *of_futures, *(["tender_date"] if row.name == "pay_in" else [])]


def cursors(values: Sequence[Expression], hint: str) -> Items:
    if len(values) > MAX_LIST_ITEMS:
        message = f"this list has more than {MAX_LIST_ITEMS} items"
        raise Mistake(Code.TOO_LARGE, message, span_of(values[MAX_LIST_ITEMS]))
    return [Cursor(value, hint) for value in values]


def read_value(row: Row, scope: str, values: Sequence[Expression]) -> object:
    """Raises a `Mistake` for a value that is not of the row's type."""
    items = cursors(values, f"a value looks like `{row.example}`")
    if row.block == "expect" and (refused := examples.refusal(items)):
        return refused
    if row.type is ValueType.CHOICE:
        return single(lambda cursor: words.choice(cursor, row.choices))(items)
    if row.type is ValueType.DATE_RULE:
        return single(lambda cursor: date_rules.date_rule(cursor, names_for(row, scope)))(items)
    if row.type is ValueType.LIMIT:
        return single(lambda cursor: terms.limit(cursor, names_for(row, scope)))(items)
    return _READERS[row.type](items)
