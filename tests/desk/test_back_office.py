"""Files as back offices and laboratories send them: `--set`, asides, and misnamed formats."""

import io
import zipfile
from pathlib import Path

import openpyxl
import pytest

from cspec.tools.cli import run_job, run_output
from support import FIRST_HAND, ROOT, cspec

FILES = Path(__file__).parent / "files" / "sheets"
LAB = (FILES / "lab.csv").read_bytes()
CHANA = ("--set=ticker=CHANA", "--set=month=2021-04")


def outcomes(result):
    return [
        "bad" if row["error"] else " ".join(v["code"] for v in row["violations"]) or "ok"
        for row in result.rows
    ]


def test_a_laboratory_sheet_is_judged_with_one_ticker_loaded(judge, monkeypatch):
    monkeypatch.delattr(run_job, "load")
    rest = ["--set=mineral_matter=0.1%", "--set=animal_impurities=Nil"]
    rest += ["--column=broken_splits=Brokens", "--column=varietal_admixture=Admixture"]
    result = judge("assess", LAB, *CHANA, *rest)
    assert outcomes(result) == ["ok", "moisture"]
    assert result.rows[0]["ticker"] == "CHANA"


def test_a_missing_column_is_reported_once_with_its_likes(judge):
    said = judge("assess", LAB, *CHANA).stderr
    assert said.count("there is no column") == 1
    assert "2 rows: there is no column `mineral_matter`" in said
    assert "`broken_splits` (is `Brokens` meant?)" in said
    assert "`varietal_admixture` (is `Admixture` meant?)" in said


@pytest.mark.parametrize("sample", sorted(ROOT.glob("samples/*.csv")), ids=lambda path: path.stem)
def test_any_field_of_any_job_can_be_set(judge, sample):
    headings, cells = (line.split(",") for line in sample.read_text().splitlines()[:2])

    def answer(kept, *flags):
        text = "\n".join(",".join(row[p] for p in kept) for row in (headings, cells))
        return judge(sample.stem, text, *flags)

    places = range(len(headings))
    whole = answer(places)
    for place in [p for p in places if f"`{headings[p]}` as {headings[p]}" in whole.stderr][:3]:
        if cells[place]:
            flag = f"--set={headings[place]}={cells[place]}"
            assert answer([p for p in places if p != place], flag).rows == whole.rows


def test_a_set_figure_may_have_a_unit(judge):
    result = judge("orders", "price\n5400\n", *CHANA, "--set=quantity=70 quintals")
    assert outcomes(result) == ["lot"]
    assert outcomes(judge("orders", "price\n5400\n", *CHANA, "--set=quantity=2 lots")) == ["ok"]


def test_a_field_both_set_and_in_a_column_is_refused(judge):
    text = "Symbol,price,qty\nRMSEED,5400,10\n"
    refused = judge("orders", text, *CHANA)
    assert (refused.rows, refused.exit_code) == ([], 1)
    assert "`ticker` is given by --set and by the column `Symbol`" in refused.stderr
    assert judge("orders", text, *CHANA, "--column=ticker=").rows[0]["ticker"] == "CHANA"
    assert "by the column `Moisture %`" in judge("assess", LAB, *CHANA, "--set=moisture=9").stderr


@pytest.mark.parametrize(
    "flags",
    [["--set=price"], ["--set=prise=1"], ["--set=price=1"] * 2, ["--set=at=1", "--column=at=x"]],
)
def test_wrong_set_flags(judge, flags):
    assert judge("orders", "price,qty\n1,1\n", *CHANA, *flags).exit_code == 2


REPORT = (
    "id,price,qty\n1,5400,10\n,,\nPage 1 of 2,,\nID,Price,Qty\nTotal Logistics,5400,7\n3,5400,\n"
    "Grand Total,10800,20\nRecord count,3,\n*** End of report ***,,\n"
)


