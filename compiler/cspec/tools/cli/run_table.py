"""Lays out the results of `cspec run` for people: identifier, verdict and reason come first."""

import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, islice, zip_longest
from operator import itemgetter

from cspec.diagnostics.terminal import display_width, printable
from cspec.runtime.declaration import ValueKind
from cspec.tools.cli.tables import aligned, paired, wrapped
from cspec.tools.desk.answering import Answering
from cspec.tools.desk.identifier import identifying_columns
from cspec.tools.desk.readers.table import Rows

_OK, _PARTLY_OK, _FAILS, _BAD = "ok", "ok*", "FAILS", "BAD"
_FOOTNOTE = "* No rule was broken, but those under `unchecked` were not checked."
_ROWS_LOOKED_AT = 5000
# A column of prose may be wrapped to this width, and no further, to keep the rows in a grid.
_NARROWEST_PROSE = 36
_GAP, _INDENT = "  ", "    "
_EMPTY_CELLS = re.compile(r"column `[^`]+`: it is empty(?:; column `[^`]+`: it is empty)+")


def shortened(error: str) -> str:
    """Name a row's empty cells in one list, where its error has a clause for each."""

    def listed(match: re.Match[str]) -> str:
        return f"columns {', '.join(re.findall('`[^`]+`', match[0]))}: they are empty"

    return _EMPTY_CELLS.sub(listed, error)


class _Columns:
    """The output's columns, and then three for people: the row's number, verdict and reason."""

    def __init__(self, answering: Answering) -> None:
        count, job = len(answering.passed), answering.job
        own = {name: place for place, name in enumerate(answering.own, count)}
        self.headings = [*answering.passed, *answering.own, "row", "verdict", "reason"]
        self.number, self.verdict, self.reason = range(count + len(own), len(self.headings))
        self.figures = [own[name] for name in job.figures]
        self.passed = list(range(count))
        self.codes, self.unchecked = own["violations"], own["unchecked"]
        self.version = own["version"]
        self.has_partly_ok = False
        """Whether any row so far has the verdict that the footnote explains."""
        self._answer = itemgetter(own["error"], own["messages"], self.codes, self.unchecked)
        outputs = job.question.outputs
        self._percents = [own[each.name] for each in outputs if each.kind is ValueKind.PERCENT]

    def completed(self, number: int, cells: list[str]) -> list[str]:
        """Add the three cells to a row, and give its percentages their sign."""
        error, messages, codes, unchecked = self._answer(cells)
        for place in self._percents:
            if cells[place]:
                cells[place] += "%"
        if error:
            return [*cells, str(number), _BAD, shortened(error)]
        verdict = _FAILS if codes else _PARTLY_OK if unchecked else _OK
        if verdict == _PARTLY_OK:
            self.has_partly_ok = True
        return [*cells, str(number), verdict, messages]

    def pairs(self, row: Sequence[str], places: Iterable[int]) -> list[tuple[str, str]]:
        return [(printable(self.headings[place]), printable(row[place])) for place in places]

    def reasons(self, row: Sequence[str], width: int) -> list[str]:
        """Return the lines of a row's reason. Each violation starts a line."""
        parts = printable(row[self.reason]).split("; ")
        if len(parts) != len(row[self.codes].split()):
            parts = ["; ".join(parts)]
        return [line for part in parts if part for line in wrapped(part, width, _GAP)]


def one_verdict(answering: Answering, cells: list[str], width: int | None) -> Iterator[str]:
    """Yield the lines for a row that stands alone, and so needs no identifier."""
    columns = _Columns(answering)
    row = columns.completed(0, cells)
    verdict, width = row[columns.verdict], width or sys.maxsize
    if verdict == _PARTLY_OK:
        verdict = f"{_OK}, but not fully checked"
    reasons = columns.reasons(row, width - len(verdict + _GAP))
    for left, right in zip_longest([verdict], reasons, fillvalue=""):
        yield f"{left:{len(verdict)}}{_GAP}{right}".rstrip()
    grounds = [columns.version, columns.codes]
    for places in [columns.unchecked], columns.figures, columns.passed, grounds:
        yield from paired(columns.pairs(row, places), width)


