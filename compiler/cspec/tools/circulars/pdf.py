"""A PDF's text in the form that extraction gives: a line for each row, and a tab between cells."""

import io
import logging
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import pdfplumber
from pdfplumber.utils.clustering import cluster_objects

from cspec.tools.circulars.limits import MAX_CHARACTERS, MAX_PDF_PAGES, UnreadableCircular
from cspec.tools.circulars.pdf_strikes import with_strikes_in_text

_COLUMN_GAP = 1.0
"""In heights of the type: a space is about a quarter."""


def _line(words: list[Any]) -> str:
    text = str(words[0]["text"])
    for before, word in pairwise(words):
        is_cell = word["x0"] - before["x1"] > _COLUMN_GAP * word["height"]
        text += ("\t" if is_cell else " ") + word["text"]
    return text


def _text_lines(area: Any) -> Iterator[tuple[float, str]]:
    for words in cluster_objects(area.extract_words(), "bottom", 5):
        yield words[0]["top"], _line(sorted(words, key=lambda word: word["x0"]))


def _holds(box: Any, item: Any) -> bool:
    across, down = (item["x0"] + item["x1"]) / 2, (item["top"] + item["bottom"]) / 2
    return bool(box[0] <= across < box[2] and box[1] <= down < box[3])


def _is_within(inner: Any, outer: Any) -> bool:
    edges = dict(zip(("x0", "top", "x1", "bottom"), inner, strict=True))
    return inner != outer and _holds(outer, edges) and inner[2] - inner[0] < outer[2] - outer[0]


def _cell(area: Any, box: Any, tables: list[Any]) -> str:
    if box is None:
        return ""
    inside = area.filter(lambda item: _holds(box, item))
    nested = [table for table in tables if _is_within(table.bbox, box)]
    if not nested:
        return "<br>".join(line.replace("\t", " ") for _, line in _text_lines(inside))
    # A nested table's rows go below the cell, in the next column.
    return "\n\t".join(_lines(inside, nested))


def _lines(area: Any, tables: list[Any]) -> list[str]:
    outer = [t for t in tables if not any(_is_within(t.bbox, other.bbox) for other in tables)]
    inner = [table for table in tables if table not in outer]
    outside = area.filter(lambda item: not any(_holds(table.bbox, item) for table in outer))
    lines = list(_text_lines(outside))
    for row in (row for table in outer for row in table.rows):
        cells = [_cell(area, box, inner) for box in row.cells]
        # Only a row's last cell may hold several lines, and only beside a heading.
        cells = [
            c if len(cells) == 2 and n else c.replace("<br>", " ") for n, c in enumerate(cells)
        ]
        lines.append((row.bbox[1], "\t".join(cells)))
    return [line for _, line in sorted(lines, key=lambda pair: pair[0])]


def _page(page: Any) -> str:
    marked = with_strikes_in_text(page)
    lines = _lines(marked, marked.find_tables())
    page.close()
    if lines and lines[-1].isdigit():
        lines.pop()
    return "\n".join(lines).replace("(cid:9)", "\t").replace("(cid:127)", "•")


def pdf_text(data: bytes) -> str:
    logging.getLogger("pdfminer").setLevel(logging.CRITICAL)
    logging.getLogger("pdfplumber").setLevel(logging.CRITICAL)
    try:
        with pdfplumber.open(io.BytesIO(data)) as pdf:
            if len(pdf.pages) > MAX_PDF_PAGES:
                raise UnreadableCircular(f"it has more than {MAX_PDF_PAGES} pages")
            text = "\n\f".join(map(_page, pdf.pages))[: MAX_CHARACTERS + 1]
    except UnreadableCircular:
        raise
    except Exception as error:
        # A damaged PDF fails in the library in any number of ways.
        cause = str(error) or type(error).__name__
        raise UnreadableCircular(f"it is a damaged PDF, or needs a password ({cause})") from None
    if not text.strip():
        raise UnreadableCircular(
            "it has no text, so it is probably a scan; run it through OCR, or ask for the original"
        )
    return text
