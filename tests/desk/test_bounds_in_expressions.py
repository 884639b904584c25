"""A reading such as `<0.5` that an expression uses is answered only where the answer is certain."""

import csv

import pytest

from support import EXCHANGE, contract, cspec, write_files

ASKS = "give the figure"
SUM = "both: equals (a + b)"


def judged(tmp_path, job, clauses, **cells):
    cells = {"ticker": "RICE", "month": "2021-04", **cells}
    source = contract(f"trading_unit: 1 MT\nquoted_in: Rs/MT\n{clauses}")
    table = f"{','.join(cells)}\n{','.join(cells.values())}\n"
    write_files(tmp_path, {"a.cspec": EXCHANGE, "b.cspec": source, "rows.csv": table})
    result = cspec("run", job, tmp_path / "rows.csv", "--specs", tmp_path, "--format", "csv")
    [row] = csv.DictReader(result.stdout.splitlines())
    return row, result.stderr


@pytest.mark.parametrize(
    ("own", "other", "wanted"),
    [
        ("", f"{SUM}, max 2.5%", "0"),
        ("", f"{SUM}, max 2.4%", ASKS),
        ("", f"{SUM}, max 1.9%", "both"),
        ("", f"{SUM}, min 2.1%, max 2.2%", ASKS),
        ("", f"{SUM}, below 2.1% par, from 2.1% below 2.2% discount 1%, from 2.2% par", ASKS),
        ("", f"{SUM}, below 3% premium 1%, from 3% par", "1"),
        ("", f"{SUM}, basis 3%, max 4%, discount 1:1", "0"),
        (", discount (higher of (a - 1%) and 0%)", "", "0"),
        (", below 1% par, from 1% discount (a - 1%)", "", "0"),
        (", discount (higher of 0% and (lower of (a - 0.1%) and (0.3% - a)))", "", ASKS),
        (", discount (b - 1%)", "", "-1"),
        (", discount (a)", "c: equals (b), max 1%", "c"),
    ],
)
def test_a_lot(tmp_path, own, other, wanted):
    quality = f"quality {{ a: max 5%{own}\n b: max 5%\n {other} }}"
    row, _ = judged(tmp_path, "assess", quality, a="<0.5", b="2")
    assert (row["error"][-len(ASKS) :] or row["violations"] or row["price_adjustment"]) == wanted


def test_a_retest_that_may_lie_on_either_side_of_its_certificate(tmp_path):
    terms = f"quality {{ a: max 5%\n b: max 5%\n {SUM}, max 9% }}\n"
    terms += "outbound_tolerance { both: ±0.1% }"
    cells = {"certificate_a": "1", "certificate_b": "1.25", "retest_a": "<0.5", "retest_b": "2"}
    assert ASKS in judged(tmp_path, "outbound", terms, **cells)[0]["error"]


def test_a_formula_keeps_the_name_of_a_later_job(tmp_path):
    formula = "formula margins {\n given { size: number }\n twice: size × 2\n}"
    row, said = judged(tmp_path, "margins", formula, size="4")
    assert row["twice"] == "8"
    assert "warning: the formula `margins` hides the job" in said
