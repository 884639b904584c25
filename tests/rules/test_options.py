import pickle
from collections import Counter
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

import assays
import ncdex
from support import FIRST_HAND_TICKERS, broken, codes, contract

CHANA = ncdex.chana.options("2021-04")


def test_terms_and_underlying():
    earlier = ncdex.options("RMSEED", "2021-04", on="2020-11-20")
    assert earlier.futures is ncdex.futures("RMSEED", "2021-04", on="2020-11-20")
    assert pickle.loads(pickle.dumps(earlier)) is earlier
    assert (earlier.opening_date, earlier.expiry_date) == (date(2020, 11, 3), date(2021, 4, 20))
    assert (CHANA.margin_confidence, CHANA.margin_period_of_risk) == (99, 3)
    assert CHANA.calendar_spread_charge == 25
    listed = ncdex.listed("2020-09-01", kind="options")
    assert [c.month for c in listed if c.ticker in FIRST_HAND_TICKERS] == ["2020-11", "2020-12"]
    with pytest.raises(ncdex.NotSpecified):
        CHANA.price_band(100)


def test_quality_is_the_futures():
    assert broken(CHANA.assess(assays.CHANA, centre="Indore", variety="vishal")) == ["variety"]
    assert broken(CHANA.check_outbound(assays.CHANA, assays.CHANA | {"damaged": 2})) == ["damaged"]


def test_the_ladder_takes_the_higher_strike_midway():
    assert [CHANA.strikes(price)[7] for price in ("4824.95", 4825)] == [4800, 4850]


@pytest.mark.parametrize(
    ("settled", "close"),
    [(4800, range(4650, 5000, 50)), (4826, range(4700, 5050, 50)), (4825, range(4700, 5000, 50))],
)
def test_close_to_the_money(settled, close):
    for strike in range(4500, 5200, 50):
        call, put = ("ITM", "OTM") if strike < settled else ("OTM", "ITM")
        expected = ["CTM", "CTM"] if strike in close else [call, put]
        assert [CHANA.moneyness(right, strike, settled) for right in ("CE", "PE")] == expected


@pytest.mark.parametrize(
    ("strike", "expected"),
    [(4600, [True, True, False]), (4900, [False, True, False]), (5000, [False, False, False])],
)
def test_exercise(strike, expected):
    instructions = (None, "exercise", "decline")
    assert [CHANA.is_exercised("CE", strike, 4812, instruction=i) for i in instructions] == expected


def test_delivery_sides():
    sides = [CHANA.delivery_side(r, p) for r in ("CE", "PE") for p in ("long", "short")]
    assert sides == ["buy", "sell", "sell", "buy"]


def test_money():
    assert CHANA.net_option_value([("85.5", 20), (40, -10)]) == 17_100 - 4000
    with pytest.raises(ncdex.InvalidInput, match="pairs"):
        CHANA.net_option_value({"85.5": 20})


@given(
    ticker=st.sampled_from(["CHANA", "GUARSEED10", "GUARGUM5", "10APR21CE5S"]),
    expiry=st.dates(date(2000, 1, 1), date(2099, 12, 31)),
    right=st.sampled_from(["CE", "PE"]),
    strike=st.decimals("0.01", 10**6, places=2),
)
def test_symbols_round_trip(ticker, expiry, right, strike):
    symbol = ncdex.OptionSymbol(ticker, expiry, right, strike, "S")
    assert ncdex.parse_symbol(str(symbol)) == symbol


@given(steps=st.integers(1, 10**5), right=st.sampled_from(["CE", "PE"]))
def test_a_contracts_symbols_parse(steps, right):
    parsed = ncdex.parse_symbol(CHANA.option_symbol(right, Decimal(steps * 50).normalize()))
    assert (parsed.underlying, parsed.expiry_date) == ("CHANA", CHANA.expiry_date)
    assert (parsed.right, str(parsed.strike)) == (right, str(steps * 50))


@pytest.mark.parametrize(
    "text", ["", "20APR21CE4800S", "CHANA20APX21CE4800S", "CHANA20APR21CE0S", 5]
)
def test_what_is_no_symbol(text):
    with pytest.raises(ncdex.InvalidInput):
        ncdex.parse_symbol(text)


@given(shorts=st.dictionaries(st.text(), st.integers(0, 500)), seed=st.integers(), data=st.data())
def test_assignment(shorts, seed, data):
    held = sum(shorts.values())
    lots = data.draw(st.integers(0, held))
    assigned = CHANA.assign(lots, shorts, seed=seed)
    assert sum(assigned.values()) == lots
    for holder, position in shorts.items():
        assert 0 <= assigned[holder] <= position
        assert abs(assigned[holder] * held - lots * position) < max(held, 1)
    assert CHANA.assign(lots, dict(reversed(shorts.items())), seed=seed) == assigned


def test_the_draw_favours_nobody():
    wins = Counter()
    for seed in range(2000):
        wins.update(CHANA.assign(1, {"a": 1, "b": 3}, seed=seed))
    assert 430 < wins["a"] < 570
    with pytest.raises(ncdex.InvalidInput, match="only 4"):
        CHANA.assign(5, {"a": 1, "b": 3}, seed=1)


@pytest.mark.parametrize(
    ("block", "code"),
    [
        ('OATS "A" {\napplies: Jan 2021', "unknown-reference"),
        ('RICE "A" {\napplies: Jan 2021\nhours: same as futures', "unknown-reference"),
        ('RICE "A" {\napplies: Jan 2021\nstrikes: same as futures', "bad-value"),
        ('RICE "A" {\napplies: Jan 2022', "options-before-futures"),
    ],
)
def test_mistakes(block, code):
    assert codes(contract(then=f"options {block}\ndates: same as futures\n}}")) == [code]
