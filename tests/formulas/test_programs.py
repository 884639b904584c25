"""Small good and bad expressions, by feature. The expected figures are worked by hand."""

from datetime import date
from decimal import Decimal

import pytest

from support import amendment, analysed, codes, contract, package, rice

UNITS = "trading_unit: 10 MT\nquoted_in: Rs/quintal\ntick: Rs 0.50/quintal\n"
POUNDS = "trading_unit: 10 MT\nquoted_in: USD/lb\n"
GIVEN = (
    "given {\nprice: price\nquantity: quantity\ncash: money\nn: number\nrate: percent\n"
    "today: date\nurgent: yes or no\nside: one of buyer, seller\n}"
)
ARGUMENTS = {"price": 6000, "quantity": 3, "cash": 1000, "n": -7, "rate": 4}
ARGUMENTS |= {"today": "2021-04-12", "urgent": True, "side": "seller"}


def formula(steps, units=UNITS):
    return f"{units}formula f {{\n{GIVEN}\n{steps}\n}}"


def found(source):
    (finding,) = analysed(source).findings
    assert finding.hint
    return finding.code.value, finding.span.text


@pytest.mark.parametrize(
    ("steps", "expected"),
    [
        ("x: 1.5% × 3", "4.5"),
        ("x: 3 × 1.5%", "4.5"),
        ("x: 10% × Rs 500", "50"),
        ("x: rate × 50%", "2"),
        ("x: rate of 50", "2"),
        ("x: 250% of cash", "2500"),
        ("x: price × quantity", "180000"),
        ("x: quantity + 500 kg", "3.5"),
        ("x: price + Rs 1/kg", "6100"),
        ("x: cash divided by quantity rounded to tick", "33.5"),
        ("x: cash divided by price rounded up to 1 kg", "0.017"),
        ("x: quantity divided by trading_unit rounded down to 0.25", "0.25"),
        ("x: cash divided by rate rounded to Rs 1", "25000"),
        ("x: n divided by 2 rounded to 1", "-4"),
        ("x: n divided by 2 rounded up to 1", "-3"),
        ("x: 7 divided by -2 rounded down to 1", "-4"),
        ("x: 1/3 of cash rounded to Rs 0.01", "333.33"),
        ("x: average of lowest 2 of (n, 4, 10) rounded to 0.1", "-1.5"),
        ("x: trading days after today up to expiry", "5"),
        ("x: days after expiry up to today", "0"),
        ("x: y + 1\ny: n × n", "50"),
        ("tick: 2\nx: tick + 1", "3"),
        ("seller: cash when side = seller, Rs 0 otherwise\nx: seller", "1000"),
        ("x: 1 when not urgent, 2 when n in -7 .. 0, 3 otherwise", "2"),
        ("x: 1 when today in Nov .. Apr, 2 otherwise", "1"),
        ("m: contract_month + 1 month\nx: days after today up to 1st day of m", "19"),
    ],
)
def test_a_step(steps, expected):
    assert rice(formula(steps)).formulas.f(**ARGUMENTS).x == Decimal(expected)


@pytest.mark.parametrize(
    ("steps", "code", "place"),
    [
        ("x: price + cash", "wrong-unit", "cash"),
        ("x: price > 0", "missing-unit", "0"),
        ("x: price × price", "wrong-unit", "price × price"),
        ("x: price of quantity", "wrong-unit", "price"),
        ("x: n divided by price rounded to 1", "wrong-unit", "n divided by price"),
        ("x: cash + USD 5", "wrong-unit", "USD 5"),
        ("x: quantity + 5 barrel", "wrong-unit", "5 barrel"),
        ("x: cash when urgent, price otherwise", "wrong-unit", "price"),
        ("x: 1 when n, 2 otherwise", "bad-value", "n"),
        ("x: urgent + 1", "bad-value", "urgent"),
        ("x: today < contract_month", "bad-value", "contract_month"),
        ("x: cash divided by 2", "inexact-figure", "cash divided by 2"),
        ("x: n divided by 3 × 2 rounded to 1", "inexact-figure", "n divided by 3"),
        ("x: average of (n, 1)", "inexact-figure", "average of (n, 1)"),
        ("x: 1/3 of cash", "inexact-figure", "1/3 of cash"),
        ("x: average of highest 3 of (n, 1) rounded to 1", "bad-value", None),
        ("x: price rounded to Rs 0.01", "wrong-unit", "Rs 0.01"),
        ("x: price rounded to price", "bad-value", "price"),
        ("x: cash rounded to Rs 0", "not-positive", "Rs 0"),
        ("x: n divided by 0 rounded to 1", "not-positive", "0"),
        ("x: n in 5 .. 1", "backwards-range", "n in 5 .. 1"),
        ("x: side = sellor", "unknown-reference", "sellor"),
        ("x: prise\ny: x + 1", "unknown-reference", "prise"),
        ("x: max_order", "unknown-reference", "max_order"),
        ("x: tender_start", "unknown-reference", "tender_start"),
        ("x: y\ny: z\nz: x\nw: z", "formula-cycle", "x: y"),
        ("tick: 2 × tick", "formula-cycle", "tick: 2 × tick"),
    ],
)
def test_a_wrong_step_is_one_finding(steps, code, place):
    found_code, found_place = found(contract(formula(steps)))
    assert (found_code, found_place) == (code, place or found_place)


def test_a_product_whose_units_do_not_end_must_be_rounded():
    assert codes(contract(formula("x: price × quantity", POUNDS))) == ["inexact-figure"]
    rounded = rice(formula("x: price × quantity rounded to USD 0.01", POUNDS))
    # 3 MT is 6,613.8678655... lb.
    assert rounded.formulas.f(**ARGUMENTS | {"price": 1}).x == Decimal("6613.87")


