"""Finds a table's header, of one row or two, and fits the rows below to it."""

import re
from collections.abc import Callable, Sequence
from itertools import accumulate, islice, zip_longest
from typing import NamedTuple

from cspec.diagnostics.finding import quoted
from cspec.tools.desk.readers.headings import folded, readings
from cspec.tools.desk.readers.table import (
    MAX_COLUMNS,
    MAX_ROWS_ABOVE_HEADER,
    BrokenRow,
    IsHeader,
    NoHeader,
    Rows,
    UnreadableTable,
    check_width,
    is_blank,
)
from cspec.tools.desk.readers.units import read_mark

_ROWS_THAT_SHOW_A_HABIT = 100
_GROUPS = ("assay", "certificate", "retest")
_SPLIT_FIGURE = re.compile(
    r"(?:^|,)[-+]?[1-9][0-9]{0,2}(?:,[0-9]{2})*,[0-9]{3}(?:\.[0-9]+)?(?:,|$)"
)
_FIGURE = re.compile(r"\W*(?:[A-Za-z]{2,3}\.? ?)?[0-9][0-9.,:/ -]*%?")


class Header(NamedTuple):
    """A table's headings, and the number of the last row that they take up."""

    last_row: int
    headings: list[str]


def no_header(first_row: str) -> UnreadableTable:
    """Return the error for a file in which no header was found."""
    if not first_row.strip():
        return UnreadableTable("it is empty")
    return NoHeader(
        f"none of its first {MAX_ROWS_ABOVE_HEADER} rows is a header with the columns `ticker` and "
        f"`month`; it starts with {quoted(first_row.strip())}"
    )


def find_header(rows: Rows, is_header: IsHeader) -> Header | None:
    """Find the first row that `is_header` accepts, and join a second row of headings to it."""
    above: list[str] = []
    for number, cells in islice(rows, MAX_ROWS_ABOVE_HEADER):
        if is_header(cells[:MAX_COLUMNS]):
            following, below = next(rows, (number, []))
            if _is_second_row(cells, below):
                return Header(following, _joined(cells, below))
            first = next(place for place, cell in enumerate(cells) if cell.strip())
            if any(above) and is_blank(above[: first + 1]):
                # The row above names groups of columns.
                return Header(number, _joined(above, cells, keeps_top=False))
            return Header(number, cells)
        above = cells
    return None


def _is_second_row(header: Sequence[str], row: Sequence[str]) -> bool:
    """Return whether a row continues the header above it.

    Such a row has only words, and nothing of its own under the first heading.
    """
    pairs = [(a.strip(), b.strip()) for a, b in zip_longest(header, row, fillvalue="")]
    own = [below for top, below in pairs if below and below != top]
    top, below = next((top, below) for top, below in pairs if top)
    is_words = all(not _FIGURE.fullmatch(cell) for cell in own)
    is_needed = any(lower and (not upper or _qualifies(lower)) for upper, lower in pairs)
    return is_words and is_needed and below in ("", top) and not isinstance(row, BrokenRow)


def _qualifies(text: str) -> bool:
    """Return whether the text is a unit or a limit, and so cannot be a column's name."""
    return any(
        name == "x" and read_mark(unit) for name, unit in readings(f"x ({text.strip('()')})")
    )


def _group_of(before: str, own: str) -> str:
    """Return a column's own upper heading, or else that of the column before it."""
    return own or before


def _joined(top: Sequence[str], below: Sequence[str], *, keeps_top: bool = True) -> list[str]:
    """Join two rows of headings into one.

    A heading over several columns gives each its unit, and tells like names apart.
    """
    pairs = [(a.strip(), b.strip()) for a, b in zip_longest(top, below, fillvalue="")]
    groups = list(accumulate([over for over, _ in pairs], _group_of))
    names, headings = [folded(name) for _, name in pairs], []
    for (over, name), group in zip(pairs, groups, strict=True):
        if name in ("", over):
            headings.append(over if keeps_top and not name else name)
        elif over and _qualifies(name):
            headings.append(f"{over} ({name.strip('()')})")
        else:
            title, unit = next((title, unit) for title, unit in readings(group) if read_mark(unit))
            has_unit = any(each and read_mark(each) for _, each in readings(name))
            is_marked = title in _GROUPS or names.count(folded(name)) > 1
            heading = f"{title} {name}" if is_marked else name
            headings.append(f"{heading} ({unit})" if unit and not has_unit else heading)
    return headings


def below_header(
    all_rows: Callable[[], Rows], header: Header, delimiter: str = ""
) -> tuple[list[str], Callable[..., Rows]]:
    """Return the headings, and a function that yields the rows below, fitted to them.

    A column that has neither a heading nor a value is left out.
    """

    def data(some: Rows | None = None) -> Rows:
        for number, cells in some or all_rows():
            if number > last_row and not is_blank(cells):
                yield number, cells

    last_row, headings = header
    width = len(headings)
    empty = {place for place, heading in enumerate(headings) if not heading.strip()}
    check_width(width - len(empty), last_row)
    for _, cells in data() if empty else ():
        empty -= {place for place, cell in enumerate(cells) if cell.strip()}
    kept = [place for place in range(width) if place not in empty]
    # Some programs end each row but the header with a delimiter. In one row alone, or beside
    # what may be a grouped figure, it is a sign that an unquoted comma has shifted the cells.
    sample = (cells for _, cells in islice(data(), _ROWS_THAT_SHOW_A_HABIT))
    whole = (c for c in sample if delimiter != "," or not _SPLIT_FIGURE.search(",".join(c)))
    usual = min(map(len, whole), default=0)

    def fitted(cells: list[str]) -> list[str]:
        """Give a row one cell for each kept heading. A row with too many is broken."""
        fit = cells + [""] * (width - len(cells))
        fit = [fit[place] for place in kept]
        if isinstance(cells, BrokenRow):
            return BrokenRow(fit, cells.cause)
        if len(cells) > max(width, usual) or not is_blank(cells[width:]):
            cause = (
                f"it has {len(cells)} cells for {width} columns, and ends with "
                f"{quoted(', '.join(cells[width - 1 :]))}; put a cell with the delimiter in quotes"
            )
            return BrokenRow(fit, cause)
        return fit

    def rows(some: Rows | None = None) -> Rows:
        """Yield all the rows fitted, or only `some` that the caller has read."""
        for number, cells in data(some):
            is_fit = len(cells) == width and not empty
            yield number, cells if is_fit else fitted(cells)

    return [headings[place].strip() or f"column_{place + 1}" for place in kept], rows
