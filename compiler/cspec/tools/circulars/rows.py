"""Puts a specification table's lines together into rows."""

import re
from collections.abc import Sequence

from attrs import Factory, define

from cspec.tools.circulars.headings import Heading, heading_for
from cspec.tools.circulars.layout import Layout
from cspec.tools.circulars.text import Line, Text, joined, text_of

_MOST_LINES_IN_A_HEADING = 4


@define(eq=False)
class PrintedRow:
    """One row of a specification table: its heading, and the lines of its value."""

    heading: Heading | None
    """The heading is None if the title is not a known one."""
    title: Text
    lines: list[Line]
    layout: Layout
    loose: list[Line] = Factory(list)
    """These lines belong to the row only because they stand below its heading."""
    is_heading_alone: bool = False
    has_line_at_margin: bool = False
    """Whether a line below its heading starts in the column of headings."""

    @property
    def text(self) -> Text:
        return text_of(self.lines)


def _heading_at(lines: Sequence[Line]) -> tuple[Heading | None, int]:
    """Return the heading that starts at the first line, and how many lines it is wrapped over."""
    words = [line.first_cell.string for line in lines]
    for count in range(len(lines), 0, -1):
        # `Basis` above `Delivery centre` is two rows.
        is_two = count > 1 and heading_for(words[0]) and heading_for(words[count - 1])
        is_wrapped = all(re.fullmatch(r"\D*[A-Za-z]\D*|", each) for each in words[:count])
        if words[count - 1] and is_wrapped and not (is_two and lines[count - 1].has_several_cells):
            heading = heading_for(" ".join(words[:count]))
            if heading:
                return heading, count
    return heading_for(words[0]), 1


def _take_start(row: PrintedRow, above: PrintedRow) -> None:
    """Move a row's first lines out of the row above, where they stand above its heading."""
    cue = row.heading.opens_with if row.heading else ""
    own = max(above.title.offsets, default=0)
    loose = [n for n, line in enumerate(above.lines) if n and line.text.offsets[0] > own]
    cued = [n for n in loose if cue and re.search(cue, above.lines[n].text.string, re.IGNORECASE)]
    # After a row of one figure, a new sentence is the start of the next.
    is_done = loose and len(str(above.lines[0].text)) < 20 and str(above.lines[1].text)[0].isupper()
    is_done = is_done and not (above.heading and above.heading.is_free_text)
    if cued or (is_done and row.text.string[:1].islower()):
        place = 1 if is_done else cued[0]
        row.lines[:0], above.lines[place:] = above.lines[place:], []
        above.loose = [line for line in above.loose if line in above.lines]


def _add_below(row: PrintedRow, line: Line) -> None:
    """Add a line that has no heading to the row above it."""
    own = line if line.first_cell else Line(line.cells[1:])
    row.has_line_at_margin |= bool(line.first_cell)
    if not line.is_in_cell and (row.lines or not row.title):
        row.loose.append(own)
    row.lines.append(own)


def read_rows(lines: Sequence[Line], layout: Layout) -> list[PrintedRow]:
    """Group a table's lines into rows. Lines above the first heading make a row with no title."""
    rows = [PrintedRow(None, Text(), [], layout)]
    place = 0
    while place < len(lines):
        line, above = lines[place], rows[-1]
        ahead = lines[place : place + _MOST_LINES_IN_A_HEADING]
        heading, count = _heading_at(ahead) if line.first_cell else (None, 1)
        inner = above.heading.inner_rows if above.heading else ""
        is_inner = inner and re.search(inner, line.text.string, re.IGNORECASE)
        if heading or (line.first_cell and line.has_several_cells and not is_inner):
            title = joined(each.first_cell for each in ahead[:count])
            values = [Line(each.cells[1:]) for each in ahead[:count] if each.has_several_cells]
            rows.append(PrintedRow(heading, title, values, layout, is_heading_alone=not values))
            if layout is not Layout.STACKED:
                _take_start(rows[-1], above)
        else:
            _add_below(above, line)
        place += count
    return [row for row in rows if row.title or row.lines]
