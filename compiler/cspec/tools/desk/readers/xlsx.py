"""Reads XLSX workbooks through openpyxl. Faster readers cannot tell which cells are percentages."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any
from zipfile import ZipFile

from openpyxl import load_workbook
from openpyxl.utils import column_index_from_string

from cspec.tools.desk.readers.table import MAX_COLUMNS, Opener, Rows, check_width
from cspec.tools.desk.readers.workbook import Merged, Sheet, cell_text, require_small

_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]{1,3})([0-9]+):[A-Z]+([0-9]+)""")
_STALE = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)|calcCompleted=["'](?:0|false)""")


@contextmanager
def _opened(opener: Opener, *, as_values: bool) -> Iterator[Any]:
    with opener() as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield load_workbook(file, read_only=True, data_only=as_values, keep_links=False)


@contextmanager
def sheets(opener: Opener) -> Iterator[list[Sheet]]:
    """Open an XLSX workbook, and give its sheets."""
    with opener() as file, ZipFile(file) as archive:
        require_small(archive)
        main = [name for name in archive.namelist() if name.endswith("workbook.xml")]
        is_stale = any(_STALE.search(archive.read(name)) for name in main)
        with _opened(opener, as_values=False) as book:
            yield [
                Sheet(
                    each.title,
                    each.sheet_state != "visible",
                    partial(_rows, book, None if is_stale else opener, each.title),
                    partial(_merged, archive, each._worksheet_path),
                )
                for each in book.worksheets
            ]


def _merged(archive: ZipFile, path: str) -> Iterator[Merged]:
    """Find the merged cells in a sheet's XML, since openpyxl does not give them when streaming."""
    for column, first, last in _MERGED.findall(archive.read(path)):
        yield Merged(int(first), int(last), column_index_from_string(column.decode()) - 1)


def _cells(book: Any, name: str) -> Iterator[tuple[int, Any]]:
    sheet = book[name]
    # The stated size of a sheet is often wrong, and rows beyond it would be lost.
    sheet.reset_dimensions()
    return enumerate(sheet.iter_rows(), 1)


def _saved_values(opener: Opener, name: str) -> Iterator[tuple[int, Any]]:
    with _opened(opener, as_values=True) as book:
        yield from _cells(book, name)


def _rows(book: Any, opener: Opener | None, name: str) -> Rows:
    """Yield a sheet's rows as text, with the saved value of each formula.

    `opener` is None if the workbook asks to be recalculated: its saved values are then stand-ins.
    """
    saved = _saved_values(opener, name) if opener else None
    for number, cells in _cells(book, name):
        if any(cell.value is not None for cell in cells[MAX_COLUMNS:]):
            check_width(len(cells), number)
        cells = cells[:MAX_COLUMNS]
        if saved and any(cell.data_type == "f" for cell in cells):
            # A formula that was never calculated stays a formula, and is not taken for a blank.
            values = next(row for at, row in saved if at == number)
            cells = [
                cell if value.value is None and value.data_type == "n" else value
                for cell, value in zip(cells, values, strict=False)
            ]
        yield (
            number,
            [cell_text(_unescaped(cell.value), cell.number_format or "") for cell in cells],
        )


def _unescaped(value: object) -> object:
    """Restore the control characters in a text, which Excel stores in the form `_x000D_`."""
    if not isinstance(value, str) or "_x00" not in value:
        return value
    return re.sub(r"_x(00[01][0-9A-Fa-f])_", lambda found: chr(int(found[1], 16)), value)
