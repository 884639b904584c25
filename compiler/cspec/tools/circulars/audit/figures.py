"""Compares a passage with a source by its figures alone, when its wording is not understood."""

import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from cspec.model.clauses import Clause
from cspec.model.expressions import DateStep
from cspec.model.figures import Quantity
from cspec.model.values import Average
from cspec.model.version import Version
from cspec.model.wording import Wording
from cspec.syntax.limits import MAX_DIGITS
from cspec.tools.circulars.passage import DIGITS, NUMBER_WORDS
from cspec.tools.circulars.text import Text
from cspec.tools.circulars.wordings.citations import CITATION
from cspec.tools.circulars.wordings.positions import PARTS
from cspec.vocabulary.rows import ValueType
from cspec.vocabulary.units import UNIT_BY_SPELLING, Unit

_WORDS = {word: number for word, number in NUMBER_WORDS.items() if number > 1} | {"twice": 2}
_FIGURE = re.compile(
    rf"(?P<hour>\d\d?)(?:[.:](?P<minute>\d\d))?\s?(?P<half>[ap])\.?\s?m\b"
    rf"|(?P<clock>\b\d\d:\d\d\b)|\bone[-\s](?P<part>{'|'.join(PARTS)})|\b(?P<word>{'|'.join(_WORDS)})\b"
    rf"|(?P<digits>{DIGITS})(?=\s?(?P<unit>%|[a-z]+)|)",
    re.IGNORECASE | re.ASCII,
)


class PrintedFigure(NamedTuple):
    """A number or a time of day that was found in text, with its unit if one follows it."""

    amount: Fraction | str
    """The amount is a string for a time of day, and for digits that are no number."""
    unit: Unit | None = None

    def agrees_with(self, other: "PrintedFigure") -> bool:
        """Return whether two figures are equal. Units count only if both have one."""
        if (
            self.unit
            and other.unit
            and isinstance(self.amount, Fraction)
            and isinstance(other.amount, Fraction)
        ):
            return Quantity(self.amount, self.unit) == Quantity(other.amount, other.unit)
        return self.amount == other.amount


def _figure(match: re.Match[str]) -> PrintedFigure:
    if match["half"]:
        hour = int(match["hour"]) % 12
        if match["half"].lower() == "p":
            hour += 12
        return PrintedFigure(f"{hour:02}:{match['minute'] or '00'}")
    if match["part"] or match["word"]:
        return PrintedFigure(Fraction((PARTS | _WORDS)[(match["part"] or match["word"]).lower()]))
    digits = (match["clock"] or match["digits"]).replace(",", "")
    if not re.fullmatch(rf"\d{{1,{MAX_DIGITS}}}(\.\d{{1,{MAX_DIGITS}}})?", digits, re.ASCII):
        return PrintedFigure(digits)
    return PrintedFigure(Fraction(digits), UNIT_BY_SPELLING.get((match["unit"] or "").casefold()))


def figures_in(words: str) -> list[PrintedFigure]:
    """Return every figure in some words, whether it is in digits or spelled out."""
    return [_figure(match) for match in _FIGURE.finditer(words)]


def _implied(clause: Clause) -> Iterator[Fraction | int]:
    """Yield the figures that a circular may print for a clause which a source words otherwise."""
    value = clause.value
    if clause.row.type is ValueType.BANDS and isinstance(value, tuple):
        points = (band.width for band in value if isinstance(band.width, Fraction))
        yield from (later - earlier for earlier, later in pairwise(points))
    if isinstance(value, Average):
        yield from range(len(value.days) + 1)
    while isinstance(value, DateStep):
        if value.operation == "add":
            # The last five days start four days before the last.
            yield 1 - value.number
        value = value.operand


def figures_of(clauses: Iterable[Clause], version: Version) -> list[PrintedFigure]:
    """Return every figure that these clauses state or imply."""
    wording, found = Wording(version), []
    for clause in clauses:
        texts = [clause.span.text, wording.text(clause), *clause.misprints, *clause.assumptions]
        found += figures_in(CITATION.sub("", " ; ".join(texts)))
        found += [PrintedFigure(Fraction(figure)) for figure in _implied(clause)]
    return found


def first_stray(text: Text, known: list[PrintedFigure]) -> Text | None:
    """Return the first figure of a passage that is not among the known ones, or None."""
    words = CITATION.sub(lambda match: " " * len(match[0]), text.string)
    # Extraction can cut a figure in two between cells.
    cut = [m for m in re.finditer(r"\d+\t\d+", words) if not _strays(m[0].replace("\t", ""), known)]
    for match in cut:
        words = words[: match.start()] + " " * len(match[0]) + words[match.end() :]
    return next((text.part(*match.span()) for match in _strays(words, known)), None)


def _strays(words: str, known: list[PrintedFigure]) -> list[re.Match[str]]:
    return [m for m in _FIGURE.finditer(words) if not any(map(_figure(m).agrees_with, known))]
