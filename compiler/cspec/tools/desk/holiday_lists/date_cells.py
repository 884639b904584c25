"""Finds the dates in a holiday table's cells: marked ones, ranges, and those among words."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from cspec.tools.desk.readers.dates import Dates
from cspec.tools.desk.readers.table import BadCell

MARKS = "*†‡§^#@$¹²³"
_LONGEST_CELL = 500
_MARKED = re.compile(rf"([{MARKS.replace('#', '')}]*)([^{MARKS}(\[]*)(.*)")
_RANGE = re.compile(r"(.+?)(?: (?:to|till|until|through|-) | ?(?:\.\.|–|—) ?)(.+)", re.I)
_RANGE_IN_MONTH = re.compile(r"(\d\d?) ?(?:-|–|to) ?(\d\d?)([ -][a-z]{3}.*)", re.I)
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
_DAY = r"\d\d?(?:st|nd|rd|th)?"
_AMONG_WORDS = re.compile(
    r"(?<!\d)(?:\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{2,4}"
    rf"|{_DAY}[-/. ]?{_MONTH}[-/., ]{{0,2}}\d{{2,4}}"
    rf"|{_MONTH}\.? {_DAY}[, ]{{1,2}}\d{{4}})(?!\d)",
    re.I,
)


class DateCell(NamedTuple):
    """The parts of a cell that holds a date or a range of dates."""

    first: str
    last: str
    remark: str
    """A footnote's mark, a comment or words in brackets."""


def split_cell(cell: str) -> DateCell:
    """Split a cell into its first and last date, which may be the same, and its remark."""
    marked = _MARKED.match(" ".join(cell[:_LONGEST_CELL].split()))
    assert marked, "every part of the pattern is optional"
    before, text, after = (part.strip() for part in marked.groups())
    first = last = text or cell
    if short := _RANGE_IN_MONTH.fullmatch(text):
        first, last = short[1] + short[3], short[2] + short[3]
    elif (whole := _RANGE.fullmatch(text)) and all(map(_reads_as_day, whole.groups())):
        first, last = whole.groups()
    return DateCell(first, last, before + after)


def _reads_as_day(text: str) -> bool:
    try:
        return not text.strip().isdigit() and bool(Dates(order="dmy").moment(text))
    except BadCell:
        return bool(re.match(r"\d\d?([-/.])\d\d?\1\d\d", text))


def is_day(cell: str) -> bool:
    """Return whether a cell holds a date. A bare number is not taken for one."""
    return _reads_as_day(split_cell(cell).first)


def dates_among(cells: Iterable[str]) -> list[str]:
    """Return the text of each date that stands anywhere in these cells."""
    return _AMONG_WORDS.findall(",".join(cells))
