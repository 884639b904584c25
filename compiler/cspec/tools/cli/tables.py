"""Prints tables and lines for people to read. They fit `COLUMNS`, or else the terminal."""

import os
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice, pairwise, zip_longest

import click

from cspec.diagnostics.terminal import USUAL_WIDTH, display_width, printable
from cspec.vocabulary.names import MONTHS
from cspec.vocabulary.units import UNIT_BY_SPELLING

_ROWS_THAT_SET_WIDTHS = 1000
_WIDEST_COLUMN = 100
# A longer one, such as an address, costs only its own row the table.
WIDEST_PIECE = 26
_LEAST_WIDTH, _NARROWEST_PROSE, _GAP = 40, 16, "  "
_MONTH = re.compile(rf"\W*(?:{'|'.join(f'{name[:3]}(?:{name[3:]})?' for name in MONTHS)})")
_DAY, _YEAR = re.compile(r"\W*\d\d?"), re.compile(r"\d{4}\W*")
_CURRENCY, _CLOCK = re.compile(r"\W*(?:Rs\.?|[A-Z]{3})"), re.compile(r"\d\d:\d\d\S*")
_UNITS = {*UNIT_BY_SPELLING, "per"}


def _belong_together(word: str, following: str) -> bool:
    """Return whether two words are parts of one date, or of one figure with its unit."""
    if word[-1].isdigit():
        is_unit = following.rstrip(".,;:)").casefold() in _UNITS
        is_day = _DAY.fullmatch(word) and _MONTH.fullmatch(following)
        return bool(is_unit or is_day or (word.count("-") == 2 and _CLOCK.fullmatch(following)))
    if following[0].isdigit():
        return bool(
            _CURRENCY.fullmatch(word) or (_MONTH.fullmatch(word) and _YEAR.fullmatch(following))
        )
    return word == "per" and following.rstrip(".,;:)").casefold() in _UNITS


def _pieces(text: str) -> list[str]:
    """Split text at the spaces where a line may end."""
    words = text.split()
    pieces = [words[:1]]
    for word, following in pairwise(words):
        if not _belong_together(word, following):
            pieces.append([])
        pieces[-1].append(following)
    return list(map(" ".join, pieces))


def screen_width(*, err: bool = False) -> int | None:
    """Return the width to fit, or None if the output is no terminal and `COLUMNS` is not set."""
    with suppress(ValueError):
        if (stated := int(os.environ.get("COLUMNS", ""))) > 0:
            return max(stated, _LEAST_WIDTH)
    with suppress(OSError, ValueError):
        columns = os.get_terminal_size((sys.stderr if err else sys.stdout).fileno()).columns
        return max(columns or 80, _LEAST_WIDTH)
    return None


def report_width(*, err: bool = False) -> int:
    """Return the width that findings must fit: the screen's, or a usual one if there is none."""
    return screen_width(err=err) or USUAL_WIDTH


def _filled(pieces: Iterable[str], width: int, gap: str = " ", indent: str = "") -> list[str]:
    """Fill lines with pieces. Only a piece that no line can hold is cut."""
    lines = [""]
    for piece in pieces:
        if lines[-1] and display_width(lines[-1] + gap + piece) <= width:
            lines[-1] += gap + piece
            continue
        if lines[-1]:
            lines.append(indent)
        for letter in [piece] if display_width(lines[-1] + piece) <= width else piece:
            if display_width(lines[-1] + letter) > width:
                lines.append(indent)
            lines[-1] += letter
    return lines


def wrapped(text: str, width: int | None, indent: str = "") -> list[str]:
    """Break text into lines of at most `width`, and indent those after the first."""
    if width is None or display_width(text) <= width:
        return [text]
    lead = text[: len(text) - len(text.lstrip())][:4]
    first, *others = _pieces(text)
    return _filled([lead + first, *others], width, indent=indent)


def say(text: str, *, err: bool = False, bold: bool = False) -> None:
    """Print a line that is safe for a terminal, wrapped to fit the screen."""
    for line in wrapped(printable(text), screen_width(err=err), indent="    "):
        click.secho(line, err=err, bold=bold or None)


def _line(cells: Sequence[str], widths: Sequence[int]) -> str:
    padded = (c + " " * (w - display_width(c)) for c, w in zip(cells, widths, strict=True))
    return _GAP.join(padded).rstrip()


def _longest_piece(cells: Iterable[str], most: int = sys.maxsize) -> int:
    sizes = (display_width(piece) for cell in cells for piece in _pieces(cell))
    return max((size for size in sizes if 0 < size <= most), default=1)


def _fitted(sample: Sequence[Sequence[str]], width: int) -> list[int] | None:
    """Return column widths that fit, or None if a column would be too narrow to read.

    The widest column gives way first.
    """
    columns = list(zip(*sample, strict=True))
    widths = [min(max(map(display_width, cells)), width) for cells in columns]
    least = [
        max(
            _longest_piece(cells, WIDEST_PIECE),
            min(max(map(display_width, cells[1:]), default=0), _NARROWEST_PROSE),
        )
        for cells in columns
    ]
    while sum(widths) + len(_GAP) * (len(widths) - 1) > width:
        if not (loose := [place for place, own in enumerate(widths) if own > least[place]]):
            return None
        widths[max(loose, key=widths.__getitem__)] -= 1
    return widths


def paired(cells: Iterable[tuple[str, str]], width: int) -> list[str]:
    """Fill lines with each value after its heading. An empty value is left out."""
    pairs = [f"{heading}: {cell}" for heading, cell in cells if cell]
    lines, short = [], list[str]()
    for pair in pairs:
        if display_width(pair) <= width:
            short.append(pair)
        else:
            lines += [*_filled(short, width, _GAP), *wrapped(pair, width, "    ")]
            short = []
    return list(filter(None, [*lines, *_filled(short, width, _GAP)]))


def fits(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> bool:
    """Return whether the rows can be shown as a table on this screen."""
    width = screen_width()
    return width is None or _fitted([headings, *rows], width) is not None


def aligned(
    headings: Sequence[str], rows: Iterable[Sequence[str]], width: int | None = None
) -> Iterator[str]:
    """Yield the lines of a table, in constant memory.

    With no width, each row is one whole line. A row of one cell is a title.
    """
    lines = ([printable(cell) for cell in row] for row in chain([headings], rows))
    sample = list(islice(lines, _ROWS_THAT_SET_WIDTHS))
    whole = [cells for cells in sample if len(cells) == len(headings)]
    widths = [min(max(map(display_width, c)), _WIDEST_COLUMN) for c in zip(*whole, strict=True)]
    fitted = widths if width is None else _fitted(whole, width)
    header, *first_rows = sample
    top = [header, ["-" * own for own in fitted]] if fitted else []
    for cells in chain(top, first_rows, lines):
        if len(cells) != len(headings):
            yield from ("", *wrapped(cells[0], width))
        elif width is None:
            yield _line(cells, widths)
        elif fitted and all(
            display_width(c) <= w or _longest_piece([c]) <= w
            for c, w in zip(cells, fitted, strict=True)
        ):
            parts = zip_longest(*map(wrapped, cells, fitted), fillvalue="")
            yield from (_line(part, fitted) for part in parts)
        else:
            yield from (*paired(zip(header, cells, strict=True), width), "")


def show_table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print a table that fits the screen."""
    click.echo("\n".join(aligned(headings, rows, screen_width())))
