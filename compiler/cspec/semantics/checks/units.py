"""A version's quantities are of one kind, and its prices of one currency."""

from collections.abc import Iterator

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, quoted
from cspec.model.clauses import Clause
from cspec.model.figures import decimal_places
from cspec.model.phrases import per_text
from cspec.model.version import Version
from cspec.semantics.checks.support import conflict, is_unsure, lacks, needs


def check_units(version: Version) -> Iterator[Finding]:
    if not is_unsure(version, "trading_unit"):
        yield from _check_goods(version)
    if not is_unsure(version, "quoted_in"):
        yield from _check_prices(version)
    if "price_limit.round" in version.clauses and lacks(version, "tick"):
        yield needs(version.clauses["price_limit.round"], "tick", "add the tick to round to")


def _mismatch(clause: Clause, kind: str, reference: Clause, reference_kind: str) -> Finding:
    message = f"`{clause.key}` is in {kind}, but `{reference.key}` is in {reference_kind}"
    hint = "one does not convert to the other: correct whichever is wrong"
    return conflict(Code.WRONG_UNIT, message, (clause, kind), (reference, reference_kind), hint)


def _inexact(clause: Clause, reference: Clause, unit: str) -> Finding:
    message = f"{quoted(clause.value_span.text)} has no exact decimal form in {unit}"
    labelled = reference, "this sets the unit"
    return conflict(Code.INEXACT_FIGURE, message, (clause, ""), labelled, f"write it in {unit}")


def _check_goods(version: Version) -> Iterator[Finding]:
    if not version.goods:
        return
    (reference, lot), *others = version.goods
    strays = [pair for pair in others if pair[1].unit.dimension != lot.unit.dimension]
    quotation = version.quotation
    if len(strays) == len(others) > 1:
        # All the others agree, so the lot is the one mistake.
        yield _mismatch(reference, lot.unit.dimension, strays[0][0], strays[0][1].unit.dimension)
        return
    for clause, quantity in others:
        if quantity.unit.dimension != lot.unit.dimension:
            yield _mismatch(clause, quantity.unit.dimension, reference, lot.unit.dimension)
        elif decimal_places(version.amount(quantity)) is None:
            yield _inexact(clause, reference, lot.unit.symbol)
    if quotation is not None and quotation.per.unit.dimension != lot.unit.dimension and not strays:
        priced = version.clauses.get("quoted_in") or version.prices[0][0]
        yield _mismatch(priced, quotation.per.unit.dimension, reference, lot.unit.dimension)


def _check_prices(version: Version) -> Iterator[Finding]:
    quotation = version.quotation
    if quotation is None:
        return
    reference = version.clauses.get("quoted_in") or version.prices[0][0]
    wanted = f"{quotation.currency} by {quotation.per.unit.dimension}"
    kinds = [
        (clause, price, f"{price.quotation.currency} by {price.quotation.per.unit.dimension}")
        for clause, price in version.prices
        if price.quotation
    ]
    if version.unit and version.unit.dimension != quotation.per.unit.dimension:
        return
    if len(kinds) > 1 and all(kind != wanted for *_, kind in kinds):
        yield _mismatch(reference, wanted, kinds[0][0], kinds[0][2])
        return
    for clause, price, kind in kinds:
        if kind != wanted:
            yield _mismatch(clause, kind, reference, wanted)
        elif decimal_places(version.amount(price)) is None:
            yield _inexact(clause, reference, f"{quotation.currency} per {per_text(quotation)}")
