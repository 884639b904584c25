"""Every kind of table, with instants, midnights, no rows, and columns that no job reads."""

from datetime import UTC, date, datetime
from decimal import Decimal
from importlib import import_module
from random import Random
from zoneinfo import ZoneInfo

import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import ncdex
from ncdex import tables
from support import contract, package
from table_rows import Rows

APRIL = {"ticker": "RMSEED", "month": "2021-04"}
ORDER = APRIL | {"price": 5000, "quantity": 10}
INDIA, NEW_YORK = ZoneInfo("Asia/Kolkata"), ZoneInfo("America/New_York")
JOBS = ["assess", "deliveries", "margins", "orders", "outbound", "positions"]


class Stream:
    """Has nothing but the Arrow stream protocol, as the result of a database query may."""

    def __init__(self, columns):
        self.__arrow_c_stream__ = pa.table(columns).__arrow_c_stream__


KINDS = {
    "polars": pl.DataFrame,
    "lazy": pl.LazyFrame,
    "pandas": pd.DataFrame,
    "pandas objects": lambda columns: pd.DataFrame(columns, dtype=object),
    "arrow": pa.table,
    "reader": lambda columns: pa.table(columns).to_reader(),
    "stream": Stream,
}
every_kind = pytest.mark.parametrize("make", KINDS.values(), ids=KINDS)


def cells(judged, *names):
    judged = judged.collect() if isinstance(judged, pl.LazyFrame) else judged
    return list(zip(*(pl.Series(judged[name]).to_list() for name in names), strict=True))


def without(keywords, *names):
    return {name: value for name, value in keywords.items() if name not in names}


@every_kind
@pytest.mark.parametrize("zone", [INDIA, NEW_YORK])
def test_an_instant_has_the_month_and_day_of_the_exchange(make, zone):
    def instant(*parts):
        return datetime(2021, *parts, tzinfo=INDIA).astimezone(zone)

    columns = {"month": [instant(4, 1)], "at": [instant(4, 15, 10, 20)]}
    keywords = {"ticker": "RMSEED", "price": 5200, "base_price": 5000, "quantity": 10}
    judged = tables.orders(make(columns | {"hits": [[instant(4, 15, 10)]]}), **keywords)
    assert cells(judged, "ok", "percent") == [(True, 4)]
    # The near month begins on 1 April, which is 31 March further west.
    columns = {"on": [instant(3, 31, 23), instant(4, 1, 1)]}
    held = {"participant": "client", "position": 50_000, "near_month_position": 50_000}
    judged = tables.positions(make(columns), **APRIL, **held)
    assert cells(judged, "violations") == [("",), ("near_month",)]


@every_kind
def test_an_instant_is_a_formulas_date_at_the_exchange(make):
    demo = package(contract("formula sample {\ngiven {\ntoday: date\n}\nsame: today\n}"))
    frame = make({"today": [datetime(2021, 3, 31, 19, tzinfo=UTC)]})
    own = import_module(f"{demo.__name__}.tables")
    judged = own.formula("sample", frame, ticker="RICE", month="2021-04")
    assert cells(judged, "same") == [(date(2021, 4, 1),)]


@every_kind
@pytest.mark.parametrize("zone", [None, INDIA])
def test_a_column_of_midnights_holds_dates(make, zone):
    def judged(*times):
        return cells(tables.orders(make({"at": list(times)}), **ORDER), "violations", "unchecked")

    monday, sunday = (datetime(2021, 3, day, tzinfo=zone) for day in (15, 14))
    unchecked, closed = ("", "time price_band"), ("closed", "price_band")
    assert judged(monday, None, sunday) == [unchecked, unchecked, closed]
    assert judged(monday, monday.replace(second=1)) == [closed, closed]


@pytest.mark.parametrize("at", ["2021-03-15T00:00", datetime(2021, 3, 15, tzinfo=UTC)])
def test_text_and_a_midnight_elsewhere_are_times(at):
    assert cells(tables.orders(pl.DataFrame({"at": [at]}), **ORDER), "violations") == [("closed",)]


def test_a_lazy_frame_stays_lazy_and_a_filter_changes_no_answer():
    frame = pl.LazyFrame({"at": [datetime(2021, 3, 15), datetime(2021, 3, 15, 11)], "ok": [1, 2]})
    judged = tables.orders(frame, **ORDER)
    assert judged.collect_schema() == judged.collect().schema
    for first in judged.head(1), judged.filter(input_ok=1):
        assert first.select("violations").collect(engine="streaming").item() == "closed"


@pytest.mark.parametrize("job", JOBS)
def test_every_job_takes_categories_views_and_no_rows(job):
    margins = [ORDER | {"on": "2021-04-15"}, ORDER | {"ticker": "CHANA", "on": "2021-04-01"}]
    rows = margins if job == "margins" else Rows(Random(1), 0).of(job, ncdex, 4)
    frame = pl.DataFrame(rows)
    ask, answers = getattr(tables, job), ("ok", "violations", "unchecked", "error")
    expected = cells(ask(frame), *answers)
    coded = frame.with_columns(pl.col(pl.String).cast(pl.Categorical))
    coded = coded.with_columns(pl.col("ticker").cast(pl.Enum(frame["ticker"].unique())))
    for table in coded, coded.lazy(), pa.table(coded), pa.table(frame), Stream(coded):
        assert cells(ask(table), *answers) == expected
    names = ask(frame).columns
    for dtype in object, "str", "category", "float16", "Int64", "datetime64[ns, UTC]", "period[M]":
        empty = pd.DataFrame({name: pd.Series(dtype=dtype) for name in frame.columns})
        assert list(ask(empty).columns) == names
        assert ask(pa.table(empty)).shape == ask(empty).shape == (0, len(names))
    assert ask(coded.clear()).schema == ask(coded).schema


