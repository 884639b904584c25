"""Seeded rows for each job, over every futures contract and every day of its life, shuffled."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import date, timedelta
from typing import Any

import numpy
import polars as pl

_RANDOM = numpy.random.default_rng(1)
_FIRST_DAY, _DAYS = date(2020, 7, 1), 1300
Columns = dict[str, Any]


def _hundredths(least: float, most: float, count: int) -> Any:
    return _RANDOM.integers(round(least * 100), round(most * 100), count, endpoint=True) / 100


def _assay(contract: Any, count: int) -> Columns:
    """Return columns of readings. One in twenty is past its limit. No part exceeds its whole."""
    columns = {}
    for key in contract.measured_keys:
        least, most = (getattr(contract, f"_{key.upper()}_{end}", None) for end in ("MIN", "MAX"))
        low, high = (float(most) * 0.6, float(most) * 1.02) if most else (0.0, 0.0)
        low, high = (float(least) * 0.99, float(least) * 1.19) if least else (low, high)
        columns[key] = _hundredths(low, high, count)
    return columns


def _orders(contract: Any, days: Any, count: int) -> Columns:
    base = _RANDOM.integers(1500, 6000, count) * 1.0
    return {
        "at": days + _RANDOM.integers(510 * 60_000, 1050 * 60_000, count).astype("m8[ms]"),
        "price": (base * _RANDOM.uniform(0.955, 1.045, count)).round(),
        "quantity": _RANDOM.integers(1, 55, count) * 10.0,
        "base_price": base,
    }


def _positions(contract: Any, days: Any, count: int) -> Columns:
    limit = int(contract.position_limit("client", open_interest=100_000))
    return {
        "participant": numpy.where(_RANDOM.random(count) < 0.2, "member", "client"),
        "position": _RANDOM.integers(-limit, limit * 6 // 5, count) * 1.0,
        "near_month_position": _RANDOM.integers(0, limit // 3, count) * 1.0,
        "open_interest": _RANDOM.integers(50_000, 900_000, count) * 1.0,
        "near_month_open_interest": _RANDOM.integers(5_000, 50_000, count) * 1.0,
    }


def _deliveries(contract: Any, days: Any, count: int) -> Columns:
    centres = []
    for centre in contract.centres:
        with suppress(LookupError):
            contract.location_premium(centre)
            centres.append(centre)
    own = {"price": _hundredths(1500, 6000, count), "weight": _hundredths(9.85, 10.25, count)}
    return _assay(contract, count) | own | {"centre": _RANDOM.choice(centres, count)}


def _outbound(contract: Any, days: Any, count: int) -> Columns:
    columns = {}
    for key, readings in _assay(contract, count).items():
        columns[f"certificate_{key}"] = readings
        columns[f"retest_{key}"] = (readings * _RANDOM.uniform(0.92, 1.08, count)).round(2)
    return columns


def _formula(contract: Any, days: Any, count: int) -> Columns:
    return {"price": _hundredths(1500, 6000, count), "quantity": _hundredths(10, 500, count)}


def _margins(contract: Any, days: Any, count: int) -> Columns:
    lots = _RANDOM.integers(-200, 200, count)
    return {
        "price": _hundredths(4000, 7000, count),
        "quantity": lots * float(contract.trading_unit),
    }


def _assess(contract: Any, days: Any, count: int) -> Columns:
    return _assay(contract, count) | (
        {"whitish": _hundredths(89.5, 100, count)} if "whitish" in contract.measured_keys else {}
    )


_COLUMNS: dict[str, Callable[[Any, Any, int], Columns]] = {
    "orders": _orders,
    "positions": _positions,
    "deliveries": _deliveries,
    "outbound": _outbound,
    "formula": _formula,
    "margins": _margins,
    "assess": _assess,
}


def _open_days(job: str, package: Any) -> Iterator[tuple[Any, date]]:
    # The made-up exchange, whose contracts have margins and quality expressions, has one year.
    first, count = (date(2026, 4, 1), 270) if package.__name__ == "farm" else (_FIRST_DAY, _DAYS)
    for day in (first + timedelta(number) for number in range(count)):
        for contract in package.listed(day) if day.weekday() < 5 else ():
            has_rule = job != "formula" or dir(contract.formulas)
            has_rule = has_rule and (job != "margins" or contract._MARGINS)
            if has_rule and (job != "outbound" or "outbound_tolerance" in contract._CLAUSES):
                yield contract, day


def frame(job: str, package: Any, count: int) -> pl.DataFrame:
    days: dict[Any, list[date]] = {}
    for contract, day in _open_days(job, package):
        days.setdefault(contract, []).append(day)
    parts, share = [], count // len(days) + 1
    for contract, own in days.items():
        on = _RANDOM.choice(numpy.array(own, "M8[D]"), share)
        named = {"ticker": contract.ticker, "month": contract.month, "on": on}
        parts.append(pl.DataFrame(named | _COLUMNS[job](contract, on, share)))
    return pl.concat(parts, how="diagonal").sample(count, shuffle=True, seed=1).rechunk()
