"""What all workbooks share: choosing the sheet, merged cells, and a cell as text."""

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager
from datetime import datetime, time
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple
from zipfile import ZipFile

from cspec.diagnostics.finding import one_of, quoted
from cspec.tools.desk.readers.header import below_header, find_header
from cspec.tools.desk.readers.spool import Spool
from cspec.tools.desk.readers.table import (
    MAX_ROWS_ABOVE_HEADER,
    IsHeader,
    JsonCell,
    NoHeader,
    Rows,
    Table,
    UnreadableTable,
    YearlessDate,
)

MAX_UNPACKED_BYTES = 100_000_000
MAX_ROWS = 1_048_576


class Merged(NamedTuple):
    """Rows count from 1, and columns from 0."""

    first_row: int
    last_row: int
    column: int


class Sheet(NamedTuple):
    name: str
    is_hidden: bool
    cells: Callable[[], Rows]
    merged: Callable[[], Iterable[Merged]] = tuple

    def rows(self) -> Rows:
        """A cell that is merged downwards stands in each of its rows that has another value."""
        starting: dict[int, list[Merged]] = {}
        for each in self.merged():
            starting.setdefault(each.first_row, []).append(each)
        carried: dict[int, tuple[int, str]] = {}
        for number, cells in self.cells():
            if number > MAX_ROWS:
                raise UnreadableTable(f"its sheet has more than {MAX_ROWS:,} rows")
            for column, (last, text) in carried.items() if any(cells) else ():
                if number <= last:
                    cells += [""] * (column + 1 - len(cells))
                    cells[column] = text
            for _, last, column in starting.get(number, ()):
                carried |= {column: (last, cells[column])} if column < len(cells) else {}
            yield number, cells


def require_small(archive: ZipFile) -> None:
    if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
        size = MAX_UNPACKED_BYTES // 10**6
        raise UnreadableTable(f"it unpacks to more than {size} MB; save it as CSV")


def read_workbook(
    book: AbstractContextManager[Sequence[Sheet]],
    kind: str,
    is_header: IsHeader,
    wanted: str | None,
) -> Table:
    try:
        with book as sheets:
            sheet, (number, header) = _choose_sheet(sheets, is_header, wanted)
            spool = Spool(sheet.rows())
    except (UnreadableTable, MemoryError):
        raise
    except Exception as error:
        # A damaged workbook fails in its library in any number of ways.
        cause = f"it is not a sound {kind} workbook ({error}); save it as XLSX or CSV"
        raise UnreadableTable(cause) from None
    header += [""] * (spool.width - len(header))
    others = tuple(each.name for each in sheets if each is not sheet)
    return Table(*below_header(spool.rows, number, header), spool.last_row, unused_sheets=others)


def _choose_sheet(
    sheets: Sequence[Sheet], is_header: IsHeader, wanted: str | None
) -> tuple[Sheet, tuple[int, list[str]]]:
    chosen = [each for each in sheets if not each.is_hidden]
    if wanted is not None:
        chosen = [each for each in sheets if each.name.casefold() == wanted.casefold()]
        if not chosen:
            names = one_of(each.name for each in sheets)
            raise UnreadableTable(f"it has no sheet {quoted(wanted)}; give --sheet {names}")
    tables = [(each, header) for each in chosen if (header := find_header(each.rows(), is_header))]
    if not tables:
        hidden = [each.name for each in sheets if each.is_hidden and wanted is None]
        raise NoHeader(
            f"no sheet has a header with the columns `ticker` and `month` in its first "
            f"{MAX_ROWS_ABOVE_HEADER} rows"
            + (f"; a hidden one is read only with --sheet {one_of(hidden)}" if hidden else "")
        )
    if len(tables) > 1:
        names = one_of(each.name for each, _ in tables)
        raise UnreadableTable(f"several sheets hold a table; give --sheet {names}")
    return tables[0]


@lru_cache(maxsize=1000)
def _codes(number_format: str) -> str:
    """Without the literal text and the colours in it."""
    return re.sub(r'"[^"]*"|\\.|_.|\[[^\]]*\]', "", number_format).lower()


def cell_text(value: object, number_format: str) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, bool):
        return JsonCell(str(value).lower())
    codes = _codes(number_format)
    if isinstance(value, int | float):
        # A spreadsheet works to 15 digits; the rest is noise from binary arithmetic.
        figure = Decimal(value if isinstance(value, int) else f"{value:.15g}")
        return f"{figure.scaleb(2):f}%" if "%" in codes else JsonCell(f"{figure:f}")
    if isinstance(value, datetime) and value.time() == time() and "h" not in codes:
        is_yearless = "mmm" in codes and "y" not in codes
        return (YearlessDate if is_yearless else str)(value.date())
    return str(getattr(value, "text", value))
