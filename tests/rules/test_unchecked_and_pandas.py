"""A verdict says what it left, and what numpy and pandas pass is read rightly."""

from datetime import date
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import ncdex
from support import analysed, broken, contract, rice

APRIL, CHANA = ncdex.futures("RMSEED", "2021-04"), ncdex.futures("CHANA", "2021-04")
LOT = dict.fromkeys(APRIL.measured_keys, 0.3) | {"moisture": 6.1, "oil_content": 42}


def test_an_order():
    band = APRIL.price_band(5000)
    given = [{}, {"at": "2021-03-15"}, {"at": "2021-03-15T11:00"}, {"band": band}]
    assert [APRIL.check_order(5000, 10, **each).unchecked for each in given] == [
        ("time", "price_band"),
        ("time", "price_band"),
        ("price_band",),
        ("time",),
    ]
    assert rice().check_order(1, 1, at="2021-03-15").unchecked == ()


def test_a_position():
    given = [("2021-03-31", None), ("2021-04-01", None), ("2021-04-01", 0)]
    verdicts = [CHANA.check_position("client", 1, on=on, near_month_position=n) for on, n in given]
    assert [each.unchecked for each in verdicts] == [(), ("near_month",), ()]
    assert verdicts[0] == verdicts[1]
    assert repr(verdicts[0]) == "Verdict(ok=True, violations=())"
    assert repr(verdicts[1]) == "Verdict(ok=True, violations=(), unchecked=('near_month',))"


def test_a_lot():
    stated = LOT | {"mahua": 0, "castor": False, "neem": None}
    left = ("neem", "taramira", "argemone", "foul_odour", "other_non_edible_seeds")
    assert APRIL.assess(LOT).unchecked == APRIL.free_from_keys
    assert APRIL.assess(stated).unchecked == APRIL.check_outbound(LOT, stated).unchecked == left
    assert APRIL.delivery_value(1, 10, stated, centre="Kota").unchecked == left
    chana = dict.fromkeys((*CHANA.measured_keys, *CHANA.free_from_keys), 0)
    assert [CHANA.assess(chana, variety=v).unchecked for v in (None, "desi")] == [("variety",), ()]


def test_scalars_of_numpy():
    lot = {key: np.float32(figure) for key, figure in LOT.items()}
    assert APRIL.assess(lot).weight_deduction == Decimal("1.1")
    assert APRIL.assess(pd.Series(lot, dtype="float32")).weight_deduction == Decimal("1.1")
    assert broken(APRIL.assess(lot | {"neem": np.True_, "castor": np.False_})) == ["neem"]
    assert broken(APRIL.check_order(1, 10, at=np.datetime64("2021-03-15T17:00", "ns"))) == [
        "closed"
    ]
    for month in np.datetime64("2021-04"), np.datetime64("2021-04-20"), pd.Period("2021-04", "M"):
        assert ncdex.futures("RMSEED", month) == APRIL


@pytest.mark.parametrize("missing", [float("nan"), np.float32("nan"), pd.NA])
def test_an_unpolled_spot(missing):
    settled = APRIL.final_settlement_price({"2021-04-20": 6000, "2021-04-19": missing})
    assert settled.days == (date(2021, 4, 20),)


@pytest.mark.parametrize(
    "ask",
    [
        lambda: APRIL.check_order(pd.NA, 10),
        lambda: APRIL.check_order(1, 10, at=pd.NA),
        lambda: APRIL.check_order(1, 10, reduces=pd.NA),
        lambda: APRIL.check_order(np.True_, 10),
        lambda: APRIL.price_band(5000, after_limit_close=pd.NA),
        lambda: APRIL.assess(LOT | {"ffa": pd.NA}),
        lambda: APRIL.assess(LOT, centre=pd.NA),
        lambda: APRIL.delivery_value(1, 10, pd.NA, centre="Kota"),
        lambda: ncdex.futures("RMSEED", pd.NA),
        lambda: ncdex.futures("RMSEED", pd.Period("2021Q2")),
        lambda: ncdex.futures("RMSEED", "2021-04", on=np.datetime64("NaT")),
        lambda: APRIL.price_band(10.5),
    ],
)
def test_invalid_input(ask):
    with pytest.raises(ncdex.InvalidInput):
        ask()


def test_an_aware_time_names_the_month_at_the_exchange():
    moment = pd.Timestamp("2021-03-31T18:30Z")
    given = [moment, moment.tz_convert("Asia/Kolkata"), "2021-03-31T18:30Z", "2021-03-31T18:29Z"]
    assert [ncdex.futures("CHANA", each).month for each in given] == ["2021-04"] * 3 + ["2021-03"]


def test_a_tiny_figure_prints_in_full():
    tiny = rice("tick: Rs 0.0000001/kg")
    assert str(tiny.tick) == str(tiny.explain("tick").value) == "0.0000001"


def test_the_draw_is_the_same_for_the_text_of_numpy():
    options, shorts = ncdex.options("CHANA", "2021-04"), {"b": 1, "a'": 1, "c": 1, "a": 1}
    mixed = {np.str_(name) if name < "b" else name: lots for name, lots in shorts.items()}
    for seed in range(20):
        assert options.assign(1, mixed, seed=seed) == options.assign(1, shorts, seed=seed)


def test_a_long_ticker_is_told_the_limit():
    (finding,) = analysed(contract().replace("RICE", "R" * 81)).findings
    assert "the limit is 80" in finding.message
