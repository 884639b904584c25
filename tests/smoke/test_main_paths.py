"""Each main command and each library does one real job. `make test-lowest` runs only these."""

import csv
import io
import json
import sys

import pytest

from support import CONTRACTS, EXCHANGE, ROOT, contract, cspec, run, run_cspec, write_files

# The lot is 10 MT, so the second order is not a whole number of lots.
ORDERS = [
    ["ticker", "month", "price", "quantity"],
    ["RICE", "2021-04", 100, 20],
    ["RICE", "2021-04", 100, 25],
]
TERMS = "trading_unit: 10 MT\nquoted_in: Rs/quintal\ntick: Rs 1/quintal"
YEARLY = """\
BEGIN:VCALENDAR
BEGIN:VEVENT
UID:1
DTSTART;VALUE=DATE:20200126
RRULE:FREQ=YEARLY
SUMMARY:Republic Day
END:VEVENT
END:VCALENDAR
"""


@pytest.fixture
def specs(tmp_path):
    return write_files(tmp_path / "specs", {"x.cspec": EXCHANGE, "rice.cspec": contract(TERMS)})


def output(*arguments):
    done = cspec(*arguments)
    assert done.exit_code == 0, done.output
    return done.stdout


def save_csv(path):
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in ORDERS))


def save_xlsx(path):
    from openpyxl import Workbook

    book = Workbook()
    for row in ORDERS:
        book.active.append(row)
    book.save(path)


def save_xls(path):
    import xlwt

    book = xlwt.Workbook()
    sheet = book.add_sheet("Orders")
    for number, row in enumerate(ORDERS):
        for place, value in enumerate(row):
            sheet.write(number, place, value)
    book.save(path)


def save_ods(path):
    from odfdo import Document, Table

    document, table = Document("spreadsheet"), Table("Orders")
    table.set_values(ORDERS)
    document.body.clear()
    document.body.append(table)
    document.save(str(path))


def save_parquet(path):
    import polars as pl

    pl.DataFrame(ORDERS[1:], schema=ORDERS[0], orient="row").write_parquet(path)


def test_a_new_project(tmp_path):
    output("init", tmp_path)
    sources, generated = tmp_path / "contracts", tmp_path / "generated"
    output("fmt", sources, "--check")
    output("check", sources, "--strict")
    output("test", sources)
    assert run_cspec("compile", sources, "-o", generated).returncode == 0
    assert "up to date" in output("compile", sources, "-o", generated, "--check")


def test_the_output_does_not_depend_on_a_librarys_version(tmp_path):
    sources = [CONTRACTS / "ncdex" / name for name in ("exchange.cspec", "bajra.cspec")]
    output("compile", *sources, "-o", tmp_path)
    page = "markdown/ncdex/bajra.md"
    assert (tmp_path / page).read_text("utf-8") == (ROOT / "generated" / page).read_text("utf-8")


def test_show_and_calendar(specs):
    assert "2021-04-20" in output("show", "RICE", "2021-04", "--specs", specs, "--format", "json")
    days = ["--from", "2021-04-01", "--to", "2021-04-30", "--format", "ics"]
    assert "DTSTART;VALUE=DATE:20210420" in output("calendar", "--specs", specs, *days)


@pytest.mark.parametrize("save", [save_csv, save_xlsx, save_xls, save_ods, save_parquet])
def test_each_reader(specs, tmp_path, save):
    path = tmp_path / save.__name__.replace("_", ".")
    save(path)
    done = cspec("run", "orders", path, "--specs", specs, "--format", "csv")
    assert [row["ok"] for row in csv.DictReader(io.StringIO(done.stdout))] == ["true", "false"]


def test_each_writer(specs, tmp_path):
    import pyarrow.parquet as pq
    from openpyxl import load_workbook

    save_csv(tmp_path / "orders.csv")
    for name in ("out.xlsx", "out.parquet"):
        cspec("run", "orders", tmp_path / "orders.csv", "--specs", specs, "-o", tmp_path / name)
    header, *rows = load_workbook(tmp_path / "out.xlsx").active.values
    assert [row[header.index("ok")] for row in rows] == [True, False]
    assert pq.read_table(tmp_path / "out.parquet")["ok"].to_pylist() == [True, False]


def test_holidays_of_a_market_and_of_a_calendar_file(tmp_path):
    (tmp_path / "days.ics").write_text(YEARLY)
    for source in ("NSE", "IN", tmp_path / "days.ics"):
        assert "2024-01-26" in output("holidays", source, "--years", "2024")


def test_a_draft_from_a_pdf(tmp_path):
    from circulars.test_pdf import ruled_pdf

    (tmp_path / "circular.pdf").write_bytes(ruled_pdf())
    assert "max_order: 250 MT" in output("draft", tmp_path / "circular.pdf")


def test_the_language_server_starts():
    parameters = {"processId": None, "rootUri": None, "capabilities": {}}
    body = json.dumps({"jsonrpc": "2.0", "id": 1, "method": "initialize", "params": parameters})
    request = f"Content-Length: {len(body)}\r\n\r\n{body}"
    assert "hoverProvider" in run(sys.executable, "-m", "cspec", "lsp", input=request).stdout
