"""MCX's contracts, against values worked by hand and against two brokers' masters."""

import csv
from datetime import date, datetime
from decimal import Decimal
from functools import cache

import pytest

import mcx
from support import SHARED, needs_shared

TODAY = "2026-12-21"
AUGUST, JULY = "mcx-2026-08-18.csv", "mcx-2026-07-30-paise.csv"


def months(ticker, kind="futures"):
    return [each.month for each in mcx.listed(on=TODAY, kind=kind) if each.ticker == ticker]


def codes(verdict):
    return [each.code for each in verdict.violations]


@pytest.mark.parametrize(
    ("ticker", "kind", "expected"),
    [
        ("GOLD", "futures", "2027-02 2027-04 2027-06 2027-08 2027-10 2027-12"),
        ("GOLDM", "futures", "2027-01 2027-02 2027-03 2027-04 2027-05 2027-06"),
        ("SILVERM", "futures", "2027-02 2027-04 2027-06 2027-08 2027-11"),
        ("SILVERMIC", "futures", "2027-02 2027-04 2027-06 2027-08"),
        ("COPPER", "futures", "2026-12 2027-01 2027-02 2027-03 2027-04"),
        ("CRUDEOIL", "futures", "2027-01 2027-02"),
        ("NATURALGAS", "futures", "2026-12 2027-01 2027-02 2027-03 2027-04 2027-05"),
        ("NATURALGAS", "options", "2026-12 2027-01 2027-02"),
    ],
)
def test_listed_months(ticker, kind, expected):
    assert months(ticker, kind) == expected.split()


def test_every_futures_ticker_trades():
    assert len({each.ticker for each in mcx.listed(on=TODAY)}) == 20


@pytest.mark.parametrize("kind", ["futures", "options"])
def test_a_trade_is_judged_in_every_listed_contract(kind):
    order = {"side": "buy", "lots": 1, "at": f"{TODAY}T11:00", "band": (900, 1100), "holdings": []}
    for contract in mcx.listed(on=TODAY, kind=kind):
        series = {"right": "CE", "strike": 5000} if kind == "options" else {}
        order = {
            "side": "buy",
            "lots": 1,
            "at": f"{TODAY}T11:00",
            "band": (900, 1100),
            "holdings": [],
        }
        asked = (contract.ticker, contract.month)
        assert mcx.check_trade(*asked, kind=kind, price=1000, **order, **series).ok
        refused = mcx.check_trade(*asked, kind=kind, price="1000.001", **order, **series)
        assert codes(refused) == ["tick"]


@pytest.mark.parametrize(
    ("at", "is_open"),
    [
        ("2026-10-30T23:29", True),
        ("2026-10-30T23:30", False),
        ("2026-11-02T23:54", True),
        ("2026-11-02T23:55", False),
        ("2026-11-08T14:20", True),
        ("2026-11-08T15:30", False),
        ("2026-11-24T16:59", False),
        ("2026-11-24T17:00", True),
        ("2026-12-25T18:00", False),
        ("2027-03-12T23:45", True),
        ("2027-03-15T23:45", False),
    ],
)
def test_hours(at, is_open):
    for contract in mcx.futures("GOLD", "2027-06", on=at), mcx.options("GOLD", "2027-05", on=at):
        assert codes(contract.check_order(1000, 1, at=at)) == ([] if is_open else ["closed"])


@pytest.mark.parametrize(
    ("ticker", "month", "days"),
    [
        ("GOLD", "2026-06", 5),
        ("GOLD", "2026-08", 3),
        ("SILVER", "2026-07", 5),
        ("SILVER", "2026-09", 3),
        ("SILVERM", "2026-06", 5),
        ("SILVERM", "2026-08", 3),
        ("SILVERMIC", "2026-04", 5),
        ("SILVERMIC", "2026-06", 3),
    ],
)
def test_tender_days_changed_with_a_contract_month(ticker, month, days):
    assert len(mcx.futures(ticker, month).tender_days) == days


