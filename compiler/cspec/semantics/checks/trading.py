"""Checks that order sizes, hours and price bands agree with each other."""

from collections.abc import Iterator
from itertools import pairwise

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Label
from cspec.model import keys
from cspec.model.phrases import quantity_text, weekdays_text
from cspec.model.version import Version
from cspec.runtime.sessions import DAY
from cspec.semantics.checks.support import conflict, layer, stated_first, sure_clause
from cspec.vocabulary.names import WEEKDAYS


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
    if layer(usual, terms) > layer(second_day, terms):
        message = "`bands` is restated, but the bands after a limit close are inherited"
        hint = "restate `after_limit_close` too, or `remove` it"
        yield conflict(Code.BANDS_LEFT_BEHIND, message, (usual, ""), (second_day, "these"), hint)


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


def check_nights(version: Version) -> Iterator[Finding]:
    """Report a night session that overlaps another session. The week says which night it is."""
    hours, week = sure_clause(version, keys.HOURS), version.exchange.week
    if hours is None or not any(session.follows_trading_day for session in hours.value):
        return
    stretches = []
    for session in (each for each in hours.value if each.weekday in week):
        day = session.weekday
        while session.follows_trading_day and (day - 1) % 7 not in week:
            day -= 1
        # Two weeks, so that the end of one meets the start of the next.
        stretches += [(n * DAY + session.opens, n * DAY + session.closes) for n in (day, day + 7)]
    for (_, closes), (opens, _) in pairwise(sorted(stretches)):
        if opens < closes:
            message = f"a night session overlaps another session on {WEEKDAYS[opens // DAY % 7]}"
            hint = "it opens on the trading day before its weekday; list each hour once"
            yield Finding(Code.REPEATED_KEY, message, hours.value_span, hint=hint)
            return
