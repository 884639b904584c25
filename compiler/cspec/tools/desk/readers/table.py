"""A table of text cells, whatever file it came from."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, BinaryIO, NamedTuple, TypeAlias

MAX_LINE_LENGTH = 1_000_000
MAX_COLUMNS = 1000
MAX_ROWS_ABOVE_HEADER = 100
BATCH_ROWS, BATCH_CHARACTERS = 100_000, 8_000_000

Opener: TypeAlias = Callable[[], BinaryIO]
"""Opens the file afresh: settling an ambiguous cell takes a second reading."""
Rows: TypeAlias = Iterator[tuple[int, list[str]]]
"""Each row with its number, as a spreadsheet would show it."""
IsHeader: TypeAlias = Callable[[Sequence[str]], bool]


class UnreadableTable(ValueError):
    """A fault of the whole file."""


class NoHeader(UnreadableTable):
    pass


class BadCell(ValueError):
    """A cell that cannot be read as its column needs."""


class JsonCell(str):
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
    unused_sheets: tuple[str, ...] = ()
    batches: Callable[[], Iterator[Any]] | None = None
    """The same rows as `batches.Batch`es, for a format in which that is faster. It needs Polars."""
    has_types: bool = False


def is_blank(cells: Sequence[str]) -> bool:
    return not "".join(cells).strip()


def check_width(count: int, number: int) -> None:
    if count > MAX_COLUMNS:
        raise UnreadableTable(f"row {number} has more than {MAX_COLUMNS:,} columns")
