"""Checks that options exist only where their futures do, and open no earlier."""

from collections.abc import Iterator

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Label
from cspec.model.phrases import month_text
from cspec.model.product import Product
from cspec.runtime.schedule import launch_day

_HINT = "options open on or after the day that their futures do"


def check_underlying(options: Product, futures: Product) -> Iterator[Finding]:
    for month, row in options.launches.items():
        if not options.schedule.is_launched(month):
            message = f"options are launched for {month_text(month)}, which has no futures"
            yield Finding(Code.OPTIONS_BEFORE_FUTURES, message, row.clause.span, hint=_HINT)
    if not options.by_period and not options.launches:
        message = "these options apply to no month and date that has futures"
        span = options.declared[0].clauses["applies"].span
        yield Finding(Code.OPTIONS_BEFORE_FUTURES, message, span, hint="check `applies`")


def check_openings(options: Product, futures: Product) -> Iterator[Finding]:
    for month in options.months:
        if options.schedule.periods(month) and (finding := _check_opening(options, futures, month)):
            yield finding


def _check_opening(options: Product, futures: Product, month: str) -> Finding | None:
    futures_month = options.schedule.periods(month)[0].futures_month
    own, theirs = options.launches.get(month), futures.launches.get(futures_month)
    opening = options.known_date(month, "opening")
    earliest = futures.known_date(futures_month, "opening") or (
        theirs and launch_day(theirs.launch)
    )
    if not earliest:
        return None
    related = (Label(theirs.clause.span, "the futures' launch"),) if theirs else ()
    name = f"the {month_text(month)} options"
    if own is not None and launch_day(own.launch) < earliest.replace(day=1):
        message, cause = f"{name} are launched before their futures open on {earliest}", own.clause
    elif opening is not None and opening < earliest:
        message = f"{name} open on {opening}, before their futures do on {earliest}"
        clauses = options.dating(month, options.period_of(month, "opening")).clauses
        cause = own.clause if own and own.launch == opening else clauses["dates.opening"]
    else:
        return None
    return Finding(Code.OPTIONS_BEFORE_FUTURES, message, cause.span, "", _HINT, related)
