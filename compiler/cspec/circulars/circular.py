"""A whole circular: its number and date, and what each annexure states."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from cspec.circulars import limits
from cspec.circulars.limits import UnreadableCircular
from cspec.circulars.lines import read_lines
from cspec.circulars.passage import KINDS, Passage, Unread
from cspec.circulars.reading import Hole, Premiums, Reading
from cspec.circulars.rows import Row, read_rows, with_columns
from cspec.circulars.sections import Section, read_sections
from cspec.circulars.terms import calendars, premiums, read_terms
from cspec.circulars.text import Line, Text, text_of
from cspec.circulars.times import date_in
from cspec.diagnostics.source import SourceFile
from cspec.model import months

_LEAST_KNOWN_ROWS = 2
_CODE = r"[A-Z0-9][A-Z0-9_&-]{0,40}"


class Annexure(NamedTuple):
    """The terms of one kind of contract. Futures and options may share a name."""

    name: str
    """Empty if the circular gives none."""
    ticker: str
    title: Text
    reading: Reading


class Circular(NamedTuple):
    file: SourceFile
    number: Text
    dated: tuple[date, Text] | None
    exchange: str
    annexures: list[Annexure]
    holes: list[Hole]
    """Tables that belong to no annexure that was read."""


def _found(pattern: str, text: Text) -> Text:
    match = re.search(pattern, text.string)
    return text.part(*match.span(1)) if match else Text()


def _check_size(lines: Sequence[Line], file: SourceFile) -> None:
    if len(lines) > limits.MAX_ROW_LINES or len(text_of(lines).string) > limits.MAX_ROW_CHARACTERS:
        raise UnreadableCircular(
            f"the row or table at line {lines[0].text.span(file).line} has more than "
            f"{limits.MAX_ROW_LINES} lines or {limits.MAX_ROW_CHARACTERS:,} characters"
        )


def _annexure(section: Section, rows: Sequence[Row], file: SourceFile) -> Annexure:
    by_topic = {row.heading.topic: row.text for row in rows if row.heading}
    same_row: dict[object, list[Line]] = {}
    for row in rows:
        same_row.setdefault(row.heading, []).extend(row.lines)
    for lines in *same_row.values(), section.title, section.tolerances, section.launches:
        _check_size(lines, file)
    title = text_of(section.title) or rows[0].title or rows[0].text
    is_options = "option" in (by_topic.get("kind") or title).string.lower() or "strikes" in by_topic
    reading = Reading("options" if is_options else "futures")
    calendars.read_applies(title, reading)
    if not is_options and "ticker" not in by_topic:
        rows = [row for row in rows if not row.heading or row.heading.topic != "symbol"]
        by_topic["ticker"] = by_topic.get("symbol", Text())
    read_terms(rows, section.tolerances, reading)
    calendars.read_launches(section.launches, reading)
    ticker = _found(f"^({_CODE})$", by_topic.get("ticker", Text()))
    ticker = ticker or _found(rf"Symbol ?: ?({_CODE})\b", title)
    return Annexure(section.name, ticker.string, title, reading)


def _add_premiums(section: Section, letter: Text, futures: Sequence[Annexure]) -> Iterator[Hole]:
    """They go to the last annexure that governs their months."""
    title = text_of(section.title)
    sentence = rf"(?i)(premium ?/ ?discount[^.]{{0,300}}?)given in {section.name}\b"
    named = title if re.search(r"\d{4}", title.string) else _found(sentence, letter) or title
    lines = [
        line for line in section.table if line.filled[1:] or re.search(r"\d", line.text.string)
    ]
    is_row = [
        bool(re.search(r"\d", line.text.string)) or premiums.is_premium(line.cells[-1])
        for line in lines
    ]
    pairs = [line.filled[-2:] for line, wanted in zip(lines, is_row, strict=True) if wanted]
    outcome = Reading("futures")
    with outcome.attempt(text_of([*section.title, *section.table]), ""):
        passage = Passage(named)
        passage.has(r"{start:date}")
        ranges = calendars.months_in(passage)
        day = date_in(passage["start"]) if passage.get("start") else date.max
        governing = [
            annexure.reading
            for annexure in futures
            if (applies := annexure.reading.get("applies"))
            and any(
                months.common((r[:2],), ranges) and r.start <= day <= r.until for r in applies.value
            )
        ]
        if not governing or len({annexure.ticker for annexure in futures}) > 1:
            raise Unread("it is not clear to which annexure these premiums belong")
        governing[-1].premiums.append(
            Premiums(ranges, premiums.read_premiums(pairs, governing[-1]))
        )
    return iter(outcome.holes)


def _add_existing_premiums(summary: Section, existing: Reading) -> None:
    """A summary of changes may be the only place that has the premiums before them."""
    pairs = [
        line.cells[1:3]
        for line in summary.table
        if line.cells[2:]
        and not line.cells[0]
        and line.cells[1]
        and premiums.is_premium(line.cells[2])
    ]
    if pairs and not existing.premiums:
        existing.premiums.append(Premiums((), premiums.read_premiums(pairs, existing)))


def _letter_date(letter: Text) -> tuple[date, Text] | None:
    place, outcome = _found(rf"\bDate\s?:?\s?((?i:{KINDS['date']}))", letter), Reading("futures")
    with outcome.attempt(place, ""):
        return (date_in(place.string), place) if place else None
    return None


def read_circular(file: SourceFile) -> Circular:
    if len(file.text) > limits.MAX_CHARACTERS or file.text.count("\n") > limits.MAX_LINES:
        raise UnreadableCircular(
            f"it has more than {limits.MAX_CHARACTERS:,} characters or {limits.MAX_LINES:,} lines"
        )
    annexures: list[Annexure] = []
    others, summaries, premium_tables = [], [], []
    for section in read_sections(read_lines(file.text)):
        start = text_of([*section.title, *section.table[:1]]).string[:300].lower()
        rows = read_rows(with_columns(section.table))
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
        raise UnreadableCircular(
            "it has no table of contract specifications, with rows such as `Unit of trading`"
        )
    letter = text_of(line for s in others for line in (*s.title, *s.table, *s.remarks))
    futures = [annexure for annexure in annexures if annexure.reading.kind == "futures"]
    holes = [hole for section in premium_tables for hole in _add_premiums(section, letter, futures)]
    if summaries and futures[1:] and len(summaries[0].table) <= limits.MAX_ROW_LINES:
        _add_existing_premiums(summaries[0], futures[0].reading)
    for section in others:
        if section.name and (lines := [*section.table, *section.tolerances, *section.launches]):
            holes.append(
                Hole("", text_of([*section.title, *lines]), "this annexure is not understood")
            )

    number = _found(r"(?:Circular|CIRCULAR) N[Oo]\.?\s?:\s?([A-Z]\S*\d)", letter)
    system = next(filter(None, (a.reading.get("trading_system") for a in annexures)), None)
    exchange = _found(r"^([A-Z]{2,12})/", number) or _found(
        r"^([A-Z]{2,12})\b", system.place if system else Text()
    )
    return Circular(file, number, _letter_date(letter), exchange.string, annexures, holes)
