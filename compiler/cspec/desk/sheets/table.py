"""A table of text cells, whatever file it came from."""

from collections.abc import Callable, Iterator, Sequence
from itertools import dropwhile, islice
from typing import BinaryIO, NamedTuple, TypeAlias

from cspec.diagnostics.finding import quoted

MAX_LINE_LENGTH = 1_000_000
MAX_COLUMNS = 1000
MAX_ROWS_ABOVE_HEADER = 100
_ROWS_THAT_SHOW_A_HABIT = 100

Opener: TypeAlias = Callable[[], BinaryIO]
"""Opens the file afresh: settling an ambiguous cell takes a second reading."""
Rows: TypeAlias = Iterator[tuple[int, list[str]]]
"""Each row with its number, as a spreadsheet would show it."""
IsHeader: TypeAlias = Callable[[Sequence[str]], bool]


class UnreadableTable(ValueError):
    """A fault of the whole file."""


class BadCell(ValueError):
    """A cell that cannot be read as its column needs."""


class Literal(str):
    """A cell that was no text in its file, written as JSON. A null is empty."""


class YearlessDate(str):
    """An ISO date that its spreadsheet shows with no year: what it makes of a typed `Apr-21`."""


class BrokenRow(list[str]):
    """As much as could be made of a row that cannot be trusted."""

    def __init__(self, cells: Sequence[str], cause: str) -> None:
        super().__init__(cells)
        self.cause = cause


class Table(NamedTuple):
    headings: list[str]
    rows: Callable[[], Rows]
    """Each has a cell for each heading. Empty rows are left out."""
    last_row: int
    """Near enough for a progress bar."""
    delimiter: str = ","
    warnings: tuple[str, ...] = ()


def no_header(first_row: str) -> UnreadableTable:
    if not first_row.strip():
        return UnreadableTable("it is empty")
    return UnreadableTable(
        f"none of its first {MAX_ROWS_ABOVE_HEADER} rows is a header with the columns `ticker` and "
        f"`month`; it starts with {quoted(first_row.strip())}"
    )


def check_width(count: int, number: int) -> None:
    if count > MAX_COLUMNS:
        raise UnreadableTable(f"row {number} has more than {MAX_COLUMNS:,} columns")


def find_header(rows: Rows, is_header: IsHeader) -> tuple[int, list[str]] | None:
    candidates = islice(rows, MAX_ROWS_ABOVE_HEADER)
    return next((row for row in candidates if is_header(row[1][:MAX_COLUMNS])), None)


def below_header(
    all_rows: Callable[[], Rows], number: int, header: list[str]
) -> tuple[list[str], Callable[[], Rows]]:
    """The headings and the rows, without the columns that have neither a heading nor a value."""

    def data() -> Rows:
        below = dropwhile(lambda row: row[0] <= number, all_rows())
        return (row for row in below if "".join(row[1]).strip())

    width = len(header)
    empty = {place for place, heading in enumerate(header) if not heading.strip()}
    check_width(width - len(empty), number)
    for _, cells in data() if empty else ():
        empty -= {place for place, cell in enumerate(cells) if cell.strip()}
    kept = [place for place in range(width) if place not in empty]
    # Some programs end each row but the header with a delimiter. In one row alone it is a sign
    # that an unquoted comma has shifted the cells.
    usual = min((len(cells) for _, cells in islice(data(), _ROWS_THAT_SHOW_A_HABIT)), default=0)

    def fitted(cells: list[str]) -> list[str]:
        fit = cells + [""] * (width - len(cells))
        fit = [fit[place] for place in kept]
        if isinstance(cells, BrokenRow):
            return BrokenRow(fit, cells.cause)
        if len(cells) > max(width, usual) or "".join(cells[width:]).strip():
            cause = (
                f"it has {len(cells)} cells for {width} columns, and ends with "
                f"{quoted(', '.join(cells[width:]))}; put a cell that holds the delimiter in quotes"
            )
            return BrokenRow(fit, cause)
        return fit

    def rows() -> Rows:
        for row in data():
            is_fit = len(row[1]) == width and not empty
            yield row if is_fit else (row[0], fitted(row[1]))

    return [header[place].strip() or f"column_{place + 1}" for place in kept], rows
