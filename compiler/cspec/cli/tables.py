"""Tables for people to read."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

import click

from cspec.diagnostics.terminal import display_width, printable

_ROWS_THAT_SET_WIDTHS = 1000
_WIDEST_COLUMN = 100


def aligned(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> Iterator[str]:
    """A line for each row, whole, and in constant memory: fit for a pipe or a million rows."""
    lines = ([printable(cell) for cell in row] for row in chain([headings], rows))
    sample = list(islice(lines, _ROWS_THAT_SET_WIDTHS))
    widths = [
        min(max(map(display_width, cells)), _WIDEST_COLUMN) for cells in zip(*sample, strict=True)
    ]
    sample.insert(1, ["-" * width for width in widths])
    for cells in chain(sample, lines):
        padded = (c + " " * (w - display_width(c)) for c, w in zip(cells, widths, strict=True))
        yield "  ".join(padded).rstrip()


def show_table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """On a terminal, cells wrap to fit it."""
    if not sys.stdout.isatty():
        click.echo("\n".join(aligned(headings, rows)))
        return
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table
    from rich.text import Text

    columns = (Column(Text(heading), overflow="fold") for heading in headings)
    table = Table(*columns, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    Console().print(table)
