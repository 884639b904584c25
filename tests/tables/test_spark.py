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


def test_workers_give_the_same_answers_lazily(monkeypatch, tmp_path):
    monkeypatch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
    monkeypatch.setenv("PYSPARK_PYTHON", sys.executable)
    settings = {"spark.driver.host": "127.0.0.1", "spark.ui.enabled": "false"}
    settings["spark.ui.showConsoleProgress"] = "false"
    settings |= {"spark.sql.warehouse.dir": str(tmp_path), "spark.sql.session.timeZone": "UTC"}
    with sql.SparkSession.builder.master("local[2]").config(map=settings).getOrCreate() as spark:
        rows = Rows(Random(2), 0.01).of("deliveries", ncdex, 500)
        local = pl.DataFrame(rows, infer_schema_length=None).drop("variety").with_row_index("ok")
        local = local.with_columns(pl.col("ok").cast(pl.Int64))
        judged = tables.deliveries(spark.createDataFrame(local.to_arrow()).repartition(3))
        assert isinstance(judged, sql.DataFrame)
        assert spark.sparkContext.statusTracker().getJobIdsForGroup() == []
        found = pl.DataFrame(judged.toArrow()).sort("input_ok")
        assert found.equals(tables.deliveries(local))
        assert found["amount"].count() > 20

        times = [[datetime(2021, 4, 15, 11, minute, tzinfo=UTC)] for minute in (29, 30)]
        order = {"ticker": "RMSEED", "month": "2021-04", "price": 5000, "quantity": 10}
        orders = tables.orders(spark.createDataFrame(times, "at timestamp"), **order)
        assert [row.violations for row in orders.collect()] == ["", "closed"]
