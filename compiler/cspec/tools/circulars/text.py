"""Holds words from a circular, cleaned of markup, together with where they stand in its file."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from attrs import frozen

from cspec.diagnostics.source import SourceFile, Span

STRIKE = "~~"
"""This stands on both sides of each struck word, so that no usual phrase matches across it."""


@frozen(eq=False)
class Text:
    """Words from a circular that remember their place in its file. An empty text is false."""

    string: str = ""
    offsets: Sequence[int] = ()
    """These give the offset in the file of each character of `string`."""

    def __bool__(self) -> bool:
        return bool(self.string)

    def __str__(self) -> str:
        return self.string.replace("\t", " ").replace("\n", " ").replace(f"{STRIKE} {STRIKE}", " ")

    @property
    def is_struck(self) -> bool:
        """Whether any of the words is struck through."""
        return STRIKE in self.string

    def part(self, start: int, end: int | None = None) -> "Text":
        """Return a slice of the text, without spaces at its ends."""
        string = self.string[start:end]
        start += len(string) - len(string.lstrip())
        string = string.strip()
        return Text(string, self.offsets[start : start + len(string)])

    def found(self, pattern: str) -> "Text":
        """Return the first group of a pattern's first match, or an empty text."""
        match = re.search(pattern, self.string)
        return self.part(*match.span(1)) if match else Text()

    def span(self, file: SourceFile) -> Span:
        return Span(file, self.offsets[0], max(self.offsets) + 1) if self else Span(file, 0, 0)


def joined(texts: Iterable[Text], gap: str = " ") -> Text:
    """Join the texts that are not empty. `gap` must be one character, so that offsets hold."""
    strings: list[str] = []
    offsets: list[int] = []
    for text in filter(None, texts):
        offsets += [*offsets[-1:], *text.offsets]
        strings.append(text.string)
    return Text(gap.join(strings), offsets)


class Line(NamedTuple):
    """A line of the file, or a paragraph or table row of the HTML in it."""

    cells: tuple[Text, ...]
    """The cells run from left to right, and the last is never empty."""
    is_in_cell: bool = False
    """Whether markup shows that this line goes on in the cell of the line above."""

    @property
    def first_cell(self) -> Text:
        """The cell in the column of headings. It is empty if the line starts further right."""
        return self.cells[0]

    @property
    def has_several_cells(self) -> bool:
        return len(self.cells) > 1

    @property
    def filled(self) -> list[Text]:
        """The cells that are not empty."""
        return [cell for cell in self.cells if cell]

    @property
    def text(self) -> Text:
        """The whole line. A tab stays between cells, since extraction can cut a word there."""
        return joined(self.cells, "\t")


def text_of(lines: Iterable[Line]) -> Text:
    """Join lines into one text, with a space between them."""
    return joined(line.text for line in lines)
