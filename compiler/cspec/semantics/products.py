"""Puts a ticker's versions and launches together."""

from collections.abc import Sequence

from cspec.model.product import Product
from cspec.model.version import Version
from cspec.runtime.schedule import Schedule
from cspec.semantics.annotations import Report
from cspec.semantics.launches import resolve_launches


def build_product(versions: Sequence[Version], report: Report) -> Product:
    first = versions[0]
    applies, cycles = [v.applies for v in versions], [v.cycle for v in versions]
    calendar = first.exchange.calendar.trading_days
    launches = resolve_launches(versions, Schedule(applies, cycles, {}, calendar), {}, report)
    days = {month: row.launch for month, row in launches.items()}
    return Product(
        kind=first.kind,
        ticker=first.ticker,
        exchange=first.exchange,
        declared=tuple(versions),
        by_period={(index, -1): version for index, version in enumerate(versions)},
        launches=launches,
        schedule=Schedule(applies, cycles, days, calendar),
    )
