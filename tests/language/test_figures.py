from decimal import Decimal

import pytest

from support import codes, contract, rice


@pytest.mark.parametrize(
    ("written", "tonnes"),
    [
        ("2,80,000 MT", "280000"),
        ("280,000 MT", "280000"),
        ("100 quintal", "10"),
        ("1/4 MT", "0.25"),
        ("1,000 lb", "0.45359237"),
        ("38 g", "0.000038"),
    ],
)
def test_quantities_convert_exactly(written, tonnes):
    assert str(rice(f"trading_unit: 1 MT\ndelivery_unit: {written}").delivery_unit) == tonnes


@pytest.mark.parametrize(
    "written", ["Rs 0.50/quintal", "Re 0.5/quintal", "₹5/MT", "INR 1/200 kg", "Rs. 1/2/quintal"]
)
def test_prices_convert_exactly(written):
    assert rice(f"quoted_in: Rs/quintal\ntick: {written}").tick == Decimal("0.5")


@pytest.mark.parametrize("written", ["±2%", "+/-2%", "2%"])
def test_variation(written):
    assert rice(f"quantity_variation: {written}").quantity_variation == 2


@pytest.mark.parametrize(
    ("clauses", "code"),
    [
        ("max_order: 23,5000 MT", "digit-grouping"),
        ("max_order: ,94,000 MT", "digit-grouping"),
        ("max_order: 0,500 MT", "digit-grouping"),
        ("max_order: 1,000,00,000 MT", "digit-grouping"),
        ("max_order: 500", "missing-unit"),
        ("tick: Rs 1", "missing-unit"),
        ("tick: 1", "missing-unit"),
        ("min_initial_margin: 8", "missing-unit"),
        ("max_order: 500 km", "wrong-unit"),
        ("max_order: 500 quintl", "wrong-unit"),
        ("tick: 1 MT", "wrong-unit"),
        ("trading_unit: 10 MT\nmax_order: 500 bushel", "wrong-unit"),
        ("trading_unit: 10 MT\nquoted_in: USD/bushel", "wrong-unit"),
        ("quoted_in: Rs/quintal\ntick: USD 1/quintal", "wrong-unit"),
        ("quality { dust: basis 1%, max 2 g }", "wrong-unit"),
        ("trading_unit: 1 lb\ndelivery_unit: 1 kg", "inexact-figure"),
        ("max_order: 1/3 MT", "inexact-figure"),
        ("trading_unit: 0 MT", "not-positive"),
        ("trading_unit: -10 MT", "not-positive"),
        ("trading_unit: 1/0 MT", "not-positive"),
        ("tick: -Rs 1/kg", "not-positive"),
        ("min_initial_margin: 108%", "percent-over-100"),
        ("hours: Mon .. Fri 17:00 .. 09:00", "closes-before-opening"),
        ("hours: Mon .. Fri 09:00 .. 25:00", "impossible-date"),
        ("applies: Jan 2021 until 2021-02-30", "impossible-date"),
        ("applies: Mar 2021 .. Jan 2021", "backwards-range"),
        ("quality { dust: max 2%, discount 1:1 }", "incomplete-parameter"),
        ("quality { dust: basis 2%, min 1%, max 3%, discount 1:1 }", "incomplete-parameter"),
    ],
)
def test_mistakes(clauses, code):
    assert codes(contract(clauses)) == [code]
