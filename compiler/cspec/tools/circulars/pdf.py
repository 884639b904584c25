"""Extracts a PDF's text, with a line for each row and a tab between cells."""

import io
import logging
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import pdfplumber
from pdfplumber.utils.clustering import cluster_objects

from cspec.tools.circulars.limits import MAX_CHARACTERS, MAX_PDF_PAGES, UnreadableCircular
from cspec.tools.circulars.pdf_strikes import with_strikes_in_text

_COLUMN_GAP = 1.0
"""A wider gap than this, in heights of the type, parts two cells. A space is about a quarter."""


class _PageLine(NamedTuple):
    """A line of text, with its distance from the top of the page."""

    top: float
    text: str


def _line(words: list[Any]) -> str:
    """Join the words of one line, with a tab at each wide gap."""
    text = str(words[0]["text"])
    for before, word in pairwise(words):
        is_cell = word["x0"] - before["x1"] > _COLUMN_GAP * word["height"]
        text += ("\t" if is_cell else " ") + word["text"]
    return text


def _text_lines(area: Any) -> Iterator[_PageLine]:
    for words in cluster_objects(area.extract_words(), "bottom", 5):
        yield _PageLine(words[0]["top"], _line(sorted(words, key=lambda word: word["x0"])))


def _holds(box: Any, item: Any) -> bool:
    """Return whether the centre of an item on the page lies in a box."""
    across, down = (item["x0"] + item["x1"]) / 2, (item["top"] + item["bottom"]) / 2
    left, top, right, bottom = box
    return bool(left <= across < right and top <= down < bottom)


def _width(box: Any) -> float:
    left, _, right, _ = box
    return float(right - left)


def _is_within(inner: Any, outer: Any) -> bool:
    """Return whether one box is nested in another."""
    edges = dict(zip(("x0", "top", "x1", "bottom"), inner, strict=True))
    return inner != outer and _holds(outer, edges) and _width(inner) < _width(outer)


def _cell(area: Any, box: Any, tables: list[Any]) -> str:
    """Return the text of one cell of a table, with any of `tables` that is nested in it."""
    if box is None:
        return ""
    inside = area.filter(lambda item: _holds(box, item))
    nested = [table for table in tables if _is_within(table.bbox, box)]
    if not nested:
        return "<br>".join(line.text.replace("\t", " ") for line in _text_lines(inside))
    # A nested table's rows go below the cell, in the next column.
    return "\n\t".join(_lines(inside, nested))


def _lines(area: Any, tables: list[Any]) -> list[str]:
    """Return the lines of an area from top to bottom, with one for each row of its tables."""
    outer = [t for t in tables if not any(_is_within(t.bbox, other.bbox) for other in tables)]
    inner = [table for table in tables if table not in outer]
    outside = area.filter(lambda item: not any(_holds(table.bbox, item) for table in outer))
    lines = list(_text_lines(outside))
    for row in (row for table in outer for row in table.rows):
        cells = [_cell(area, box, inner) for box in row.cells]
        # Only a row's last cell may hold several lines, and only beside a heading.
        if len(cells) == 2:
            heading, value = cells
            cells = [heading.replace("<br>", " "), value]
        else:
            cells = [cell.replace("<br>", " ") for cell in cells]
        _, top, _, _ = row.bbox
        lines.append(_PageLine(top, "\t".join(cells)))
    return [line.text for line in sorted(lines, key=lambda line: line.top)]


def _page(page: Any) -> str:
    """Return the text of one page, without its page number."""
    marked = with_strikes_in_text(page)
    lines = _lines(marked, marked.find_tables())
    page.close()
    if lines and lines[-1].isdigit():
        lines.pop()
    return "\n".join(lines).replace("(cid:9)", "\t").replace("(cid:127)", "•")


def pdf_text(data: bytes) -> str:
    """Return a PDF's text with a form feed between pages, or raise `UnreadableCircular`."""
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
