"""Margins. A lot is 3 MT and prices are by the quintal, so 1 MT at 1,000 is worth 10,000."""

from decimal import Decimal

import pytest

from support import codes, contract, package, rice

UNITS = "trading_unit: 3 MT\nquoted_in: Rs/quintal\n"
LEAST = f"{UNITS}min_initial_margin: 10%\n"
ON = "2021-04-01"


def lines(margin):
    return [(line.percent, line.amount, line.source.clause) for line in margin.lines]


def test_a_floor_sees_the_higher_of_the_two_initial_margins():
    terms = LEAST + "margins { x: 1%\n initial: 8%\n floor: higher of (15% - initial) and 0% }"
    assert lines(rice(terms).margin(1000, 1, on=ON)) == [
        (10, 1000, "min_initial_margin"),
        (1, 100, "margins.x"),
        (5, 500, "margins.floor"),
    ]


def test_an_initial_margin_in_money_competes_with_the_minimum():
    april = rice(LEAST + "margins { initial: Rs 6,000 × lots }")
    assert lines(april.margin(1000, -6, on=ON)) == [(None, 12000, "margins.initial")]
    assert lines(april.margin(3000, -6, on=ON)) == [(None, 18000, "min_initial_margin")]


def test_a_price_of_zero_or_below_cites_the_higher_percent():
    april = rice(LEAST + "negative_prices: allowed\nmargins { initial: 12% }")
    assert lines(april.margin(0, 3, on=ON)) == [(12, 0, "margins.initial")]
    assert lines(april.margin(-100, 3, on=ON)) == [(12, 360, "margins.initial")]


def test_a_rebate_never_takes_the_margin_below_zero():
    margin = rice(LEAST + "margins { rebate: 0% - 11% }").margin(1000, 3, on=ON)
    assert (margin.amount, margin.lines[-1].amount) == (0, -3300)


@pytest.mark.parametrize("name", ["max", "self", "amount", "on", "multiply", "fee_amount", "tick"])
def test_an_entry_may_have_a_name_that_the_code_uses(name):
    april = rice(LEAST + f"margins {{ {name}: 1%\n fee: higher of Rs 5 × lots and Rs 1 }}")
    assert april.margin(1000, 6, on=ON).amount == 6000 + 600 + 10


def test_an_entry_cannot_hide_the_minimum():
    assert codes(contract(LEAST + "margins { min_initial_margin: 1% }")) == ["bad-name"]


def test_half_a_coin_rounds_up_when_the_value_has_no_last_decimal():
    # 10 kg at 100.50 for 30 kg is 33.5, but at 100.25 it is 33.41666..., and 6% of that is 2.005.
    april = rice("trading_unit: 10 kg\nquoted_in: Rs/30 kg\nmargins { a: 4%\n b: 2% }")
    assert april.margin("100.25", 10, on=ON).amount == Decimal("2.01")


def test_an_index_is_valued_by_its_multiplier():
    terms = "trading_unit: 1 lot\nquoted_in: mm\nmultiplier: Rs 50/mm\n"
    april = rice(terms + "margins { a: 10%\n b: Rs 100 × lots }")
    assert april.margin(2000, -2, on=ON).amount == 20_000 + 200


def test_options_have_margins_of_their_own():
    options = """options RICE "Options" {
      applies: Jan 2021 .. Dec 2021
      trading_unit: same as futures
      quoted_in: same as futures
      dates { expiry: futures_expiry }
      margins { writer: 2% when side = short, 0% otherwise }
    }"""
    april = package(contract(LEAST, then=options)).options("RICE", "2021-04")
    assert [april.margin(100, held, on=ON).amount for held in (3, -3)] == [0, 60]


def test_explain_gives_an_entry_in_words():
    april = rice(LEAST + 'margins { loss "Extreme loss": 1% }')
    assert "1%" in april.explain("margins.loss").text
    assert "Extreme loss" in april.explain("margins").text
