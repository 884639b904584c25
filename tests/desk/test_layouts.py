"""Tables as exchanges, brokers and assayers lay them out. `files/` has one for each kind."""

import io
from datetime import date
from pathlib import Path

import pytest
import xlwt
from odfdo import Cell, Document, Row, Table

from support import EXCHANGE, contract, cspec, write_files

FILES = Path(__file__).parent / "files"
KEYS = "moisture,oil_content,ffa,foreign_matter,damaged,insect_damaged"
LOT = "5,42,0.4,0.5,0.3,0.3"


def outcome(row, figure=""):
    """`bad`, the codes, or else a figure or `ok`."""
    codes = " ".join(each["code"] for each in row["violations"])
    return "bad" if row["error"] else codes or row.get(figure, "ok")


@pytest.mark.parametrize(
    ("name", "job", "figure", "expected", "said"),
    [
        ("near-month.csv", "positions", "unchecked", [["near_month"]], "1 row was not fully"),
        ("book.csv", "book", "position", ["overall", "25000", "near_month", "6000"], "4 positions"),
        ("previous-close.csv", "orders", "", ["price_band"], "`Prev Close` as base_price"),
        ("date-and-time.csv", "orders", "", ["closed"], "`Date` as at, `Time` as time"),
        ("utc-hits.csv", "orders", "percent", ["4"], ""),
        ("option-orders.csv", "orders", "", ["ok", "ok"], "6025 is not on the strike interval"),
        ("measure-column.csv", "positions", "", ["overall"], "`Measure` as unit"),
        ("unquoted-grouping.csv", "positions", "", ["bad"], "7 cells for 6 columns"),
        ("live-insects.csv", "assess", "", ["ok"], "columns not used: `Live Insects`"),
        ("fractions.csv", "assess", "", ["ok"], "look like fractions of one"),
        ("uncalculated.xlsx", "assess", "", ["bad"], "recalculate the workbook"),
        ("hidden-sheet.xlsx", "assess", "", [], "there is no column `ticker`, `month`"),
        ("merged-date.xlsx", "deliveries", "amount", ["594000.00"] * 2, ""),
        ("merged-ticker.xlsx", "settlement", "price", ["6120"], ""),
        ("misspelt-ticker.csv", "settlement", "price", ["bad", "bad"], "may hold a spot price"),
        (
            "mistyped-year.csv",
            "settlement",
            "price",
            ["6060.35"],
            "has no row, and 1 row was unused",
        ),
        ("price-and-spot.csv", "settlement", "price", ["6000"], "columns not used: `Price`"),
        ("expiry-date.csv", "orders", "", ["ok"], ""),
        ("trading-symbol.csv", "orders", "", ["ok"], ""),
        ("bhavcopy.csv", "settlement", "price", ["6000"], ""),
        ("price-unit.csv", "deliveries", "amount", ["600000.00"], ""),
        ("totals-row.csv", "deliveries", "", ["ok", "ok"], "skipped as totals: row 4"),
        ("limit-in-heading.csv", "assess", "", ["ok"], ""),
        ("two-row-header.xlsx", "assess", "price_adjustment", ["-1"], ""),
    ],
)
def test_each_file(judge, name, job, figure, expected, said):
    result = judge(job, (FILES / name).read_bytes())
    assert [outcome(row, figure) for row in result.rows] == expected
    assert said in result.stderr


def test_what_a_laboratory_writes(judge):
    rows = judge("assess", (FILES / "lab-cells.csv").read_bytes()).rows
    found = {(r["insect_damaged"], r["argemone"]): outcome(r) for r in rows if outcome(r) != "ok"}
    assert found == {
        **dict.fromkeys([("Traces", "no"), ("0.3*", "no"), ("#N/A", "no")], "bad"),
        **dict.fromkeys([("0.3", "+ve"), ("0.3", "Traces"), ("0.3", "0.01")], "argemone"),
    }
    assert [row["argemone"] for row in rows if "argemone" in row["unchecked"]] == ["NA", "-"]


@pytest.mark.parametrize(
    ("lot", "expected"),
    [
        ("<5,42,<1,≤0.5,<0.75,0", "0"),
        ("5,42,0.4,<0.6,0.3,0.3", "bad"),
        ("5,42,<1.1,0.5,0.3,0.3", "bad"),
        ("5,<38,0.4,0.5,0.3,0.3", "oil_content"),
        ("5,≤38,0.4,0.5,0.3,0.3", "bad"),
    ],
)
def test_a_bound_is_read_only_if_it_decides(judge, lot, expected):
    [row] = judge("assess", f"ticker,month,{KEYS}\nRMSEED,2021-04,{lot}\n").rows
    assert outcome(row, "price_adjustment") == expected


