"""Orders, price limits, positions and settlement. Expected values are worked by hand."""

from datetime import date
from decimal import Decimal

import pytest

import ncdex
from ncdex import bajra, barleyjpr, chana
from support import broken, rice

CHANA = chana.futures("2021-04")
BARLEY = barleyjpr.futures("2016-01")


def test_dates():
    # The 14th is a holiday, and the 17th and 18th a weekend.
    assert [day.day for day in CHANA.tender_days] == [13, 15, 16, 19, 20]
    assert CHANA.pay_in_date("2021-04-19") == date(2021, 4, 22)
    assert [day.day for day in BARLEY.tender_days] == [11, 12, 13, 14, 15, 18, 19, 20]


@pytest.mark.parametrize(
    ("at", "expected"),
    [
        ("2021-03-01T09:00", []),
        ("2021-03-01T16:59:59.999", []),
        ("2021-03-01T17:00", ["closed"]),
        ("2021-03-01T11:30:00Z", ["closed"]),
        ("2021-03-06T10:00", ["closed"]),
        ("2021-03-01", []),
        ("2021-03-11", ["closed"]),
        ("2021-04-20T16:00", []),
        ("2021-04-21T10:00", ["expired", "closed"]),
    ],
)
def test_order_times(at, expected):
    for _ in range(2):
        assert broken(CHANA.check_order(5000, 10, at=at)) == expected


def test_a_verdict_gives_every_broken_rule_with_its_source():
    verdict = CHANA.check_order("5200.5", 505, band=CHANA.price_band(5000))
    assert not verdict
    assert [violation.message for violation in verdict.violations] == [
        "price 5200.5 is not a multiple of the tick, Rs 1 per quintal",
        "quantity 505 MT is not a whole number of lots of 10 MT",
        "quantity 505 MT is above the maximum order of 500 MT",
        "price 5200.5 is outside the band of 4850 to 5150",
    ]
    assert str(verdict.violations[0].source) == "NCDEX/TRADING-054/2020, Annexure III, tick"


def test_bands_round_inward_to_a_fractional_tick():
    # 4% of 1451 is 58.04.
    band = BARLEY.price_band(1451)
    assert (band.lower, band.upper) == (1393, 1509)
    assert BARLEY.price_band("1462.5").lower == 1404


@pytest.mark.parametrize(
    ("clock", "percent", "halted"),
    [("10:59", 4, False), ("11:00", 4, True), ("11:14:59", 4, True), ("11:15", 6, False)],
)
def test_the_two_day_scheme(clock, percent, halted):
    at, hits = f"2015-12-01T{clock}", ["2015-12-01T11:00"]
    band = BARLEY.price_band(1500, at=at, hits=hits, after_limit_close=True)
    assert (band.percent, band.halted) == (percent, halted)
    assert BARLEY.price_band(1500, at=at, hits=hits) == BARLEY.price_band(1500)


@pytest.mark.parametrize(
    "arguments",
    [
        {"hits": ["2021-03-01T11:00"]},
        {"at": "2021-03-02T12:00", "hits": ["2021-03-01T11:00"]},
        {"at": "2021-03-01T12:00", "hits": ["2021-03-01T11:00", "2021-03-01T11:05"]},
        {"at": "2021-03-01T12:00", "hits": "2021-03-01T11:00"},
        {"after_limit_close": "no"},
    ],
)
def test_hits_that_cannot_be(arguments):
    with pytest.raises(ncdex.InvalidInput):
        CHANA.price_band(5000, **arguments)


@pytest.mark.parametrize(
    ("rounding", "limits"),
    [
        ("", ("97.97", "104.03")),
        ("round: outward", ("97", "105")),
        ("round: nearest", ("98", "104")),
    ],
)
def test_other_roundings(rounding, limits):
    band = rice(f"tick: Rs 1/kg\nprice_limit {{\n bands: 3%\n {rounding}\n}}").price_band(101)
    assert (str(band.lower), str(band.upper)) == limits


def test_position_limits_change_in_mid_life():
    limits = [bajra.futures("2023-10", on).position_limit("client") for on in ("2023-08-31", None)]
    assert limits == [94000, 100000]
    with pytest.raises(ncdex.NotInForce, match="on='2023-08-31'"):
        bajra.futures("2023-10").check_position("client", 1, on="2023-08-31")


def test_a_hedge_raises_only_the_overall_limit():
    arguments = {"on": "2021-04-01", "near_month_position": -7010, "hedge_limit": 2000}
    assert broken(CHANA.check_position("Client", -30000, **arguments)) == ["near_month"]
    assert broken(CHANA.check_position("client", 30001, **arguments)) == ["overall", "near_month"]


def test_near_month_limits_follow_open_interest():
    assert CHANA.near_month_limit("member", open_interest=4_000_000) == 150_000
    assert BARLEY.near_month_limit("client", near_month_open_interest=100_000) == 5000
    with pytest.raises(ncdex.InvalidInput, match="near_month_open_interest"):
        BARLEY.near_month_limit("client", open_interest=100_000)


def test_a_share_that_never_ends_stays_within_the_limit():
    lot = rice("position_limits { member: lower of 9 MT and 1/3 of open_interest }")
    assert lot.position_limit("member", open_interest=12) == 4
    assert Decimal("6.6666") < lot.position_limit("member", open_interest=20) < Decimal("6.6667")
    assert lot.position_limit("member", open_interest=30) == 9


def test_settlement_rounds_half_up():
    # The mean is 5000.025.
    settled = CHANA.final_settlement_price({date(2021, 4, 20): 5000, "2021-04-15": "5000.05"})
    assert str(settled.price) == "5000.05"
    assert settled.days == (date(2021, 4, 20), date(2021, 4, 15))


def test_settlement_refuses_what_it_cannot_know():
    with pytest.raises(ncdex.NotSpecified, match="no spot price on 2021-04-20"):
        CHANA.final_settlement_price({"2021-04-20": None, "2021-04-19": 5000})
    with pytest.raises(ncdex.InvalidInput, match="two prices"):
        CHANA.final_settlement_price({"2021-04-20": 1, date(2021, 4, 20): 2})


def test_margin_converts_tonnes_to_quintals():
    assert BARLEY.initial_margin("1450.5", 20) == Decimal("14505")
