"""Reads CSV, and text with semicolons, tabs or bars between its cells."""

import csv
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

from cspec.tools.desk.readers.header import below_header, find_header, no_header
from cspec.tools.desk.readers.table import (
    BATCH_CHARACTERS,
    BATCH_ROWS,
    MAX_LINE_LENGTH,
    BrokenRow,
    IsHeader,
    Rows,
    Table,
)
from cspec.tools.desk.readers.text import TextFile

_DELIMITERS = ",;\t|"
MAX_LINES_IN_A_ROW = 100


def read_delimited(file: TextFile, is_header: IsHeader) -> Table:
    """Read a table with the delimiter under which a header comes soonest."""
    csv.field_size_limit(MAX_LINE_LENGTH)
    headers = {d: find_header(_rows(file, d), is_header) for d in _DELIMITERS}
    found = [(header, delimiter) for delimiter, header in headers.items() if header]
    if not found:
        raise no_header(next(filter(str.strip, islice(file.lines(), MAX_LINES_IN_A_ROW)), ""))
    header, delimiter = min(found)
    headings, rows = below_header(lambda: _rows(file, delimiter), header, delimiter)

    def batches() -> Iterator[Any]:
        from cspec.tools.desk.readers.batches import of_pieces, split_lines

        def split(width: int, lines: deque[str]) -> Any:
            is_even = width == len(header.headings) == len(headings)
            return split_lines(list(lines), width, delimiter) if is_even else None

        return of_pieces(_rows(file, delimiter, split, header.last_row), rows, len(headings))

    table = Table(headings, rows, file.line_count, delimiter, file.warnings)
    return table._replace(batches=batches) if file.is_valid_unicode else table


def _read_ahead(ahead: deque[str], lines: Iterator[str]) -> None:
    size = 0
    while len(ahead) < BATCH_ROWS and size < BATCH_CHARACTERS and (more := list(islice(lines, 50))):
        ahead += more
        size += sum(map(len, more))


def _rows(
    file: TextFile,
    delimiter: str,
    split: Callable[[int, deque[str]], Any] | None = None,
    after: int = 0,
) -> Rows:
    """Yield the file's rows, with their numbers.

    Below the row numbered `after`, `split` may turn many lines into one frame. The frame is then
    yielded in their place, with the number of its first row.
    """
    lines = file.lines()
    ahead: deque[str] = deque()
    width = number = 0
    while True:
        number += 1
        if split and number > after and len(ahead) <= 1:
            _read_ahead(ahead, lines)
            if ahead and (frame := split(width, ahead)) is not None:
                yield number, frame
                number += len(ahead) - 1
                ahead.clear()
                continue
        line = ahead.popleft() if ahead else next(lines, None)
        if line is None:
            return
        cells = line.split(delimiter)
        if '"' in line:
            if not ahead:
                ahead.extend(islice(lines, 1))
            if _has_ditto(cells, width, ahead[0] if ahead else "", delimiter):
                cause = 'it has a lone `"`; if that is a ditto mark, write the value out'
                cells = BrokenRow(cells, cause)
            else:
                cells = _quoted_row(line, ahead, lines, delimiter)
        width = len(cells) if line else width
        yield number, cells


def _has_ditto(cells: list[str], width: int, next_line: str, delimiter: str) -> bool:
    """Return whether a cell is a lone `"` that means "as above", and opens no quotation.

    A quoted cell may start with a delimiter or a line end too, but then the widths differ.
    """
    marks = [place for place, cell in enumerate(cells) if cell.strip() == '"']
    if len(cells) != width or not marks:
        return False
    return marks != [width - 1] or not next_line or next_line.count(delimiter) >= width - 1


def _quoted_row(line: str, ahead: deque[str], lines: Iterator[str], delimiter: str) -> list[str]:
    """Read a row that has quotes, and so may run on over the following lines.

    A quote that never closes spoils its own line, and does not swallow the rows below.
    """

    def following() -> Iterator[str]:
        yield line + "\n"
        for place in range(MAX_LINES_IN_A_ROW):
            if place == len(ahead):
                ahead.extend(islice(lines, 1))
            if place < len(ahead):
                yield ahead[place] + "\n"

    skips_spaces = f'{delimiter} "' in line
    reader = csv.reader(
        following(), delimiter=delimiter, strict=True, skipinitialspace=skips_spaces
    )
    with suppress(csv.Error):
        cells = next(reader)
        for _ in range(reader.line_num - 1):
            ahead.popleft()
        return cells
    if line.count('"') % 2:
        return BrokenRow(
            line.split(delimiter), f"a quote in it is not closed within {MAX_LINES_IN_A_ROW} lines"
        )
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=skips_spaces))
