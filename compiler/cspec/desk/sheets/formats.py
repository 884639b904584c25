"""Tells a table's format by its content, since names mislead and standard input has none."""

from importlib import import_module
from itertools import islice

from cspec.desk.sheets.delimited import read_delimited
from cspec.desk.sheets.json_lines import read_json_lines
from cspec.desk.sheets.table import MAX_ROWS_ABOVE_HEADER, IsHeader, Opener, Table, UnreadableTable
from cspec.desk.sheets.text import TextFile
from cspec.desk.sheets.workbook import read_workbook

_OTHER_FORMATS = {
    b"%PDF": "a PDF; give the table as CSV or XLSX",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
}


def _kind_of_workbook(head: bytes) -> str:
    if head.startswith(b"PK\x03\x04"):
        return "ODS" if b"mimetype" in head or b"META-INF" in head else "XLSX"
    return "XLS" * head.startswith(b"\xd0\xcf\x11\xe0")


def read_table(
    opener: Opener, is_header: IsHeader, *, encoding: str | None, sheet: str | None
) -> Table:
    with opener() as file:
        head = file.read(200)
    if kind := _kind_of_workbook(head):
        # Each library takes a while to import.
        book = import_module(f"cspec.desk.sheets.{kind.lower()}").sheets(opener)
        return read_workbook(book, kind, is_header, sheet)
    for mark, cause in _OTHER_FORMATS.items():
        if head.startswith(mark):
            raise UnreadableTable(f"it is {cause}")
    text = TextFile(opener, encoding)
    starts = [
        line.lstrip()[:2] for line in islice(text.lines(), MAX_ROWS_ABOVE_HEADER) if line.strip()
    ]
    if starts[:1] in (["["], ["[{"], ["{"]):
        raise UnreadableTable("it is one JSON document; write an object on each line instead")
    if any(start in ('{"', "{ ") for start in starts[:2]):
        return read_json_lines(text, is_header)
    return read_delimited(text, is_header)
