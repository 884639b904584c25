"""Holds the text of a source, and places in it."""

import re
from bisect import bisect_right
from functools import cached_property
from typing import NamedTuple


class SourceFile:
    """Decoded text with `\\n` line ends, under the path that messages show."""

    def __init__(self, path: str, text: str) -> None:
        self.path = path
        self.text = text

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\n", self.text))]

    def position(self, offset: int) -> tuple[int, int]:
        """The line and column of an offset, both counted from 1."""
        line = bisect_right(self._line_starts, offset)
        return line, offset - self._line_starts[line - 1] + 1

    def line_text(self, line: int) -> str:
        start = self._line_starts[line - 1]
        end = self.text.find("\n", start)
        return self.text[start:] if end < 0 else self.text[start:end]


class Span(NamedTuple):
    """A stretch of a source, from the offset `start` up to the offset `end`."""

    file: SourceFile
    start: int
    end: int

    @property
    def line(self) -> int:
        line, _ = self.file.position(self.start)
        return line

    @property
    def column(self) -> int:
        _, column = self.file.position(self.start)
        return column

    @property
    def text(self) -> str:
        return self.file.text[self.start : self.end]

    def to(self, other: "Span") -> "Span":
        """Return the span from the start of this one to the end of another."""
        return tuple.__new__(Span, (self.file, self.start, other.end))  # Skips a slow `__new__`.

    def contains(self, other: "Span") -> bool:
        """Return whether another span starts within this one."""
        return self.file is other.file and self.start <= other.start <= self.end
