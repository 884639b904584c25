"""How a table's headings stand to their values, and its columns where extraction lost them."""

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
    COLUMNS = auto()
    RUN_IN = auto()
    """A heading starts a line, which may be in the middle of its value."""
    STACKED = auto()
    """Each heading has a line to itself, above its value."""


def split_at_heading(line: Line) -> Line:
    """The first cell is empty if the line starts with no heading."""
    text = line.text
    if heading_for(text.string) and not re.search(r"\d", text.string):
        return Line((text,))
    gaps = list(re.finditer(r"\s", text.string[:100]))[:_MOST_WORDS_IN_A_HEADING]
    for gap in reversed(gaps) if text.string[0].isupper() else ():
        words = text.string[: gap.start()]
        if re.search(r"[A-Za-z):]$", words) and not re.search(r"\d", words) and heading_for(words):
            rest = text.part(gap.end())
            return Line((text.part(0, gap.start()), rest.part(rest.string.startswith(":"))))
    return Line((Text(), text))


def _with_headings(lines: Sequence[Line], only_alone: bool = False) -> list[Line]:
    seen: set[str] = set()
    result = []
    for line in lines:
        split = split_at_heading(line)
        heading = heading_for(split.cells[0].string)
        if heading is None or heading.topic in seen or (only_alone and split.cells[1:]):
            result.append(Line((Text(), line.text)))
        else:
            result.append(split)
            # From there on, `Basis` starts a line on a parameter.
            seen |= {"quality", "basis"} if heading.topic == "quality" else {heading.topic}
    return result


def with_columns(lines: Sequence[Line]) -> tuple[list[Line], Layout]:
    lines = [line for line in lines if not _COLUMN_NAMES.fullmatch(line.text.string.lower())]
    if any(line.cells[1:] and heading_for(line.cells[0].string) for line in lines):
        return lines, Layout.COLUMNS
    run_in = _with_headings(lines)
    is_alone = [not line.cells[1:] for line in run_in if line.cells[0]]
    # The first rows are short, so only in a stacked table do their headings all stand alone.
    if all(is_alone[:3]) and sum(is_alone) >= 0.75 * len(is_alone):
        return _with_headings(lines, only_alone=True), Layout.STACKED
    return run_in, Layout.RUN_IN
