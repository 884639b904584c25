"""CSV, TSV and their kin."""

import csv
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from itertools import count, islice

from cspec.desk.sheets.header import below_header, find_header, no_header
from cspec.desk.sheets.table import (
    MAX_LINE_LENGTH,
    BrokenRow,
    IsHeader,
    Rows,
    Table,
)
from cspec.desk.sheets.text import TextFile

_DELIMITERS = ",;\t|"
MAX_LINES_IN_A_ROW = 100


def read_delimited(file: TextFile, is_header: IsHeader) -> Table:
    csv.field_size_limit(MAX_LINE_LENGTH)
    headers = {d: find_header(_rows(file, d), is_header) for d in _DELIMITERS}
    found = [(header, delimiter) for delimiter, header in headers.items() if header]
    if not found:
        raise no_header(next(filter(str.strip, islice(file.lines(), MAX_LINES_IN_A_ROW)), ""))
    header, delimiter = min(found)
    headings, rows = below_header(lambda: _rows(file, delimiter), *header, delimiter)
    return Table(headings, rows, file.line_count, delimiter, file.warnings)


def _rows(file: TextFile, delimiter: str) -> Rows:
    lines = file.lines()
    ahead: deque[str] = deque()
    width = 0
    for number in count(1):
        line = ahead.popleft() if ahead else next(lines, None)
        if line is None:
            return
        cells = line.split(delimiter)
        if '"' in line:
            ahead.extend(islice(lines, 0 if ahead else 1))
            if _has_ditto(cells, width, ahead[0] if ahead else "", delimiter):
                cause = 'it has a lone `"`; if that is a ditto mark, write the value out'
                cells = BrokenRow(cells, cause)
            else:
                cells = _quoted_row(line, ahead, lines, delimiter)
        width = len(cells) if line else width
        yield number, cells


def _has_ditto(cells: list[str], width: int, next_line: str, delimiter: str) -> bool:
    """A quoted cell may start with a delimiter or a line end too, but then the widths differ."""
    marks = [place for place, cell in enumerate(cells) if cell.strip() == '"']
    if len(cells) != width or not marks:
        return False
    return marks != [width - 1] or not next_line or next_line.count(delimiter) >= width - 1


def _quoted_row(line: str, ahead: deque[str], lines: Iterator[str], delimiter: str) -> list[str]:
    """A quote that never closes spoils its own line, and does not swallow the rows below."""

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
