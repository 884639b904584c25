"""Holds what the readers of workbooks share: choosing a sheet, merged cells, a cell as text."""

import pickle
import re
import weakref
from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager
from datetime import datetime, time
from decimal import Decimal
from functools import lru_cache
from itertools import islice
from tempfile import TemporaryFile
from typing import NamedTuple
from zipfile import ZipFile

from cspec.diagnostics.finding import one_of, quoted
from cspec.tools.desk.readers.dates import TypedTime
from cspec.tools.desk.readers.header import Header, below_header, find_header
from cspec.tools.desk.readers.numbers import EITHER_WAY
from cspec.tools.desk.readers.table import (
    MAX_ROWS_ABOVE_HEADER,
    IsHeader,
    JsonCell,
    NoHeader,
    Rows,
    Table,
    TextFigure,
    UnreadableTable,
    YearlessDate,
)

MAX_UNPACKED_BYTES = 100_000_000
MAX_ROWS = 1_048_576
_ROWS_SPOOLED_TOGETHER = 500


class Merged(NamedTuple):
    """A cell that is merged over several rows. Rows count from 1, and columns from 0."""

    first_row: int
    last_row: int
    column: int


class Sheet(NamedTuple):
    """One tab of a workbook, in any format."""

    name: str
    is_hidden: bool
    cells: Callable[[], Rows]
    merged: Callable[[], Iterable[Merged]] = tuple

    def rows(self) -> Rows:
        """Yield the rows. A cell that is merged downwards is repeated in each that is not empty."""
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
                if column < len(cells):
                    carried[column] = last, cells[column]
            yield number, cells


class _Spool:
    """Keeps a sheet's rows, which are slow to read, in a temporary file for later passes."""

    def __init__(self, rows: Rows) -> None:
        self._file = TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._starts = []
        self.width = self.last_row = 0
        while batch := list(islice(rows, _ROWS_SPOOLED_TOGETHER)):
            self._starts.append(self._file.tell())
            pickle.dump(batch, self._file)
            self.width = max(self.width, *(len(cells) for _, cells in batch))
            self.last_row, _ = batch[-1]

    def rows(self) -> Rows:
        for start in self._starts:
            self._file.seek(start)
            yield from pickle.load(self._file)


def require_small(archive: ZipFile) -> None:
    """Refuse a zipped workbook that would unpack to too many bytes."""
    if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
        size = MAX_UNPACKED_BYTES // 10**6
        raise UnreadableTable(f"it unpacks to more than {size} MB; save it as CSV")


def read_workbook(
    book: AbstractContextManager[Sequence[Sheet]],
    kind: str,
    is_header: IsHeader,
    wanted: str | None,
) -> Table:
    """Read the sheet that is `wanted`, or else the one visible sheet that has a header."""
    try:
        with book as sheets:
            sheet, header = _choose_sheet(sheets, is_header, wanted)
            spool = _Spool(sheet.rows())
    except (UnreadableTable, MemoryError):
        raise
    except Exception as error:
        # A damaged workbook fails in its library in any number of ways.
        cause = f"it is not a sound {kind} workbook ({error}); save it as XLSX or CSV"
        raise UnreadableTable(cause) from None
    header.headings.extend([""] * (spool.width - len(header.headings)))
    others = tuple(each.name for each in sheets if each is not sheet)
    return Table(*below_header(spool.rows, header), spool.last_row, "", unused_sheets=others)


def _choose_sheet(
    sheets: Sequence[Sheet], is_header: IsHeader, wanted: str | None
) -> tuple[Sheet, Header]:
    """Return the one sheet to read and its header, or refuse if there is not exactly one."""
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
    """Return a number format without its literal text and its colours."""
    return re.sub(r'"[^"]*"|\\.|_.|\[[^\]]*\]', "", number_format).lower()


def cell_text(value: object, number_format: str) -> str:
    """Return a cell's value as text. Its format tells a percentage, and a date with no year."""
    if isinstance(value, str) and EITHER_WAY.fullmatch(value.removeprefix("-")):
        return TextFigure(value)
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
    return TypedTime(value) if isinstance(value, datetime) else str(getattr(value, "text", value))
