"""Builds a product from its versions, its launches and its directives."""

from collections.abc import Sequence
from functools import cache

from attrs import evolve

from cspec.model import keys
from cspec.model.overlays import Directive, Overlay
from cspec.model.product import Product
from cspec.model.product_dates import holding_in_month
from cspec.model.sharing import start_sharing
from cspec.model.version import Version
from cspec.runtime.arguments import LAST_MONTH
from cspec.runtime.days import add_months
from cspec.runtime.schedule import MonthTerms, Schedule
from cspec.semantics.annotations import Report
from cspec.semantics.launches import resolve_launches
from cspec.semantics.merging import merged
from cspec.semantics.options import check_followed, follow_futures


def build_product(
    versions: Sequence[Version],
    futures: Product | None,
    report: Report,
    directives: Sequence[Directive] = (),
) -> Product:
    """Build a product, and work out which of its contracts exist.

    `futures` is given for options. `directives` are those that cover the product, oldest first.
    """

    @cache
    def merge(index: int, overlays: tuple[Overlay, ...], underlying: Version | None) -> Version:
        terms = merged(versions[index], overlays) if overlays else versions[index]
        terms = follow_futures(terms, underlying) if underlying else terms
        if overlays or (underlying and underlying.merged_over):
            plain = merge(index, (), underlying.plain if underlying else None)
            start_sharing(plain)
            return evolve(terms, merged_over=plain)
        return terms

    def in_month(index: int, month: str) -> Version:
        return merge(index, holding_in_month(versions[index], month), None)

    def month_terms(index: int, month: str) -> MonthTerms:
        terms = in_month(index, month)
        announced, shift = terms.announced_months, terms.months_to_futures
        return MonthTerms(
            is_in_cycle=int(month[5:]) in terms.cycle,
            is_left_out=announced is not None and month not in announced,
            futures_from=None if shift is None else add_months(month, shift),
        )

    first, applies = versions[0], [version.applies for version in versions]
    calendar = first.exchange.calendar.trading_days
    # This one says only which versions apply to a month, whether or not they list it.
    governing = Schedule(applies, lambda index, month: MonthTerms(), {}, calendar)
    of_futures = futures.launches if futures else {}
    launches = resolve_launches(versions, in_month, governing, of_futures, report)
    for month in list(launches):
        # Where expiries are announced, a launch gives an opening and makes no contract.
        periods = governing.periods(month)
        if periods and all(month_terms(each.version, month).is_left_out for each in periods):
            del launches[month]
    days = {month: row.launch for month, row in launches.items()}
    of_underlying = futures.schedule if futures else None
    schedule = Schedule(applies, month_terms, days, calendar, of_underlying, announced_by(versions))
    by_period = {(index, -1): version for index, version in enumerate(versions)}
    if futures is not None:
        pairs = _pairs_with_futures(versions, futures, schedule)
        by_period = {
            (own, underlying): merge(own, (), futures.declared[underlying])
            for own, underlying in pairs
        }
        for index, version in enumerate(versions):
            met = [futures.declared[underlying] for own, underlying in pairs if own == index]
            report.add(*check_followed(version, met))
    return Product(
        first.kind,
        first.ticker,
        first.exchange,
        tuple(versions),
        by_period,
        launches,
        schedule,
        merge,
        tuple(directives),
        futures,
    )


def announced_by(versions: Sequence[Version]) -> set[str]:
    """Return every month that any `expiries` block names, in a `when` block too."""
    groups = [version.clauses for version in versions]
    groups += [p.clauses for version in versions for when in version.whens for p in when.patches]
    return {clause.name for clauses in groups for clause in clauses.of_row(keys.ANNOUNCED_EXPIRY)}


def _pairs_with_futures(
    versions: Sequence[Version], futures: Product, schedule: Schedule
) -> list[tuple[int, int]]:
    """Return the index of each options version with that of each futures version it meets."""
    ranges = [each for version in (*versions, *futures.declared) for each in version.applies]
    bounds = (month for each in ranges for month in (each.first_month, each.last_month))
    # A year past the last month that any version names, every pairing has come round.
    last_named = max((month for month in bounds if month != LAST_MONTH), default=LAST_MONTH)
    months = schedule.months(min(add_months(last_named, 12), LAST_MONTH))
    return sorted({(p.version, p.underlying) for month in months for p in schedule.periods(month)})
