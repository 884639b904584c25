"""The NCDEX futures of 2026, against hand-worked values and against market data."""

import csv
from datetime import date, datetime
from decimal import Decimal

import pytest

import ncdex
from support import SHARED, needs_shared

TODAY = "2026-12-21"
LISTED_TODAY = {
    "CASTOR": "2027-01 2027-02 2027-03",
    "COCUDAKL": "2027-01 2027-02 2027-03 2027-04",
    "DHANIYA": "2027-01 2027-04 2027-05",
    "GUARGUM5": "2027-01 2027-02 2027-03 2027-04 2027-05 2027-06",
    "GUARSEED10": "2027-01 2027-02 2027-03 2027-04 2027-05 2027-06",
    "JEERAUNJHA": "2027-01 2027-03 2027-04",
    "PEPPER": "2027-01 2027-03",
    "RAINCHNNAI": "2026-12",
    "TMCFGRNZM": "2027-04 2027-05 2027-06",
}


def live_rows(name):
    with (SHARED / "live" / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def refusals(ticker, month, **order):
    usual = {"side": "buy", "at": f"{TODAY}T11:00", "holdings": []}
    verdict = ncdex.check_trade(ticker, month, **usual | order)
    return [each.code for each in verdict.violations]


def test_only_the_contracts_that_trade_on_a_day_are_listed():
    listed = [(each.ticker, each.month) for each in ncdex.listed(on=TODAY)]
    assert sorted(listed) == [
        (ticker, month) for ticker, months in LISTED_TODAY.items() for month in months.split()
    ]


@pytest.mark.parametrize(
    ("ticker", "month", "expiry"),
    [
        ("GUARSEED10", "2026-10", "2026-10-16"),
        ("GUARGUM5", "2026-10", "2026-10-16"),
        ("CASTOR", "2026-10", "2026-10-16"),
        ("TMCFGRNZM", "2026-10", "2026-10-16"),
        ("JEERAUNJHA", "2026-10", "2026-10-19"),
        ("DHANIYA", "2026-10", "2026-10-19"),
        ("PEPPER", "2026-10", "2026-10-19"),
        ("TMCFGRNZM", "2027-04", "2027-04-16"),
        ("DHANIYA", "2027-04", "2027-04-16"),
        ("GUARSEED10", "2027-04", "2027-04-20"),
        ("COCUDAKL", "2027-02", "2027-02-19"),
        ("RAINMUMBAI", "2026-06", "2026-06-29"),
        ("RAINCHNNAI", "2026-11", "2026-11-27"),
    ],
)
def test_an_early_expiry_reaches_only_the_tickers_that_had_it(ticker, month, expiry):
    assert ncdex.futures(ticker, month).expiry_date == date.fromisoformat(expiry)


def test_an_expiry_in_2027_is_provisional():
    assert "expiry" in ncdex.futures("GUARSEED10", "2027-03").provisional
    assert ncdex.futures("GUARSEED10", "2026-08").provisional == ()


@pytest.mark.parametrize(
    ("change", "codes"),
    [
        ({}, []),
        ({"price": 20_800}, []),
        ({"price": 20_805}, ["price_band"]),
        ({"price": 21_200, "hits": [f"{TODAY}T10:45"]}, []),
        ({"price": 20_002}, ["tick"]),
        ({"quantity": 5}, ["lot"]),
        ({"at": f"{TODAY}T09:59"}, ["closed"]),
        ({"at": "2026-11-08T14:30"}, []),
        ({"at": "2026-11-08T11:00"}, ["closed"]),
    ],
)
def test_an_order_in_jeera_is_judged(change, codes):
    order = {"price": 20_000, "base_price": 20_000, "quantity": 6} | change
    assert refusals("JEERAUNJHA", "2027-01", **order) == codes


@pytest.mark.parametrize(
    ("change", "codes"),
    [
        ({"at": f"{TODAY}T23:50"}, []),
        ({"at": "2026-10-30T23:50"}, ["closed"]),
        ({"lots": 51}, ["max_order"]),
        ({"price": 1061}, ["price_band"]),
    ],
)
def test_an_order_in_rainfall_is_judged(change, codes):
    order = {"price": 1000, "base_price": 1000, "lots": 50} | change
    assert refusals("RAINCHNNAI", "2026-12", **order) == codes


@pytest.mark.parametrize("ticker", ["COCUDAKL", "PEPPER"])
def test_a_lot_that_was_not_found_is_named_as_unstated(ticker):
    order = {"side": "buy", "quantity": 10, "price": 700, "base_price": 700, "holdings": []}
    verdict = ncdex.check_trade(ticker, "2027-01", at=f"{TODAY}T11:00", **order)
    assert verdict.ok
    assert verdict.unstated == ("lot", "max_order", "position")


@pytest.mark.parametrize(
    ("excess", "duration", "penalty"),
    # A tonne is worth Rs 60,000, so it costs Rs 1,200 a day. 20 MT is 2% of the limit.
    [(5, 1, 6_000), (20, 1, 10_000), (25, 2, 60_000), (100, 2, 200_000)],
)
def test_the_penalty_for_a_breach_has_two_caps(excess, duration, penalty):
    formulas = ncdex.futures("GUARSEED10", "2027-01", on=TODAY).formulas
    result = formulas.breach_penalty(excess=excess, limit=1000, price=6000, duration=duration)
    assert result.penalty == penalty


def test_the_penalty_on_rainfall_uses_the_multiplier():
    formulas = ncdex.futures("RAINCHNNAI", "2026-12", on=TODAY).formulas
    assert formulas.breach_penalty(excess=3, limit=40_000, price=1000, duration=2).penalty == 6_000


@needs_shared
def test_every_fact_from_the_daily_prices_is_reproduced():
    rows = live_rows("ncdex-market.csv")
    assert rows
    for row in rows:
        day = row["date"]
        contract = ncdex.futures(row["ticker"], row["month"], on=day)
        if row["fact"] in ("opening", "expiry"):
            assert contract.dates[row["fact"]] == date.fromisoformat(day), row
        else:
            band = contract.price_band(row["base_price"], at=f"{day}T12:00", hits=[f"{day}T11:00"])
            limits = {"lower_limit": band.lower, "upper_limit": band.upper}
            assert limits[row["fact"]] == Decimal(row["value"]), row


@needs_shared
def test_a_brokers_master_agrees_in_expiry_lot_and_tick():
    rows = [row for row in live_rows("masters/ncdex-2026-08.csv") if row["Symbol"] in ncdex.TICKERS]
    assert len(rows) == 4
    for row in rows:
        expiry = datetime.strptime(row["Expiry"], "%d-%b-%Y").date()
        contract = ncdex.futures(row["Symbol"], f"{expiry:%Y-%m}")
        stated = contract.expiry_date, contract.trading_unit, contract.tick
        assert stated == (expiry, Decimal(row["LotSize"]), Decimal(row["TickSize"])), row
