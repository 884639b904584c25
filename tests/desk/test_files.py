"""Each way of saving a table gives what the clean file gives."""

import codecs
import io
import json
from datetime import date, datetime

import pytest
from openpyxl import Workbook

from support import FIRST_HAND, cspec

HEADINGS = "note,ticker,month,on,price,weight,centre,moisture,oil_content,ffa,foreign_matter"
HEADINGS += ",damaged,insect_damaged"
CELLS = "Café,RMSEED,2021-04,2021-04-15,5034,10,Jaipur,6.5,41,0.4,0.5,0.3,0.3"
CLEAN = f"{HEADINGS}\n{CELLS}\n"
ROW = dict(zip(HEADINGS.split(","), CELLS.split(","), strict=True))
AMOUNT = "490890.51"  # 98.5 quintals at 5,034 less 1%


def with_cells(**cells):
    return f"{HEADINGS}\n" + ",".join(f'"{cell}"' for cell in (ROW | cells).values())


def workbook(*sheets, **cells):
    """A cell is a value and its number format."""
    book = Workbook()
    for sheet in map(book.create_sheet, sheets or ["Lots"]):
        sheet["B1"] = "Lots for April"
        for column, (heading, text) in enumerate(ROW.items(), 2):
            sheet.cell(3, column, heading)
            value, number_format = cells.get(heading, (text, "General"))
            sheet.cell(5, column, value).number_format = number_format
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


SAVED = {
    "clean": CLEAN,
    "byte-order mark": codecs.BOM_UTF8 + CLEAN.encode(),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-be"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "title and gaps": f"Lots, April\n\n,{HEADINGS},\n,,,\n,{CELLS},\n\n",
    "headings": CLEAN.replace("ticker", " Symbol ")
    .replace("oil_content", "Oil Content (%)")
    .replace("ffa", "FREE FATTY ACID")
    .replace("price", "Price (Rs/quintal)"),
    "another unit": CLEAN.replace("weight", "Weight (kg)").replace(",10,", ",10000,"),
    "JSON Lines": json.dumps(ROW | {"price": 5034, "moisture": 6.5}),
    "XLSX text": workbook(),
    "XLSX values": workbook(
        month=(date(2021, 4, 1), "mmm-yy"),
        on=(datetime(2021, 4, 15), "dd/mm/yyyy"),
        price=(5034, '"₹"#,##0.00'),
        moisture=(0.065, "0.0%"),
        oil_content=(41, '0"%"'),
        ffa=(0.1 + 0.3, "General"),
    ),
    "XLSX month with no year": workbook(month=(date(2026, 4, 21), "d-mmm")),
    **{
        cell: with_cells(**{key: cell})
        for key, cells in {
            "moisture": ["6.5%", " 6.50 % ", "6.500"],
            "price": ["Rs. 5,034", "₹5,034.00", "INR 5034/-", "５０３４"],
            "weight": ["10 MT", "100 quintals"],
            "on": ["15/04/2021", "04/15/2021", "15-Apr-2021", "15APR2021", "44301"],
            "month": ["Apr-21", "April 2021", "01/04/2021", "2021-04-01 00:00:00"],
        }.items()
        for cell in cells
    },
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_saved_forms(judge, content):
    [row] = judge("deliveries", content).rows
    assert (row["error"], row["amount"], row["note"]) == (None, AMOUNT, "Café")


@pytest.mark.parametrize("content", [CLEAN.encode("utf-16"), workbook()], ids=["text", "XLSX"])
def test_standard_input(content):
    assert AMOUNT in cspec("run", "deliveries", "-", "--specs", FIRST_HAND, stdin=content).stdout


def test_indian_grouping(judge):
    text = "ticker\tmonth\ton\tparticipant\tposition\topen_interest\n"
    text += "CHANA\t2021-04\t2021-01-15\tmember\t{}\t0\n"
    assert [judge("positions", text.format(n)).rows[0]["ok"] for n in ("2,80,000", "2,80,001")] == [
        True,
        False,
    ]


def test_an_ambiguous_date_needs_its_column_or_a_flag(judge):
    text = "ticker,month,on,price,quantity\nRMSEED,2021-04,11/12/2020,5000,10\n"
    assert "give --date-order dmy" in judge("orders", text).rows[0]["error"]
    assert judge("orders", text, "--date-order", "mdy").rows[0]["version"].endswith(" II")
    decided = judge("orders", text + "RMSEED,2021-04,15/12/2020,5000,10\n")
    assert decided.rows[0]["version"].endswith(" III")


def test_an_ambiguous_figure_needs_a_flag(judge):
    text = "ticker;month;price;quantity\nBARLEYJPR;2016-01;1,250;10\nBARLEYJPR;2016-01;1250,5;10\n"
    ambiguous, clear = judge("orders", text).rows
    assert "--decimal comma" in ambiguous["error"]
    assert clear["ok"]
    settled = judge("orders", text, "--decimal", "comma").rows[0]
    assert "price 1.25 is not a multiple" in settled["violations"][0]["message"]


def test_several_tables_in_a_workbook_need_a_flag(judge):
    book = workbook("April", "May")
    assert "give --sheet `April` or `May`" in judge("deliveries", book).stderr
    assert judge("deliveries", book, "--sheet", "may").rows[0]["amount"] == AMOUNT


def test_a_formula_with_no_value_is_not_a_blank(judge):
    [row] = judge("deliveries", workbook(on=("=TODAY()", "General"))).rows
    assert row["error"].startswith("row 5, column `on`: `=TODAY()` is a formula with no value")


UNREADABLE = {
    "it is empty": b"",
    "none of its first 100 rows is a header": b"a,b\n1,2\n",
    "there is no column `price`": b"ticker,month,weight,centre\n",
    "both give `price`": CLEAN.replace("note", "Price").encode(),
    "it is a PDF": b"%PDF-1.7",
    "it is not a sound XLS workbook": b"\xd0\xcf\x11\xe0",
    "it is not a sound XLSX workbook": workbook()[:2000],
    "it is one JSON document": json.dumps([ROW]).encode(),
    "line 3 is longer than 1,000,000 characters": CLEAN.encode() + b"x" * 1_000_001,
    "more than 1,000 columns": HEADINGS.encode() + b",x" * 1000,
}


@pytest.mark.parametrize("cause", UNREADABLE)
def test_a_file_that_cannot_be_read(judge, cause):
    result = judge("deliveries", UNREADABLE[cause])
    assert cause in result.stderr
    assert (result.rows, result.exit_code) == ([], 1)
