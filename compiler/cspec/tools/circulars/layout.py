"""Works out how a table is laid out, and restores its columns where extraction lost them."""

import re
from collections.abc import Sequence
from enum import Enum, auto

from cspec.tools.circulars.headings import heading_for
from cspec.tools.circulars.text import Line, Text

_MOST_WORDS_IN_A_HEADING = 6
_COLUMN_NAMES = re.compile(
    r"(field|parameters?|particulars)\t(description|details|specifications?)"
)


class Layout(Enum):
    """The way in which a table's headings stand to their values in the extracted text."""

    COLUMNS = auto()
    """Headings and values are in separate cells."""
    RUN_IN = auto()
    """A heading starts a line, which may be in the middle of its value."""
    STACKED = auto()
    """Each heading has a line to itself, above its value."""


def split_at_heading(line: Line) -> Line:
    """Split a line into its heading and the rest. The first cell is empty if it has no heading."""
    text = line.text
    if heading_for(text.string) and not re.search(r"\d", text.string):
        return Line((text,))
    gaps = list(re.finditer(r"\s", text.string[:100]))[:_MOST_WORDS_IN_A_HEADING]
    for gap in reversed(gaps) if text.string[0].isupper() else ():
        words = text.string[: gap.start()]
        if re.search(r"[A-Za-z):]$", words) and not re.search(r"\d", words) and heading_for(words):
            rest = text.part(gap.end())
            if rest.string.startswith(":"):
                rest = rest.part(1)
            return Line((text.part(0, gap.start()), rest))
    return Line((Text(), text))


def _with_headings(lines: Sequence[Line], only_alone: bool = False) -> list[Line]:
    """Split each line at its heading. A heading counts only the first time that it is met.

    With `only_alone`, a heading counts only if it has the line to itself.
    """
    seen: set[str] = set()
    result = []
    for line in lines:
        split = split_at_heading(line)
        heading = heading_for(split.first_cell.string)
        if heading is None or heading.topic in seen or (only_alone and split.has_several_cells):
            result.append(Line((Text(), line.text)))
        else:
            result.append(split)
            # From there on, `Basis` starts a line on a parameter.
            seen |= {"quality", "basis"} if heading.topic == "quality" else {heading.topic}
    return result


def with_columns(lines: Sequence[Line]) -> tuple[list[Line], Layout]:
    """Return a table's lines with each heading in the first cell, and the layout that it had."""
    lines = [line for line in lines if not _COLUMN_NAMES.fullmatch(line.text.string.lower())]
    if any(line.has_several_cells and heading_for(line.first_cell.string) for line in lines):
        return lines, Layout.COLUMNS
    run_in = _with_headings(lines)
    is_alone = [not line.has_several_cells for line in run_in if line.first_cell]
    # The first rows are short, so only in a stacked table do their headings all stand alone.
    if all(is_alone[:3]) and sum(is_alone) >= 0.75 * len(is_alone):
        return _with_headings(lines, only_alone=True), Layout.STACKED
    return run_in, Layout.RUN_IN
