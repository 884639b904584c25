"""On a real local session."""

import shutil
import sys
from datetime import UTC, datetime
from random import Random

import polars as pl
import pytest

import ncdex
from ncdex import tables
from table_rows import Rows

pytestmark = pytest.mark.clients
sql = pytest.importorskip("pyspark.sql", reason="pyspark is not installed; `.ci/run` installs it")
if not shutil.which("java"):
    pytest.skip("Java is not installed; `.ci/run` installs it", allow_module_level=True)


ORDER = {"ticker": "RMSEED", "month": "2021-04", "price": 5000, "quantity": 10}


@pytest.fixture(scope="module")
def spark(tmp_path_factory):
    settings = {"spark.driver.host": "127.0.0.1", "spark.ui.enabled": "false"}
    settings["spark.ui.showConsoleProgress"] = "false"
    settings["spark.sql.warehouse.dir"] = str(tmp_path_factory.mktemp("warehouse"))
    settings |= {"spark.sql.session.timeZone": "America/New_York"}
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
        patch.setenv("PYSPARK_PYTHON", sys.executable)
        with sql.SparkSession.builder.master("local[2]").config(map=settings).getOrCreate() as own:
            yield own


def test_workers_give_the_same_answers_lazily(spark):
    jobs = spark.sparkContext.statusTracker().getJobIdsForGroup
    before = jobs()
    rows = Rows(Random(2), 0.01).of("deliveries", ncdex, 500)
    local = pl.DataFrame(rows, infer_schema_length=None).drop("variety").with_row_index("ok")
    local = local.with_columns(pl.col("ok").cast(pl.Int64))
    judged = tables.deliveries(spark.createDataFrame(local.to_arrow()).repartition(3))
    assert isinstance(judged, sql.DataFrame)
    assert jobs() == before
    found = pl.DataFrame(judged.toArrow()).sort("input_ok")
    assert found.equals(tables.deliveries(local))
    assert found["amount"].count() > 20

    times = [[datetime(2021, 4, 15, 11, minute, tzinfo=UTC)] for minute in (29, 30)]
    orders = tables.orders(spark.createDataFrame(times, "at timestamp"), **ORDER)
    assert [row.violations for row in orders.collect()] == ["", "closed"]


@pytest.mark.parametrize("has_arrow_udf", [True, False])
def test_any_name_passes(spark, monkeypatch, has_arrow_udf):
    if not has_arrow_udf:
        monkeypatch.delattr(sql.functions, "arrow_udf", raising=False)
    names = ["Ref. No", "x", "x", "a`b", "OK", "input_ok", "", "answer", "price"]
    frame = spark.sql("select 1, 2, 3, 4, 5, 6, 7, 8, 5000.5").toDF(*names)
    judged = tables.orders(frame, ticker="RMSEED", month="2021-04", quantity=10)
    assert judged.columns[:10] == [*names[:4], "input_OK_2", *names[5:], "ok"]
    (row,) = judged.where("not ok").collect()
    assert (row[:8], row.violations) == ((1, 2, 3, 4, 5, 6, 7, 8), "tick")


def test_columns_that_arrow_cannot_hold_pass_and_no_rows_do(spark):
    frame = spark.sql("select interval 1 year a, named_struct('x', 1, 'x', 2) b, null c, map(1, 2)")
    judged = tables.orders(frame, **ORDER)
    assert judged.dtypes[:4] == frame.dtypes
    assert judged.selectExpr("a = interval 1 year", "string(b)", "ok").collect() == [
        (True, "{1, 2}", True)
    ]
    assert tables.orders(frame.selectExpr("now() at").limit(0), **ORDER).collect() == []


@pytest.mark.parametrize(("kind", "zone"), [("timestamp_ntz", ""), ("timestamp", "+05:30")])
def test_midnights_are_judged_over_the_whole_column(spark, kind, zone):
    def judged(last):
        at = f"if(id = 0, {kind} '2021-03-15 00:00:00{zone}', {kind} '2021-03-16 {last}:00{zone}')"
        found = tables.orders(spark.range(2, numPartitions=2).selectExpr(f"{at} at"), **ORDER)
        return [(row.violations, row.unchecked) for row in found.collect()]

    assert judged("00:00") == [("", "time price_band")] * 2
    assert judged("10:30") == [("closed", "price_band"), ("", "price_band")]


def test_instants_in_a_frame_and_in_the_folder_that_it_writes(spark, tmp_path):
    frame = spark.sql(
        "select 'RMSEED' ticker, timestamp '2021-03-31 18:30:00Z' month,"
        " timestamp '2021-04-15 04:50:00Z' at, array(timestamp '2021-04-15 04:30:00Z') hits"
    )
    order = {"price": 5200, "quantity": 10, "base_price": 5000}
    assert tables.orders(frame, **order).select("ok", "percent").collect() == [(True, 4)]
    frame.write.partitionBy("ticker").parquet(str(tmp_path / "orders"))
    (row,) = tables.orders(tmp_path / "orders", **order).to_pylist()
    assert (row["ticker"], row["ok"], row["percent"]) == ("RMSEED", True, 4)
