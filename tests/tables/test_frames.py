"""What `tables` takes and gives."""

import sys
from datetime import UTC, date, datetime
from decimal import Decimal
from importlib import import_module

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import ncdex
from assays import RMSEED
from ncdex import tables
from support import ROOT, contract, package, run

APRIL = {"ticker": "RMSEED", "month": "2021-04"}
OTHERS = {key: value for key, value in RMSEED.items() if key not in ("moisture", "oil_content")}
LOTS = {"moisture": [5.35, 6.51, None], "oil_content": [41.5, 37.0, 42.0]}
FREE_FROM = " ".join(ncdex.futures(**APRIL).free_from_keys)
VERSION = "NCDEX/TRADING-052/2020, Annexure III"


def deductions(moisture, make=pl.DataFrame):
    judged = tables.assess(make({"moisture": moisture}), oil_content=42, **OTHERS, **APRIL)
    return pl.Series(judged["weight_deduction"]).to_list()


@pytest.mark.parametrize("make", [pl.DataFrame, pd.DataFrame, pa.table, pa.record_batch])
def test_the_same_kind_comes_back(make):
    frame = make(LOTS)
    judged = tables.assess(frame, **OTHERS, **APRIL)
    assert type(judged) is type(frame)
    assert len(frame.columns) == 2
    found = pl.DataFrame(judged)
    assert found.schema["price_adjustment"] == pl.Decimal(38, 12)
    assert found.columns[2:] == [
        *("ok", "price_adjustment", "weight_deduction", "price_differential"),
        *("violations", "unchecked", "version", "error"),
    ]
    assert [row[2:-1] for row in found.rows()] == [
        (True, Decimal("-0.5"), Decimal("0.35"), 0, "", FREE_FROM, VERSION),
        (False, None, None, None, "moisture oil_content", FREE_FROM, VERSION),
        (False, None, None, None, "", "", VERSION),
    ]
    assert found["error"][:2].is_null().all()
    assert found["error"][2].startswith("the assay lacks moisture")


@pytest.mark.parametrize("make", [pl.DataFrame, pd.DataFrame, pa.table])
def test_no_rows(make):
    judged = tables.assess(make({"ticker": [], "moisture": []}), month="2021-04")
    assert judged.shape == (0, 10)


def test_pandas_keeps_its_index_and_its_columns():
    frame = pd.DataFrame(LOTS | {"ok": ["a", "b", "c"], 7: [{}, [], None]}, index=[5, 5, 1])
    judged = tables.assess(frame, **OTHERS, **APRIL)
    pd.testing.assert_frame_equal(judged.iloc[:, :4], frame.rename(columns={"ok": "input_ok"}))
    assert list(judged[judged.ok].index) == [5]


@pytest.mark.parametrize(
    "moisture",
    [
        pl.Series([5.35, 6.0], dtype=pl.Float32),
        pl.Series([5.35, 6.0], dtype=pl.Float16),
        pl.Series([Decimal("5.35"), Decimal(6)], dtype=pl.Decimal(38, 18)),
        pl.Series(["5.35", " 6e0"]),
        pl.Series(["5.35", "6"], dtype=pl.Categorical),
        pd.Series([5.35, 6], dtype="float32"),
        pd.Series([5.35, 6], dtype="float16"),
        pd.Series([5.35, 6], dtype="Float64"),
        pd.Series([5.35, 6], dtype="float32").astype("category"),
        pd.Series([Decimal("5.35"), 6], dtype=object),
        pd.Series([np.float32(5.35), "6"], dtype=object),
        pa.array([Decimal("5.35"), Decimal(6)], pa.decimal256(50, 2)),
        pa.chunked_array([[5.35], [6.0]]),
    ],
    ids=lambda column: str(getattr(column, "dtype", None) or column.type),
)
def test_figures_of_any_type(moisture, one_by_one):
    make = {pl.Series: pl.DataFrame, pd.Series: pd.DataFrame}.get(type(moisture), pa.table)
    left = one_by_one(ncdex)
    assert deductions(moisture, make) == [Decimal("0.35"), 1]
    assert left == []


def test_a_flag_is_no_figure_and_a_long_figure_keeps_its_digits():
    assert deductions(pd.Series([True, 1, "x", [1]]), pd.DataFrame) == [None, 0, None, None]
    assert deductions([Decimal("6.50000000000000000001"), Decimal("6.5")]) == [None, Decimal("1.5")]


@pytest.mark.slow
@pytest.mark.parametrize("size", [1, 2, 150_001])
def test_a_float_next_to_a_short_decimal_is_not_taken_for_it(size):
    # The second is what 35 × 0.01 gives, though not 35 / 100.
    prices = [0.35] * (size - 1) + [0.35000000000000003]
    demo = package(contract("quoted_in: Rs/kg\ntrading_unit: 1 kg\ntick: Rs 0.05/kg"))
    frame = pl.DataFrame({"price": prices})
    judged = import_module(f"{demo.__name__}.tables").orders(
        frame, ticker="RICE", month="2021-04", quantity=1
    )
    assert judged["violations"].to_list() == [""] * (size - 1) + ["tick"]


