"""Reads a whole circular: its number, its date, and what each annexure states."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from cspec.diagnostics.source import SourceFile
from cspec.tools.circulars import limits
from cspec.tools.circulars.layout import with_columns
from cspec.tools.circulars.limits import UnreadableCircular
from cspec.tools.circulars.lines import read_lines
from cspec.tools.circulars.passage import KINDS, Unread
from cspec.tools.circulars.premium_tables import add_existing_premiums, add_premiums
from cspec.tools.circulars.reading import Hole, Reading, Suspect, Trouble
from cspec.tools.circulars.rows import PrintedRow, read_rows
from cspec.tools.circulars.sections import Section, read_sections
from cspec.tools.circulars.strikes import STRUCK
from cspec.tools.circulars.text import STRIKE, Line, Text, text_of
from cspec.tools.circulars.times import date_in
from cspec.tools.circulars.wordings import calendars, read_specification

_LEAST_KNOWN_ROWS = 2
_USUAL_NOTE = re.compile(r"(?i)note ?: ?tolerance limit is applicable only for outbound")
_USUAL_HEADING = re.compile(r"(?i)unit\s+of\s+trading|ticker\s+symbol|tick\s+size")
_CODE = r"[A-Z0-9][A-Z0-9_&-]{0,40}"


class Annexure(NamedTuple):
    """An annexure is a circular's specification of one ticker's futures, or of its options.

    Futures and options that are printed under one title are two annexures with the same name.
    """

    name: str
    """The name is such as `Annexure II`, or empty if the circular gives none."""
    ticker: str
    title: Text
    reading: Reading


class LetterDate(NamedTuple):
    """The date of a circular's covering letter, with the words that give it."""

    day: date
    place: Text


class PrintedCircular(NamedTuple):
    """All that was read from one circular, for a draft or an audit to use."""

    file: SourceFile
    number: Text
    dated: LetterDate | None
    exchange: str
    annexures: list[Annexure]
    holes: list[Hole]
    """These passages were not understood, and belong to no annexure that was read."""


def _check_size(lines: Sequence[Line], file: SourceFile) -> None:
    """Refuse the circular if these lines are too many or too long to search in good time."""
    if len(lines) > limits.MAX_ROW_LINES or len(text_of(lines).string) > limits.MAX_ROW_CHARACTERS:
        raise UnreadableCircular(
            f"the row or table at line {lines[0].text.span(file).line} has more than "
            f"{limits.MAX_ROW_LINES} lines or {limits.MAX_ROW_CHARACTERS:,} characters"
        )


def _annexure(section: Section, rows: Sequence[PrintedRow], file: SourceFile) -> Annexure:
    """Read a section that holds a specification table."""
    by_topic = {row.heading.topic: row.text for row in rows if row.heading}
    same_row: dict[object, list[Line]] = {}
    for row in rows:
        same_row.setdefault(row.heading, []).extend(row.lines)
    for lines in *same_row.values(), section.title, section.tolerances, section.launches:
        _check_size(lines, file)
    title = text_of(section.title) or rows[0].title or rows[0].text
    kind = [word for word in (by_topic.get("kind") or title).string.split() if STRIKE not in word]
    is_options = "option" in " ".join(kind).lower() or "strikes" in by_topic
    reading = Reading("options" if is_options else "futures")
    calendars.read_applies(title, reading)
    if not is_options and "ticker" not in by_topic:
        rows = [row for row in rows if not row.heading or row.heading.topic != "symbol"]
        by_topic["ticker"] = by_topic.get("symbol", Text())
    read_specification(rows, section.tolerances, reading)
    calendars.read_launches(section.launches, reading)
    reading.holes += _remarks(section)
    ticker = by_topic.get("ticker", Text()).found(f"^({_CODE})$")
    ticker = ticker or title.found(rf"Symbol ?: ?({_CODE})\b")
    return Annexure(section.name, ticker.string, title, reading)


def _letter_date(letter: Text, holes: list[Hole]) -> LetterDate | None:
    """Return the circular's date. A date that cannot be read is added to `holes`."""
    place = letter.found(rf"\bDate\s?:?\s?((?i:{KINDS['date']})|\d[\d./-]+)")
    if place:
        try:
            return LetterDate(date_in(place.string), place)
        except (Suspect, Unread, ValueError):
            holes.append(Hole("", place, "give the circular's date as `dated`"))
    return None


