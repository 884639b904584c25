"""An instant becomes a day or a month only in the exchange's zone. IST is 5:30 ahead of UTC."""

import csv
import io
import json
from datetime import UTC, date, datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import ncdex
from cspec.tools.cli import run_output
from support import FIRST_HAND, cspec

TIMES = Path(__file__).parent / "files" / "times"
ORDER = {"ticker": "RMSEED", "month": "2021-04", "price": 5000, "quantity": 10}
IST = ZoneInfo("Asia/Kolkata")


@pytest.fixture(params=["by rows", "in columns"])
def orders(request, tmp_path, monkeypatch):
    """Judges a file's bytes, and gives each row's violations or error, and the whole result."""
    monkeypatch.setattr(run_output, "has_tables_extra", lambda: request.param == "in columns")
    monkeypatch.setattr(run_output, "LEAST_ROWS_FOR_COLUMNS", 0)

    def run(content):
        (tmp_path / "in").write_bytes(content)
        done = cspec("run", "orders", tmp_path / "in", "--specs", FIRST_HAND, "--format", "csv")
        done.rows = list(csv.DictReader(io.StringIO(done.stdout)))
        return [row["error"] or row["violations"] for row in done.rows], done

    return run


def as_csv(*rows):
    lines = [rows[0], *(row.values() for row in rows)]
    return "".join(",".join(map(str, line)) + "\n" for line in lines).encode()


def as_parquet(times, **options):
    held = io.BytesIO()
    pq.write_table(pa.Table.from_pylist([ORDER | {"at": at} for at in times]), held, **options)
    return held.getvalue()


def has_time_unchecked(done):
    return ["time" in row["unchecked"].split() for row in done.rows]


@pytest.mark.parametrize(
    ("name", "violations"),
    [
        ("spark-orders.parquet", ["", "closed"]),
        ("zoned-month.csv", [""]),
        ("zoned-month.parquet", [""]),
        ("midnights.parquet", ["", ""]),
    ],
)
def test_the_files_that_were_misread(orders, name, violations):
    found, done = orders((TIMES / name).read_bytes())
    assert found == violations
    assert "INT96" not in done.stderr


def test_another_writers_int96_is_exchange_time_with_a_warning(orders):
    times = [datetime(2021, 3, 15, 5), datetime(2021, 3, 15, 12)]
    found, done = orders(as_parquet(times, use_deprecated_int96_timestamps=True))
    assert found == ["closed", ""]
    assert "the column `at` is INT96" in done.stderr


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("month", "2021-04-30T18:30:00Z"),
        ("month", "2021-04-30 14:30:00-04:00"),
        ("month", "2021-04-30 18:30:00 UTC"),
        ("month", "30-Apr-2021 6:30 PM GMT"),
        ("month", "2021-06-01T02:00:00+09:00"),
        ("month (UTC)", "2021-04-30 18:30"),
        ("expiry", "2021-05-19T18:30:00Z"),
    ],
)
def test_an_instant_names_the_exchanges_month(orders, heading, cell):
    order = {"ticker": "RMSEED", heading: cell, "price": 5000, "quantity": 10}
    found, _ = orders(as_csv(order | {"at": "2021-05-20"}, order | {"at": "2021-05-21"}))
    assert found == ["", "expired"]


def test_json_lines_and_the_api_agree_on_the_month(orders):
    month = datetime(2021, 4, 30, 18, 30, tzinfo=UTC)
    order = ORDER | {"month": month.isoformat(), "at": "2021-05-03"}
    assert orders(json.dumps(order).encode())[0] == [""]
    assert ncdex.futures("RMSEED", month, on=month).month == "2021-05"


@pytest.mark.parametrize("hit", ["2021-03-15 05:00", "05:00"])
def test_hits_are_in_the_zone_of_their_heading(orders, hit):
    order = ORDER | {"base_price": 5000, "hits (UTC)": hit}
    _, done = orders(as_csv(*(order | {"at": f"2021-03-15 {at}"} for at in ("10:35", "10:50"))))
    # The hit is at 10:30, and the band of 3% widens by 1% 15 minutes later.
    assert [row["percent"] for row in done.rows] == ["3", "4"]


@pytest.mark.parametrize("zone", [None, IST])
def test_a_typed_column_of_midnights_holds_dates(orders, zone):
    sunday, monday = (datetime(2021, 3, day, tzinfo=zone) for day in (14, 15))
    found, done = orders(as_parquet([monday, None, sunday]))
    assert found == ["", "", "closed"]
    assert has_time_unchecked(done)[0]


def test_midnight_is_a_time_among_other_times_and_in_text(orders):
    midnight = datetime(2021, 3, 15)
    assert orders(as_parquet([midnight, midnight.replace(hour=11)]))[0] == ["closed", ""]
    assert orders(as_parquet([str(midnight)]))[0] == ["closed"]
    assert orders(as_csv(ORDER | {"at": midnight}))[0] == ["closed"]
    assert orders(as_parquet([date(2021, 3, 15)]))[0] == [""]


def test_a_midnight_elsewhere_is_an_instant(orders):
    # In India, midnight in UTC is 05:30, and midnight in Los Angeles is 12:30.
    assert orders(as_parquet([datetime(2021, 3, 15, tzinfo=UTC)]))[0] == ["closed"]
    found, done = orders(
        as_parquet([datetime(2021, 3, 15, tzinfo=ZoneInfo("America/Los_Angeles"))])
    )
    assert (found, has_time_unchecked(done)) == ([""], [False])


def test_the_summary_says_why_midnights_are_dates(orders):
    _, done = orders((TIMES / "midnights.parquet").read_bytes())
    assert has_time_unchecked(done) == [True, True]
    assert "the column `Date` has only midnights, so it is read as dates" in done.stderr


@pytest.mark.parametrize(("hour", "violations"), [(0, ["", ""]), (11, ["closed", ""])])
def test_a_workbooks_column_of_midnights_holds_dates(orders, hour, violations):
    book, held = openpyxl.Workbook(), io.BytesIO()
    book.active.append([*ORDER, "at"])
    for at in datetime(2021, 3, 15), datetime(2021, 3, 16, hour):
        book.active.append([*ORDER.values(), at])
    book.save(held)
    found, done = orders(held.getvalue())
    assert found == violations
    assert ("only midnights" in done.stderr) == (hour == 0)


def test_a_masters_expiry_is_the_exchanges_day(judge):
    (row,) = judge("master", "ticker,expiry\nRMSEED,2021-04-19T18:30:00Z\n").rows
    assert (row["month"], row["violations"]) == ("2021-04", [])


def test_an_instant_on_the_command_line_is_read_by_the_exchanges_clock():
    shown = cspec("show", "CHANA", "2021-04-30T18:30:00Z", "--specs", FIRST_HAND)
    assert shown.stdout.startswith("NCDEX CHANA May 2021 futures")
    days = "--from", "2021-04-21T19:00Z", "--to", "2021-04-21"
    assert "before --from 2021-04-22" in cspec("calendar", *days, "--specs", FIRST_HAND).stderr