def test_only_the_reported_march_expiries_are_early():
    tickers = ("GOLDGUINEA", "GOLDPETAL", "GOLDTEN", "COPPER")
    assert [mcx.futures(each, "2026-03").expiry_date.day for each in tickers] == [30, 30, 31, 31]


@pytest.mark.parametrize(
    ("on", "amount"),
    [
        ("2026-10-01", 1_350_000),
        ("2026-12-01", 1_350_000),
        ("2026-12-02", 2_601_000),
        ("2026-12-03", 3_852_000),
        ("2026-12-04", 5_100_000),
    ],
)
def test_gold_margin_on_one_and_a_half_crore(on, amount):
    assert mcx.futures("GOLD", "2026-12", on=on).margin(150_000, 1, on=on).amount == amount


def test_no_margin_is_stated_before_october():
    with pytest.raises(mcx.NotSpecified):
        mcx.futures("GOLD", "2026-12", on="2026-09-30").margin(150_000, 1, on="2026-09-30")


def test_a_book_nets_across_months_and_sizes():
    holdings = [
        {"ticker": "GOLD", "month": "2027-02", "position": 5_100},
        {"ticker": "GOLDM", "month": "2027-01", "position": -100_000},
    ]
    [book] = mcx.check_book(holdings, on=TODAY)
    assert (book.ok, book.position) == (True, 5_000)


@pytest.mark.parametrize(
    ("excess", "price", "penalty"),
    [(1, 15_000, 10_000), (1, 1_000, 2_000), (100, 1_000, 10_000), (101, 1_000, 200_000)],
)
def test_penalty_for_a_breach(excess, price, penalty):
    formulas = mcx.futures("GOLD", "2026-12", on="2026-09-09").formulas
    result = formulas.breach_penalty(excess=excess, limit=5_000, price=price, duration=1)
    assert result.penalty == penalty


def test_no_penalty_is_stated_before_its_date():
    with pytest.raises(mcx.NotSpecified):
        formulas = mcx.futures("GOLD", "2026-12", on="2026-09-08").formulas
        formulas.breach_penalty(excess=1, limit=5_000, price=1_000, duration=1)


@cache
def master(name):
    """The rows of our tickers, with the second broker's headings and tick turned to the first's."""
    with (SHARED / "live/masters" / name).open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    if name == JULY:
        for row in rows:
            row["Symbol"], row["Expiry"] = row["ExchangeCode"], row["ExpiryDate"]
            row["TickSize"] = Decimal(row["TickSize"]) / 100
    return [row for row in rows if row["Symbol"] in mcx.TICKERS]


def key(row):
    kind = "futures" if row["OptionType"] == "XX" else "options"
    return row["Symbol"], kind, datetime.strptime(row["Expiry"], "%d-%b-%Y").date()


def listed_by_key(on):
    contracts = [*mcx.listed(on=on), *mcx.listed(on=on, kind="options")]
    return {(each.ticker, each.kind, each.expiry_date): each for each in contracts}


@needs_shared
@pytest.mark.parametrize(("name", "on"), [(AUGUST, date(2026, 8, 18)), (JULY, date(2026, 7, 30))])
def test_a_master_has_just_the_listed_contracts_and_their_terms(name, on):
    listed = listed_by_key(on)
    assert {key(row) for row in master(name)} == set(listed)
    for row in master(name):
        contract = listed[key(row)]
        assert contract.trading_unit == Decimal(row["LotSize"]), row
        assert contract.tick == Decimal(row["TickSize"]), row
        if contract.kind == "options":
            assert Decimal(row["StrikePrice"]) % contract.strike_interval == 0, row


@needs_shared
def test_the_whole_august_master_is_compared():
    assert len(master(AUGUST)) == 15_224


def test_a_contract_with_no_stated_opening_is_not_listed_before_its_terms_are_known():
    assert mcx.listed("2021-04-01") == ()