def _remarks(section: Section) -> Iterator[Hole]:
    """Yield a hole for each note below a section's table that may change what the table states."""
    for paragraph in map(text_of, section.remarks):
        is_note = paragraph.string.lower().startswith("note")
        is_usual = _USUAL_NOTE.match(str(paragraph))
        if (is_note and not is_usual) or re.search(r"\d", paragraph.string):
            yield Hole("", paragraph, "this remark is not understood", Trouble.REMARK)


def _why_no_table(file: SourceFile) -> str:
    """Say why no specification table was found, for the error message."""
    if found := _USUAL_HEADING.search(file.text):
        line, _ = file.position(found.start())
        return (
            f"line {line} has `{' '.join(found[0].split())}`, but no "
            f"table was made out: {_LEAST_KNOWN_ROWS} known headings or more must each start a line"
        )
    return "it has no table of contract specifications, with rows such as `Unit of trading`"


def _other_strikes(lines: list[Line], annexures: list[Annexure], holes: list[Hole]) -> list[Hole]:
    """Return a hole for each struck line that has none yet, as in the letter or a header."""
    known = [*holes, *(hole for annexure in annexures for hole in annexure.reading.holes)]
    covered = {offset for hole in known if hole.place.is_struck for offset in hole.place.offsets}
    struck = (line.text for line in lines if line.text.is_struck)
    return [Hole("", text, STRUCK) for text in struck if text.offsets[-1] not in covered]


def read_circular(file: SourceFile) -> PrintedCircular:
    """Read a circular's text into its annexures.

    A passage that is not understood becomes a `Hole`. `UnreadableCircular` is raised only if the
    file is too large or has no specification table.
    """
    if len(file.text) > limits.MAX_CHARACTERS or file.text.count("\n") > limits.MAX_LINES:
        raise UnreadableCircular(
            f"it has more than {limits.MAX_CHARACTERS:,} characters or {limits.MAX_LINES:,} lines"
        )
    annexures: list[Annexure] = []
    others, summaries, premium_tables = [], [], []
    all_lines = list(read_lines(file.text))
    for section in read_sections(all_lines):
        start = text_of([*section.title, *section.table[:1]]).string[:300].lower()
        rows = read_rows(*with_columns(section.table))
        if re.search(r"summary of|existing[^\t]*\t+modified", start):
            summaries.append(section)
        elif (
            section.name
            and re.search(r"premium ?(/|or|and) ?discount", start)
            and len(section.table) <= limits.MAX_ROW_LINES
        ):
            premium_tables.append(section)
        elif sum(row.heading is not None for row in rows) >= _LEAST_KNOWN_ROWS:
            if len(annexures) == limits.MAX_ANNEXURES:
                raise UnreadableCircular(f"it has more than {limits.MAX_ANNEXURES} annexures")
            annexures.append(_annexure(section, rows, file))
        else:
            others.append(section)
    if not annexures:
        raise UnreadableCircular(_why_no_table(file))
    letter = text_of(line for section in others for line in (*section.title, *section.table))
    futures = [annexure.reading for annexure in annexures if annexure.reading.kind == "futures"]
    if len({annexure.ticker for annexure in annexures}) > 1:
        futures = []
    holes = []
    for section in premium_tables:
        holes += [*add_premiums(section, letter, futures), *_remarks(section)]
    if summaries and len(futures) > 1 and len(summaries[0].table) <= limits.MAX_ROW_LINES:
        add_existing_premiums(summaries[0], futures[0])
    for section in others:
        if section.name and (lines := [*section.table, *section.tolerances, *section.launches]):
            place = text_of([*section.title, *lines])
            holes.append(Hole("", place, "this annexure is not understood"))
    holes += _other_strikes(all_lines, annexures, holes)

    number = letter.found(r"(?:Circular|CIRCULAR) N[Oo]\.?\s?:\s?([A-Z]\S*\d)")
    systems = filter(None, (annexure.reading.get("trading_system") for annexure in annexures))
    system = next((fact.place for fact in systems), Text())
    exchange = number.found(r"^([A-Z]{2,12})/") or system.found(r"^([A-Z]{2,12})\b")
    return PrintedCircular(
        file, number, _letter_date(letter, holes), exchange.string, annexures, holes
    )