ODD = {
    "half": pa.array([1.5, None], pa.float16()),
    "nested": pa.array([{"a": [1]}, None]),
    "map": pa.array([[("a", 1)], []], pa.map_(pa.string(), pa.int8())),
    "wide": pa.array([Decimal(1), None], pa.decimal256(70, 2)),
    "bytes": pa.array([b"\xff", None], pa.binary_view()),
    "span": pa.array([(1, 2, 3), None], pa.month_day_nano_interval()),
    "far": pa.array([2**62, 0], pa.timestamp("s", "Nowhere/Else")),
    "runs": pa.RunEndEncodedArray.from_arrays([2], ["a"]),
}


def test_odd_columns_come_back_untouched():
    table = pa.table([*ODD.values(), ODD["half"]], [*ODD, "half"])
    for given in table, Stream(table):
        judged = tables.orders(given, **ORDER)
        assert judged.select(range(len(ODD) + 1)).equals(table)
        assert judged["ok"].to_pylist() == [True, True]
    frame = pd.DataFrame([[object(), 1j, {1}, 2]], columns=pd.Index([pd.NA, "x", "x", (1, 2)]))
    pd.testing.assert_frame_equal(tables.orders(frame, **ORDER).iloc[:, :4], frame)
    things = pl.DataFrame([pl.Series("^.*$", [print], pl.Object), pl.Series("*", [{"a": [1]}])])
    assert tables.orders(things, **ORDER).row(0)[:3] == (print, {"a": [1]}, True)


@pytest.mark.parametrize("odd", ODD)
@pytest.mark.parametrize("field", ["ticker", "month", "price", "at", "hits"])
def test_an_odd_column_that_is_read_makes_a_bad_row(odd, field):
    keywords = without(ORDER, field) | {"base_price": 5000}
    assert not tables.orders(pa.table({field: ODD[odd]}), **keywords)["ok"][0].as_py()


def write(path, table, **options):
    path.parent.mkdir(parents=True, exist_ok=True)
    pq.write_table(table, path, **options)


def test_a_folder_with_partitions_and_files_that_differ(tmp_path):
    first = pa.table({"price": [5000], "note": [1], "half": ODD["half"][:1]})
    write(tmp_path / "month=2021-04/reduces=true/desk=A%2FB/part-0", first)
    second = pa.table({"note": ["late"], "price": [5000.5]})
    write(tmp_path / "month=2021-05/reduces=__HIVE_DEFAULT_PARTITION__/a.parquet", second)
    write(tmp_path / "_temporary/a.parquet", second)
    for name in "_SUCCESS", ".part-0.crc":
        (tmp_path / name).touch()
    judged = tables.orders(str(tmp_path), ticker="RMSEED", quantity=10)
    assert judged.select(["month", "desk", "note", "violations", "error"]).to_pydict() == {
        "month": ["2021-04", "2021-05"],
        "desk": ["A/B", None],
        "note": [1, "late"],
        "violations": ["", "tick"],
        "error": [None, None],
    }


def test_monthly_periods_of_pandas_in_parquet(tmp_path):
    pd.DataFrame({"month": pd.PeriodIndex(["2021-04", None], freq="M")}).to_parquet(tmp_path / "a")
    assert cells(tables.orders(tmp_path, **without(ORDER, "month")), "ok") == [(True,), (False,)]


def test_int96_is_an_instant_if_spark_wrote_it(tmp_path):
    table = pa.table({"at": [datetime(2021, 3, 15, 5), datetime(2021, 3, 15, 12)]})
    sparks = table.replace_schema_metadata({"org.apache.spark.version": "4.0.0"})
    write(tmp_path / "spark", sparks, use_deprecated_int96_timestamps=True)
    assert cells(tables.orders(tmp_path / "spark", **ORDER), "ok") == [(True,), (False,)]
    write(tmp_path / "other", table, use_deprecated_int96_timestamps=True)
    with pytest.warns(UserWarning, match="the column at holds INT96"):
        assert cells(tables.orders(tmp_path / "other", **ORDER), "ok") == [(False,), (True,)]


def test_a_path_that_is_not_parquet_is_named(tmp_path):
    def refusal(path):
        with pytest.raises(ncdex.InvalidInput) as caught:
            tables.orders(path, **ORDER)
        return str(caught.value)

    assert refusal(tmp_path) == f"the folder {tmp_path} has no Parquet files"
    assert refusal(tmp_path / "a").endswith(
        "a cannot be read as Parquet: No such file or directory"
    )
    (tmp_path / "notes.txt").write_text("not a table")
    assert refusal(tmp_path).startswith(f"{tmp_path / 'notes.txt'} cannot be read as Parquet")