def test_an_input_needs_the_contracts_unit():
    assert codes(contract(formula("x: price", "trading_unit: 1 MT\n"))) == ["missing-clause"]


def test_a_figure_that_could_not_be_read_is_not_missed_too():
    assert codes(contract(formula("x: max_order", f"{UNITS}max_order: 5\n"))) == ["missing-unit"]


def test_an_amendment_cannot_remove_what_a_formula_uses():
    (finding,) = analysed(contract(formula("x: tick"), then=amendment("remove tick"))).findings
    assert [label.text for label in finding.related] == ["removed here"]


def test_repeated_squaring_is_bounded():
    steps = "\n".join(["s0: n", *(f"s{i + 1}: s{i} × s{i}" for i in range(40))])
    (finding,) = analysed(contract(formula(steps))).findings
    assert (finding.code, finding.span.text) == ("too-large", "s6 × s6")
    assert "100" in finding.message


def test_a_long_chain_of_steps_in_the_wrong_order():
    steps = "\n".join([*(f"s{i}: s{i + 1} + 1" for i in range(190)), "s190: n"])
    assert rice(formula(steps)).formulas.f(**ARGUMENTS).s0 == 183


def test_options_use_their_own_figures_and_the_futures_dates():
    options = (
        'options RICE "Options" {\napplies: Apr 2021\ntick: same as futures\n'
        "strike_interval: Rs 1/kg\ndates { expiry: futures_expiry - 5 days }\nformula f {\n"
        "gap: days after expiry up to futures_expiry\nspan: strike_interval + tick\n}\n}"
    )
    result = package(contract(UNITS, then=options)).options("RICE", "2021-04").formulas.f()
    assert (result.gap, result.span) == (5, Decimal("100.5"))


def test_reordering_the_steps_changes_nothing():
    again = amendment(formula("y: 2\nx: 1", units=""))
    assert codes(contract(formula("x: 1\ny: 2"), then=again)) == ["empty-amendment"]


def test_assumptions_include_those_of_the_clauses_used():
    clauses = formula('x: tender_start assuming "step"', f'{UNITS}max_order: 10 MT assuming "no"\n')
    dates = 'tender_start: expiry - 1 day assuming "tender"'
    chosen = rice(clauses, dates=dates, expiry='20th day of contract_month assuming "expiry"')
    assert list(chosen.formulas.f(**ARGUMENTS).assumptions) == ["step", "tender", "expiry"]


@pytest.mark.parametrize(
    ("rule", "day"),
    [
        ("higher of (expiry - 30 days) and 5th day of contract_month", 5),
        ("lower of (expiry - 1 day) and 2021-04-02", 2),
        ("expiry - 1 day when contract_month in Mar .. May, expiry otherwise", 19),
        (
            "expiry when trading days after 2021-04-13 up to expiry = 4, 2021-01-04 otherwise",
            20,
        ),
        ("expiry when 5% of 2 MT in 99 kg .. 1 quintal and not 1 > 2, 2021-01-04 otherwise", 20),
        ("expiry when (7 divided by -2 rounded to 1) = -4, 2021-01-04 otherwise", 20),
        ("3rd day of (contract_month when expiry in Apr, contract_month - 1 month otherwise)", 3),
    ],
)
def test_the_checker_and_the_generated_code_agree_on_a_date(rule, day):
    source = contract(UNITS, dates=f"near_month_start: {rule}")
    (product,) = analysed(source).catalogue.products
    demo = package(source)
    assert product.known_date("2021-04", "near_month_start") == date(2021, 4, day)
    for month in product.months:
        generated = demo.futures("RICE", month).near_month_start
        assert generated == product.known_date(month, "near_month_start")


@pytest.mark.parametrize(
    ("dates", "code"),
    [
        ("tender_start: higher of expiry and opening\nopening: tender_start", "date-cycle"),
        ("tender_start: higher of expiry and opening", "unknown-reference"),
        ("tender_start: expiry > 2021-01-01", "bad-value"),
        ("tender_start: higher of expiry and contract_month", "bad-value"),
        ("tender_start: higher of expiry and 2022-01-03", "dates-out-of-order"),
    ],
)
def test_a_wrong_date_rule(dates, code):
    assert codes(contract(dates=dates)) == [code]


def limits(client, units=UNITS):
    return f"{units}position_limits {{\nmember: 50 MT\nclient: {client}\n}}"


@pytest.mark.parametrize(
    ("client", "expected"),
    [
        ("500 quintal + 2% of open_interest", "70"),
        ("1/3 of open_interest rounded down to 10 MT", "330"),
        ("1/3 of open_interest + 1 MT", "334." + "3" * 47),
        ("60 MT when open_interest < 1,000 MT, 80 MT otherwise", "80"),
    ],
)
def test_a_general_limit_is_not_compared_with_others(client, expected):
    assert rice(limits(client)).position_limit("client", open_interest=1000) == Decimal(expected)


def test_a_general_limit_sets_the_unit_if_nothing_else_does():
    chosen = rice("position_limits { client: 1 MT + 500 kg + 1% of open_interest }")
    assert chosen.position_limit("client", open_interest=100) == Decimal("2.5")


@pytest.mark.parametrize(
    ("client", "code"),
    [
        ("5 MT + 2%", "wrong-unit"),
        ("0 MT + 2% of open_interest", "not-positive"),
        ("5 MT + 150% of open_interest", "percent-over-100"),
        ("5 MT + 2 barrel", "wrong-unit"),
        ("open_interest divided by 3", "inexact-figure"),
        ("open_interest > 5 MT", "bad-value"),
        ("5 MT + overall_limit", "unknown-reference"),
    ],
)
def test_a_wrong_limit(client, code):
    assert found(contract(limits(client)))[0] == code
