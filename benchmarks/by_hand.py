"""`check_order` and the look-up, against plain functions with the same checks."""

from collections.abc import Iterator
from datetime import date, datetime, time
from decimal import Context, Decimal
from typing import Any

from measure import Row, at_most, microseconds
from ncdex import PriceBand, rmseed

_COUNT = 3000
_remainder = Context(prec=600).remainder
_TICK, _LOT, _MOST = Decimal(1), Decimal(10), Decimal(500)
_SMALLEST, _LARGEST = Decimal("1e-30"), Decimal("1e30")
_IN_FORCE, _OPENING, _EXPIRY = date(2020, 11, 23), date(2020, 11, 2), date(2021, 4, 20)
_OPENS, _CLOSES = time(9), time(17)
_HOLIDAYS = {date(2021, 3, 11), date(2021, 3, 29)}
_CONTRACTS = {"2021-04": [(date.min, date(2020, 11, 22), "II"), (_IN_FORCE, date.max, "III")]}


def check_order(price: Decimal, quantity: Decimal, *, at: datetime, band: PriceBand) -> list[str]:
    if type(price) is not Decimal or not price.is_finite() or not _SMALLEST <= price < _LARGEST:
        raise ValueError("price")
    if type(quantity) is not Decimal or not quantity.is_finite():
        raise ValueError("quantity")
    if not _SMALLEST <= quantity < _LARGEST:
        raise ValueError("quantity")
    if type(at) is not datetime or at.tzinfo is not None or type(band) is not PriceBand:
        raise ValueError("at or band")
    day, broken = at.date(), []
    if day < _IN_FORCE:
        raise LookupError("not in force")
    if _remainder(price, _TICK):
        broken.append("tick")
    if _remainder(quantity, _LOT):
        broken.append("lot")
    if quantity > _MOST:
        broken.append("max_order")
    if day < _OPENING:
        broken.append("not_open")
    if day > _EXPIRY:
        broken.append("expired")
    if day.weekday() > 4 or day in _HOLIDAYS or not _OPENS <= at.time() < _CLOSES:
        broken.append("closed")
    if not band.lower <= price <= band.upper:
        broken.append("price_band")
    if band.halted:
        broken.append("halted")
    return broken


def futures(month: str, on: str | date) -> str:
    if not isinstance(month, str) or month not in _CONTRACTS:
        raise LookupError("month")
    day = date.fromisoformat(on) if isinstance(on, str) else on
    for start, until, version in _CONTRACTS[month]:
        if start <= day <= until:
            return version
    raise LookupError("not in force")


def rows() -> Iterator[Row]:
    contract = rmseed.futures("2021-04")
    band = contract.price_band(5034)
    # Two in five break a rule: a holiday, the closing hour, half a lot, or the band.
    orders = [
        (
            Decimal(4870 + n % 330),
            Decimal(15 if n % 10 == 0 else 20),
            datetime(2021, 3, 8 + n % 5, 9 + n % 9),
        )
        for n in range(_COUNT)
    ]
    for price, quantity, at in orders:
        verdict = contract.check_order(price, quantity, at=at, band=band)
        if [v.code for v in verdict.violations] != check_order(price, quantity, at=at, band=band):
            raise SystemExit(f"the two differ on {price}, {quantity} at {at}")

    def ordering(check: Any) -> Any:
        def work() -> None:
            for price, quantity, at in orders:
                check(price, quantity, at=at, band=band)

        return work, _COUNT

    def looking_up(look_up: Any) -> Any:
        def work() -> None:
            for _ in orders:
                look_up("2021-04", on="2020-11-23")

        return work, _COUNT

    ours, theirs = microseconds(ordering(contract.check_order), ordering(check_order), rounds=100)
    yield at_most("`check_order` with time and band, against plain code", ours, theirs, 1.5, "µs")
    ours, theirs = microseconds(looking_up(rmseed.futures), looking_up(futures), rounds=100)
    yield at_most("A repeated `futures(month, on=)`, against plain code", ours, theirs, 1.5, "µs")