def verdict_lines(answering: Answering, numbered: Rows, width: int | None) -> Iterator[str]:
    """Yield the lines of the table, in constant memory. With no width, each row is one line."""
    columns = _Columns(answering)
    rows = (columns.completed(number, cells) for number, cells in numbered)
    sample = list(islice(rows, _ROWS_LOOKED_AT))
    is_whole = len(sample) < _ROWS_LOOKED_AT
    lead = [*_identifiers(answering, columns, sample), columns.verdict]
    passed = [place for place in columns.passed if place not in lead]
    rest = [columns.unchecked, *passed, columns.version, columns.codes]
    others = [columns.reason, *columns.figures, *rest]
    if is_whole and sample:
        others = [place for place in others if any(row[place] for row in sample)]
    places = [*lead, *others]
    if width is None or _grid_width(columns, sample, places) <= width:
        cells = ([row[place] for place in places] for row in chain(sample, rows))
        yield from aligned([columns.headings[place] for place in places], cells, width)
    else:
        groups = [columns.figures, rest[:1], rest[1:]]
        yield from _paragraphs(columns, sample, rows, lead, groups, width)
    if width is not None and columns.has_partly_ok:
        yield from ("", *wrapped(_FOOTNOTE, width, _GAP))


def _identifiers(answering: Answering, columns: _Columns, sample: list[list[str]]) -> list[int]:
    """Return the places of the columns that lead, with the row's number if two rows look alike."""
    places = identifying_columns(answering, sample)
    names = {tuple(row[place].strip() for place in places) for row in sample}
    is_enough = len(names) == len(sample) and all(map(any, names))
    return places if is_enough or answering.job.question.grouping else [*places, columns.number]


def _widths(columns: _Columns, rows: list[list[str]], places: Iterable[int]) -> list[int]:
    return [max(display_width(row[p]) for row in [columns.headings, *rows]) for p in places]


def _grid_width(columns: _Columns, rows: list[list[str]], places: Sequence[int]) -> int:
    widths = [min(own, _NARROWEST_PROSE) for own in _widths(columns, rows, places)]
    return sum(widths) + len(_GAP) * (len(widths) - 1)


def _paragraphs(
    columns: _Columns,
    sample: list[list[str]],
    later: Iterable[list[str]],
    lead: Sequence[int],
    groups: Sequence[Sequence[int]],
    width: int,
) -> Iterator[str]:
    """Yield rows that are too wide for a grid. Only the leading cells stand in columns.

    Beside those come the reason and then each group of other cells, as `heading: value` pairs.
    """
    widths = [min(own, _NARROWEST_PROSE) for own in _widths(columns, sample, lead)]

    def beside(row: Sequence[str], details: Callable[[int], list[str]]) -> Iterator[str]:
        """Yield a row's leading cells, and its details in the room that those leave."""
        pairs = zip((printable(row[place]) for place in lead), widths, strict=True)
        left = "".join(cell + " " * (own - display_width(cell)) + _GAP for cell, own in pairs)
        if width - display_width(left) < _NARROWEST_PROSE:
            yield from wrapped(left.rstrip(), width)
            left = _INDENT
        margin = display_width(left)
        for line in details(width - margin) or [""]:
            yield (left + line).rstrip()
            left = " " * margin

    def details_of(row: Sequence[str], room: int) -> list[str]:
        pairs = (paired(columns.pairs(row, places), room) for places in groups)
        return [*columns.reasons(row, room), *chain.from_iterable(pairs)]

    yield from beside(columns.headings, lambda _: ["reason and details"])
    yield "-" * width
    for count, row in enumerate(chain(sample, later)):
        if count:
            yield ""
        yield from beside(row, partial(details_of, row))
