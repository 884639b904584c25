"""`cspec run master`, and the `exchange` column of every job."""

import json
import re
from pathlib import Path
from types import SimpleNamespace

import polars as pl
import pytest

from cspec.tools.selection import SourceIndex
from support import CONTRACTS, SHARED, contract, cspec, needs_shared, package

# 5 August 2026 is a Wednesday, and 5 September a Saturday.
SOURCE = """
exchange CODE {
  name: "An exchange"
  timezone: "Asia/Kolkata"
  trading_week: Mon .. Fri
  holidays 2026 { 2026-01-26: "Republic Day" }
}
circular "CODE/1" { exchange: CODE }
futures COTTON "Futures" {
  applies: Aug 2026 .. Sep 2026
  trading_unit: LOT MT
  quoted_in: Rs/quintal
  tick: Rs 0.50/quintal
  dates { expiry: 5th day of contract_month else previous trading day }
}
"""
OPTIONS = """
options COTTON "Options" {
  applies: Aug 2026 onwards
  trading_unit: same as futures
  quoted_in: same as futures
  strike_interval: Rs 50/quintal
  expiries { Aug 2026: 2026-07-29 }
}
"""
HEADER = "exchange,ticker,expiry,kind,lot_size,tick,strike\n"


@pytest.fixture
def run(tmp_path):
    specs = tmp_path / "specs"
    specs.mkdir()
    for code, lot, more in ("MCX", "25", OPTIONS), ("NCDEX", "4", ""):
        text = SOURCE.replace("CODE", code).replace("LOT", lot) + more
        (specs / f"{code}.cspec").write_text(text)

    def judge(content, *flags, job="master", sources=specs):
        result = cspec(
            "run", job, "-", "--specs", sources, "--format", "jsonl", *flags, stdin=content
        )
        rows = [json.loads(line) for line in result.stdout.splitlines()]
        codes = [each["error"] or [v["code"] for v in each["violations"]] for each in rows]
        return SimpleNamespace(rows=rows, codes=codes, said=result.stderr, code=result.exit_code)

    judge.specs = specs
    return judge


def test_a_master_that_agrees_gives_the_month_and_what_is_stated(run):
    found = run(
        HEADER
        + "NCX,COTTON,04-SEP-2026,FUTCOM,4,0.5,-0.01\nMCX,COTTON,29-JUL-2026,OPTFUT,25,1,100\n"
    )
    futures, options = found.rows
    assert (found.code, found.codes) == (0, [[], []])
    names = "month", "stated_expiry", "stated_lot_size", "stated_tick", "unchecked"
    assert [futures[name] for name in names] == ["2026-09", "2026-09-04", "4", "0.5", []]
    assert [options[name] for name in names] == ["2026-08", "2026-07-29", "25", None, ["tick"]]


@pytest.mark.parametrize(
    ("row", "code", "said"),
    [
        ("MCX,COTTON,2026-09-03,FUT,25,0.5,0", "expiry", "moved_expiries { Sep 2026: 2026-09-03 "),
        ("MCX,COTTON,2026-07-28,CE,25,,50", "expiry", " expiries { Aug 2026: 2026-07-28 }"),
        ("MCX,COTTON,2026-10-05,FUT,25,0.5,0", "not_listed", "no 2026-10 contract"),
        ("MCX,COTTON,2026-09-01,PE,25,,50", "not_listed", "expiries { Sep 2026: 2026-09-01 }"),
        ("NCDEX,COTTON,2026-08-05,,4,,50", "not_listed", "no options on this ticker"),
        ("MCX,COTTON,2026-08-05,FUT,1,0.5,0", "lot", "some brokers write 1"),
        ("MCX,COTTON,2026-08-05,FUT,25,50,0", "tick", "paise"),
        ("MCX,COTTON,2026-07-29,CE,25,,75", "strike", "not on the interval of 50"),
    ],
)
def test_each_difference_is_summed_up_once(run, row, code, said):
    found = run(f"{HEADER}{row}\n{row}\n")
    assert (found.code, found.codes) == (1, [[code], [code]])
    assert found.said.count(said) == found.said.count("difference in 2 rows") == 1


def test_the_line_of_the_summary_mends_the_source(run):
    master = "exchange,ticker,expiry\nNCX,COTTON,2026-09-03\n"
    name, number, line = re.search(r"above (\S+):(\d+):\n(.*)", run(master).said).groups()
    lines = (run.specs / name).read_text().splitlines()
    lines.insert(int(number) - 1, line)
    (run.specs / name).write_text("\n".join(lines))
    mended = run(master)
    assert (mended.code, mended.rows[0]["unchecked"]) == (0, ["lot", "tick"])


