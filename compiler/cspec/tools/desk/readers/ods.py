"""Reads ODS workbooks through odfdo.

The format stores a run of like rows or cells once. Runs are expanded here and not by the library,
since a sheet's blanks run to millions.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from functools import partial
from io import BytesIO
from itertools import islice, repeat
from typing import Any
from zipfile import ZipFile

from odfdo import Document

from cspec.tools.desk.readers.table import Opener, Rows, UnreadableTable, check_width
from cspec.tools.desk.readers.workbook import MAX_ROWS, Merged, Sheet, cell_text, require_small

_MOST_CELLS = 20_000_000
_HIDDEN = "//style:style[style:table-properties/@table:display='false']/@style:name"
_YEARLESS = (
    "//style:style[@style:data-style-name="
    "//number:date-style[number:month and not(number:year)]/@style:name]/@style:name"
)


@contextmanager
def sheets(opener: Opener) -> Iterator[list[Sheet]]:
    """Open an ODS workbook, and give its sheets."""
    with opener() as file, ZipFile(file) as archive:
        require_small(archive)
        file.seek(0)
        document: Any = Document(BytesIO(file.read()))
    hidden, yearless = (set(map(str, document.content.xpath(q))) for q in (_HIDDEN, _YEARLESS))
    yield [
        Sheet(
            each.name,
            each.style in hidden,
            partial(_rows, each, yearless),
            partial(_merged, each),
        )
        for each in document.body.get_elements("table:table")
    ]


def _count(element: Any, attribute: str) -> int:
    return int(element.attributes.get(f"table:number-{attribute}", 1))


def _numbered(table: Any) -> Iterator[tuple[int, Any, list[tuple[int, Any]]]]:
    """Yield each stored row with its first number, and its cells with their first places."""
    number = 1
    for row in table.get_elements("descendant::table:table-row"):
        place, cells = 0, []
        for cell in row.children:
            cells.append((place, cell))
            place += _count(cell, "columns-repeated")
        yield number, row, cells
        number += _count(row, "rows-repeated")


def _merged(table: Any) -> Iterator[Merged]:
    for number, _, cells in _numbered(table):
        spans = ((place, _count(cell, "rows-spanned")) for place, cell in cells)
        yield from (Merged(number, number + span - 1, place) for place, span in spans if span > 1)


def _rows(table: Any, yearless: set[str]) -> Rows:
    """Yield a sheet's rows as text, with their repeats. A run of empty rows is given once."""
    count = 0
    for number, row, cells in _numbered(table):
        texts: list[str] = []
        for place, cell in cells:
            if text := _text(cell, yearless):
                check_width(place + _count(cell, "columns-repeated"), number)
                texts += [""] * (place - len(texts)) + [text] * _count(cell, "columns-repeated")
        times = min(_count(row, "rows-repeated"), MAX_ROWS + 1) if texts else 1
        if (count := count + times * len(texts)) > _MOST_CELLS:
            raise UnreadableTable(f"its sheet has more than {_MOST_CELLS:,} cells")
        yield from enumerate(map(list, islice(repeat(texts), times)), number)


def _text(cell: Any, yearless: set[str]) -> str:
    """Return a cell as text. `yearless` names the styles that show a date without its year."""
    stated = cell.attributes
    kind, value = stated.get("office:value-type"), stated.get("office:value")
    if kind in ("float", "currency", "percentage") and stated.get("calcext:value-type") != "error":
        return cell_text(float(value), "%" if kind == "percentage" else "")
    if kind == "boolean":
        return cell_text(stated["office:boolean-value"] == "true", "")
    if kind == "date":
        text = stated["office:date-value"]
        shown = "d-mmm" if stated.get("table:style-name") in yearless else ""
        return cell_text(datetime.fromisoformat(text), shown)
    if clock := re.fullmatch(r"PT(\d+)H(\d+)M(\d+)[\d.]*S", stated.get("office:time-value", "")):
        return ":".join(part.zfill(2) for part in clock.groups())
    words = "\n".join(each.inner_text for each in cell.get_elements("text:p"))
    formula = stated.get("table:formula", "") if kind is None else ""
    return words or formula.removeprefix("of:")
