"""Converts between offsets and the protocol's positions, which as a rule count in UTF-16."""

from bisect import bisect_left
from itertools import accumulate

from lsprotocol.types import Position, Range
from pygls.workspace import PositionCodec

from cspec.diagnostics.source import SourceFile, Span


def position_of(file: SourceFile, offset: int, codec: PositionCodec) -> Position:
    line, column = file.position(offset)
    return Position(line - 1, codec.client_num_units(file.text[offset - column + 1 : offset]))


def range_of(span: Span, codec: PositionCodec) -> Range:
    return Range(position_of(span.file, span.start, codec), position_of(span.file, span.end, codec))


def offset_of(file: SourceFile, position: Position, codec: PositionCodec) -> int:
    """Return the offset of a position. One past the end of its line or file gives that end."""
    *above, line = file.text.split("\n", position.line + 1)[: position.line + 1]
    if len(above) < position.line:
        return len(file.text)
    starts = [0, *accumulate(map(codec.client_num_units, line))]
    column = min(bisect_left(starts, position.character), len(line))
    return sum(map(len, above)) + len(above) + column
