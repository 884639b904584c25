"""Checks that options exist only where their futures do, and open no earlier."""

from collections.abc import Iterator

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Label
from cspec.diagnostics.source import Span
from cspec.model import keys
from cspec.model.clauses import Clause
from cspec.model.phrases import listing, month_text
from cspec.model.product import Product
from cspec.model.product_dates import holding_in_month
from cspec.model.version import Version
from cspec.runtime.arguments import LAST_MONTH
from cspec.runtime.days import add_months, months_between
from cspec.runtime.schedule import MonthTerms, Schedule, launch_day
from cspec.semantics.products import announced_by

_HINT = "options open on or after the day that their futures do"
_MOST_MONTHS_SHOWN = 6


def check_underlying(options: Product, futures: Product) -> Iterator[Finding]:
    """Report the months that options name, and for which there are no futures."""
    if not options.by_period and not options.launches:
        message = "these options apply to no month and date that has futures"
        span = options.declared[0].clauses["applies"].span
        yield Finding(Code.OPTIONS_BEFORE_FUTURES, message, span, hint="check `applies`")
        return
    lacking: dict[Span, dict[str, None]] = {}
    for month, governing in _without_futures(options, futures):
        row = options.launches.get(month)
        may_skip_months = any("underlying" in t.clauses or t.announced_months for t in governing)
        if row and not (may_skip_months and options.by_period):
            message = f"options are launched for {month_text(month)}, which has no futures"
            yield Finding(Code.OPTIONS_BEFORE_FUTURES, message, row.clause.span, hint=_HINT)
            continue
        for terms in governing:
            if clause := row.clause if row else _naming(terms, month, futures):
                lacking.setdefault(clause.span, {})[month_text(month)] = None
    for span, names in lacking.items():
        shown = list(names)[:_MOST_MONTHS_SHOWN]
        shown += ["later months"] if len(names) > len(shown) else []
        message = f"there are no futures for the options of {listing(shown)}, so they do not exist"
        hint = "list the futures, or add `underlying: first futures from contract_month`"
        yield Finding(Code.NO_UNDERLYING, message, span, hint=hint)


def _without_futures(options: Product, futures: Product) -> Iterator[tuple[str, list[Version]]]:
    """Yield each month that options could have and that has no futures, with its terms."""
    applies = [version.applies for version in options.declared]
    trading_days = options.exchange.calendar.trading_days
    governing = Schedule(applies, lambda index, month: MonthTerms(), {}, trading_days)
    months = {*options.launches, *announced_by(options.declared)}
    for rule in (rule for rules in applies for rule in rules):
        horizon = max([*futures.months[-1:], min(add_months(rule.first_month, 11), LAST_MONTH)])
        last = horizon if rule.last_month == LAST_MONTH else rule.last_month
        months.update(months_between(rule.first_month, last))
    for month in sorted(months):
        if not options.schedule.has_futures(month):
            indexes = dict.fromkeys(period.version for period in governing.periods(month))
            holding = {each: holding_in_month(options.declared[each], month) for each in indexes}
            yield month, [options.merge(index, whens, None) for index, whens in holding.items()]


def _naming(terms: Version, month: str, futures: Product) -> Clause | None:
    """Return the clause by which options ask for a month, other than a launch."""
    if terms.announced_months is not None:
        return terms.clauses.get(keys.ANNOUNCED_EXPIRY.named(month))
    if terms.clauses.value(keys.MONTHS) is None or int(month[5:]) not in terms.cycle:
        return None
    # Options that go on for ever are meant to stop where the futures do.
    is_bounded = any(r.first_month <= month <= r.last_month < LAST_MONTH for r in terms.applies)
    sought = add_months(month, terms.months_to_futures or 0)
    is_past_the_futures = not futures.is_endless and [sought] > futures.months[-1:]
    return terms.clauses[keys.MONTHS] if is_bounded or not is_past_the_futures else None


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
