import json
from types import SimpleNamespace

import pytest

from support import EXCHANGE, FIRST_HAND, ROOT, amendment, contract, cspec, write_files

SAMPLES = ROOT / "samples/formulas"
SAMPLE_SPECS = ("--specs", SAMPLES, "--specs", FIRST_HAND / "ncdex/exchange.cspec")
UNITS = "  trading_unit: 10 MT\n  tick: Rs 1/quintal\n"


def formula(given, steps):
    lines = "\n".join(given.split("; ")), "\n".join(steps.split("; "))
    return "formula fee {{\ngiven {{\n{}\n}}\n{}\n}}\n".format(*lines)


@pytest.fixture
def run(tmp_path):
    def run(clauses, table, then="", name="fee"):
        files = {"x.cspec": EXCHANGE, "rice.cspec": contract(UNITS + clauses, then=then)}
        write_files(tmp_path, files)
        result = cspec("run", name, "-", "--specs", tmp_path, "--format", "jsonl", stdin=table)
        rows = [json.loads(line) for line in result.stdout.splitlines()]
        return SimpleNamespace(rows=rows, stderr=result.stderr, exit_code=result.exit_code)

    return run


def test_the_sample():
    result = cspec("run", "late_fee", SAMPLES / "late_fee.csv", *SAMPLE_SPECS, "--format", "csv")
    header, *rows = (line.split(",")[10:] for line in result.stdout.splitlines())
    assert (
        " ".join(header)
        == "ok days_late factor fee due violations version error messages unchecked"
    )
    # 0.25% of 5,034 on 100 quintals for 22, 23 and 26 April; and so on.
    assert [[float(cell) for cell in row[1:5]] for row in rows] == [
        [3, 1, 3775.5, 2775.5],
        [1, 2, 12585, 12585],
        [6, 1, 3735.38, -8764.62],
    ]
    assert result.exit_code == 0


def test_cells_are_read_by_type():
    table = (
        "Symbol;Month;Settlement Price;Quantity (kg);Daily rate;Paid;Delivered;Side;Repeated\n"
        "GUAR;Apr-21;Rs 50.34/kg;10000;0.25%;₹1,000.00;26/04/2021;Seller;N\n"
        "GUAR;Apr-21;5034;2 lots;0.25;5 lots;26/04/2021;broker;no\n"
    )
    result = cspec("run", "late_fee", "-", *SAMPLE_SPECS, "--format", "jsonl", stdin=table)
    good, bad = map(json.loads, result.stdout.splitlines())
    assert float(good["due"]) == 2775.5
    assert bad["error"] == (
        "row 3, column `Paid`: `lots` does not convert to INR; "
        "column `Side`: `broker` is not `buyer` or `seller`"
    )
    assert result.exit_code == 1


@pytest.mark.parametrize(
    ("name", "headings", "cells"),
    [
        ("month", "month,input_month", "2021-04,7"),
        ("month", "contract month,month", "2021-04,7"),
        ("ticker", "month,input_ticker", "2021-04,7"),
        ("expiry", "month,expiry", "2021-04,7"),
        ("on", "month,on", "2021-04,7"),
        ("on", "month,on,input_on", "2021-04,2021-04-05,7"),
        ("kind", "month,kind", "2021-04,7"),
        ("at", "month,at", "2021-04,7"),
        ("ok", "month,ok", "2021-04,7"),
    ],
)
def test_an_input_may_have_the_name_of_a_column_of_ours(run, name, headings, cells):
    result = run(
        formula(f"{name}: number", f"twice: {name} × 2"), f"ticker,{headings}\nRICE,{cells}"
    )
    assert (result.rows[0]["twice"], result.exit_code) == ("14", 0)
    assert "7" in result.rows[0].values()


def test_one_column_never_feeds_two_fields(run):
    result = run(formula("month: date", "same: month"), "ticker,month\nRICE,2021-04-01")
    assert "there is no column `input_month`" in result.stderr
    assert (result.rows, result.exit_code) == ([], 1)
    result = run(
        formula("a_b: number; ab: number", "sum: a_b + ab"), "ticker,month,ab\nRICE,2021-04,1"
    )
    assert "there is no column `a_b`" in result.stderr


def test_a_name_that_ends_in_a_unit_is_its_own_input(run):
    given = 'load: quantity; load_kg: number; tare "Tare (kg)": quantity'
    result = run(
        formula(given, "net: load × load_kg - tare"),
        "ticker,month,load_kg,Load (quintal),Tare (kg)\nRICE,2021-04,3,20,500",
    )
    assert result.rows[0]["net"] == "5.5"


def test_a_step_hides_no_column(run):
    steps = "ok: n > 1; error: n + 1; step_error: n + 2; note: n + 3"
    [row] = run(formula("n: number", steps), "ticker,month,n,note\nRICE,2021-04,1,mine").rows
    assert (row["ok"], row["error"], row["input_note"]) == (True, None, "mine")
    names = "step_ok", "step_error_2", "step_error", "note"
    assert [row[name] for name in names] == [False, "2", "3", "4"]


def test_each_row_is_under_its_own_version(run):
    then = amendment(formula("m: number", "count: m × 3"), applies="Jun 2021 .. Aug 2021")
    then += amendment("remove formula fee", applies="Sep 2021 .. Dec 2021", name="Third")
    table = "ticker,month,n,m\nRICE,2021-04,1,\nRICE,2021-06,,5\nRICE,2021-09,1,1"
    result = run(formula("n: number", "twice: n × 2"), table, then)
    assert [(row["twice"], row["count"]) for row in result.rows] == [
        ("2", None),
        (None, "15"),
        (None, None),
    ]
    assert result.rows[2]["error"] == "row 4: these terms of RICE futures have no formula `fee`"


def test_dividing_by_zero_makes_a_bad_row(run):
    clauses = formula("a: number; zero: number", "share: zero divided by a rounded to 0.01")
    bad, good = run(clauses, "ticker,month,a,zero\nRICE,2021-04,0,1\nRICE,2021-04,3,1").rows
    assert bad["error"].startswith("row 2: ")
    assert good["share"] == "0.33"


def test_an_unknown_name_lists_the_jobs_and_the_formulas(run):
    result = run(formula("n: number", "twice: n × 2"), "ticker,month", name="fees")
    assert result.exit_code == 2
    for words in "is `fee` meant?", "Jobs: assess, book", "Formulas: fee":
        assert words in result.stderr


def test_show_gives_each_line_of_a_formula_a_row():
    lines = cspec("show", "GUAR", "2021-04", *SAMPLE_SPECS).stdout.splitlines()
    rows = {line.strip().split("  ")[0]: line for line in lines}
    assert "Fee for a late delivery" in rows["Formula: late_fee"]
    assert "  Given: one of buyer, seller  " in rows["side"]
    assert "  Still to pay: fee - paid  " in rows["due"]
    shown = json.loads(cspec("show", "GUAR", "2021-04", *SAMPLE_SPECS, "--format", "json").stdout)
    assert [term["clause"] for term in shown["terms"]].count("formula.late_fee") == 1
