"""Cuts a circular into sections at its titles."""

import re
from collections.abc import Iterable

from attrs import Factory, define

from cspec.tools.circulars.headings import heading_for
from cspec.tools.circulars.layout import split_at_heading
from cspec.tools.circulars.text import Line

_LONGEST_TITLE = 400
_ANNEXURE = re.compile(
    r"(?:Annexure|ANNEXURE|Annex|ANNEX)\b[- ]*([IVX]+|\d+|[A-Z])\b(?: ?[-:(]|$| [A-Z])"
)
_SPECIFICATION = re.compile(
    r"(?i)(?:(?:existing|modified|revised|new|current) )?contract specifications?\b"
)
_APPLICABLE = re.compile(r"(?i)\(?applicable (?:for|to|from|till|with)\b")
_FIRST_ROW = re.compile(
    r"(?i:type of contract|underlying )"
    r"|(?=[A-Z])(?i:name of (?:the )?commodity|ticker symbol|trading system|unit of trading)"
)
_IN_A_TITLE = re.compile(r"(?i)symbol|commodity\W*$|.*(?:premium|tolerance|launch)")
_PARTS = {
    "tolerances": re.compile(r"(?i)tolerance limits?\b"),
    "launches": re.compile(r"(?i)(?:contract )?launch calendar\b"),
    "remarks": re.compile(r"(?i)note ?:|disclaimer|for and on behalf|members and market part"),
}


@define(eq=False)
class Section:
    """A part of a circular: the letter, an annexure, or one of an annexure's contracts."""

    name: str
    title: list[Line] = Factory(list)
    table: list[Line] = Factory(list)
    tolerances: list[Line] = Factory(list)
    launches: list[Line] = Factory(list)
    remarks: list[list[Line]] = Factory(list)
    """Each remark is a note or a disclaimer, with the lines below it."""


def _topic(line: Line) -> str:
    """Return the topic of the row that a line starts, or an empty string."""
    heading = heading_for(line.first_cell.string) if line.has_several_cells else None
    return heading.topic if heading else ""


def _starts_table(line: Line, is_below_title: bool) -> bool:
    """Return whether a line is the first of a table.

    A letter's lines may start with a heading's words too, so in a letter only the usual first rows
    count.
    """
    if line.has_several_cells or _FIRST_ROW.match(line.text.string):
        return True
    words = split_at_heading(line).first_cell.string if is_below_title else ""
    return bool(words) and not _IN_A_TITLE.match(words)


def read_sections(lines: Iterable[Line]) -> list[Section]:
    """Sort a circular's lines into sections, and into the parts of each. The letter is first."""
    sections, part = [Section("")], "title"
    has_kind = False
    for line in lines:
        section, words = sections[-1], line.text.string
        is_title = len(line.filled) == 1 and bool(line.first_cell) and len(words) <= _LONGEST_TITLE
        annexure = _ANNEXURE.match(words) if is_title else None
        is_specification = is_title and bool(_SPECIFICATION.match(words))
        is_bare = part == "title" and len(sections) > 1
        if annexure or (is_specification and not is_bare) or (has_kind and _topic(line) == "kind"):
            name = f"Annexure {annexure[1]}" if annexure else section.name
            sections.append(section := Section(name))
            part, has_kind = "title", False
        if is_title and _APPLICABLE.match(words):
            section.title.append(line)
            continue
        started = next((name for name, cue in _PARTS.items() if cue.match(words)), None)
        if started == "remarks" and part != "title" and line.first_cell:
            part = started
            section.remarks.append([])
        elif is_title and started and part != "title":
            part = started
            continue
        if (part == "title" and _starts_table(line, is_bare)) or (
            part == "remarks" and _topic(line)
        ):
            part = "table"
        elif re.match(r"(?i)(contract )?launch month", words):
            part = "launches"
        has_kind = has_kind or _topic(line) == "kind"
        (section.remarks[-1] if part == "remarks" else getattr(section, part)).append(line)
    return sections
