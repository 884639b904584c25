"""Dates against numpy, and money against fractions."""

import math
from datetime import date
from decimal import ROUND_UP, Decimal, Inexact, InvalidOperation, localcontext
from fractions import Fraction

import numpy
import pytest
from hypothesis import given
from hypothesis import strategies as st

import assays
from ncdex import InvalidInput, rmseed
from support import contract, package

DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
closures = st.sets(st.dates(date(2021, 4, 1), date(2021, 8, 31)), max_size=40)


@pytest.mark.slow
@given(
    week=st.sets(st.sampled_from(DAYS), min_size=3),
    holidays=closures,
    bank_holidays=closures,
    day=st.integers(1, 30),
    shifts=st.tuples(st.integers(1, 12), st.integers(1, 9), st.integers(1, 3)),
)
def test_date_rules(week, holidays, bank_holidays, day, shifts):
    def entries(days):
        return "".join(f'{day}: "Closed"\n' for day in days)

    back, ahead, nth = shifts
    exchange = f"exchange DEMO {{\ntrading_week: {', '.join(sorted(week))}\n"
    exchange += (
        f"holidays 2021 {{\n{entries(holidays)}}}\nbank_holidays {{\n{entries(bank_holidays)}}}\n}}"
    )
    rules = f"""
        tender_start: {day}th day of contract_month - {back} trading days
        pay_in: tender_date + {ahead} working days
        opening: {nth}th trading day of (contract_month - 4 months)
        near_month_start: 1st day of (contract_month - 3 months) else next working day
    """
    expiry = f"{day}th day of contract_month else previous trading day"
    source = contract(applies="Jun 2021", dates=rules, expiry=expiry)
    june = package(source, exchange=exchange).futures("RICE", "2021-06")

    def offset(start, count, roll, closed=holidays):
        return numpy.busday_offset(start, count, roll, " ".join(week), list(closed)).item()

    assert june.expiry_date == offset(date(2021, 6, day), 0, "backward")
    assert june.tender_start == offset(date(2021, 6, day), -back, "forward")
    assert june.opening_date == offset(date(2021, 2, 1), nth - 1, "forward")
    assert june.near_month_start == offset(date(2021, 3, 1), 0, "forward", holidays | bank_holidays)
    for tender in june.tender_days:
        assert june.pay_in_date(tender) == offset(
            tender, ahead, "backward", holidays | bank_holidays
        )


def half_up(value, step):
    return math.floor(value / step + Fraction(1, 2)) * step


prices = st.decimals(100, 10**9, places=4)


@given(
    spots=st.tuples(prices, prices, prices),
    weight=st.decimals("9.96", "10.2", places=6),
    moisture=st.decimals(0, "6.5", places=5),
    oil=st.decimals(38, 50, places=5),
    precision=st.sampled_from([3, 28]),
)
def test_money(spots, weight, moisture, oil, precision):
    april, price = rmseed.futures("2021-04"), spots[0]
    assay = {key: Decimal(figure) for key, figure in assays.RMSEED.items()}
    assay |= {"moisture": moisture, "oil_content": oil}
    with localcontext(prec=precision, rounding=ROUND_UP, traps=[Inexact]):
        delivery = april.delivery_value(price, weight, assay, centre="Agra")
        amount, lines = delivery.amount, [line.amount for line in delivery.lines]
        band, margin = april.price_band(price), april.initial_margin(price, weight)
        limit = april.near_month_limit("member", open_interest=price)
        days = ("2021-04-20", "2021-04-19", "2021-04-16")
        settled = april.final_settlement_price(dict(zip(days, spots, strict=True))).price

    price, weight, moisture, oil = map(Fraction, (price, weight, moisture, oil))
    quintals = 10 * weight * (1 - max(moisture - 5, Fraction(0)) / 100)
    assert amount == half_up((price * (1 + (oil - 42) / 100) - 60) * quintals, Fraction(1, 100))
    assert sum(map(Fraction, lines)) == amount
    assert (band.lower, band.upper) == (math.ceil(price * 97 / 100), math.floor(price * 103 / 100))
    assert margin == price * weight * 10 * 8 / 100
    assert limit == max(price * 15 / 100, 850_000) / 4
    assert settled == half_up(sum(map(Fraction, spots)) / 3, Fraction(1, 20))


@pytest.mark.parametrize("traps", [[], [InvalidOperation]])
@pytest.mark.parametrize("figure", ["NaN", "sNaN", "Infinity", "-1", "1e-40", "1e40"])
def test_plain_decimals_are_checked_under_any_context(figure, traps):
    april, bad = rmseed.futures("2021-04"), Decimal(figure)
    assay = {key: Decimal(reading) for key, reading in assays.RMSEED.items()}
    with localcontext(traps=traps):
        for price, quantity in (bad, Decimal(10)), (Decimal(5000), bad):
            with pytest.raises(InvalidInput):
                april.check_order(price, quantity)
        with pytest.raises(InvalidInput):
            april.assess(assay | {"ffa": bad})