def test_asides_are_skipped_with_a_note_and_alike_in_columns(tmp_path, monkeypatch):
    (tmp_path / "in.csv").write_text(REPORT)
    flags = ("run", "orders", tmp_path / "in.csv", "--specs", FIRST_HAND, "--format=csv", *CHANA)
    by_rows = cspec(*flags)
    assert "3 rows: 1 ok, 1 with violations, 1 bad" in by_rows.stderr
    for note in ("a footer: row 4, 9, 10", "a repeated header: row 5", "totals: row 8"):
        assert f"skipped as {note}\n" in by_rows.stderr
    monkeypatch.setattr(run_output, "LEAST_ROWS_FOR_COLUMNS", 0)
    in_columns = cspec(*flags)
    assert (in_columns.stdout, in_columns.stderr) == (by_rows.stdout, by_rows.stderr)


def test_set_fields_join_the_typed_columns_of_parquet(tmp_path):
    import pyarrow as pa
    import pyarrow.parquet as pq

    pq.write_table(pa.table({"price": [5400, None, 5400], "qty": [10, None, 7]}), tmp_path / "in")
    target = tmp_path / "out.parquet"
    cspec("run", "orders", tmp_path / "in", "--specs", FIRST_HAND, "-o", target, *CHANA)
    found = pq.read_table(target).select(["qty", "ticker", "ok"]).to_pydict()
    assert found == {"qty": [10, 7], "ticker": ["CHANA"] * 2, "ok": [True, False]}


@pytest.mark.parametrize(
    ("line", "is_skipped"),
    [
        ("ticker,month,price,qty", True),
        ("Generated on 15/04/2021 by ops", True),
        ("All prices are in rupees, unless stated", True),
        ("-----", True),
        ("month,ticker,qty,price", False),
        ("CHANA", False),
        ("CHANA 2021-05 5400 10", False),
        ("Shree Ram Trading Company", False),
        (",,5400,10", False),
    ],
)
def test_only_an_aside_is_skipped(judge, line, is_skipped):
    result = judge("orders", f"ticker,month,price,qty\nCHANA,2021-05,5400,10\n{line}\n")
    assert outcomes(result) == (["ok"] if is_skipped else ["ok", "bad"])
    assert ("skipped as" in result.stderr) == is_skipped


def test_a_trade_book_uses_its_time(judge):
    text = (FILES / "trade-book.csv").read_text()
    assert outcomes(judge("orders", text)) == ["closed"]
    renamed = judge("orders", text.replace("order_execution_time", "stamp"))
    assert 'give --column at="stamp"' in renamed.stderr


def test_a_misnamed_file_is_refused_by_its_cause(judge):
    page = (FILES / "web-page.xls").read_text()
    for content in page.encode(), page.encode("utf-16"):
        assert "it is a web page" in judge("orders", content).stderr
    with zipfile.ZipFile(zipped := io.BytesIO(), "w") as archive:
        archive.writestr("orders.csv", REPORT)
    assert "a ZIP archive that holds `orders.csv`" in judge("orders", zipped.getvalue()).stderr


def test_a_text_cell_of_a_workbook_may_be_ambiguous(judge):
    book = openpyxl.Workbook()
    for row in ["price", "qty"], ["9.125", 10], [9.125, 10], ["9.125", 10], [5400.5, 10]:
        book.active.append(row)
    book.save(saved := io.BytesIO())
    unsettled = judge("orders", saved.getvalue(), *CHANA)
    assert outcomes(unsettled) == ["bad", "tick", "bad", "tick"]
    assert "`9.125` is ambiguous" in unsettled.stderr
    settled = judge("orders", saved.getvalue(), *CHANA, "--decimal=comma")
    assert outcomes(settled) == ["ok", "tick", "ok", "tick"]


def test_a_folder_of_parquet_files_is_one_table(tmp_path):
    import pyarrow as pa
    import pyarrow.parquet as pq

    for name, quantity in ("a", 10), ("b", 7):
        pq.write_table(pa.table({"price": [5400], "qty": [quantity]}), tmp_path / f"{name}.parquet")
    flags = ("run", "orders", tmp_path, "--specs", FIRST_HAND, *CHANA)
    assert "2 rows: 1 ok, 1 with violations" in cspec(*flags).stderr
    assert "part of the input" in cspec(*flags, "-o", tmp_path / "out.parquet").stderr
