"""Gives an entry's words their meaning, by the type of its row in the vocabulary."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Mistake
from cspec.model.date_rules import MONTH_NAMES
from cspec.model.expressions import Expression
from cspec.model.values import ALL_CENTRES
from cspec.semantics.values import examples, figures, prices, quality, times, trading, words
from cspec.semantics.values.date_rules import date_rule, underlying
from cspec.semantics.values.expressions import ExpressionReader, joined_calendars, margin_reader
from cspec.semantics.values.limits import limit
from cspec.semantics.values.lists import distinct
from cspec.semantics.values.misplaced import misplaced_expression
from cspec.syntax.phrases import read_phrase, single
from cspec.syntax.tree import Words
from cspec.vocabulary.names import MONTH_NUMBERS
from cspec.vocabulary.own_names import own_names
from cspec.vocabulary.rows import CONTRACTS, Row, ValueType
from cspec.vocabulary.table import row_for, standard_dates

# Each takes the nodes that the type's rule in the grammar gives.
_MEANINGS: dict[ValueType, Callable[[Iterator[Any]], object]] = {
    ValueType.TEXT: single(words.text),
    ValueType.NAME: single(words.code),
    ValueType.NUMBER: single(lambda n: figures.ending(figures.positive_number(n), n.span)),
    ValueType.QUANTITY: single(figures.goods),
    ValueType.PERCENT: single(figures.percent),
    ValueType.VARIATION: single(figures.variation),
    ValueType.DAYS: single(figures.days),
    ValueType.PRICE: single(prices.price),
    ValueType.PREMIUM: single(prices.premium),
    ValueType.QUOTATION: single(prices.quotation),
    ValueType.MULTIPLIER: single(prices.multiplier),
    ValueType.DATE: single(times.day),
    ValueType.TIME_ZONE: single(times.time_zone),
    ValueType.WEEK: times.week,
    ValueType.HOURS: times.hours,
    ValueType.SPECIAL_DAY: times.special_day,
    ValueType.CALENDARS: single(joined_calendars),
    ValueType.UNIT_SIZE: single(figures.quantity),
    ValueType.APPLIES: times.applies,
    ValueType.IN_FORCE: times.applies,
    ValueType.COVERS: lambda items: tuple(map(words.covered, items)),
    ValueType.LIFTS: lambda items: tuple(map(words.lifted, items)),
    ValueType.MONTH_CYCLE: times.month_cycle,
    ValueType.CONTRACT_MONTHS: times.contract_months,
    ValueType.PARAMETER: quality.parameter,
    ValueType.ASSAY_KEYS: partial(distinct, words.key),
    ValueType.TICKERS: partial(distinct, words.code),
    ValueType.TOLERANCE: single(figures.tolerance),
    ValueType.CENTRE: trading.centre,
    ValueType.CENTRE_NAMES: partial(distinct, words.place),
    ValueType.BANDS: trading.bands,
    ValueType.AVERAGE: trading.average,
    ValueType.SPOT_DAYS: trading.spot_days,
    ValueType.ROUNDING: single(prices.price),
    ValueType.MARGIN: single(lambda node: margin_reader().read(node)),
    ValueType.UNDERLYING: single(underlying),
    ValueType.NOTE: words.note,
    ValueType.LADDER: single(trading.ladder),
    ValueType.STRIKE_COUNT: single(trading.strike_count),
    ValueType.CONTRACT: single(examples.contract),
    ValueType.PLACE: single(words.place),
    ValueType.MOMENT: single(examples.moment),
    ValueType.MOMENTS: lambda items: tuple(map(examples.moment, items)),
    ValueType.DATES: partial(distinct, times.day),
    ValueType.SIGNED: single(examples.signed),
    ValueType.MONEY: single(prices.money),
    ValueType.READING: single(examples.reading),
    ValueType.SPOT: single(examples.spot),
    ValueType.HOLDINGS: examples.holdings,
    ValueType.VERDICT: examples.verdict,
    ValueType.LITERAL: single(examples.literal),
}
_TAKE_MONTHS = (
    ValueType.MARGIN,
    ValueType.APPLIES,
    ValueType.MONTH_CYCLE,
    ValueType.CONTRACT_MONTHS,
    ValueType.DATE,
)
_SEASONS = {"season", "summer", "winter", "spring", "autumn", "monsoon", "daylight", "dst"}
_SEASON_HINT = (
    "a term that holds for part of the year goes in a block: `when date in May .. Oct { ... }`, "
    "or `when contract_month in Feb { ... }`"
)


def names_for(row: Row, scope: str) -> list[str]:
    """Return the names that a date rule or a position limit may use."""
    if row.type is ValueType.LIMIT:
        near = ["near_month_open_interest", "overall_limit"] if "near_month" in row.block else []
        return ["open_interest", *near]
    dates = [name for name in (*standard_dates(), *own_names().dates) if name != "pay_in"]
    of_futures = [f"futures_{name}" for name in dates] if scope == "options" else []
    return [*MONTH_NAMES, *dates, *of_futures, *(["tender_date"] if row.name == "pay_in" else [])]


def read_condition(scope: str, heading: Words) -> Expression:
    """Read the condition in the heading of a `when` block."""
    reader = ExpressionReader(["date", *names_for(row_for(scope, "dates.expiry"), scope)])
    hint = "a heading looks like `when date in May .. Oct {`"
    return read_phrase("when_heading", heading, single(reader.read), hint)


def read_value(row: Row, scope: str, value: Words) -> object:
    """Read an entry's words as a value of its row's type, or raise a `Mistake`."""
    try:
        return _read_value(row, scope, value)
    except Mistake as mistake:
        if scope in CONTRACTS and _is_seasonal(row, value, mistake.finding):
            mistake.finding = mistake.finding._replace(hint=_SEASON_HINT)
        elif scope in CONTRACTS:
            mistake.finding = misplaced_expression(row, value, mistake.finding) or mistake.finding
        raise


def _is_seasonal(row: Row, value: Words, finding: Finding) -> bool:
    """Return whether a bad value tries to name a season, as `max 11.5% from May` does."""
    rest = [w.text.lower() for w in value if w.span.end > finding.span.start and w.type == "WORD"]
    names_month = row.type not in _TAKE_MONTHS and not MONTH_NUMBERS.keys().isdisjoint(rest)
    return finding.code is Code.BAD_VALUE and (names_month or not _SEASONS.isdisjoint(rest))


def _read_value(row: Row, scope: str, value: Words) -> object:
    hint = f"a value looks like `{row.example}`"
    if row.block == "expect" and (refused := examples.refusal(value)):
        return refused
    match row.type:
        case ValueType.DATE_RULE:
            return date_rule(value, names_for(row, scope), hint)
        case ValueType.CENTRE_NAMES if words.spell(value, ALL_CENTRES):
            return ALL_CENTRES
        case ValueType.CENTRE_NAMES if words.spell(value, "none"):
            return ()
    return read_phrase(row.type.rule, value, _meaning(row, scope), hint)


def _meaning(row: Row, scope: str) -> Callable[[Iterator[Any]], object]:
    if row.type is ValueType.CHOICE:
        return single(lambda node: words.choice(node, row.choices))
    if row.type is ValueType.LIMIT:
        return single(lambda node: limit(node, names_for(row, scope)))
    return _MEANINGS[row.type]
