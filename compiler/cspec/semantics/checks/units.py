"""Checks that a version's quantities are of one kind, and its prices of one currency."""

import re
from collections.abc import Iterator

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, quoted
from cspec.model import keys
from cspec.model.clauses import Clause
from cspec.model.figures import decimal_places
from cspec.model.phrases import kind_of, per_text, price_unit
from cspec.model.version import Version
from cspec.semantics.checks.support import conflict, lacks, may_have_lost, needs, sure_clause
from cspec.vocabulary.units import COINS, LOT


def check_units(version: Version) -> Iterator[Finding]:
    if not may_have_lost(version, "trading_unit"):
        yield from list(_check_lots(version)) or _check_goods(version)
    if not may_have_lost(version, "quoted_in"):
        yield from list(_check_prices(version)) or _check_multiplier(version)
    if "price_limit.round" in version.clauses and lacks(version, "tick"):
        yield needs(version.clauses["price_limit.round"], "tick", "add the tick to round to")


def check_coins(version: Version) -> Iterator[Finding]:
    """Warn of a tick in a coin where no `quoted_in` says that prices are in that coin too."""
    tick = sure_clause(version, keys.TICK)
    if tick is None or version.quotation is None or not lacks(version, "quoted_in"):
        return
    if tick.follows_futures and version.futures and "quoted_in" not in version.futures.clauses:
        return
    written = re.findall(r"[^\W\d]+", tick.value_span.text.lower())
    if coin := next((word for word in written if word in COINS), None):
        unit = price_unit(version.quotation)
        message = (
            f"the tick is in {coin}, but the {version.kind} have no `quoted_in`, "
            f"so their prices will be in {unit}"
        )
        hint = f"add `quoted_in: {coin}/{per_text(version.quotation)}`, or `quoted_in: {unit}`"
        yield Finding(Code.TICK_IN_COINS, message, tick.value_span, hint=hint)


def _mismatch(clause: Clause, kind: str, reference: Clause, reference_kind: str) -> Finding:
    message = f"`{clause.key}` is in {kind}, but `{reference.key}` is in {reference_kind}"
    hint = "one does not convert to the other: correct whichever is wrong"
    return conflict(Code.WRONG_UNIT, message, (clause, kind), (reference, reference_kind), hint)


def _inexact(clause: Clause, reference: Clause, unit: str) -> Finding:
    message = f"{quoted(clause.value_span.text)} has no exact decimal form in {unit}"
    labelled = reference, "this sets the unit"
    return conflict(Code.INEXACT_FIGURE, message, (clause, ""), labelled, f"write it in {unit}")


def quoting_clause(version: Version) -> Clause:
    """Return the clause that sets the unit of prices: `quoted_in`, or else the first price."""
    if quoted_in := version.clauses.get("quoted_in"):
        return quoted_in
    clause, _ = version.prices[0]
    return clause


def _check_lots(version: Version) -> Iterator[Finding]:
    lot = version.clauses.get(keys.TRADING_UNIT)
    if lot is None:
        if in_lots := [clause for clause, size in version.goods if size.unit is LOT]:
            yield needs(in_lots[0], "trading_unit", "say what a lot is; for an index, `1 lot`")
    elif lot.value.unit is LOT and lot.value.amount != 1:
        hint = "write the goods that one lot holds, or for an index `1 lot`"
        yield Finding(Code.BAD_VALUE, "the trading unit is one lot", lot.value_span, hint=hint)


def _check_multiplier(version: Version) -> Iterator[Finding]:
    multiplier, quotation = sure_clause(version, keys.MULTIPLIER), version.quotation
    if multiplier is None:
        return
    if quotation is None or lacks(version, "trading_unit"):
        key = "trading_unit" if quotation else "quoted_in"
        yield needs(multiplier, key, "an index has `trading_unit: 1 lot` and `quoted_in: mm`, say")
        return
    reference = quoting_clause(version)
    dimension = multiplier.value.per.unit.dimension
    if dimension != kind_of(quotation):
        yield _mismatch(multiplier, dimension, reference, kind_of(quotation))
    elif decimal_places(version.amount(multiplier.value)) is None:
        yield _inexact(multiplier, reference, f"money for each {per_text(quotation)}")


def _check_goods(version: Version) -> Iterator[Finding]:
    if not version.goods:
        return
    (reference, lot), *others = version.goods
    strays = [
        (clause, size) for clause, size in others if size.unit.dimension != lot.unit.dimension
    ]
    quotation = version.quotation and version.for_goods(version.quotation)
    if len(strays) == len(others) > 1:
        # All the others agree, so the lot is the one mistake.
        stray, size = strays[0]
        yield _mismatch(reference, lot.unit.dimension, stray, size.unit.dimension)
        return
    for clause, quantity in others:
        if quantity.unit.dimension != lot.unit.dimension:
            yield _mismatch(clause, quantity.unit.dimension, reference, lot.unit.dimension)
        elif decimal_places(version.amount(quantity)) is None:
            yield _inexact(clause, reference, lot.unit.symbol)
    if (
        quotation
        and quotation.currency
        and not strays
        and quotation.per.unit.dimension != lot.unit.dimension
    ):
        priced = quoting_clause(version)
        yield _mismatch(priced, quotation.per.unit.dimension, reference, lot.unit.dimension)


def _check_prices(version: Version) -> Iterator[Finding]:
    if version.quotation is None:
        return
    quotation = version.for_goods(version.quotation)
    reference = quoting_clause(version)
    wanted = kind_of(quotation)
    kinds = [
        (clause, price, kind_of(price.quotation))
        for clause, price in version.prices
        if price.quotation
    ]
    if (
        quotation.currency
        and version.unit
        and version.unit.dimension != quotation.per.unit.dimension
    ):
        return
    if len(kinds) > 1 and all(kind != wanted for *_, kind in kinds):
        clause, _, kind = kinds[0]
        yield _mismatch(reference, wanted, clause, kind)
        return
    for clause, price, kind in kinds:
        if kind != wanted:
            yield _mismatch(clause, kind, reference, wanted)
        elif decimal_places(version.amount(price)) is None:
            yield _inexact(clause, reference, price_unit(quotation).replace("/", " per "))
