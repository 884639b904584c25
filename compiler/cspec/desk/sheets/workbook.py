"""XLSX, through openpyxl, which unlike faster readers tells a percentage by its format."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time
from decimal import Decimal
from functools import lru_cache
from typing import Any
from zipfile import ZipFile

from openpyxl import load_workbook

from cspec.desk.sheets.spool import Spool
from cspec.desk.sheets.table import (
    MAX_COLUMNS,
    MAX_ROWS_ABOVE_HEADER,
    IsHeader,
    Literal,
    Opener,
    Rows,
    Table,
    UnreadableTable,
    YearlessDate,
    below_header,
    check_width,
    find_header,
)
from cspec.diagnostics.finding import one_of, quoted

MAX_UNPACKED_BYTES = 100_000_000
_MOST_ROWS = 1_048_576


@contextmanager
def _opened(opener: Opener, *, as_values: bool) -> Iterator[Any]:
    with opener() as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield load_workbook(file, read_only=True, data_only=as_values, keep_links=False)


def read_workbook(opener: Opener, is_header: IsHeader, sheet: str | None) -> Table:
    try:
        with opener() as file, ZipFile(file) as archive:
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
                size = MAX_UNPACKED_BYTES // 10**6
                raise UnreadableTable(f"it unpacks to more than {size} MB; save it as CSV")
        with _opened(opener, as_values=False) as book:
            name, (number, header) = _choose_sheet(book, opener, is_header, sheet)
            spool = Spool(_rows(book, opener, name))
    except (UnreadableTable, MemoryError):
        raise
    except Exception as error:
        # A damaged workbook fails in the library in any number of ways.
        cause = f"it is not a sound XLSX workbook ({error}); save it as XLSX or CSV"
        raise UnreadableTable(cause) from None
    header += [""] * (spool.width - len(header))
    return Table(*below_header(spool.rows, number, header), spool.last_row)


def _choose_sheet(
    book: Any, opener: Opener, is_header: IsHeader, wanted: str | None
) -> tuple[str, tuple[int, list[str]]]:
    names = [sheet.title for sheet in book.worksheets]
    chosen = [name for name in names if wanted is None or name.casefold() == wanted.casefold()]
    if wanted is not None and not chosen:
        raise UnreadableTable(f"it has no sheet {quoted(wanted)}; give --sheet {one_of(names)}")
    headers = {name: find_header(_rows(book, opener, name), is_header) for name in chosen}
    tables = {name: header for name, header in headers.items() if header}
    if not tables:
        raise UnreadableTable(
            f"no sheet has a header with the columns `ticker` and `month` in its first "
            f"{MAX_ROWS_ABOVE_HEADER} rows"
        )
    if len(tables) > 1:
        raise UnreadableTable(f"several sheets hold a table; give --sheet {one_of(tables)}")
    return tables.popitem()


def _cells(book: Any, name: str) -> Iterator[tuple[int, Any]]:
    sheet = book[name]
    # The stated size of a sheet is often wrong, and rows beyond it would be lost.
    sheet.reset_dimensions()
    return enumerate(sheet.iter_rows(), 1)


def _saved_values(opener: Opener, name: str) -> Iterator[tuple[int, Any]]:
    with _opened(opener, as_values=True) as book:
        yield from _cells(book, name)


def _rows(book: Any, opener: Opener, name: str) -> Rows:
    saved = _saved_values(opener, name)
    for number, cells in _cells(book, name):
        if number > _MOST_ROWS:
            raise UnreadableTable(f"its sheet has more than {_MOST_ROWS:,} rows")
        if any(cell.value is not None for cell in cells[MAX_COLUMNS:]):
            check_width(len(cells), number)
        cells = cells[:MAX_COLUMNS]
        if any(cell.data_type == "f" for cell in cells):
            # A formula that was never calculated stays a formula, and is not taken for a blank.
            values = next(row for at, row in saved if at == number)
            cells = [
                cell if value.value is None and value.data_type == "n" else value
                for cell, value in zip(cells, values, strict=False)
            ]
        yield number, [_text(cell) for cell in cells]


@lru_cache(maxsize=1000)
def _codes(number_format: str) -> str:
    """Without the literal text and the colours in it."""
    return re.sub(r'"[^"]*"|\\.|_.|\[[^\]]*\]', "", number_format).lower()


def _text(cell: Any) -> str:
    value = cell.value
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, bool):
        return Literal(str(value).lower())
    codes = _codes(cell.number_format or "")
    if isinstance(value, int | float):
        # A spreadsheet works to 15 digits; the rest is noise from binary arithmetic.
        figure = Decimal(value if isinstance(value, int) else f"{value:.15g}")
        return f"{figure.scaleb(2):f}%" if "%" in codes else Literal(f"{figure:f}")
    if isinstance(value, datetime) and value.time() == time() and "h" not in codes:
        is_yearless = "mmm" in codes and "y" not in codes
        return (YearlessDate if is_yearless else str)(value.date())
    return str(getattr(value, "text", value))
