"""Tells a table's format by its content, since names mislead and standard input has none."""

import re
from importlib import import_module
from importlib.util import find_spec
from itertools import islice
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from cspec.diagnostics.finding import quoted
from cspec.syntax.decoding import marked_encoding
from cspec.tools.desk.readers.delimited import read_delimited
from cspec.tools.desk.readers.json_lines import read_json_lines
from cspec.tools.desk.readers.table import (
    MAX_ROWS_ABOVE_HEADER,
    IsHeader,
    Opener,
    Table,
    UnreadableTable,
)
from cspec.tools.desk.readers.text import TextFile
from cspec.tools.desk.readers.workbook import read_workbook

_OTHER_FORMATS = {
    b"%PDF": "a PDF; give the table as CSV or XLSX",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
    b"BZh91AY": "compressed with bzip2; unpack it first",
    b"\xfd7zXZ": "compressed with xz; unpack it first",
    b"\x28\xb5\x2f\xfd": "compressed with Zstandard; unpack it first",
    b"7z\xbc\xaf": "a 7-Zip archive; unpack it first",
    b"Rar!\x1a": "a RAR archive; unpack it first",
}
_RESAVE = "open it in a spreadsheet, and save it as XLSX or CSV"
_MARKUP = {
    r"<(!doctype html|html|head|meta|body|table|style|div|title|script|link)[\s>]|mime-version:": (
        f"a web page (HTML), whatever its name says; {_RESAVE}"
    ),
    r"<(\?xml|workbook\s|!--)": f"XML or a web page, whatever its name says; {_RESAVE}",
}


NEEDS_TABLES_EXTRA = (
    'Parquet needs Polars 2.2 and pyarrow: run `pip install ".[tables]"` in your clone of cspec'
)


def has_tables_extra() -> bool:
    """Return whether pyarrow and Polars 2.2 or a later 2.x are installed."""
    if not (find_spec("polars") and find_spec("pyarrow")):
        return False
    major, minor = re.findall(r"[0-9]+", import_module("polars").__version__)[:2]
    return major == "2" and int(minor) >= 2


def _kind_of_workbook(head: bytes) -> str | None:
    if head.startswith(b"PK\x03\x04"):
        return "ODS" if b"mimetype" in head or b"META-INF" in head else "XLSX"
    return "XLS" if head.startswith(b"\xd0\xcf\x11\xe0") else None


def _refuse_other_zip(opener: Opener) -> None:
    """Refuse a ZIP file that is neither XLSX nor ODS. A damaged one is left to their readers."""
    try:
        with opener() as file, ZipFile(file) as archive:
            names = archive.namelist()
    except (BadZipFile, NotImplementedError, OSError, ValueError):
        return
    if "xl/workbook.bin" in names:
        raise UnreadableTable(f"it is a binary workbook (XLSB); {_RESAVE}")
    if names and not {"[Content_Types].xml", "content.xml"} & set(names):
        raise UnreadableTable(f"it is a ZIP archive that holds {quoted(names[0])}; unpack it first")


def read_folder(path: Path, is_header: IsHeader) -> Table:
    """Read a folder of Parquet files as one table."""
    if not has_tables_extra():
        raise UnreadableTable(f"it is a folder, which is read as Parquet; {NEEDS_TABLES_EXTRA}")
    from cspec.tools.desk.readers.parquet import read_parquet_folder

    return read_parquet_folder(path, is_header)


def read_table(
    opener: Opener, is_header: IsHeader, *, encoding: str | None, sheet: str | None
) -> Table:
    r"""Read a table in any format, from the first row that `is_header` accepts.

    >>> from io import BytesIO
    >>> saved = b"Open orders\nticker;month\nRMSEED;Apr-21\n"
    >>> table = read_table(
    ...     lambda: BytesIO(saved), lambda cells: "ticker" in cells, encoding=None, sheet=None
    ... )
    >>> table.headings, list(table.rows())
    (['ticker', 'month'], [(3, ['RMSEED', 'Apr-21'])])
    """
    with opener() as file:
        head = file.read(200)
    if head.startswith(b"PK\x03\x04"):
        _refuse_other_zip(opener)
    if kind := _kind_of_workbook(head):
        # Each library takes a while to import.
        book = import_module(f"cspec.tools.desk.readers.{kind.lower()}").sheets(opener)
        return read_workbook(book, kind, is_header, sheet)
    if head.startswith(b"PAR1\x15"):
        if not has_tables_extra():
            raise UnreadableTable(NEEDS_TABLES_EXTRA)
        from cspec.tools.desk.readers.parquet import read_parquet

        return read_parquet(opener, is_header)
    for mark, cause in _OTHER_FORMATS.items():
        if head.startswith(mark):
            raise UnreadableTable(f"it is {cause}")
    # Before any line is read, since a web page is often one very long line.
    opening = head.decode(marked_encoding(head) or "utf-8", "replace").lstrip("\ufeff \t\r\n")
    for pattern, cause in _MARKUP.items():
        if re.match(pattern, opening, re.IGNORECASE):
            raise UnreadableTable(f"it is {cause}")
    text = TextFile(opener, encoding)
    starts = [
        line.lstrip()[:2] for line in islice(text.lines(), MAX_ROWS_ABOVE_HEADER) if line.strip()
    ]
    if starts and starts[0] in ("[", "[{", "{"):
        raise UnreadableTable("it is one JSON document; write an object on each line instead")
    if any(start in ('{"', "{ ") for start in starts[:2]):
        return read_json_lines(text, is_header)
    return read_delimited(text, is_header)
