"""Puts a ticker's versions and launches together."""

from collections.abc import Sequence

from cspec.model.product import Product
from cspec.model.version import Version
from cspec.runtime.arguments import LAST_MONTH
from cspec.runtime.days import add_months
from cspec.runtime.schedule import Schedule
from cspec.semantics.annotations import Report
from cspec.semantics.launches import resolve_launches
from cspec.semantics.options import check_followed, follow_futures


def build_product(versions: Sequence[Version], futures: Product | None, report: Report) -> Product:
    """`futures` is given for options."""
    first = versions[0]
    applies, cycles = [v.applies for v in versions], [v.cycle for v in versions]
    calendar = first.exchange.calendar.trading_days
    governing = Schedule(applies, cycles, {}, calendar)
    launches = resolve_launches(versions, governing, futures.launches if futures else {}, report)
    days = {month: row.launch for month, row in launches.items()}
    schedule = Schedule(applies, cycles, days, calendar, futures.schedule if futures else None)
    if futures is None:
        by_period = {(index, -1): version for index, version in enumerate(versions)}
    else:
        by_period = _pair_with_futures(versions, futures, schedule, report)
    return Product(
        first.kind,
        first.ticker,
        first.exchange,
        tuple(versions),
        by_period,
        launches,
        schedule,
        futures,
    )


def _pair_with_futures(
    versions: Sequence[Version], futures: Product, schedule: Schedule, report: Report
) -> dict[tuple[int, int], Version]:
    bounds = (m for v in (*versions, *futures.declared) for rule in v.applies for m in rule[:2])
    # A year past the last month that any version names, every pairing has come round.
    last_named = max((month for month in bounds if month != LAST_MONTH), default=LAST_MONTH)
    months = schedule.months(min(add_months(last_named, 12), LAST_MONTH))
    pairs = sorted({(p.version, p.underlying) for month in months for p in schedule.periods(month)})
    for index, version in enumerate(versions):
        met = [futures.declared[underlying] for own, underlying in pairs if own == index]
        report.add(*check_followed(version, met))
    return {pair: follow_futures(versions[pair[0]], futures.declared[pair[1]]) for pair in pairs}
