"""Reads the tables of location premiums, and gives each to the annexure that it is for."""

import re
from collections.abc import Iterable, Sequence
from datetime import date

from cspec.model import months
from cspec.tools.circulars.passage import Passage, Unread, compiled, whole
from cspec.tools.circulars.reading import Hole, PrintedPremiums, Reading
from cspec.tools.circulars.sections import Section
from cspec.tools.circulars.strikes import STRUCK
from cspec.tools.circulars.text import Text, joined, text_of
from cspec.tools.circulars.times import date_in
from cspec.tools.circulars.wordings.calendars import months_in
from cspec.tools.circulars.wordings.centres import PLACE, REGION
from cspec.tools.circulars.wordings.figures import CURRENCY, PER, price_source

NO_MONTH_HINT = (
    "write them in `location_premiums MONTHS { ... }`, and explain the months with `assuming`"
)
_PAR = r"no premium(?: (?:/|or) discount)?|(?:at )?par|nil|0"
_PREMIUM = (
    rf"(?:(?P<word>premium|discount) (?:of )?|\(? (?P<sign>[-+]) \)?)? {CURRENCY} "
    rf"(?:\(? (?P<inner>[-+]) \)?)? {{amount}}(?: /-)?(?: {PER})?"
)
_HEADING = (
    r"(?:\(\+\) )?(?:location )?premiums? (?:/|or) (?:\(-\) )?discounts?(?: \(P/D\))?"
    rf"(?: \(? (?:in )?{CURRENCY}(?: {PER})? \)?)?"
)
_SIGNS = {"premium": "+", "discount": "-"}


def _source(cell: Text, heading: Text, reading: Reading) -> str:
    """Spell one cell's premium as a source writes it, with its sign and its unit."""
    if compiled(_PAR).fullmatch(cell.string):
        return "par"
    found = whole(_PREMIUM, cell)
    outer_sign = _SIGNS.get(found.get("word", "").lower(), found.get("sign", ""))
    signs = outer_sign + found.get("inner", "")
    if len(signs) != 1:
        raise Unread("it is not clear whether this is a premium or a discount")
    if "unit" not in found and heading:
        found = whole(_HEADING, heading) | found
    return signs + price_source(found, reading)


def _read_premiums(pairs: Iterable[Sequence[Text]], heading: Text, contract: Reading) -> Reading:
    """Read pairs of a centre and its premium. The heading of their column may give the unit."""
    table = Reading(contract.kind)
    for centre, *premium in pairs:
        text = joined([centre, *premium], "\t")
        match = re.fullmatch(rf"(?P<name>{PLACE})(?: ?{REGION})?", centre.string)
        key = f"location_premiums.{match['name']}" if match and premium else "location_premiums"
        with table.attempt(text, key):
            if not (match and premium):
                raise Unread
            table.add(key, _source(premium[0], heading, contract), text)
    return table


def _is_premium(cell: Text) -> bool:
    """Return whether a cell holds a premium, a discount or par."""
    return bool(compiled(f"{_PAR}|{_PREMIUM}").fullmatch(cell.string))


def _is_heading(cell: Text) -> bool:
    """Return whether a cell is the heading of the column of premiums."""
    return bool(re.search(r"(?i)premium.*discount", cell.string)) and not _is_premium(cell)


def _words_on_months(section: Section, letter: Text) -> Text:
    """Return the words that say which months a table is for, from its title or from the letter."""
    title = text_of(section.title)
    if re.search(r"\d{4}", title.string):
        return title
    return (
        letter.found(rf"(?i)(premium ?/ ?discount[^.]{{0,300}}?)given in {section.name}\b") or title
    )


def add_premiums(section: Section, letter: Text, futures: Sequence[Reading]) -> list[Hole]:
    """Give a section's premiums to the last of the futures' annexures that governs their months.

    Return a hole if that cannot be done.
    """
    heading = next(
        (line.cells[-1] for line in section.table if _is_heading(line.cells[-1])), Text()
    )
    # A line with only its first cell is the end of a wrapped name of the commodity.
    rows = [
        line for line in section.table if line.has_several_cells or re.search(r"\d", str(line.text))
    ]
    pairs = [line.filled[-2:] for line in rows if not _is_heading(line.cells[-1])]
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
            for each in applies.value
            if months.common(((each.first_month, each.last_month),), ranges)
            and each.start <= day <= each.until
        ]
        if not governing:
            raise Unread("it is not clear to which annexure these premiums belong")
        governing[-1].premiums.append(
            PrintedPremiums(ranges, _read_premiums(pairs, heading, governing[-1]), section.name)
        )
    return outcome.holes


def add_existing_premiums(summary: Section, existing: Reading) -> None:
    """Give the existing annexure its premiums from the summary of changes, if it has none.

    The summary may be the only place that prints the premiums as they were before the change.
    """
    rows = [line.cells for line in summary.table if len(line.cells) >= 3]
    pairs = [
        (centre, premium)
        for title, centre, premium, *_ in rows
        if not title and centre and _is_premium(premium)
    ]
    heading = next((premium for _, _, premium, *_ in rows if _is_heading(premium)), Text())
    if pairs and not existing.premiums:
        existing.premiums.append(
            PrintedPremiums((), _read_premiums(pairs, heading, existing), summary.name)
        )