def test_tickers_that_the_sources_lack_are_named_once(run):
    rows = "MCX,TEA,2026-08-05\nMCX,TEA,x\nNSE,COTTON,\nMCX,COTTON,2026-08-05\n"
    found = run(f"exchange,ticker,expiry\n{rows}")
    assert (found.code, found.codes) == (0, [[]])
    assert (
        "3 rows left out, of tickers that the sources lack: `MCX:TEA`, `NSE:COTTON`" in found.said
    )


@pytest.mark.parametrize(
    ("master", "flags"),
    [
        (
            "tradingsymbol,name,expiry,strike,tick_size,lot_size,instrument_type,exchange\n"
            "COTTON26AUGFUT,COTTON,2026-08-05,0,0.5,25,FUT,MCX_FO\n",
            (),
        ),
        (
            "symbol,name,expiry,strike,lotsize,instrumenttype,exch_seg,tick_size\n"
            "COTTON05AUG26FUT,COTTON,05AUG2026,-1.000000,25,FUTCOM,MCX,50.000000\n"
            "COTTONCOM,COTTON,,0,1,COMDTY,MCX,1\n",
            ("--column", "tick=tick_size (paise)"),
        ),
        (
            "SEM_EXM_EXCH_ID,SEM_INSTRUMENT_NAME,SEM_LOT_UNITS,SEM_EXPIRY_DATE,SEM_TICK_SIZE,"
            "SM_SYMBOL_NAME\nMCX,FUTCOM,25.0,2026-08-05 23:30:00,0.5,COTTON\n",
            (),
        ),
    ],
)
def test_the_headings_of_brokers(run, master, flags):
    found = run(master, *flags)
    assert (found.code, found.codes, found.rows[0]["unchecked"]) == (0, [[]], [])


@pytest.mark.parametrize(
    "master", ["symbol,name,expiry\nCOTTON,X,2026-08-05\nY,COTTON,2026-08-05\n", "x,expiry,tick\n"]
)
def test_a_doubtful_or_missing_ticker_column_names_the_flag(run, master):
    found = run(master)
    assert (found.code, found.rows) == (1, [])
    assert "--column ticker=HEADING" in found.said


ORDERS = "".join(f"{code},COTTON,2026-08,10,4\n" for code in ("MCX", "ncx", "", "NSE"))


def test_every_job_honours_the_exchange(run):
    found = run(f"Exchange,ticker,month,price,quantity\n{ORDERS}", job="orders")
    assert found.codes[:2] == [["lot"], []]
    assert "several exchanges have COTTON" in found.codes[2]
    assert found.codes[3] == "row 5, column `Exchange`: the sources have no `COTTON` on `NSE`"


def test_a_large_file_honours_the_exchange(run, monkeypatch):
    table = f"Exchange,ticker,month,price,quantity\n{ORDERS}"
    command = "run", "orders", "-", "--specs", run.specs, "--format", "csv"
    by_row = cspec(*command, stdin=table).stdout
    monkeypatch.setattr("cspec.tools.cli.run_output.LEAST_ROWS_FOR_COLUMNS", 0)
    assert cspec(*command, stdin=table).stdout == by_row
    assert "NCDEX/1" in by_row and "MCX/1" in by_row


def test_a_bad_row_withholds_nothing_on_another_exchange(run):
    rows = "A,MCX,COTTON,2026-08,2026-08-03,25\nA,NCX,COTTON,2026-08,2026-08-03,4\n"
    header = "account,exchange,ticker,month,on,position\n"
    mcx, ncdex, _ = run(f"{header}{rows}A,MCX,COTTON,x,2026-08-03,25\n", job="book").rows
    assert "may belong" in mcx["error"]
    assert "may belong" not in (ncdex["error"] or "")


def test_a_row_of_another_exchange_is_bad_in_tables():
    demo = package(contract())
    tables = __import__(f"{demo.__name__}.tables").tables
    frame = pl.DataFrame({"exchange": ["demo", None, "MCX"]})
    found = tables.orders(frame, ticker="RICE", month="2021-04", price=10, quantity=10)
    assert found["error"].to_list() == [
        None,
        None,
        "the exchange is 'MCX', but this package is DEMO's",
    ]


@pytest.mark.slow
@needs_shared
@pytest.mark.parametrize(
    ("name", "count"),
    [("mcx-2026-08-18", 15_224), ("ncdex-2026-08", 4)],
)
def test_real_masters_agree_with_the_catalogue(run, name, count):
    found = run((SHARED / f"live/masters/{name}.csv").read_text(), sources=CONTRACTS)
    assert (found.code, len(found.rows)) == (0, count)


def test_only_directives_that_may_cover_a_ticker_are_read():
    index = SourceIndex(sorted(CONTRACTS.rglob("*.cspec")))

    def read_for(ticker):
        parsed = index.select({ticker}, with_counted=False).parsed
        return {Path(tree.file.path).stem for tree, _ in parsed}

    assert read_for("GOLD") >= {"gold", "hours", "margins", "penalty"}
    assert "silver" not in read_for("GOLD")
    assert read_for("RMSEED") == {"rmseed", "exchange"}
