"""Reads the months that an annexure applies to, and its launch calendar."""

import re
from collections.abc import Sequence

from cspec.model import months
from cspec.model.months import MonthRanges
from cspec.runtime.arguments import LAST_MONTH
from cspec.tools.circulars.passage import KINDS, MONTH_NAME, Passage, Unread, compiled, values_of
from cspec.tools.circulars.reading import Reading, Suspect
from cspec.tools.circulars.text import Line, Text, joined
from cspec.tools.circulars.times import date_in, month_in, month_source, range_source

_MONTHS = (
    rf"(?P<names>\b{MONTH_NAME}\b(?:(?:,|\s|and|&){{1,6}}{MONTH_NAME}\b){{0,11}})[-,\s]{{0,2}}(?P<year>\d{{4}})\b"
    r"(?P<onwards> (?:(?:and|&) thereafter|(?:and )?onwards))?(?P<to> (?:to|through)\b)?"
)
_FILLERS = (
    r"\b(?:applicable|for|to|all|futures|options|contracts?|expiring|in|the|months?|of|and|case)\b"
)
_LAUNCH = (
    r"(?:{day:date}|{launch:month})? "
    r"(?P<opened>no launch|nil|-|{month:month}(?: (?:,|&|and)? {more:month})*)"
)


def months_in(passage: Passage) -> MonthRanges:
    """Read the contract months that a passage lists, as ranges."""
    ranges: list[tuple[str, str]] = []
    runs_on = False
    for found in map(values_of, passage.matches(_MONTHS)):
        names = re.findall(MONTH_NAME, found["names"].lower())
        listed = [month_in(f"{name} {found['year']}") for name in names]
        if listed != sorted(listed):
            raise Unread("the years of its months are not clear")
        for month in listed:
            first = month
            if runs_on:
                first, _ = ranges.pop()
            ranges.append((first, month))
            runs_on = False
        if "onwards" in found:
            ranges.append((listed[-1], LAST_MONTH))
        runs_on = "to" in found
    if not ranges or runs_on or any(last < first for first, last in ranges):
        raise Unread
    return months.merged(ranges)


def _applies_source(text: Text) -> str:
    """Spell the months and dates that a text names as the value of an `applies` entry."""
    passage = Passage(text)
    passage.has(r"(?:with effect from|effective from|w\.e\.f\.?|from) {start:date}")
    passage.has(r"(?:till|until|up to) {until:date}")
    ranges = months_in(passage)
    passage.has(_FILLERS)
    passage.finish()
    if any(passage.unread()):
        raise Unread
    bounds = (("from", passage.get("start")), ("until", passage.get("until")))
    dates = "".join(f" {word} {date_in(day)}" for word, day in bounds if day)
    return ", ".join(range_source(*pair) + dates for pair in ranges)


def read_applies(title: Text, reading: Reading) -> None:
    """Read from an annexure's title which contracts it applies to."""
    start = re.search(r"(?i)\(?applicable (?:for|to)\b", title.string)
    text = title.part(start.start()) if start and not title.is_struck else title
    with reading.attempt(text, "applies"):
        if start is None:
            raise Unread("it does not say to which contracts it applies")
        cuts = [0, *(cut.start() for cut in re.finditer(r"(?i)\band\sin\scase\b", text.string))]
        parts = (text.part(*ends) for ends in zip(cuts, [*cuts[1:], None], strict=True))
        reading.add("applies", "\n".join(map(_applies_source, parts)), text)


def read_launches(lines: Sequence[Line], reading: Reading) -> None:
    """Read a launch calendar. A line with an empty first cell shares the launch above it."""
    rows: list[list[Line]] = []
    for line in filter(lambda line: re.search(r"\d", line.text.string), lines):
        if rows and not line.first_cell:
            rows[-1].append(line)
        else:
            rows.append([line])
    if rows and not rows[0][0].first_cell:
        rows = [[line for row in rows for line in row]]
    if rows:
        reading.facts = [fact for fact in reading.facts if fact.key != "launches"]
    for row in rows:
        text = joined(line.text for line in row)
        with reading.attempt(text, "launches"):
            match = compiled(_LAUNCH).fullmatch(text.string)
            found = values_of(match) if match and row[0].first_cell else {}
            if not {"day", "launch"} & found.keys():
                raise Unread
            launch = str(date_in(found["day"])) if "day" in found else month_in(found["launch"])
            opened = list(map(month_in, re.findall(KINDS["month"], found["opened"], re.I)))
            if any(month < launch[: len("YYYY-MM")] for month in opened):
                raise Suspect("a contract would expire before its launch")
            reading.add(f"launches.{launch}", ", ".join(map(month_source, opened)) or "none", text)
