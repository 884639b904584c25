from decimal import Decimal

import pytest

import assays
import ncdex
from support import broken

# From the circulars' quality tables: each limit, and a reading just past it.
LIMITS = {
    "RMSEED": "moisture 6.5, oil_content >38, ffa 1, foreign_matter 1.5, damaged 0.75, "
    "insect_damaged 0.75",
    "CHANA": "moisture 11, foreign_matter 1, mineral_matter 0.25, animal_impurities 0.1, "
    "green_immature 4, broken_splits 3, damaged 4, weevilled 1, white_egg_spot 1, "
    "varietal_admixture 4, khesari 0.1",
    "BAJRA": "moisture 13, foreign_matter 2, damaged 5, ergot 0.5, weevilled 1, "
    "other_edible_grains 2",
    "BARLEYJPR": "moisture 12, damaged 4, weevilled 1, foreign_matter 1, mineral_matter 0.25, "
    "animal_impurities 0.1, other_food_grains 1, broken 4, thousand_grain_weight >38",
}


def latest(ticker):
    return ncdex.futures(ticker, assays.MONTH[ticker])


@pytest.mark.parametrize(
    ("ticker", "key", "limit"),
    [(ticker, *pair.split()) for ticker, pairs in LIMITS.items() for pair in pairs.split(", ")],
)
def test_limits_are_inclusive(ticker, key, limit):
    at = Decimal(limit.lstrip(">"))
    past = at + Decimal("-0.001" if limit.startswith(">") else "0.001")
    assert latest(ticker).assess(assays.GOOD[ticker] | {key: at}).ok
    assert broken(latest(ticker).assess(assays.GOOD[ticker] | {key: past})) == [key]


def test_adjustments_add_and_floats_mean_what_they_print():
    lot = assays.RMSEED | {"moisture": 5.7, "oil_content": 43.1, "foreign_matter": 0.8}
    verdict = latest("RMSEED").assess(lot)
    assert (str(verdict.price_adjustment), str(verdict.weight_deduction)) == ("0.8", "0.7")


def test_a_rejected_lot_has_no_figures():
    verdict = latest("RMSEED").assess(assays.RMSEED | {"moisture": 7, "neem": "0.01", "mahua": 0})
    assert broken(verdict) == ["moisture", "neem"]
    assert verdict.violations[0].message == "Moisture: 7% is above the maximum of 6.5%"
    assert (verdict.price_adjustment, verdict.weight_deduction) == (None, None)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"moisure": 5}, "unknown key 'moisure'"),
        ({"moisture": 101}, "over 100"),
        ({"moisture": None}, "must be a number"),
        ({"moisture": True}, "must be a number"),
        ({"mathara": "no"}, "must be a number"),
        ({"mineral_matter": 2}, "part of foreign_matter"),
    ],
)
def test_an_assay_that_cannot_be(change, cause):
    with pytest.raises(ncdex.InvalidInput, match=cause):
        latest("CHANA").assess(assays.CHANA | change)


def test_varieties():
    earlier = ncdex.futures("CHANA", "2021-01")
    assert earlier.assess(assays.CHANA, centre="INDORE", variety="Vishal").ok
    assert broken(earlier.assess(assays.CHANA, centre="Akola", variety="vishal")) == ["variety"]
    assert broken(earlier.assess(assays.CHANA, variety="kantawalla")) == ["variety"]
    assert latest("CHANA").assess(assays.CHANA, variety="desi").ok
    with pytest.raises(ncdex.InvalidInput, match="give centre"):
        earlier.assess(assays.CHANA, variety="desi")


@pytest.mark.parametrize(
    ("ticker", "change", "expected"),
    [
        ("BAJRA", {"damaged": "4.5", "other_edible_grains": "0.75"}, []),
        ("BAJRA", {"damaged": "3.4", "other_edible_grains": "1.2"}, ["damaged", "total"]),
        ("BAJRA", {"moisture": "13.1"}, ["moisture"]),
        ("RMSEED", {"argemone": True}, ["argemone"]),
        # 0.2 g of 40 g is 0.5%, which with 0.5 and 0.01 is over the total of 1.
        ("BARLEYJPR", {"thousand_grain_weight": "39.8", "damaged": "3.5"}, []),
        (
            "BARLEYJPR",
            {"thousand_grain_weight": "39.8", "damaged": "3.5", "broken": "3.01"},
            ["total"],
        ),
    ],
)
def test_outbound(ticker, change, expected):
    certificate = assays.GOOD[ticker]
    assert broken(latest(ticker).check_outbound(certificate, certificate | change)) == expected
