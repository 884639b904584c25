"""Reads XLS workbooks through xlrd, which gives each cell's format."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from io import StringIO
from typing import Any

import xlrd

from cspec.tools.desk.readers.table import Opener, Rows, UnreadableTable
from cspec.tools.desk.readers.workbook import MAX_UNPACKED_BYTES, Merged, Sheet, cell_text


@contextmanager
def sheets(opener: Opener) -> Iterator[list[Sheet]]:
    """Open an XLS workbook, and give its sheets."""
    with opener() as file:
        contents = file.read(MAX_UNPACKED_BYTES + 1)
    if len(contents) > MAX_UNPACKED_BYTES:
        raise UnreadableTable(f"it is over {MAX_UNPACKED_BYTES // 10**6} MB; save it as CSV")
    if "EncryptedPackage".encode("utf-16-le") in contents:
        raise UnreadableTable("it has a password; save it without one")
    book = xlrd.open_workbook(file_contents=contents, formatting_info=True, logfile=StringIO())
    yield [
        Sheet(each.name, each.visibility != 0, partial(_rows, book, each), partial(_merged, each))
        for each in book.sheets()
    ]


def _merged(sheet: Any) -> list[Merged]:
    return [Merged(top + 1, end, column) for top, end, column, _ in sheet.merged_cells]


def _rows(book: Any, sheet: Any) -> Rows:
    for number, cells in enumerate(sheet.get_rows(), 1):
        yield number, [_text(book, cell) for cell in cells]


def _text(book: Any, cell: Any) -> str:
    value = cell.value
    if cell.ctype == xlrd.XL_CELL_DATE:
        value = xlrd.xldate_as_datetime(value, book.datemode)
        value = value.time() if cell.value < 1 else value
    elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
        value = bool(value)
    elif cell.ctype == xlrd.XL_CELL_ERROR:
        value = xlrd.error_text_from_code[value]
    stated = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    return cell_text(value, (stated and stated.format_str) or "")
