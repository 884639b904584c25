"""`tables` and `cspec run` give the scalar answers for margins, expressions, nights and years."""

import csv
import random
from datetime import date, datetime, timedelta
from decimal import Decimal
from importlib import import_module

import polars as pl
import pytest

from cspec.tools.cli.run_output import LEAST_ROWS_FOR_COLUMNS
from cspec.tools.desk import in_columns
from support import broken, cspec
from third_release_sources import FROZEN, frozen_package

COUNT = 400


def a_margin(pick):
    ticker, prices = pick([("GUAR", [5000, 5000.01, 4321.5]), ("CRUDE", [6000, 12000, 0, -2884])])
    on = date(2026, 6, 5) + timedelta(pick(range(32)))
    row = {"ticker": ticker, "month": pick(["2026-06", "2026-08"]), "on": on}
    return row | {"price": float(pick(prices)), "quantity": pick([5, -5, 100, -250, 0])}


def a_lot(pick):
    guar = {
        "moisture": pick([7, 9.25, 10.5]),
        "whitish": pick([89.9, 90, 92.35, 95, 97.99, 98]),
        "foreign_matter": pick([0.5, 2.2, 2.8]),
        "damaged": pick([0, 1.8]),
    }
    gold = {"purity": pick([994, 995, 999, 999.9]), "days_in_vault": pick([0, 121, 150])}
    ticker, own = pick([("GUAR", guar), ("GOLD", gold)])
    return {"ticker": ticker, "month": "2026-08"} | dict.fromkeys(guar | gold) | own


def an_order(tickers, month, first, days):
    def make(pick):
        at = first + timedelta(pick(range(days)), minutes=pick(range(0, 1440, 15)) + pick([0, 14]))
        return {"ticker": pick(tickers), "month": month, "at": at, "price": 80000, "quantity": 5}

    return make


CASES = {
    "margins": ("margins", a_margin),
    "quality": ("assess", a_lot),
    "nights": ("orders", an_order(["CU", "DAY", "NIGHT"], "2026-09", datetime(2026, 6, 17), 30)),
    "listings": ("orders", an_order(["GOLD"], "2027-02", datetime(2026, 12, 24), 45)),
}
FIGURES = {"margins": ["amount"], "assess": ["price_adjustment", "price_differential"]}


def scalar(package, job, row):
    terms = package.futures(row["ticker"], row["month"], row.get("on") or row.get("at"))
    if job == "margins":
        return "", "", terms.margin(row["price"], row["quantity"], on=row["on"]).amount
    if job == "assess":
        verdict = terms.assess({key: row[key] for key in terms.measured_keys})
    else:
        verdict = terms.check_order(row["price"], row["quantity"], at=row["at"])
    figures = [getattr(verdict, name) for name in FIGURES.get(job, ())]
    return " ".join(broken(verdict)), " ".join(verdict.unchecked), *figures


def rows_and_answers(case):
    (job, make), pick = CASES[case], random.Random(1).choice
    rows = [make(pick) for _ in range(COUNT)]
    return job, rows, [scalar(frozen_package(case), job, row) for row in rows]


@pytest.mark.parametrize("case", CASES)
def test_tables_answers_in_columns(case, one_by_one):
    package, (job, rows, wanted) = frozen_package(case), rows_and_answers(case)
    tables, left = import_module(f"{package.__name__}.tables"), one_by_one(package)
    found = getattr(tables, job)(pl.DataFrame(rows, infer_schema_length=None))
    assert found.select("violations", "unchecked", *FIGURES.get(job, ())).rows() == wanted
    assert left == []


@pytest.mark.parametrize("copies", [1, LEAST_ROWS_FOR_COLUMNS // COUNT + 1])
@pytest.mark.parametrize("case", CASES)
def test_run_answers_small_and_large_files(case, copies, tmp_path, monkeypatch):
    (job, rows, wanted), path = rows_and_answers(case), tmp_path / "rows.csv"
    pl.DataFrame(rows * copies, infer_schema_length=None).write_csv(path, datetime_format="%F %R")
    left, judge = [], in_columns.judge

    def watched(*arguments):
        for result in judge(*arguments):
            left.append(result)
            yield result

    monkeypatch.setattr(in_columns, "judge", watched)
    result = cspec("run", job, path, "--specs", FROZEN / case, "--format", "csv")
    found = [
        (
            row["violations"],
            row["unchecked"],
            *(Decimal(row[name]) if row[name] else None for name in FIGURES.get(job, ())),
        )
        for row in csv.DictReader(result.stdout.splitlines())
    ]
    assert found == wanted * copies
    # Only the scalar rule writes an amount of zero, or a message that names the very time.
    assert [each for each in left if each.figures != (0,) and "closed" not in broken(each)] == []
