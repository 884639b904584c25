"""Words from a circular, cleaned of markup, that remember where they stand in it."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from attrs import frozen

from cspec.diagnostics.source import SourceFile, Span

STRIKE = "~~"
"""Stands on both sides of each struck word, so that no usual phrase matches across it."""


@frozen(eq=False)
class Text:
    string: str = ""
    offsets: Sequence[int] = ()
    """Of each character, in the file."""

    def __bool__(self) -> bool:
        return bool(self.string)

    def __str__(self) -> str:
        return self.string.replace("\t", " ").replace("\n", " ").replace(f"{STRIKE} {STRIKE}", " ")

    @property
    def is_struck(self) -> bool:
        """Whether any of it is struck through."""
        return STRIKE in self.string

    def part(self, start: int, end: int | None = None) -> "Text":
        """Without spaces at its ends."""
        string = self.string[start:end]
        start += len(string) - len(string.lstrip())
        string = string.strip()
        return Text(string, self.offsets[start : start + len(string)])

    def found(self, pattern: str) -> "Text":
        """The first group of the first match, or nothing."""
        match = re.search(pattern, self.string)
        return self.part(*match.span(1)) if match else Text()

    def span(self, file: SourceFile) -> Span:
        return Span(file, self.offsets[0], max(self.offsets) + 1) if self else Span(file, 0, 0)


def joined(texts: Iterable[Text], gap: str = " ") -> Text:
    strings: list[str] = []
    offsets: list[int] = []
    for text in filter(None, texts):
        offsets += [*offsets[-1:], *text.offsets]
        strings.append(text.string)
    return Text(gap.join(strings), offsets)


class Line(NamedTuple):
    """A line of the file, or a paragraph or table row of the HTML in it."""

    cells: tuple[Text, ...]
    """The last is not empty."""
    is_in_cell: bool = False
    """Whether markup shows that it goes on in the cell of the line above."""

    @property
    def filled(self) -> list[Text]:
        return [cell for cell in self.cells if cell]

    @property
    def text(self) -> Text:
        """A tab stays between cells, since extraction can cut a word or a figure there."""
        return joined(self.cells, "\t")


def text_of(lines: Iterable[Line]) -> Text:
    return joined(line.text for line in lines)
