"""Checks that order sizes, hours and price bands agree with each other."""

from collections.abc import Iterator

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Label
from cspec.model import keys
from cspec.model.clauses import Clause
from cspec.model.phrases import quantity_text, weekdays_text
from cspec.model.version import Version
from cspec.semantics.checks.support import conflict, stated_first, sure_clause


def check_order_size(version: Version) -> Iterator[Finding]:
    lot, largest = sure_clause(version, keys.TRADING_UNIT), sure_clause(version, keys.MAX_ORDER)
    if not (lot and largest):
        return
    size, unit = version.without_lots(largest.value), lot.value.unit
    if size.unit.dimension == unit.dimension and size.in_units_of(unit) % lot.value.amount:
        message = (
            f"the maximum order of {quantity_text(largest.value)} is not a whole number of lots "
            f"of {quantity_text(lot.value)}"
        )
        places = stated_first(version, (largest, "the maximum order"), (lot, "one lot"))
        yield conflict(Code.ORDER_NOT_WHOLE_LOTS, message, *places, "check both figures and units")


def check_bands(version: Version) -> Iterator[Finding]:
    usual = sure_clause(version, keys.BANDS)
    second_day = sure_clause(version, keys.BANDS_AFTER_LIMIT_CLOSE)
    if not (usual and second_day):
        return
    (kind, size), (other_kind, other_size) = usual.value[-1].measure, second_day.value[-1].measure
    if kind == other_kind and other_size < size:
        message = "the bands after a limit close stop short of the usual ones"
        places = stated_first(version, (second_day, "after a limit close"), (usual, "as a rule"))
        yield conflict(Code.BANDS_NOT_WIDENING, message, *places, "each figure is the total band")


def check_inherited_bands(terms: Version) -> Iterator[Finding]:
    """Warn where `bands` is restated, and the bands after a limit close are not."""
    usual = sure_clause(terms, keys.BANDS)
    second_day = sure_clause(terms, keys.BANDS_AFTER_LIMIT_CLOSE)
    if not (usual and second_day) or usual.follows_futures or any(check_bands(terms)):
        return
    if _layer(usual, terms) > _layer(second_day, terms):
        message = "`bands` is restated, but the bands after a limit close are inherited"
        hint = "restate `after_limit_close` too, or `remove` it"
        yield conflict(Code.BANDS_LEFT_BEHIND, message, (usual, ""), (second_day, "these"), hint)


def _layer(clause: Clause, terms: Version) -> int:
    """Return a number that is higher the later a clause was merged in.

    Overlays count up from 1, the version itself is 0, and what it inherits is negative.
    """
    for place, overlay in enumerate(terms.overlays, start=1):
        if overlay.sets(clause):
            return place
    layer, version = 0, terms
    while clause.origin is not version.origin and version.parent:
        layer, version = layer - 1, version.parent
    return layer if clause.origin is version.origin else layer - 1


def check_hours(version: Version) -> Iterator[Finding]:
    hours, exchange = sure_clause(version, keys.HOURS), version.exchange
    if hours and (closed := {session.weekday for session in hours.value} - set(exchange.week)):
        message = (
            f"{exchange.code} does not trade on {weekdays_text(sorted(closed))}, "
            "so these hours never apply then"
        )
        hint = "correct the days, or add them to the exchange's `trading_week`"
        related = (Label(exchange.span, "the exchange"),)
        yield Finding(Code.SESSION_ON_CLOSED_DAY, message, hours.value_span, "", hint, related)
