"""Finds columns by their headings, in any case and spacing, and with or without a unit."""

import re
from collections.abc import Container, Iterable, Iterator, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from cspec.diagnostics.finding import quoted
from cspec.tools.desk.readers.table import UnreadableTable
from cspec.tools.desk.readers.units import read_mark

_LONGEST = 200
_NEAR = 0.8
_STEM = 5
_COMMON_WORDS = {"and", "the", "for", "per", "other", "than", "content", "assay", "input"}
_LIMIT = r"(?:max|min|maximum|minimum|basis|limit|nmt|nlt|up ?to|spec)\b[.: ]*[<>=≤≥ ]*"
_FIGURE = r"[0-9][0-9.]* ?(%|(?!max|min)[a-z]+\b)?"
_LIMITS = re.compile(
    rf"(?i)(?:\b{_LIMIT}|(?<=[(\[])[<>≤≥]=? ?){_FIGURE}|\b{_FIGURE} ?(?:max|min)(?:imum)?\b\.?"
)


def folded(text: str) -> str:
    """Return text in lower case and without spaces or punctuation, for comparing names.

    Signs and decimal points stay, since `> 2 mm` is not `< 2 mm`, nor `2.5` `25`.
    """
    signed = text[:_LONGEST].casefold().replace("≥", ">=").replace("≤", "<=")
    return re.sub(r"[^\w<>=+.]|_|(?<!\d)\.|\.(?!\d)", "", signed)


class Column(NamedTuple):
    """A column of a table: its place from 0, its heading, and the unit in that heading."""

    place: int
    heading: str
    unit: str
    beside: int | None = None
    """The place of the column that has its cells' units, or their times of day."""


def _without_limits(heading: str) -> str:
    """Drop the limits from a heading, so that `Moisture (Max 6.5%)` becomes `Moisture (%)`."""
    units = [match[1] or match[2] for match in _LIMITS.finditer(heading)]
    if not units:
        return heading
    rest = re.sub(r"[(\[][ ,;/]*[)\]]", "", _LIMITS.sub("", heading)).strip(" ,;:-/")
    has_own_unit = any(unit and read_mark(unit) for _, unit in readings(rest))
    return f"{rest} ({units[0]})" if units[0] and not has_own_unit else rest


def readings(heading: str) -> Iterator[tuple[str, str]]:
    """Yield each way of taking a heading as a folded name and a unit."""
    heading = " ".join(heading[:_LONGEST].split()).rstrip("*: ")
    if (plain := _without_limits(heading)) != heading:
        yield from readings(plain)
    # Signs are lost in folding, so a unit made of them is split off first.
    for bracket in re.finditer(r"(?<=.)[(\[]([^(\[)\]]*)[)\]]", heading):
        yield folded(heading[: bracket.start()] + heading[bracket.end() :]), bracket[1].strip()
    for gap in re.finditer(r"[ _,]+|(?=[%/])", heading):
        unit = heading[gap.end() :].replace("_", " ")
        if gap.start() and unit and read_mark(unit):
            yield folded(heading[: gap.start()]), unit
    yield folded(heading), ""


def _stems(text: str) -> set[str]:
    """Return the first letters of each longer word, in which `Brokens` and `broken` agree."""
    words = re.findall(r"[^\W\d_]{3,}", text[:_LONGEST].casefold())
    return {word.removesuffix("s")[:_STEM] for word in words if word not in _COMMON_WORDS}


class Headings:
    """An index of a table's columns, by every name that their headings can be read as."""

    def __init__(self, headings: Sequence[str]) -> None:
        self._headings = headings
        self._by_name: dict[str, dict[int, Column]] = {}
        for place, heading in enumerate(headings):
            for name, unit in readings(heading):
                self._by_name.setdefault(name, {}).setdefault(place, Column(place, heading, unit))

    def has(self, spellings: Iterable[str]) -> bool:
        return any(folded(spelling) in self._by_name for spelling in spellings)

    def find(self, spellings: Iterable[str], taken: Container[int] = ()) -> Column | None:
        """Return the column of the first spelling that has one, passing over those `taken`."""
        for spelling in spellings:
            found = self._by_name.get(folded(spelling), {})
            columns = [column for place, column in found.items() if place not in taken]
            # `Price (previous day)` is not a second `Price`.
            columns = [column for column in columns if read_mark(column.unit)] or columns
            if len(columns) > 1:
                names = " and ".join(f"{c.place + 1} ({quoted(c.heading)})" for c in columns[:2])
                raise UnreadableTable(
                    f"the columns {names} both give `{spelling}`; rename one, or give --column"
                )
            if columns:
                return columns[0]
        return None

    def places(self, spellings: Iterable[str]) -> set[int]:
        return {
            place for spelling in spellings for place in self._by_name.get(folded(spelling), ())
        }

    def resembling(self, name: str, labels: Iterable[str], taken: set[int]) -> list[str]:
        """Return the free headings that are near a name, or that share a word with its labels."""
        wanted = _stems(" ".join(labels))
        shared = {
            text: len(wanted & _stems(text))
            for place, text in enumerate(self._headings)
            if place not in taken
        }
        alike = sorted((text for text in shared if shared[text]), key=lambda text: -shared[text])
        return list(dict.fromkeys([*self.near_misses(name, taken), *alike]))

    def near_misses(self, name: str, taken: set[int]) -> list[str]:
        """Return the headings, of columns not yet taken, that may be slips for this name."""
        wanted = folded(name)
        places = {
            place
            for reading, columns in self._by_name.items()
            if SequenceMatcher(None, reading, wanted).ratio() >= _NEAR
            or (len(wanted) > 4 and wanted in reading)
            for place in columns.keys() - taken
        }
        return [self._headings[place] for place in sorted(places)]
