"""Recognises an aside: a row of a report that holds no data, such as a footer or a total."""

import re
from collections.abc import Sequence

from cspec.tools.desk.readers.headings import folded, readings

TOTAL = re.compile(r"(?i)\b(?:sub|grand)? ?totals?\b")
_TOTAL_LABEL = re.compile(r"(?i)(?:.*\W)?(?:sub|grand)?totals?(?: ?[(:].*| (?:for|of) .*|\W*)")
_FOOTER_START = re.compile(
    r"(?i)\W*(?:page (?:no\W*)?[0-9]|end of (?:the )?(?:report|file|statement|list|data)\b|end\W*$"
    r"|(?:report )?(?:generated|printed|downloaded|exported|prepared) (?:on|at|by|from)\b"
    r"|(?:notes?|source|disclaimer|remarks?|n\.?b\.?) ?:|this is an? |e\W*& ?o\W*e\b"
    r"|(?:record|row) count\b|(?:no\.?|number) of (?:records|rows)\b"
    r"|[0-9]+ (?:rows?|records?)\b)"
)
LABELS = f"(?i)total|^(?:{_FOOTER_START.pattern})"
"""A pattern for Polars that matches a cell of each total or footer that also holds a figure."""
_RULED_LINE = re.compile(r"[-=_*~. ]{3,}")
_LEAST_WORDS_OF_A_SENTENCE = 4
_MOST_CELLS_OF_A_FOOTER = 4


def _filled(cells: Sequence[str]) -> list[str]:
    return [text for cell in cells if (text := cell.strip())]


def is_labelled_total(cells: Sequence[str]) -> bool:
    """Say whether a row has a label such as `Grand Total`, which `Total Logistics` is not."""
    return any(map(_TOTAL_LABEL.fullmatch, _filled(cells)[:1]))


def _is_sentence(text: str) -> bool:
    """Tell prose from a name, and from a row whose cells have run together."""
    words = text.split()
    small = [word for word in words if word.strip(".,").isalpha() and word.islower()]
    is_long = len(words) >= _LEAST_WORDS_OF_A_SENTENCE
    return is_long and 2 * len(small) >= len(words) and not re.search(r"[;|\t]", text)


def is_footer(cells: Sequence[str]) -> bool:
    """Say whether a row is a remark on the report. A row that has only lost cells is not."""
    filled = _filled(cells)
    if not filled or len(filled) > _MOST_CELLS_OF_A_FOOTER:
        return False
    # An unquoted comma may have split the remark.
    is_prose = _is_sentence(filled[0]) and not re.search("[0-9]", "".join(filled[1:]))
    return is_prose or bool(
        _FOOTER_START.match(filled[0]) or _RULED_LINE.fullmatch("".join(filled))
    )


class RepeatedHeader:
    """Recognises a table's header where it stands again, as on each page of a report."""

    def __init__(self, headings: Sequence[str]) -> None:
        # A heading may have been joined from two rows: a name, and a unit below it.
        self._parts = [
            {folded(part) for reading in readings(heading) for part in reading}
            for heading in headings
        ]

    def matches(self, cells: Sequence[str]) -> bool:
        pairs = zip(cells, self._parts, strict=False)
        is_alike = all(not cell.strip() or folded(cell) in parts for cell, parts in pairs)
        return is_alike and sum(bool(folded(cell)) for cell in cells) >= min(2, len(self._parts))
