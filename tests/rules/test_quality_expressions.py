"""Computed parameters, and premiums that are worked out from readings."""

from decimal import Decimal

import pytest

from support import broken, contract, package, rice

GOODS = "trading_unit: 3 MT\nquoted_in: Rs/quintal\ncentres { Kota: basis }\n"
SUM = "quality { a: max 5%\n b: max 5%\n both: equals (a + b), max 6% }\n"
INVERSE = "quality { a: number, max 9, discount (1% divided by a rounded to 0.01%) }\n"


def test_a_tolerance_on_a_computed_parameter_judges_its_change():
    april = rice(GOODS + SUM + "outbound_tolerance { both: ±0.5% }")
    retests = ({"a": a, "b": b} for a, b in [(1.3, 1.3), (1.25, 1.25), (2, 0)])
    found = [broken(april.check_outbound({"a": 1, "b": 1}, retest)) for retest in retests]
    assert found == [["both"], [], []]


def test_options_that_follow_the_futures_compute_too():
    options = """options RICE "Options" {
      applies: Jan 2021 .. Dec 2021
      quality: same as futures
      dates { expiry: futures_expiry }
    }"""
    april = package(contract(GOODS + SUM, then=options)).options("RICE", "2021-04")
    assert broken(april.assess({"a": 4, "b": 4})) == ["both"]


def test_a_division_by_zero_is_bad_input_only_where_the_figure_is_needed():
    demo = package(contract(GOODS + INVERSE + "outbound_tolerance { a: ±1 }"))
    april = demo.futures("RICE", "2021-04")
    assert april.assess({"a": 3}).price_adjustment == Decimal("-0.33")
    with pytest.raises(demo.InvalidInput, match="by zero in an expression of quality, with a 0"):
        april.assess({"a": 0})
    assert april.check_outbound({"a": 0}, {"a": 0}).ok


def test_readings_in_mm_meet_a_figure_in_cm():
    terms = "quality { length: min 20 mm\n width: max 9 mm\n"
    april = rice(GOODS + terms + "girth: equals (length + width + 1 cm), max 40 mm }")
    found = [broken(april.assess({"length": 28, "width": width})) for width in (2, 3)]
    assert found == [[], ["girth"]]


def test_the_lines_of_a_delivery_add_up():
    terms = """quality {
      a: basis 1%, max 5%, discount 1:1, premium (Rs 2/quintal × (b divided by 1% rounded to 1))
      b: basis 1%, max 5%, discount (b × 0.5), weight discount 1:1
    }"""
    delivery = rice(GOODS + terms).delivery_value(1000, 3, {"a": 2, "b": 3}, centre="Kota")
    # 29.4 quintals at 1,000 less 2.5%, plus 6.
    assert delivery.amount == Decimal("28841.40")
    assert [line.amount for line in delivery.lines] == [
        30000,
        -600,
        -294,
        -441,
        Decimal("176.4"),
        0,
    ]
