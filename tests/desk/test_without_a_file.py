"""With no file, `cspec run` judges the one row of `--set`, or writes a blank sheet."""

import csv
import json
import re
import shlex
import sys

import pytest
from openpyxl import load_workbook

from cspec.runtime.questions import all_jobs
from support import EXCHANGE, FIRST_HAND, ROOT, contract, cspec, write_files

SAMPLES = ROOT / "samples"
SPECS = ("--specs", FIRST_HAND, "--specs", SAMPLES / "formulas")
JOBS = [*all_jobs(), "late_fee"]
CHANA = {"ticker": "CHANA", "month": "2021-04"}


def run(job, *flags, specs=SPECS, **values):
    sets = [f"--set={field}={value}" for field, value in values.items()]
    return cspec("run", job, *specs, *flags, *sets)


def first_sample_row(job):
    file = SAMPLES / (f"{job}.csv" if job in all_jobs() else f"formulas/{job}.csv")
    row = next(csv.DictReader(file.read_text("utf-8").splitlines()))
    own = {"receipt", "order", "member"} | ({"account"} if job != "book" else set())
    return {field: cell for field, cell in row.items() if cell and field not in own}


def answer(result, cells):
    [row] = json.loads(result.stdout)
    return {name: value for name, value in row.items() if name not in cells}


def test_one_row_leads_with_its_verdict():
    result = run("orders", **CHANA, price=5000, quantity=15)
    assert result.stdout.splitlines() == [
        "FAILS  quantity 15 MT is not a whole number of lots of 10 MT",
        "unchecked: time price_band",
        "ticker: CHANA  month: 2021-04  price: 5000  quantity: 15",
        "version: NCDEX/TRADING-054/2020, Annexure III  violations: lot",
    ]
    assert result.exit_code == 1


@pytest.mark.parametrize(("flags", "code"), [((), 0), (("--strict",), 1)])
def test_one_row_that_is_not_fully_checked(flags, code):
    result = run("orders", *flags, **CHANA, price=5000, quantity=10)
    assert (result.stdout.split("\n")[0], result.exit_code) == ("ok, but not fully checked", code)


@pytest.mark.parametrize("job", JOBS)
def test_one_row_gets_the_answer_of_a_file_of_that_row(job, tmp_path, monkeypatch):
    row, file = first_sample_row(job), tmp_path / "in.csv"
    file.write_text(f"{','.join(row)}\n{','.join(row.values())}\n")
    alone, of_file = run(job, "--format=json", **row), run(job, file, "--format=json")
    assert (alone.stdout, alone.exit_code) == (of_file.stdout, of_file.exit_code)
    monkeypatch.setenv("COLUMNS", "80")
    shown = run(job, **row)
    assert shown.stdout.startswith("FAILS  " if alone.exit_code else "ok")
    assert max(map(len, shown.output.splitlines())) <= 80


@pytest.mark.parametrize(
    ("job", "values", "error"),
    [
        ("orders", CHANA | {"price": 1}, "missing `quantity`; give --set quantity=VALUE"),
        ("settlement", CHANA, "missing `date`, `spot`; give each with --set FIELD=VALUE"),
        ("assess", CHANA | {"moisture": 9}, "missing `foreign_matter`, `mineral_matter`, "),
        ("orders", CHANA | {"price": "x", "quantity": 1}, "--set price: `x` is not a number"),
        ("master", {"ticker": "ZZ", "expiry": "2021-04-20"}, "the sources have no `ZZ`"),
    ],
)
def test_one_bad_row_gets_an_error_and_no_verdict(job, values, error):
    result = run(job, **values)
    assert error in result.stderr
    assert (result.stdout, result.exit_code) == ("", 1)


@pytest.mark.parametrize(
    ("job", "flags", "error"),
    [
        ("orders", [], "give a FILE to judge, or the fields of one row"),
        ("orders", ["--set=price=1", "--sheet=A"], "--sheet says how to read a FILE"),
        ("orders", ["--template", "-"], "--template reads no FILE"),
        ("assess", ["--template"], "name the contract"),
        ("assess", ["--template", "--set=ticker=CHANA"], "name the contract"),
    ],
)
def test_wrong_uses(job, flags, error):
    result = run(job, *flags)
    assert error in result.stderr
    assert (result.stdout, result.exit_code) == ("", 2)


def test_a_template_has_the_contracts_units():
    assert run("margins", "--template", **CHANA).stdout == (
        "id,ticker,month,on,price (INR/quintal),quantity (MT)\n,CHANA,2021-04,,,\n"
    )


