"""Parquet: columns of odd types, and folders of files."""

from datetime import datetime
from decimal import Decimal

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from cspec.tools.desk.readers.parquet import read_parquet_folder
from cspec.tools.desk.readers.table import UnreadableTable
from support import FIRST_HAND, cspec

ORDERS = {"ticker": ["RMSEED"] * 2, "month": ["2021-04"] * 2, "price": [5000] * 2}
ORDERS |= {"quantity": [10] * 2, "at": ["2021-03-15 10:30"] * 2}
ODD = {
    "float16": pa.array(np.array([1.5, np.nan], "float16")),
    "list of float16": pa.ListArray.from_arrays([0, 1, 2], pa.array(np.ones(2, "float16"))),
    "struct": pa.array([{"a": [1], "b": {"c": b"\xff"}}, None]),
    "map": pa.array([[("a", 1), ("a", 2)], None], pa.map_(pa.string(), pa.int8())),
    "decimal256": pa.array([Decimal("1e60"), None], pa.decimal256(70, 2)),
    "duration": pa.array([2**62, 1], pa.duration("s")),
    "nanoseconds": pa.array([1, None], pa.time64("ns")),
    "unknown zone": pa.array([[1], None], pa.list_(pa.timestamp("us", "Mars/Olympus"))),
    "not UTF-8": pa.array([b"\xff", b"a"]).view(pa.string()),
    "uuid": pa.array([b"0" * 16, None], pa.uuid()),
    "null": pa.nulls(2),
    "dictionary": pa.array([b"\xff", None]).dictionary_encode(),
}


@pytest.mark.parametrize("count", [0, 2])
@pytest.mark.parametrize("target", ["out.csv", "out.jsonl", "out.parquet"])
def test_a_column_that_is_not_read_never_stops_the_job(tmp_path, target, count):
    pq.write_table(pa.table(ORDERS | ODD).slice(0, count), tmp_path / "in")
    done = cspec("run", "orders", tmp_path / "in", "--specs", FIRST_HAND, "-o", tmp_path / target)
    assert f"{count} rows: {count} ok" in done.stderr


def folder_of(path, files):
    for name, content in files.items():
        (path / name).parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, bytes):
            (path / name).write_bytes(content)
        else:
            pq.write_table(pa.table(content), path / name)
    return read_parquet_folder(path, lambda headings: True)


def test_a_folder_is_one_table_with_its_partitions_as_columns(tmp_path):
    files = {
        "_SUCCESS": b"",
        "_temporary/0/part-0.parquet": {"price": [9]},
        "ticker=NCDEX%3ACHANA/.part-0.parquet.crc": b"crc",
        "ticker=NCDEX%3ACHANA/part-0.parquet": {"price": [1, 2]},
        "ticker=NCDEX%3ACHANA/part-1.parquet": {"price": pa.array([], pa.int64())},
        "ticker=__HIVE_DEFAULT_PARTITION__/part-0.parquet": {"price": [3]},
    }
    table = folder_of(tmp_path, files)
    assert table.headings == ["price", "ticker"]
    rows = [(1, ["1", "NCDEX:CHANA"]), (2, ["2", "NCDEX:CHANA"]), (3, ["3", ""])]
    assert list(table.rows()) == rows


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"_SUCCESS": b""}, "a folder with no Parquet file"),
        ({"a": {"x": [1]}, "b.csv": b"x\n1\n"}, "`b.csv` cannot be read as Parquet"),
        ({"a": {"x": [1]}, "b": {"x": ["1"]}}, r"`x` \(int64\) in `a`, but `x` \(string\) in `b`"),
        ({"a": {"x": [1]}, "k=1/b": {"x": [1]}}, "column 2 is nothing in `a`, but `k`"),
        ({"a": {"x": [1]}, "_delta_log/0.json": b"{}"}, "may hold deleted rows"),
    ],
)
def test_a_folder_that_is_not_one_table_is_refused(tmp_path, files, cause):
    with pytest.raises(UnreadableTable, match=cause):
        folder_of(tmp_path, files)


def test_sparks_int96_is_utc_in_lists_and_in_far_years(tmp_path):
    table = pa.table({"at": [datetime(9999, 1, 1)], "hits": [[datetime(2021, 3, 15, 5)]]})
    table = table.replace_schema_metadata({"org.apache.spark.version": "3.5.0"})
    pq.write_table(table, tmp_path / "a", use_deprecated_int96_timestamps=True)
    found = folder_of(tmp_path, {})
    assert list(found.rows()) == [(1, ["9999-01-01 00:00:00+00:00", "2021-03-15 05:00:00+00:00"])]
    assert not found.warnings
