from decimal import Decimal

import pytest

import assays
import ncdex
from support import broken, rice

RMSEED = ncdex.futures("RMSEED", "2021-04")


def test_the_working_adds_up():
    lot = assays.RMSEED | {"moisture": "5.7", "oil_content": "43.13", "foreign_matter": "0.9"}
    delivery = RMSEED.delivery_value(6001, "10.07", lot, centre="bikaner")
    # 10.07 less 0.7% is 9.99951; 6001 plus 0.73%, less 50, is 5994.8073.
    assert (delivery.net_weight, delivery.unit_price) == (Decimal("9.99951"), Decimal("5994.8073"))
    assert str(delivery.amount) == "599451.36"
    assert [str(line) for line in delivery.lines] == [
        "Goods as weighed: 10.07 MT at 6001 INR/quintal = 604300.7",
        "Moisture, 0.7% off the weight: -0.07049 MT at 6001 INR/quintal = -4230.1049",
        "Oil content, at 5% moisture, 1.13% on the price: 9.99951 MT at 67.8113 INR/quintal"
        " = 6780.79772463",
        "Foreign matter, 0.4% off the price: 9.99951 MT at -24.004 INR/quintal = -2400.2823804",
        "Location premium of Bikaner: 9.99951 MT at -50 INR/quintal = -4999.755",
        "Rounding = 0.00455577",
    ]
    assert sum(line.amount for line in delivery.lines) == delivery.amount
    assert "the variation is judged on the net weight" in delivery.assumptions
    assert any("pro rata" in text for text in delivery.assumptions)


@pytest.mark.parametrize(
    ("weight", "moisture", "expected"),
    [
        ("20.4", 5, []),
        ("20.41", 5, ["quantity_variation"]),
        ("20.6", 6, []),
        ("19.7", 6, ["quantity_variation"]),
        ("19.7", 7, ["moisture", "quantity_variation"]),
    ],
)
def test_variation_is_judged_on_net_weight(weight, moisture, expected):
    lot = assays.RMSEED | {"moisture": moisture}
    delivery = RMSEED.delivery_value(6000, weight, lot, centre="Jaipur", lots=2)
    assert broken(delivery) == expected
    assert (delivery.amount is None) == (not delivery.lines) == bool(expected)


@pytest.mark.parametrize("change", [{"weight": -1}, {"lots": 0}, {"lots": 1.5}, {"centre": "Tonk"}])
def test_arguments_that_cannot_be(change):
    arguments = {"price": 6000, "weight": 10, "assay": assays.RMSEED, "centre": "Jaipur"}
    with pytest.raises(ncdex.InvalidInput):
        RMSEED.delivery_value(**arguments | change)


def test_a_conversion_that_never_ends_is_rounded_once():
    lot = rice("trading_unit: 1 kg\nquoted_in: USD/troy_oz\ncentres { Vault: basis }")
    # A kilogram is 32.15074656... troy ounces.
    assert str(lot.delivery_value(2000, 1, {}, centre="Vault").amount) == "64301.49"


def test_an_assumption_on_delivery_never_stands_in_for_the_formula():
    lot = rice(
        "trading_unit: 10 MT\nquoted_in: Rs/quintal\ncentres { Agra: basis }\n"
        "quality { dust: basis 1%, max 3%, discount 1:1 }\n"
        'delivery: compulsory assuming "no discount is applied"'
    )
    delivery = lot.delivery_value(1000, 10, {"dust": 2}, centre="Agra")
    assert delivery.amount == 99_000
    assert delivery.assumptions[0].startswith("the unit price is price × (1 + adjustment)")
    assert delivery.assumptions[1:] == ("no discount is applied",)


def test_a_rate_that_rounds_to_nothing_has_its_line_and_a_lot_at_par_has_none():
    lot = rice(
        "trading_unit: 10 MT\nquoted_in: Rs/quintal\ncentres { Agra: basis }\n"
        "quality { dust: basis 1%, max 3%, discount 1:1 in steps of 1% rounded down }"
    )
    kinds = [
        [line.kind for line in lot.delivery_value(1000, 10, {"dust": dust}, centre="Agra").lines]
        for dust in ("1.5", 1)
    ]
    assert kinds == [
        ["goods", "price_adjustment", "location_premium"],
        ["goods", "location_premium"],
    ]
