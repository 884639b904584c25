"""Checks a contract's dates against the days on which its exchange and its banks are shut."""

from collections.abc import Iterator
from contextlib import suppress

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding
from cspec.diagnostics.source import Span
from cspec.model import keys
from cspec.model.date_rules import calendars_in
from cspec.model.phrases import listing, month_text
from cspec.model.product import Product
from cspec.runtime.errors import CalendarNotCovered, NotSpecified


def check_expiries(product: Product) -> Iterator[Finding]:
    """Report an expiry on a day when the exchange is closed. From a rule, it is only a warning."""
    reported, exchange = set[Span](), product.exchange
    for month in product.months:
        expiry = product.known_date(month, "expiry")
        if expiry is None or exchange.calendar.trading_days.is_open(expiry) is not False:
            continue
        rule = product.dating(month, product.period_of(month)).expiry_clause(month)
        is_elsewhere = rule.follows_futures or rule.row.key == keys.MOVED_EXPIRY
        if is_elsewhere or rule.span in reported:
            continue
        reported.add(rule.span)
        if rule.row.key == keys.ANNOUNCED_EXPIRY:
            message = f"{expiry} is not a trading day, so no contract can expire on it"
            yield Finding(Code.IMPOSSIBLE_DATE, message, rule.value_span, hint="check the date")
        else:
            name = month_text(month)
            message = f"the {name} contract expires on {expiry}, when {exchange.code} is closed"
            hint = "add `else previous trading day`, if the circular says so"
            yield Finding(Code.EXPIRY_ON_CLOSED_DAY, message, rule.value_span, hint=hint)


def check_bank_holidays(product: Product) -> Iterator[Finding]:
    """Warn where working days are counted in a year that the lists of bank holidays skip."""
    lists = product.exchange.bank_holidays
    listed = {each.year for each in lists} | {day.year for each in lists for day in each.days}
    if not listed - {None}:
        return
    years: dict[Span, set[int]] = {}
    for span, year in _uses_of_working_days(product):
        if year not in listed:
            years.setdefault(span, set()).add(year)
    for span, lacking in years.items():
        message = (
            f"this counts working days in {listing(map(str, sorted(lacking)))}, for which "
            f"{product.exchange.code} lists no bank holidays, though it does for other years"
        )
        hint = f"add `bank_holidays {min(lacking)} {{ ... }}` to the exchange, even if it is empty"
        missing = frozenset((product.exchange.code, year) for year in lacking)
        yield Finding(Code.NO_BANK_HOLIDAYS, message, span, hint=hint, missing_lists=missing)


def _uses_of_working_days(product: Product) -> Iterator[tuple[Span, int]]:
    """Yield the place of each expression that counts working days, and a year it counts in.

    A date rule counts in the year of its answer, and anything else in that of the expiry.
    """
    rules = {c.value.span for version in product.datings for c in version.dates}
    others = [e.span for e in product.expressions if "working" in calendars_in(e)]
    for month in product.months:
        if (expiry := product.known_date(month, "expiry")) is None:
            continue
        yield from ((span, expiry.year) for span in others if span and span not in rules)
        for period in product.life(month):
            for clause in product.dating(month, period).dates:
                if "working" in calendars_in(clause.value):
                    with suppress(CalendarNotCovered, NotSpecified):
                        tendered = expiry if clause.name == "pay_in" else None
                        day = product.date_under(month, period, clause.name, tendered)
                        yield clause.value_span, day.year
