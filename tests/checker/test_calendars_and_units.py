"""Small good and bad programs with calendars, sessions, units and `cited`."""

import pytest

from support import EXCHANGE, amendment, codes, contract

LONDON = "calendar LONDON {\n week: Mon .. Fri\n holidays 2021 {\n }\n}\n"
INDEX = "trading_unit: 1 lot\nquoted_in: mm\n"
VARIETIES = "centres { Kota: basis }\nvarieties { desi: all centres }\n"


def in_exchange(text):
    return EXCHANGE.replace("  holidays 2020", f"{text}\n  holidays 2020")


@pytest.mark.parametrize(
    ("calendars", "name", "expected"),
    [
        (LONDON, "LONDON", []),
        (LONDON, "london", []),
        (LONDON, "DEMO", []),
        (LONDON, "LONDN", ["unknown-reference"]),
        (LONDON + "calendar X { open: (LONDON or DEMO) and DEMO }", "X", []),
        ("calendar X { week: Mon .. Fri }", "X", ["year-not-covered"]),
        ("calendar X { open: Y }", "X", ["unknown-reference"]),
        ("calendar X { open: Y }\ncalendar Y { open: DEMO and X }", "X", ["date-cycle"]),
        ("calendar X { open: DEMO + 1 }", "X", ["bad-value"]),
        ("calendar X {\n}", "X", ["missing-clause"]),
        ("calendar X {\n open: DEMO\n week: Mon\n}", "X", ["repeated-key"]),
        (LONDON * 2, "LONDON", ["repeated-key"]),
        ("calendar Working { week: Mon }", "DEMO", ["bad-name"]),
    ],
)
def test_calendars(calendars, name, expected):
    assert codes(contract(expiry=f"last {name} day of contract_month"), calendars) == expected


@pytest.mark.parametrize(
    ("dates", "then", "expected"),
    [
        ('notice "Notice": expiry - 2 days\ntender_start: notice', "", []),
        ("notice: expiry - 2 days", "", ["unknown-key"]),
        ('notice "Notice": expiry', amendment("dates { notice: expiry - 1 day }"), []),
        ('notice "Notice": expiry', amendment("dates { remove notice }"), []),
        ('a "A": b\nb "B": a', "", ["date-cycle"]),
        ('date "Day": expiry', "", ["bad-name"]),
        ('tick "Day": expiry', "", ["bad-name"]),
        ('notice "Notice": 31st day of contract_month', "", ["impossible-date"]),
    ],
)
def test_own_dates(dates, then, expected):
    assert codes(contract(dates=dates, then=then)) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("special_days 2021 { 2021-04-14: closed until 12:00, closed from 17:00 }", []),
        ("special_days 2021 { 2021-04-14: open 09:00 .. 10:00, 18:00 .. 19:00 }", []),
        ("special_days 2021 { 2021-04-14: open 09:00 .. 10:00, closed from 17:00 }", ["bad-value"]),
        ("special_days 2021 { 2021-04-14: 09:00 .. 10:00 }", ["bad-value"]),
        ("special_days 2021 { 2021-04-14: open 10:00 .. 09:00 }", ["closes-before-opening"]),
        ("special_days 2021 { 2022-04-14: closed from 17:00 }", ["impossible-date"]),
        ("units {\n sack: 50 kg\n cart: 20 sacks\n}", []),
        ("units { bale: 170 kg }", ["bad-name"]),
        ("units { day: 170 kg }", ["bad-name"]),
        ("units { heap: 2 lots }", ["wrong-unit"]),
        ("units { heap: 0 kg }", ["not-positive"]),
    ],
)
def test_the_exchange(text, expected):
    assert codes(contract(), exchange=in_exchange(text)) == expected


@pytest.mark.parametrize(
    ("clauses", "expected"),
    [
        ("hours: Mon .. Fri 17:00 the day before .. 16:00", []),
        ("hours: Mon .. Fri 15:00 the day before .. 16:00", ["repeated-key"]),
        ("max_order: 50 lots", ["missing-clause"]),
        ("trading_unit: 2 lots", ["bad-value"]),
        ("trading_unit: 5 MT\nmax_order: 2.5 lots", ["order-not-whole-lots"]),
        (
            "trading_unit: 5 MT\nposition_limits {\n member: 10 MT\n client: 3 lots\n}",
            ["client-above-member"],
        ),
        ("quoted_in: Rs/kg\ntick: 5 cents/kg", ["wrong-unit"]),
        ("quoted_in: Rs/kg\ntick: 1 mm", ["wrong-unit"]),
        ("quoted_in: kg", ["wrong-unit"]),
        (INDEX + "tick: 0.1 cm\nmultiplier: Rs 500/cm", []),
        (INDEX + "multiplier: Rs 50/point", ["wrong-unit"]),
        ("trading_unit: 1 MT\nquoted_in: Rs/kg\nmultiplier: Rs 50/mm", ["wrong-unit"]),
        ("quality { micronaire: min 3.6 }", ["missing-unit"]),
        ("quality { micronaire: number, min 3.6 mm }", ["wrong-unit"]),
        ("quality { micronaire: number }", ["incomplete-parameter"]),
        ("quality { m: number, max 4 }\noutbound_tolerance { m: ±0.1 }", []),
        ("quality { m: max 4% }\noutbound_tolerance { m: ±0.1 }", ["missing-unit"]),
        ("quoted_in: Rs/kg\nquality { m: below 4% discount USD 1/kg }", ["wrong-unit"]),
        ("price_limit { bands: 3%, Rs 5/kg }", ["wrong-unit"]),
        ("price_limit { bands: Rs 5/kg, Rs 400/quintal }", ["bands-not-widening"]),
        (VARIETIES + "variety_premiums Apr 2021 { kabuli: par }", ["unknown-reference"]),
        ('notes { cited "A label": "Still a key." }', []),
        ('tick: Rs 1/kg cited "I" cited "II"', ["bad-value"]),
    ],
)
def test_clauses(clauses, expected):
    assert codes(contract(clauses)) == expected
