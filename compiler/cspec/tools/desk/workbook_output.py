"""Writes results as an XLSX workbook, in which text stays text."""

import errno
import os
import re
from collections.abc import Container, Iterable, Sequence
from contextlib import suppress
from decimal import Decimal
from io import BytesIO
from tempfile import gettempdir
from typing import IO
from zipfile import ZipFile

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell

from cspec.tools.desk.readers.table import UnreadableTable
from cspec.tools.desk.readers.workbook import MAX_ROWS

_LONGEST_CELL = 32_767
_FIGURE = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_EXACT_DIGITS = 15
_SHEET_END = b"</worksheet>"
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

    # An archive that fails half way complains again when it is freed, and memory does not fail.
    archive = BytesIO()
    try:
        for number, row in enumerate(rows, 1):
            if number > MAX_ROWS:
                raise UnreadableTable(f"a sheet of XLSX holds {MAX_ROWS:,} rows; write CSV")
            sheet.append([cell(text, place, number) for place, text in enumerate(row)])
        sheet.close()
        book.save(archive)
    except BaseException as error:
        # The sheet has two nested writers, and a close that fails ends only one of them.
        # The library removes their temporary file at the exit.
        for _ in range(2):
            with suppress(Exception):
                sheet.close()
        if code := _system_error_code(error):
            raise _in_temporary_file(code, os.strerror(code)) from None
        raise
    if not _is_whole(archive, sheet.path.removeprefix("/")):
        raise _in_temporary_file(errno.EIO, "it was cut short; is that disk full?")
    file.write(archive.getvalue())


def _is_whole(archive: BytesIO, sheet_path: str) -> bool:
    """Tell whether a saved sheet has its end. lxml says nothing if its last write fails."""
    with ZipFile(archive) as saved, saved.open(sheet_path) as xml:
        xml.seek(-len(_SHEET_END), os.SEEK_END)
        return xml.read() == _SHEET_END


def _in_temporary_file(code: int, cause: str) -> OSError:
    return OSError(code, cause, f"the workbook's temporary file in {gettempdir()}")


def _system_error_code(error: BaseException) -> int | None:
    """Return the code of a failed write, which lxml reports by a name such as `IO_ENOSPC`."""
    if type(error).__name__ != "SerialisationError":
        return None
    return getattr(errno, str(error).removeprefix("IO_"), errno.EIO)