@pytest.mark.parametrize("job", JOBS)
def test_a_filled_template_is_read_with_no_renaming(job, tmp_path):
    row, file = first_sample_row(job), tmp_path / "sheet.csv"
    named = {field: row[field] for field in ("ticker", "month") if field in row}
    assert run(job, "--template", "-o", file, **named).exit_code == 0
    [blank] = csv.DictReader(file.read_text().splitlines())
    filled = {name: cell or row.get(name.split(" (")[0], "") for name, cell in blank.items()}
    file.write_text(f"{','.join(filled)}\n{','.join(filled.values())}\n")
    result, cells = run(job, file, "--format=json"), {*row, *filled, "input_position"}
    assert answer(result, cells) == answer(run(job, "--format=json", **row), cells)
    assert "columns read" not in result.stderr


@pytest.mark.parametrize("job", all_jobs())
def test_each_job_has_a_template_for_terms_that_changed_in_mid_life(job):
    result = run(job, "--template", **CHANA)
    assert next(csv.DictReader(result.stdout.splitlines()))["ticker"] == "CHANA"


def test_a_workbook_is_filled_in_and_never_overwritten(tmp_path):
    file = tmp_path / "sheet.xlsx"
    run("margins", "--template", "-o", file, **CHANA)
    book = load_workbook(file)
    book.active["D2"], book.active["E2"], book.active["F2"] = "2021-04-05", 5000, 10
    book.save(file)
    assert run("margins", "--template", "-o", file, **CHANA).exit_code == 2
    # 12% of 100 quintals at Rs 5,000.
    assert json.loads(run("margins", file, "--format=json").stdout)[0]["amount"] == "60000.00"


def test_a_terminal_gets_a_list_of_the_columns(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setattr("click.testing._NamedTextIOWrapper.isatty", lambda self: self is sys.stdout)
    lines = run("outbound", "--template", **CHANA).output.splitlines()
    assert ["retest_moisture", "(%)", "yes"] in [line.split() for line in lines]
    assert max(map(len, lines)) <= 80


@pytest.fixture
def rice(tmp_path):
    def specs(clauses=""):
        terms = contract(f"  trading_unit: 10 MT\n  tick: Rs 1/quintal\n{clauses}")
        write_files(tmp_path, {"x.cspec": EXCHANGE, "rice.cspec": terms})
        return "--specs", tmp_path

    return specs


@pytest.mark.parametrize("name", ["id", "month", "ticker", "on", "kind", "exchange", "ok"])
def test_a_formulas_input_may_have_the_name_of_a_column_of_ours(name, rice, tmp_path):
    specs = rice(f"formula fee {{\ngiven {{\n{name}: number\n}}\ntwice: {name} × 2\n}}\n")
    named, file = {"ticker": "RICE", "month": "2021-04"}, tmp_path / "sheet.csv"
    file.write_text(run("fee", "--template", specs=specs, **named).stdout.strip() + "7")
    result = run("fee", file, "--format=json", specs=specs)
    assert json.loads(result.stdout)[0]["twice"] == "14"
    assert "columns read" not in result.stderr
    assert "twice: 14" in run("fee", specs=specs, **named, **{f"input_{name}": 7}).stdout


@pytest.mark.parametrize("job", ["assess", "margins", "settlement", "book"])
def test_a_contract_that_cannot_answer_gets_no_template(job, rice):
    result = run(job, "--template", specs=rice(), ticker="RICE", month="2021-04")
    assert f"so it cannot answer `{job}`" in result.stderr
    assert (result.stdout, result.exit_code) == ("", 1)


def test_the_manual_shows_what_its_commands_print(tmp_path, monkeypatch):
    page = (ROOT / "docs/desk.md").read_text("utf-8")
    examples = re.findall(r"(?s)```console\n\$ cspec (.*?[^\\])\n(.*?)```", page)
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.chdir(tmp_path)
    assert examples
    for command, shown in examples:
        words = shlex.split(command.replace("\\\n", ""))
        words = [ROOT / word if word.startswith("samples/") else word for word in words]
        result = cspec(*words, *SPECS)
        assert result.stdout + result.stderr == shown


def test_a_masters_line_to_paste_is_not_wrapped(monkeypatch):
    monkeypatch.setenv("COLUMNS", "60")
    values = "--set", "ticker=RMSEED", "--set", "expiry=2021-05-19"
    said = cspec("run", "master", *values, "--specs", FIRST_HAND).stderr
    line = '    moved_expiries { May 2021: 2021-05-19 because "As in the contract master." }'
    assert line in said.splitlines()
