"""`cspec run book` gives the right results for files that are easy to miscount."""

from pathlib import Path

import pytest

from support import ROOT

FILES = Path(__file__).parent / "files/book"
HEADING = "account,ticker,month,on,side,position\n"


def results(judged):
    return [
        (row["account"], str(row["position"]), [each["code"] for each in row["violations"]])
        for row in judged.rows
    ]


@pytest.mark.parametrize(
    ("name", "flags", "expected"),
    [
        (
            "expired-holding.csv",
            ("--specs", ROOT / "samples/directives"),
            [("A", "9000", ["overall"]), ("B", "9000", ["expired", "overall"])],
        ),
        ("side-column.csv", (), [("A", "20000", []), ("B", "0", [])]),
        ("calls-and-puts.csv", (), [("A", "100000", ["overall"]), ("B", "50000", [])]),
        (
            "other-commodity.csv",
            (),
            [("C1", "30000", ["overall"]), ("C1", "None", []), ("C2", "10", [])],
        ),
        ("lots.csv", ("--column", "position=Net Qty (lots)"), [("A", "30000", ["overall"])]),
        ("lots.csv", ("--column", "position=Net Qty (quintal)"), [("A", "300", [])]),
        ("carriage-return.xlsx", (), [("C1", "40000", ["overall"])]),
    ],
)
def test_a_file(judge, name, flags, expected):
    found = results(judge("book", (FILES / name).read_bytes(), *flags))
    assert [(account.strip(), *rest) for account, *rest in found] == expected


def test_a_column_of_lot_sizes_gives_a_warning(judge):
    assert "Net Qty (lots)" in judge("book", (FILES / "lots.csv").read_bytes()).stderr


def test_a_side_that_contradicts_the_sign_is_a_bad_row(judge):
    [row] = judge("book", f"{HEADING}A,CHANA,2021-05,2021-03-15,long,-10\n").rows
    assert "below zero" in row["error"]


def test_a_misspelt_ticker_withholds_only_its_own_accounts_verdict(judge):
    held = ("A", "CHANA"), ("A", "CHANNA"), ("B", "CHANA")
    rows = "".join(f"{account},{ticker},2021-05,2021-03-15,long,10\n" for account, ticker in held)
    assert [row["ok"] for row in judge("book", HEADING + rows).rows] == [False, False, True]
