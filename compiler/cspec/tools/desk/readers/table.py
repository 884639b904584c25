"""Defines the table of text cells that every format is read into, and the readers' errors."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, BinaryIO, NamedTuple, TypeAlias

MAX_LINE_LENGTH = 1_000_000
MAX_COLUMNS = 1000
MAX_ROWS_ABOVE_HEADER = 100
BATCH_ROWS, BATCH_CHARACTERS = 100_000, 8_000_000

Opener: TypeAlias = Callable[[], BinaryIO]
"""A function that opens the file afresh. Settling an ambiguous cell takes a second reading."""
Rows: TypeAlias = Iterator[tuple[int, list[str]]]
"""The cells of each row, after the number that a spreadsheet would show for that row."""
IsHeader: TypeAlias = Callable[[Sequence[str]], bool]
"""A function that says whether a row is the header which the caller looks for."""


class UnreadableTable(ValueError):
    """A fault of the whole file."""


class Fault(NamedTuple):
    """What is wrong with one field of a row. `field` is its column's heading, if it has one."""

    field: str
    cause: str


class Lacking(str):
    """The message that says which needed fields have no column, with a `Fault` for each."""

    faults: Sequence[Fault] = ()


class NoHeader(UnreadableTable):
    """No row near the top of the file is the header that was looked for."""


class SetTwice(UnreadableTable):
    """A field is given for the whole file, and a column has it too."""


class BadCell(ValueError):
    """A cell that cannot be read as its column needs."""


class JsonCell(str):
    """A cell that its file stores as a number or another type, written as JSON. Null is empty."""


class TextFigure(str):
    """A cell such as `9.125` that is stored as text, and may not mean what that number does."""

    def __hash__(self) -> int:
        # A column's readings are remembered by their text, and the number's must not serve.
        return ~super().__hash__()


class YearlessDate(str):
    """An ISO date that its spreadsheet shows with no year, as it does for a typed `Apr-21`."""


class BrokenRow(list[str]):
    """The cells that could be made out in a row that cannot be trusted, and the cause."""

    def __init__(self, cells: Sequence[str], cause: str) -> None:
        super().__init__(cells)
        self.cause = cause


class Table(NamedTuple):
    """The headings and rows of a file. The rows are read afresh each time they are asked for."""

    headings: list[str]
    rows: Callable[[], Rows]
    """Yields the rows, each with a cell for each heading. Empty rows are left out."""
    last_row: int
    """The number of the last row, near enough for a progress bar."""
    delimiter: str = ","
    """It is empty for a workbook, where nothing but the cells hints at the decimal mark."""
    warnings: tuple[str, ...] = ()
    unused_sheets: tuple[str, ...] = ()
    batches: Callable[[], Iterator[Any]] | None = None
    """Yields the same rows as `Batch`es, in a format where that is faster. It needs Polars."""
    has_types: bool = False
    may_have_asides: bool = True
    """Whether a row may be one of totals, a footer or a repeated header, which is skipped."""
    set_fields: tuple[str, ...] = ()
    """The fields that the user gives for the whole file. Theirs are the last columns."""

    @property
    def own_headings(self) -> list[str]:
        """The headings of the columns that the file itself has."""
        return self.headings[: len(self.headings) - len(self.set_fields)]


def is_blank(cells: Sequence[str]) -> bool:
    return not "".join(cells).strip()


def check_width(count: int, number: int) -> None:
    """Refuse the file if the row with this number has too many columns."""
    if count > MAX_COLUMNS:
        raise UnreadableTable(f"row {number} has more than {MAX_COLUMNS:,} columns")
