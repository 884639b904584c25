"""Builds a product from its versions, its launches and its directives."""

from collections.abc import Sequence
from functools import cache

from attrs import evolve

from cspec.model.overlays import Directive, Overlay
from cspec.model.product import Product
from cspec.model.product_dates import holding_in_month
from cspec.model.sharing import start_sharing
from cspec.model.version import Version
from cspec.runtime.arguments import LAST_MONTH
from cspec.runtime.days import add_months
from cspec.runtime.schedule import Schedule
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

    def is_in_cycle(index: int, month: str) -> bool:
        return int(month[5:]) in in_month(index, month).cycle

    first, applies = versions[0], [version.applies for version in versions]
    calendar = first.exchange.calendar.trading_days
    governing = Schedule(applies, is_in_cycle, {}, calendar)
    of_futures = futures.launches if futures else {}
    launches = resolve_launches(versions, in_month, governing, of_futures, report)
    days = {month: row.launch for month, row in launches.items()}
    schedule = Schedule(applies, is_in_cycle, days, calendar, futures.schedule if futures else None)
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
