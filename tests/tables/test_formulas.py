"""Formulas over columns."""

from datetime import date, timedelta
from decimal import Decimal
from importlib import import_module

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from formula_writer import EXPIRY, FIGURES, SET_UPS, some_steps
from support import amendment, contract, forget, package
from table_rows import ODD, in_column

RICE = {"ticker": "RICE", "month": "2021-04"}
USUAL = [0.0, 1.0, -1.0, 0.5, -2.5, 3.0, 7000.0, -0.025, 12.345, 0.05, 150.0]


def tables_of(demo):
    return import_module(f"{demo.__name__}.tables")


def formula(given, *steps):
    return "formula sample {{\ngiven {{\n{}\n}}\n{}\n}}".format("\n".join(given), "\n".join(steps))


@pytest.mark.slow
@given(
    units=st.sampled_from(SET_UPS),
    odd=st.sampled_from([[], ODD, [987654321.5, -1e13, 1e-11]]),
    random=st.randoms(use_true_random=True),
)
def test_random_formulas(units, odd, random):
    text, steps = some_steps(units, random)
    demo, share = package(text), random.choice([0.03, 0.3])

    def figure():
        return random.choice(odd if odd and random.random() < share else USUAL)

    rows = [
        {f"{kind}_{n}": figure() for kind in FIGURES for n in (1, 2)}
        | {"today": EXPIRY + timedelta(random.choice([400, *range(-20, 20)]))}
        | {"urgent": random.random() < 0.5, "side": random.choice(["buyer", "seller"])}
        for _ in range(60)
    ]
    judged = tables_of(demo).formula("sample", pl.DataFrame(rows), **RICE).to_dicts()
    for row, found in zip(rows, judged, strict=True):
        try:
            result = demo.futures("RICE", "2021-04").formulas.sample(**row)
            expected = {name: in_column(demo, getattr(result, name)) for name in steps}
        except demo.SpecError:
            expected = dict.fromkeys(steps)
        assert {name: found[name] for name in steps} == expected, (text, row)
        assert found["ok"] == (found["error"] is None) == (expected["step_0"] is not None)
    forget(demo)


def test_a_branch_that_is_not_chosen_cannot_fail(one_by_one):
    steps = "ratio: (a divided by b rounded to 0.01) when b > 0, 0 otherwise"
    demo = package(contract(formula(["a: number", "b: number"], steps)))
    left, frame = one_by_one(demo), pl.DataFrame({"a": [1, 2, -1], "b": [0, 3, 8]})
    judged = tables_of(demo).formula("sample", frame, **RICE)
    assert judged["ratio"].to_list() == [0, Decimal("0.67"), Decimal("-0.13")]
    assert left == []


def test_steps_of_each_kind_and_of_other_versions(one_by_one):
    first = formula(
        ["today: date", "urgent: yes or no"],
        "due: today when urgent, today + 2 trading days otherwise",
        "late: due > expiry",
        "ok: 1 when late, 0 otherwise",
        "later: contract_month + 1 month",
    )
    second = formula(["today: date"], "extra: days after today up to expiry")
    demo = package(contract(first, applies="Jan 2021 .. May 2021", then=amendment(second)))
    frame = pl.DataFrame(
        {
            "month": ["2021-04", "2021-04", "2021-06"],
            "today": [date(2021, 4, 19)] * 3,
            "urgent": [True, False, True],
        }
    )
    left, judged = one_by_one(demo), tables_of(demo).formula("SAMPLE", frame, ticker="RICE")
    # 21 April is a holiday, and the June contract expires on Friday the 18th.
    assert judged["due", "late", "step_ok", "later", "ok"].rows()[:2] == [
        (date(2021, 4, 19), False, 0, "2021-05", True),
        (date(2021, 4, 22), True, 1, "2021-05", True),
    ]
    assert judged["extra"].to_list() == [None, None, 60]
    assert left == []
    with pytest.raises(demo.NotSpecified, match="no formula 'fee'; this package has sample"):
        tables_of(demo).formula("fee", frame)


def test_inputs_with_the_names_of_our_columns():
    text = formula(["month: number", "on: number", "rows: number"], "abs: month + on + rows")
    frame = pl.DataFrame({"input_month": [1], "on": [2], "rows": [4], "as_on": ["2021-04-01"]})
    assert tables_of(package(contract(text))).formula("sample", frame, **RICE)["abs"][0] == 7


def test_a_figure_is_rounded_or_refused_but_never_cut():
    demo = package(
        contract(formula(["a: number"], "square: a × a", "tiny: square < 0.000000000001"))
    )
    frame = pl.DataFrame({"a": [0.0000008, 0.0000007, 9e12, 1e13]})
    judged = tables_of(demo).formula("sample", frame, **RICE)
    assert judged["square"].to_list() == [Decimal("1e-12"), 0, 81 * 10**24, None]
    assert judged["tiny"].to_list() == [True, True, False, None]
    assert "more than the 26 digits before the point" in judged["error"][3]


def test_the_longest_formula():
    steps = [f"step_{n + 1}: higher of step_{n} + 0.5 and 1" for n in range(197)]
    deep = "deep: " + "a" + " - 1" * 45
    demo = package(contract(formula(["a: number"], "step_0: a", deep, *steps)))
    judged = tables_of(demo).formula("sample", pl.DataFrame({"a": [1, 2]}), **RICE)
    assert judged["step_197", "deep"].rows() == [(Decimal("99.5"), -44), (Decimal("100.5"), -43)]
