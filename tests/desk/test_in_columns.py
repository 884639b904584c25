"""A large file is judged in columns, and gives the very bytes that row by row gives."""

import csv
import io
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from functools import cache
from random import Random

import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ncdex
from assays import RMSEED
from cspec.tools.cli import run_job, run_output
from cspec.tools.desk import in_columns
from cspec.tools.desk.readers import batches, delimited, formats
from support import FIRST_HAND, ROOT, cspec
from table_rows import FIGURES, Rows

SPECS = ("--specs", FIRST_HAND, "--specs", ROOT / "samples/formulas")
CELLS = ["", " ", "NA", "nil", "<0.5", "5%", "Rs 5,034", "1,250", "000", "007", "=1+1", "-", "-."]
CELLS += ["+91 98", "\tx", 'a"b', "a\nb", "a;b", "Total", "मूंग", "10.125", "10 MT", "1e2", "\0"]
LINES = ["", ",,,", "Total,,", '"', 'x,"never closed', "\ufeff", "a,b" * 99]
load = cache(run_job.load)


def both_ways(*arguments, batch_rows=60):
    """The output, the summary and the exit code, and how many rows were left to the scalar rule."""
    results, left, judge = [], [], in_columns.judge
    for least in 10**9, 0:
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(run_job, "load", load)
            patch.setattr(run_output, "LEAST_ROWS_FOR_COLUMNS", least)
            patch.setattr(in_columns, "judge", lambda *given: left.append(1) or judge(*given))
            for module in batches, delimited:
                patch.setattr(module, "BATCH_ROWS", batch_rows)
            done = cspec("run", *arguments, *SPECS)
            results.append((done.stdout_bytes.split(b"\n"), done.stderr, done.exit_code))
    assert results[1] == results[0]
    return results[0][1], len(left)


def as_csv(rows, random, oddness, **options):
    def text(value):
        if random.random() < oddness:
            return random.choice(CELLS)
        return "" if value is None else str(value)

    file = io.StringIO()
    writer = csv.writer(file, **options)
    writer.writerow(["note", *rows[0]])
    for row in rows:
        writer.writerow(
            map(text, ["Kota, Rajasthan" if "quoting" in options else "W1", *row.values()])
        )
        file.write(f"{random.choice(LINES)}\n" * (random.random() < oddness))
    return file.getvalue()


@pytest.mark.slow
@pytest.mark.parametrize("job", FIGURES)
def test_usual_rows(job, tmp_path):
    rows = Rows(Random(3), 0).of(job, ncdex, 600, most_contracts=8)
    (tmp_path / "in").write_text(as_csv(rows, Random(), 0))
    summary, left = both_ways(job, tmp_path / "in", "--format", "csv", batch_rows=300)
    assert summary.splitlines()[-1].startswith("600 rows")
    # An order outside the hours is worded by the scalar rule.
    assert left <= int(summary.split()[-2]) + (300 if job == "orders" else 60)


