"""Reads references to other circulars."""

import re
from contextlib import suppress

from cspec.tools.circulars.passage import KINDS, Unread
from cspec.tools.circulars.reading import Citation, Reading, Suspect
from cspec.tools.circulars.text import Text, joined
from cspec.tools.circulars.times import date_in

CITATION = re.compile(
    r"(?i:(?:circular\s)?no\.?\s?)?"
    r"(?P<document>\b[A-Z]{2,12}\s?/\s?[A-Z]{2,20}(?:[-/]\s?[A-Z0-9]{1,20}){2,8})\b"
    rf"(?i:,?\sdated\s(?P<dated>{KINDS['date']}))?"
)


def without_citations(text: Text, topic: str, reading: Reading) -> Text:
    """Return a text with `§` in place of each citation, and add the citations to the reading.

    They are taken out because their figures are not the row's own.
    """
    kept, start = [], 0
    for match in CITATION.finditer(text.string):
        dated = None
        with suppress(Suspect, Unread):
            dated = date_in(match["dated"]) if match["dated"] else None
        place = text.part(match.start("document"), match.end())
        reading.citations.append(Citation("".join(match["document"].split()), dated, place, topic))
        kept += [text.part(start, match.start()), Text("§", place.offsets[:1])]
        start = match.end()
    return joined([*kept, text.part(start)])