UDIFF = "TradDt,FinInstrmTp,TckrSymb,XpryDt,StrkPric,OptnTp,ClsPric,PrvsClsgPric,TtlTradgVol\n"
LEGACY = "Symbol,Expiry Date,Price Unit,Previous Closing Price,Closing Price,"
LEGACY += "Quantity Traded Today,Measure\n"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (UDIFF + "2021-03-15,COF,RMSEED,2021-04-20,,,5200,5000,10", ["price_band"]),
        (UDIFF + "2021-03-15,COO,RMSEED,2021-04-20,6000,CE,120.5,100,10", ["ok"]),
        (UDIFF + "2021-03-15,COF,RMSEED,2021-04-20,6000,CE,120,100,10", ["bad"]),
        (LEGACY + "RMSEED,04/20/2021,Rs/20 KGS,1000,1000.1,100,QUINTAL", ["tick"]),
        (
            "symbol,price,qty\nRMSEED20APR21FUT,5000.5,10\nRMSEED20APR216000CE,0.5,10",
            ["tick", "ok"],
        ),
        ("symbol,expiry,trading symbol,price,qty\nRMSEED,2021-05,RMSEED20APR2021,1,10", ["bad"]),
        ("symbol,expiry,price,qty\nRMSEED,20-Dec,1,10\nRMSEED,Dec-20,1,10", ["bad", "ok"]),
        ("ticker,month,price,qty\nRMSEED,20-Dec,1,10\nRMSEED,21-Apr,1,10", ["bad", "ok"]),
        (
            "ticker,month,price,qty\nRMSEED,2021-04,1,10 M.T.\nRMSEED,2021-04,1,5 Tons",
            ["ok", "lot"],
        ),
        ("ticker,month,price,lots\nRMSEED,2021-04,1,51", ["max_order"]),
        ("ticker,month,price,qty,UOM\nRMSEED,2021-04,1,1,lot\nRMSEED,2021-04,1,10,", ["ok", "bad"]),
        ("ticker,month,price,qty,unit\nRMSEED,2021-04,1,10,Desk 4", ["ok"]),
        ("ticker,month,price,qty\n,,(Rs/kg),(kg)\nRMSEED,2021-04,50.01,10000", ["ok"]),
        (
            "ticker,month,price,qty,date,time (UTC)\nRMSEED,2021-04,1,10,2021-03-15,12:00",
            ["closed"],
        ),
        ("ticker,month,price,qty,on,time\nRMSEED,2021-04,1,10,2021-03-15,8:00 am", ["closed"]),
        ('ticker,month,price,qty,by\nRMSEED,2021-04,1,10,"\nRMSEED,2021-04,1,5,"', ["bad", "bad"]),
        ('ticker,month,price,qty,by\nRMSEED,2021-04,1,10,"\nAsha"', ["ok"]),
        ("ticker,month,price,qty,base_price\nRMSEED,2021-04,5,000,10", ["bad"]),
        ("by,ticker,month,price,qty\nTotal Agro,,2021-04,1,10\nGrand Total,,,,10", ["bad"]),
    ],
)
def test_orders(judge, text, expected):
    assert list(map(outcome, judge("orders", text).rows)) == expected


def test_groups_above_the_header(judge):
    count = len(KEYS.split(","))
    text = f",,Certificate{',' * count}Retest\nticker,month,{KEYS},{KEYS}\n"
    [row] = judge("outbound", text + f"RMSEED,2021-04,{LOT},5,41,0.4,0.5,0.3,0.3").rows
    assert outcome(row) == "oil_content"


def test_columns_by_flag(judge):
    text = "What,When,Px (Rs/kg),Size,qty\nRMSEED,2021-04,50.01,15,10"
    flags = ["ticker=What", "month=when", "price=Px (Rs/kg)", "quantity=Size"]
    result = judge("orders", text, *(f"--column={each}" for each in flags))
    assert list(map(outcome, result.rows)) == ["lot"]
    assert "columns not used: `qty`" in result.stderr


@pytest.mark.parametrize(
    ("flags", "code", "cause"),
    [
        (["prise=qty"], 2, "no field `prise`; did you mean `price`?"),
        (["price=qty", "quantity=qty"], 2, "one column feeds one field"),
        (["price"], 2, "FIELD=HEADING"),
        (["price=Px"], 1, "there is no column `Px`"),
        (["price=qty"], 1, "there is no column `quantity`"),
        (["price="], 1, "there is no column `price`"),
    ],
)
def test_wrong_column_flags(judge, flags, code, cause):
    text = "ticker,month,price,qty\nRMSEED,2021-04,1,10"
    result = judge("orders", text, *(f"--column={each}" for each in flags))
    assert (result.exit_code, cause in result.stderr) == (code, True)


def test_strict_fails_a_row_that_was_not_fully_checked(judge):
    text = "ticker,month,price,qty,at,base_price\nRMSEED,2021-04,5000,10,2021-03-15 11:00,"
    runs = [(text, ()), (text, ["--strict"]), (text + "5000", ["--strict"])]
    assert [judge("orders", content, *flags).exit_code for content, flags in runs] == [0, 1, 0]