def test_rare_finer_figures_get_a_scale_of_their_own(one_by_one):
    left, moisture = one_by_one(ncdex), [5.5, 5.5, 5.125] * 128 * 3
    assert deductions(moisture[1:])[:2] == [Decimal("0.5"), Decimal("0.125")]
    assert left == []


@pytest.mark.parametrize(
    "at",
    [
        [datetime(2021, 4, 15, 16, 59, 59, 999999), datetime(2021, 4, 15, 17)],
        [datetime(2021, 4, 15, 11, 29, 59, tzinfo=UTC), datetime(2021, 4, 15, 11, 30, tzinfo=UTC)],
        ["2021-04-15T16:59:59.5", "2021-04-15 11:30:00Z"],
    ],
)
@pytest.mark.parametrize("make", [pl.DataFrame, pd.DataFrame])
def test_times(at, make, one_by_one):
    left, judged = one_by_one(ncdex), tables.orders(make({"at": at}), price=1, quantity=10, **APRIL)
    assert list(judged["violations"]) == ["", "closed"]
    assert left == []


@pytest.mark.parametrize(
    "hits", [["10:00", "10:10; 10:30", None], [[datetime(2021, 4, 15, 10)], [], None]]
)
def test_hits(hits):
    order = {"price": 5200, "quantity": 10, "base_price": 5000, "at": "2021-04-15T10:20"}
    judged = tables.orders(pl.DataFrame({"hits": hits}), **order, **APRIL)
    assert judged["percent", "violations"].rows() == [(4, ""), *[(3, "price_band")] * 2]


def test_months_and_days_of_pandas_and_beyond_python():
    frame = pd.DataFrame({"month": pd.PeriodIndex(["2021-04", None], freq="M")})
    assert list(tables.assess(frame, ticker="RMSEED", **RMSEED).ok) == [True, False]
    far = pl.DataFrame({"on": pl.Series([10**8, 18700], dtype=pl.Int32).cast(pl.Date)})
    assert tables.assess(far, **APRIL, **RMSEED)["ok"].to_list() == [False, True]


def test_a_limit_that_never_ends_is_judged_before_it_is_rounded():
    limits = "client: 100 MT\nnear_month { client: 2/3 of overall_limit }"
    text = contract(
        f"trading_unit: 1 MT\nposition_limits {{\n{limits}\n}}",
        dates="near_month_start: 1st day of contract_month",
    )
    held = [
        "66.666666666666",
        "66.666666666667",
        "66.66666666666666666666",
        "66.66666666666666666667",
    ]
    judged = import_module(f"{package(text).__name__}.tables").positions(
        pl.DataFrame({"near_month_position": held}),
        **{"ticker": "RICE", "month": "2021-04", "on": date(2021, 4, 5)},
        participant="client",
        position=70,
    )
    assert judged["ok"].to_list() == [True, False, True, False]
    assert set(judged["near_month_limit"]) == {Decimal("66.666666666667")}


@pytest.mark.parametrize(
    ("frame", "keywords", "cause"),
    [
        (pl.DataFrame(LOTS), {"ticker": "RMSEED"}, "assess needs month, as a column or a keyword"),
        (pl.DataFrame(LOTS), APRIL | {"moisture": 5}, "moisture must be given once"),
        (pl.DataFrame(LOTS), APRIL | {"center": "Kota"}, "assess takes no center"),
        (LOTS, APRIL, "or a path to Parquet, not a dict"),
        (pl.Series([1]), APRIL, "not a Series"),
        (pl.LazyFrame(LOTS), {"ticker": "RMSEED"}, "assess needs month"),
    ],
)
def test_what_would_spoil_every_row_is_refused(frame, keywords, cause):
    with pytest.raises(ncdex.InvalidInput, match=cause):
        tables.assess(frame, **keywords)


def test_only_tables_needs_polars():
    script = "import ncdex; print(ncdex.futures('RMSEED', '2021-04').tick); import ncdex.tables"
    done = run(sys.executable, "-S", "-c", script, env={"PYTHONPATH": f"{ROOT}/generated/python"})
    assert done.stdout == "1\n"
    assert done.stderr.endswith("needs Polars: install this package with its `tables` extra\n")


def test_a_ticker_called_tables_keeps_its_module():
    demo = package(contract().replace("RICE", "TABLES"))
    assert demo.tables.futures("2021-04").ticker == "TABLES"
    assert "assess" in import_module(f"{demo.__name__}.tables_").__all__


def test_rarer_columns_spoil_no_other_row(one_by_one):
    order = APRIL | {"price": 5000, "quantity": 10}
    at = pl.Series([1618480800000, 1618480800000 * 10**6]).cast(pl.Datetime("ms"))
    assert tables.orders(pl.DataFrame({"at": at}), **order)["ok"].to_list() == [True, False]
    hit = datetime.fromisoformat("2021-04-15T09:30+05:30")
    table = pa.table({"hits": [[hit]], "at": pa.array([hit.replace(hour=10)]).dictionary_encode()})
    assert tables.orders(table, **order, base_price=5000)["percent"].to_pylist() == [4]
    left, bases = one_by_one(ncdex), pd.arrays.ArrowExtensionArray(pa.array([5000, float("nan")]))
    judged = tables.orders(pd.DataFrame({"base_price": bases, "hits": ""}), **order)
    assert (list(judged.unchecked), left) == (["time", "time price_band"], [])
