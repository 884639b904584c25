"""The table of `cspec run` leads each row with its identifier, verdict and reason."""

import re

import pytest

from cspec.diagnostics.terminal import display_width
from cspec.tools.cli import run_output, run_table
from support import FIRST_HAND, ROOT, cspec

SAMPLES = ROOT / "samples"
SPECS = ("--specs", FIRST_HAND, "--specs", SAMPLES / "formulas")
CHANA = ("--set", "ticker=CHANA", "--set", "month=2021-04")
OFF_LOT = "quantity 15 MT is not a whole number of lots of 10 MT"


def orders(text, *flags):
    return cspec("run", "orders", "-", *SPECS, *flags, stdin=text)


def leads(result, count):
    """The first cells of the heading and of each row."""
    lines = [line for line in result.stdout.splitlines() if re.match(r"[^-* ]", line)]
    return [re.split(r"  +", line)[:count] for line in lines]


@pytest.mark.parametrize("width", [0, 80, 132])
@pytest.mark.parametrize(
    ("file", "headings", "row"),
    [
        ("assess", "receipt", "W-103 +FAILS +Moisture: 6.75% is above the maximum of 6.5%"),
        ("orders", "order", "3 +FAILS +price 1500.25 is not a multiple of the tick"),
        ("positions", "account +row", "C-17 +2 +FAILS +the position of 95000 MT is above"),
        ("book", "account +ticker +on", "C1 +CHANA +2021-04-15 +FAILS +the near-month position"),
        ("margins", "account +row", "M-02 +4 +ok +(amount: )?107500.00"),
        ("deliveries", "receipt", "W-104 +FAILS +the net weight of 9.7 MT is outside"),
        ("outbound", "receipt", "B-8 +FAILS +Damaged, immature or shrivelled grains"),
        ("settlement", "ticker +month", "RMSEED +2021-04 +ok +(price: )?6060.35"),
        ("master", "ticker +expiry +row", "RMSEED +2021-05-19 +4 +FAILS +the 2021-05 contract"),
        ("formulas/late_fee", "member", "Asha Traders +ok +(days_late: )?3"),
    ],
)
def test_every_job(file, headings, row, width, monkeypatch):
    monkeypatch.setenv("COLUMNS", str(width))
    result = cspec("run", file.split("/")[-1], SAMPLES / f"{file}.csv", *SPECS)
    assert re.match(f"{headings} +verdict ", result.stdout)
    assert re.search(f"(?m)^{row}", result.stdout)
    assert not width or max(map(display_width, result.output.splitlines())) <= width


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("desk,price,quantity,Order No.\nA,5000,10,71\nB,5000,15,72", ["Order No.", "71", "72"]),
        ("price,quantity,who\n5000,10,Asha\n5000,15,Ravi", ["who", "Asha", "Ravi"]),
        ("price,quantity,fee\n5000,10,12\n\n5000,15,14", ["row", "2", "4"]),
    ],
)
def test_the_identifier_is_the_users_own_or_else_the_rows_number(table, expected):
    verdicts = ["verdict", "ok*", "FAILS"]
    assert leads(orders(table, *CHANA), 2) == list(map(list, zip(expected, verdicts, strict=True)))


def test_a_bad_row_gives_its_error_as_the_reason():
    result = orders("id,price,quantity\nA,abc,10\nB,,\n", *CHANA)
    assert leads(result, 3)[1:] == [
        ["A", "BAD", "row 2, column `price`: `abc` is not a number"],
        ["B", "BAD", "row 3, columns `price`, `quantity`: they are empty"],
    ]


def test_long_wide_and_unprintable_cells_fit(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    names = ["漢" * 20, "x" * 200, "a\x1b[2Jb", '"two\nlines"', "A", "B"]
    rows = "".join(f"{name},5000,15,{'n' * 300}\n" for name in names)
    result = orders(f"id,price,quantity,{'h' * 90}\n{rows}", *CHANA)
    assert max(map(display_width, result.output.splitlines())) <= 80
    assert "\x1b" not in result.output
    assert result.stdout.count(OFF_LOT) == len(names)


@pytest.mark.parametrize("width", [0, 80])
def test_a_large_file_gives_the_same_table_in_columns(width, monkeypatch, tmp_path):
    monkeypatch.setenv("COLUMNS", str(width))
    monkeypatch.setattr(run_table, "_ROWS_LOOKED_AT", 10)
    fine = "CHANA,2021-04,5000,10\n" * 1000
    file = tmp_path / "orders.csv"
    file.write_text(f"ticker,month,price,quantity\n{fine}\nTotal,,,200\nCHANA,2021-04,5000,15\n")
    by_row = cspec("run", "orders", file, *SPECS)
    monkeypatch.setattr(run_output, "LEAST_ROWS_FOR_COLUMNS", 0)
    assert cspec("run", "orders", file, *SPECS).output == by_row.output
    assert re.search("(?m)^CHANA +2021-04 +1004 +FAILS +quantity 15 MT", by_row.stdout)


def test_csv_keeps_its_columns():
    heading = orders("price,quantity,id\n5000,15,A", *CHANA, "--format=csv").stdout.split("\n")[0]
    assert heading == (
        "price,quantity,id,ticker,month,ok,lower,upper,percent,halted,"
        "violations,version,error,messages,unchecked"
    )


@pytest.mark.parametrize(
    ("headings", "note"),
    [
        ("price,quantity", None),
        ("price (INR/quintal),quantity (MT)", None),
        ("price,Qty", "`Qty` as quantity"),
        ("price,quantity (kg)", "`quantity (kg)` as quantity (converted from kg)"),
    ],
)
def test_the_summary_names_only_renamed_columns(headings, note):
    summary = orders(f"{headings}\n5000,10", *CHANA).stderr
    assert re.findall("columns read: (.*)", summary) == ([note] if note else [])