QUALITY = """trading_unit: 10 MT
quoted_in: Rs/MT
centres { Kota: basis }
quality {
  weight "Test weight": min 38 g
  damaged "Damaged seeds": max 5%
  insect "Damaged": max 1%
  large "Brokens > 2 mm": max 5%
  small "Brokens < 2 mm": max 1%
}"""


@pytest.mark.parametrize(
    ("headings", "said"),
    [
        ("assay_weight,DAMAGED SEEDS,DAMAGED,Brokens > 2 mm,Brokens < 2 mm", ",true,"),
        ("Test weight,damaged,insect,large,small", ",true,"),
        ("other,damaged,insect,large,small", "there is no column `assay_weight`"),
        ("Test weight,damaged,insect,Brokens > 2 mm,other", "there is no column `small`"),
        ("Test weight,damaged,other,large,small", "there is no column `insect`"),
    ],
)
def test_one_column_never_feeds_two_fields(tmp_path, headings, said):
    write_files(tmp_path, {"exchange.cspec": EXCHANGE, "rice.cspec": contract(QUALITY)})
    text = f"ticker,month,price,centre,weight,{headings}\nRICE,2021-04,1,Kota,10,40,4,1,4,1"
    result = cspec("run", "deliveries", "-", "--specs", tmp_path, "--format", "csv", stdin=text)
    assert said in result.stdout


def test_an_expiry_date_names_the_contract_that_expires_on_it(tmp_path):
    source = contract(
        "max_order: 1 MT",
        applies="Mar 2021",
        expiry="last trading day of (contract_month - 2 months)",
    )
    write_files(tmp_path, {"exchange.cspec": EXCHANGE, "rice.cspec": source})
    text = "symbol,expiry date,price,qty\nRICE,2021-01-29,1,1"
    assert cspec("run", "orders", "-", "--specs", tmp_path, stdin=text).exit_code == 0


BOOK = "account,ticker,month,on,position,hedge_limit\n"


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("A,CHANA,2021-04,2021-03-15,20000,\na,chana,2021-05,2021-03-15,9000,1000", ["29000"]),
        ("A,CHANA,2021-04,2021-03-15,1,\nA,CHANA,2021-04,2021-03-16,2,", ["1", "2"]),
        ("A,CHANA,2021-04,2021-03-15,1,5\nA,CHANA,2021-05,2021-03-15,2,6", ["bad"]),
        ("A,CHANA,2021-04,2021-03-15,1,\nA,CHANA,2021-05,2021-03-15,x,", ["bad"]),
        (
            "A,CHANA,2021-04,2021-03-15,1,\nB,CHANA,2021-04,2021-03-15,2,\n"
            "A,CHAN,2021-05,2021-03-15,3,",
            ["bad", "2", "bad"],
        ),
    ],
)
def test_a_book(judge, rows, expected):
    assert [outcome(row, "position") for row in judge("book", BOOK + rows).rows] == expected


def xls():
    book = xlwt.Workbook()
    book.add_sheet("Old").visibility = 1
    sheet = book.add_sheet("Lots")
    for place, heading in enumerate(["ticker", "month", *KEYS.split(",")]):
        sheet.write(0, place, heading)
    sheet.write_merge(1, 2, 0, 0, "RMSEED")
    for row, moisture in (1, 0.06), (2, 0.07):
        sheet.write(row, 1, date(2021, 4, 1), xlwt.easyxf(num_format_str="MMM-YY"))
        sheet.write(row, 2, moisture, xlwt.easyxf(num_format_str="0.0%"))
        for place, figure in enumerate([42, 0.4, 0.5, 0.3, 0.3], 3):
            sheet.write(row, place, figure)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def ods():
    document, table = Document("spreadsheet"), Table("Lots")
    table.set_row_values(0, ["ticker", "month", *KEYS.split(",")])
    for number, moisture in (1, 0.06), (2, 0.07):
        table.set_row_values(number, ["RMSEED" * (number == 1), date(2021, 4, 1), 0, 42, 0.4, 0.5])
        table.set_cell((2, number), Cell(moisture, cell_type="percentage"))
        table.set_cell((6, number), Cell(0.3, repeated=2))
    table.set_span("A2:A3")
    table.append_row(Row(width=1, repeated=1_000_000))
    document.body.clear()
    document.body.append(table)
    document.save(saved := io.BytesIO())
    return saved.getvalue()


@pytest.mark.parametrize("content", [xls, ods])
def test_other_workbooks_keep_percentages_dates_and_merged_cells(judge, content):
    rows = judge("assess", content()).rows
    assert [outcome(row, "weight_deduction") for row in rows] == ["1", "moisture"]


@pytest.mark.parametrize(
    ("cell", "limit"),
    [("1" * 101, "limit of 100 characters"), ('"1' + "\n" * 101 + '"', "100 lines")],
)
def test_a_refusal_names_its_limit(judge, cell, limit):
    assert limit in judge("orders", f"ticker,month,qty,price\nRMSEED,2021-04,10,{cell}").stderr
