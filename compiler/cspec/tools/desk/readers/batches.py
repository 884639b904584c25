"""Reads a table in batches of bounded size, each a Polars frame of text."""

import io
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import polars as pl

from cspec.tools.desk.readers.table import BATCH_CHARACTERS, BATCH_ROWS, BrokenRow, JsonCell, Rows


class Batch(NamedTuple):
    """A run of consecutive rows: their numbers in the file, and their cells."""

    numbers: pl.Series
    cells: pl.DataFrame
    """Every cell is text, and none is null. A row may be blank."""
    broken: Mapping[int, BrokenRow] = {}
    """The rows that cannot be trusted, by their places in the batch."""
    literals: Collection[int] = ()
    """The places of the columns that the file stores as numbers."""
    original: Any = None
    """The same rows as Arrow data, if the file's columns have types."""

    def as_read(self, column: int, text: str) -> str:
        """Return a cell as the row readers give it: a `JsonCell` if the file has a number."""
        return JsonCell(text) if column in self.literals and text[-1:].isdigit() else text

    def rows(self, places: pl.Series) -> Rows:
        """Yield the rows at these places in the batch, as `Table.rows` would."""
        found = zip(
            places, self.numbers.gather(places), self.cells[places].iter_rows(), strict=True
        )
        for place, number, row in found:
            cells = [self.as_read(*each) for each in enumerate(row)] if self.literals else list(row)
            yield number, self.broken.get(place, cells)


def numbers_from(first: int, count: int) -> pl.Series:
    """Return a column of `count` consecutive integers."""
    return pl.int_range(first, first + count, eager=True)


def text_frame(rows: Sequence[Sequence[str]], width: int) -> pl.DataFrame:
    """Make a frame of rows of text. Characters that UTF-8 cannot hold are escaped."""
    schema = dict.fromkeys(map(str, range(width)), pl.String)
    try:
        return pl.DataFrame(rows, schema, orient="row")
    except (UnicodeError, TypeError, pl.exceptions.PolarsError):
        safe = [[cell.encode(errors="backslashreplace").decode() for cell in row] for row in rows]
        return pl.DataFrame(safe, schema, orient="row")


def in_batches(rows: Iterable[Any], cells: Callable[[Any], Sequence[str]]) -> Iterator[list[Any]]:
    """Group rows into lists of bounded size. `cells` gives the text of a row."""
    held, size = [], 0
    for row in rows:
        held.append(row)
        size += sum(map(len, cells(row))) + 20 * len(cells(row))
        if len(held) == BATCH_ROWS or size > BATCH_CHARACTERS:
            yield held
            held, size = [], 0
    if held:
        yield held


def split_lines(lines: Sequence[str], width: int, delimiter: str) -> pl.DataFrame | None:
    """Split lines of CSV into a frame, with Polars.

    Return None unless each line is one whole row, which every reader of CSV would read alike.
    """
    text = "\n".join(lines)
    bare = series = pl.Series(lines, dtype=pl.String)
    if '"' in text:
        mark = re.escape(delimiter).replace("\\\t", "\t")
        cell = f'(?:"(?:[^"]|"")*"|[^"{mark}]*)'
        if f'{delimiter} "' in text or not series.str.contains(f"^{cell}(?:{mark}{cell})*$").all():
            return None
        bare = series.str.replace_all('"[^"]*"', "")
    if width < 2 or not (bare.str.count_matches(delimiter, literal=True) == width - 1).all():
        return None
    # Polars unpacks what starts like a compressed file, so a line of our own goes first.
    source = io.BytesIO(f"{delimiter * (width - 1)}\n{text}\n".encode())
    schema = dict.fromkeys(map(str, range(width)), pl.String)
    frame = pl.read_csv(source, has_header=False, separator=delimiter, schema=schema)
    return frame.slice(1).fill_null("").rechunk()


def of_pieces(
    pieces: Iterable[tuple[int, Any]], fitted: Callable[[Rows], Rows], width: int
) -> Iterator[Batch]:
    """Gather numbered pieces into batches. A piece is one row, or a frame of many.

    `fitted` fits single rows to the header. A frame fits already.
    """

    def holds_frame(piece: tuple[int, Any]) -> bool:
        _, content = piece
        return isinstance(content, pl.DataFrame)

    def cells_of(row: tuple[int, list[str]]) -> list[str]:
        _, cells = row
        return cells

    for is_frame, run in groupby(pieces, holds_frame):
        if is_frame:
            yield from (Batch(numbers_from(first, len(frame)), frame) for first, frame in run)
            continue
        for rows in in_batches(fitted(run), cells_of):
            numbers, cells = zip(*rows, strict=True)
            broken = {place: row for place, row in enumerate(cells) if type(row) is BrokenRow}
            yield Batch(pl.Series(numbers), text_frame(cells, width), broken)
