"""Gives the premiums that stand outside the specification tables to the annexures they are for."""

import re
from collections.abc import Sequence
from datetime import date

from cspec.model import months
from cspec.tools.circulars.passage import Passage, Unread
from cspec.tools.circulars.reading import Hole, PrintedPremiums, Reading
from cspec.tools.circulars.sections import Section
from cspec.tools.circulars.strikes import STRUCK
from cspec.tools.circulars.text import Line, Text, text_of
from cspec.tools.circulars.times import date_in
from cspec.tools.circulars.wordings.calendars import months_in
from cspec.tools.circulars.wordings.premiums import is_premium, read_premiums


def _is_header(line: Line) -> bool:
    last = line.cells[-1]
    return bool(re.search(r"(?i)premium.*discount", last.string)) and not is_premium(last)


def _words_on_months(section: Section, letter: Text) -> Text:
    title = text_of(section.title)
    if re.search(r"\d{4}", title.string):
        return title
    return (
        letter.found(rf"(?i)(premium ?/ ?discount[^.]{{0,300}}?)given in {section.name}\b") or title
    )


def add_premiums(section: Section, letter: Text, futures: Sequence[Reading]) -> list[Hole]:
    """They go to the last annexure that governs their months."""
    heading = next((line.cells[-1] for line in section.table if _is_header(line)), Text())
    # A line with only its first cell is the end of a wrapped name of the commodity.
    rows = [line for line in section.table if line.cells[1:] or re.search(r"\d", str(line.text))]
    pairs = [line.filled[-2:] for line in rows if not _is_header(line)]
    outcome = Reading("futures")
    place = text_of([*section.title, *section.table])
    with outcome.attempt(place, ""):
        passage = Passage(_words_on_months(section, letter))
        if place.is_struck or passage.text.is_struck:
            raise Unread(STRUCK)
        passage.has(r"{start:date}")
        ranges = months_in(passage)
        day = date_in(passage["start"]) if passage.get("start") else date.max
        governing = [
            reading
            for reading in futures
            if (applies := reading.get("applies"))
            for rule in applies.value
            if months.common((rule[:2],), ranges) and rule.start <= day <= rule.until
        ]
        if not governing:
            raise Unread("it is not clear to which annexure these premiums belong")
        governing[-1].premiums.append(
            PrintedPremiums(ranges, read_premiums(pairs, heading, governing[-1]), section.name)
        )
    return outcome.holes


def add_existing_premiums(summary: Section, existing: Reading) -> None:
    """A summary of changes may be the only place that has the premiums before them."""
    rows = [line.cells for line in summary.table if line.cells[2:]]
    pairs = [cells[1:3] for cells in rows if not cells[0] and cells[1] and is_premium(cells[2])]
    heading = next((cells[2] for cells in rows if _is_header(Line(cells[:3]))), Text())
    if pairs and not existing.premiums:
        existing.premiums.append(
            PrintedPremiums((), read_premiums(pairs, heading, existing), summary.name)
        )
