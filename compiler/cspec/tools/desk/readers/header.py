"""Finds a table's header, of one row or two, and fits the rows below to it."""

import re
from collections.abc import Callable, Sequence
from itertools import accumulate, dropwhile, islice, zip_longest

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


def no_header(first_row: str) -> UnreadableTable:
    if not first_row.strip():
        return UnreadableTable("it is empty")
    return NoHeader(
        f"none of its first {MAX_ROWS_ABOVE_HEADER} rows is a header with the columns `ticker` and "
        f"`month`; it starts with {quoted(first_row.strip())}"
    )


def find_header(rows: Rows, is_header: IsHeader) -> tuple[int, list[str]] | None:
    """The number of its last row, and its headings."""
    above: list[str] = []
    for number, cells in islice(rows, MAX_ROWS_ABOVE_HEADER):
        if is_header(cells[:MAX_COLUMNS]):
            following, below = next(rows, (number, []))
            if _is_second_row(cells, below):
                return following, _joined(cells, below)
            first = next(place for place, cell in enumerate(cells) if cell.strip())
            is_of_groups = any(above) and is_blank(above[: first + 1])
            return number, _joined(above, cells, keeps_top=False) if is_of_groups else cells
        above = cells
    return None


def _is_second_row(header: Sequence[str], row: Sequence[str]) -> bool:
    """It has only words, and nothing of its own under the first heading."""
    pairs = [(a.strip(), b.strip()) for a, b in zip_longest(header, row, fillvalue="")]
    own = [below for top, below in pairs if below and below != top]
    top, below = next(pair for pair in pairs if pair[0])
    is_words = all(not _FIGURE.fullmatch(cell) for cell in own)
    is_needed = any(b and (not a or _qualifies(b)) for a, b in pairs)
    return is_words and is_needed and below in ("", top) and not isinstance(row, BrokenRow)


def _qualifies(text: str) -> bool:
    """Whether it is a unit or a limit, and so no name."""
    return any(
        name == "x" and read_mark(unit) for name, unit in readings(f"x ({text.strip('()')})")
    )


def _carried(before: str, own: str) -> str:
    return own or before


def _joined(top: Sequence[str], below: Sequence[str], *, keeps_top: bool = True) -> list[str]:
    """A heading over several columns gives each its unit, and tells like names apart."""
    pairs = [(a.strip(), b.strip()) for a, b in zip_longest(top, below, fillvalue="")]
    groups = list(accumulate([over for over, _ in pairs], _carried))
    names, headings = [folded(name) for _, name in pairs], []
    for (over, name), group in zip(pairs, groups, strict=True):
        if name in ("", over):
            headings.append(name or over * keeps_top)
        elif over and _qualifies(name):
            headings.append(f"{over} ({name.strip('()')})")
        else:
            title, unit = next(r for r in readings(group) if read_mark(r[1]))
            has_unit = any(each and read_mark(each) for _, each in readings(name))
            is_marked = title in _GROUPS or names.count(folded(name)) > 1
            headings.append(
                f"{title} " * is_marked + name + f" ({unit})" * bool(unit and not has_unit)
            )
    return headings


def below_header(
    all_rows: Callable[[], Rows], number: int, header: list[str], delimiter: str = ""
) -> tuple[list[str], Callable[..., Rows]]:
    """The headings and the rows, without the columns that have neither a heading nor a value."""

    def data(some: Rows | None = None) -> Rows:
        below = dropwhile(lambda row: row[0] <= number, some or all_rows())
        return (row for row in below if not is_blank(row[1]))

    width = len(header)
    empty = {place for place, heading in enumerate(header) if not heading.strip()}
    check_width(width - len(empty), number)
    for _, cells in data() if empty else ():
        empty -= {place for place, cell in enumerate(cells) if cell.strip()}
    kept = [place for place in range(width) if place not in empty]
    # Some programs end each row but the header with a delimiter. In one row alone, or beside
    # what may be a grouped figure, it is a sign that an unquoted comma has shifted the cells.
    sample = (cells for _, cells in islice(data(), _ROWS_THAT_SHOW_A_HABIT))
    whole = (c for c in sample if delimiter != "," or not _SPLIT_FIGURE.search(",".join(c)))
    usual = min(map(len, whole), default=0)

    def fitted(cells: list[str]) -> list[str]:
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
        """All, or some that the caller has read."""
        for row in data(some):
            is_fit = len(row[1]) == width and not empty
            yield row if is_fit else (row[0], fitted(row[1]))

    return [header[place].strip() or f"column_{place + 1}" for place in kept], rows