@pytest.mark.slow
@settings(max_examples=settings().max_examples // 2)
@given(
    job=st.sampled_from(list(FIGURES)),
    oddness=st.sampled_from([0.001, 0.01, 0.05]),
    dialect=st.sampled_from(
        [{}, {"quoting": csv.QUOTE_ALL}, {"quoting": 0, "delimiter": "\t"}, {"delimiter": ";"}]
    ),
    form=st.sampled_from(["csv", "csv", "tsv", "table"]),
    random=st.randoms(use_true_random=True),
)
def test_odd_cells_and_lines(job, oddness, dialect, form, random, tmp_path_factory):
    rows = Rows(random, oddness).of(job, ncdex, 200, most_contracts=2)
    file = tmp_path_factory.mktemp("odd") / "in"
    file.write_bytes(as_csv(rows, random, oddness, **dialect).encode())
    assert "rows: " in both_ways(job, file, "--format", form)[0]


def test_a_formula():
    summary, left = both_ways("late_fee", ROOT / "samples/formulas/late_fee.csv", "--format", "csv")
    assert (summary.endswith(" 0 bad\n"), left) == (True, 0)


LOTS = pa.table(
    {
        "ticker": ["RMSEED", "RMSEED", None, "RMSEED"],
        "month": [date(2021, 4, 20)] * 2 + [None, date(2021, 4, 1)],
        "on": [datetime(2021, 4, 1, 5, 0, 1, 5, tzinfo=UTC), None, None, None],
        **{key: [float(value)] * 2 + [None, float(value)] for key, value in RMSEED.items()},
        "moisture": pa.array([5.125, 7, None, float("nan")], pa.float32()),
        "ok": [[1, 2], [], None, [3]],
    }
)


def test_parquet_keeps_its_types(tmp_path):
    pq.write_table(LOTS, tmp_path / "in")
    done = cspec("run", "assess", tmp_path / "in", *SPECS, "-o", tmp_path / "out.parquet")
    assert done.stderr.endswith("3 rows: 1 ok, 1 with violations, 1 bad\n")
    found = pl.read_parquet(tmp_path / "out.parquet")
    assert found.schema["moisture"] == pl.Float32
    assert found.schema["weight_deduction"] == pl.Decimal(38, 12)
    assert found["input_ok", "ok", "weight_deduction", "violations", "error"].rows() == [
        ([1, 2], True, Decimal("0.125"), "", None),
        ([], False, None, "moisture", None),
        ([3], False, None, "", "row 4, column `moisture`: `NaN` is not a number"),
    ]
    lines = cspec("run", "assess", tmp_path / "in", *SPECS, "--format", "jsonl").stdout.split("\n")
    assert '"moisture": 5.125' in lines[0]
    assert '"moisture": "NaN"' in lines[2]


@pytest.mark.parametrize("job", ["orders", "deliveries", "book", "settlement"])
def test_any_job_writes_parquet(job, tmp_path):
    for name in "out.csv", "out.parquet":
        cspec("run", job, ROOT / f"samples/{job}.csv", *SPECS, "-o", tmp_path / name)
    found = pl.read_parquet(tmp_path / "out.parquet")
    expected = pl.read_csv(tmp_path / "out.csv", schema=found.schema)
    assert found.select(pl.exclude(pl.String)).equals(expected.select(pl.exclude(pl.String)))
    assert found["version"].equals(expected["version"])


def test_parquet_with_no_rows_or_cut_short(tmp_path):
    file, target = tmp_path / "in", tmp_path / "out.parquet"
    pq.write_table(LOTS.slice(0, 0), file)
    assert cspec("run", "assess", file, *SPECS, "-o", target).exit_code == 0
    assert pl.read_parquet(target).shape == (0, 19)
    pq.write_table(LOTS, file)
    file.write_bytes(file.read_bytes()[:-9])
    assert "it cannot be read as Parquet" in cspec("run", "assess", file, *SPECS).stderr


def test_without_the_extra(tmp_path, monkeypatch):
    monkeypatch.setattr(formats, "find_spec", lambda name: None)
    monkeypatch.setattr(run_output, "LEAST_ROWS_FOR_COLUMNS", 0)
    pq.write_table(LOTS, tmp_path / "in")
    lots = ROOT / "samples/assess.csv"
    assert "rows: " in cspec("run", "assess", lots, *SPECS).stderr
    for arguments in [tmp_path / "in"], [lots, "-o", tmp_path / "out.parquet"]:
        assert 'pip install ".[tables]"' in cspec("run", "assess", *arguments, *SPECS).stderr


def test_a_bad_row_is_not_worded_as_a_broken_one(tmp_path):
    row = "ZC,2026-07,2026-05-18,{},300000000\n"
    text = "ticker,month,on,participant,position\n" + row.format("client") + row.format("member")
    (tmp_path / "in").write_text(text)
    specs = ("--specs", ROOT / "samples/contracts")
    assert both_ways("positions", tmp_path / "in", *specs)[0].endswith("violations, 1 bad\n")


def test_parquet_of_rarer_types(tmp_path):
    far = [date.max, date.min, None, None]
    table = pa.table(
        {
            "ticker": pa.array(["RMSEED"] * 3 + ["Total"], pa.string_view()),
            "month": pa.array(pd.PeriodIndex(["2021-04"] * 3 + [None], freq="M")),
            "price": pa.array([5000.0] * 4, pa.float16()),
            "quantity": [10] * 4,
            "at": far,
            "reduces": [1.0, 0.0, None, None],
            "noted": pa.array([1618480800000 * 10**6, 0, None, 0], pa.timestamp("ms")),
            "took": [timedelta(hours=10)] * 4,
        }
    )
    pq.write_table(table, tmp_path / "in")
    for name in "out.csv", "out.parquet":
        cspec("run", "orders", tmp_path / "in", *SPECS, "-o", tmp_path / name)
    rows = [row[:9] for row in csv.reader((tmp_path / "out.csv").read_text().splitlines()[1:])]
    assert [row[4:] for row in rows] == [
        ["9999-12-31", "1", "out of range", "10:00:00", "false"],
        ["0001-01-01", "0", "1970-01-01 00:00:00", "10:00:00", "false"],
        ["", "", "", "10:00:00", "true"],
    ]
    assert pq.read_table(tmp_path / "out.parquet")["at"].to_pylist() == far[:3]
