"""Tells where it is not clear at which line one row ends and the next starts.

A heading may be centred beside its value, and extraction then puts it among the value's lines.
"""

import re

from cspec.tools.circulars.layout import Layout
from cspec.tools.circulars.rows import PrintedRow

UNCLEAR = "it is not clear which lines belong to this row"
"""This is the cause given for a row whose first or last line is uncertain."""
GOES_ON = re.compile(r"(?i)(?:,|\b(?:and|of|which|than|from|with|to|upto|at|be|not|by|or))$")
"""This matches the end of a line that stops in the middle of a sentence."""
_RADIUS_AT_END = re.compile(r"(?i)\blimits?\)\.?$")


def _starts_mid_sentence(row: PrintedRow) -> bool:
    return row.text.string[:1].islower()


def _has_free_line(row: PrintedRow) -> bool:
    """Return whether a row has a loose line that nothing ties to the line above it.

    A line is tied if it goes on with an open bracket or an unfinished phrase.
    """
    before = ""
    for line in row.lines:
        is_open = before.rfind("(") > before.rfind(")") or GOES_ON.search(before[-10:])
        if line in row.loose and not (is_open and line.text.string[0].islower()):
            return True
        before += f" {line.text}"
    return False


def may_start_above(row: PrintedRow, above: PrintedRow) -> bool:
    """Return whether the last lines of the row above could be this row's first."""
    if row.layout is Layout.STACKED or not above.loose:
        return False
    if row.is_heading_alone or _starts_mid_sentence(row) or GOES_ON.search(above.text.string):
        return True
    return bool(row.loose) and _has_free_line(above)


def is_whole(row: PrintedRow, below: PrintedRow | None) -> bool:
    """Return whether a row's words are all its own and none is cut off, so they can be copied."""
    if _RADIUS_AT_END.search(row.text.string) and row.layout is Layout.COLUMNS:
        return True
    if GOES_ON.search(row.text.string) or (below and may_start_above(below, row)):
        return False
    if row.layout is Layout.RUN_IN and (row.is_heading_alone or _starts_mid_sentence(row)):
        return False
    is_clause = row.heading is not None and row.heading.is_free_text
    if row.layout is Layout.COLUMNS and not (is_clause and row.has_line_at_margin):
        return True
    if not (below or is_clause or row.text.string.endswith(".")):
        return False
    # A line that starts with a capital may be a row whose heading is not known.
    return not any(line.text.string[0].isupper() for line in row.loose)
