"""Writes results as an XLSX workbook, in which text stays text."""

import re
from collections.abc import Container, Iterable, Sequence
from decimal import Decimal
from typing import IO

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell

from cspec.tools.desk.readers.table import UnreadableTable
from cspec.tools.desk.readers.workbook import MAX_ROWS

_LONGEST_CELL = 32_767
_FIGURE = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_EXACT_DIGITS = 15
# XML cannot hold these, and the format's own escape must not be read into a user's text.
_ESCAPED = re.compile(r"[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def write_workbook(rows: Iterable[Sequence[str]], figures: Container[int], file: IO[bytes]) -> None:
    """Write rows of text, the header first, as a workbook of one sheet.

    `figures` has the places of our own figures and flags, which are written as numbers and
    booleans. A figure that is too long for a float stays text.
    """
    book = Workbook(write_only=True)
    sheet = book.create_sheet("Results")
    sheet.freeze_panes = "A2"

    def cell(text: str, place: int, number: int) -> object:
        if place in figures and number > 1:
            if text in ("true", "false"):
                return text == "true"
            if _FIGURE.fullmatch(text) and len(Decimal(text).as_tuple().digits) <= _EXACT_DIGITS:
                return Decimal(text)
        text = _ESCAPED.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
        if len(text) > _LONGEST_CELL:
            raise UnreadableTable(f"a cell of XLSX holds {_LONGEST_CELL:,} characters; write CSV")
        written = WriteOnlyCell(sheet, text)
        written.data_type = "s"
        return written if text else None

    try:
        for number, row in enumerate(rows, 1):
            if number > MAX_ROWS:
                raise UnreadableTable(f"a sheet of XLSX holds {MAX_ROWS:,} rows; write CSV")
            sheet.append([cell(text, place, number) for place, text in enumerate(row)])
    finally:
        # Only saving removes the library's temporary file. After a fault, the caller drops it all.
        book.save(file)
