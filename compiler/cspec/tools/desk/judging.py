"""Judges the rows of a table one by one."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import islice
from typing import NamedTuple

from cspec.runtime.declaration import Answer, Given
from cspec.runtime.errors import SpecError
from cspec.runtime.verdicts import Violation
from cspec.tools.desk.binding import BadRow, Binding, Bound
from cspec.tools.desk.bounds import answer_within_bounds
from cspec.tools.desk.jobs import Job
from cspec.tools.desk.readers.table import BrokenRow, Fault, Rows
from cspec.vocabulary.units import PERCENT

_ROWS_SAMPLED = 1000
# A reading below 1 is a surprise only where the limit or the basis is at least this.
_LARGE_PERCENT = 5


class Result(NamedTuple):
    """One row of the output: the cells that pass through, and the answer or the error."""

    cells: Sequence[str]
    violations: Sequence[Violation]
    figures: Sequence[object]
    version: str
    error: str = ""
    unchecked: Sequence[str] = ()
    faults: Sequence[Fault] = ()
    """The fields behind the error, where that is known."""


class Totals(Exception):
    """The row is an aside, such as a row of totals, and is skipped."""


def at_row(number: int, cause: object) -> str:
    has_column = isinstance(cause, BadRow) and cause.has_column
    return f"row {number}, {cause}" if has_column else f"row {number}: {cause}"


def bound_row(binding: Binding, number: int, cells: list[str]) -> Bound:
    try:
        if type(cells) is BrokenRow:
            raise BadRow(cells.cause)
        return binding.bound(cells)
    except BadRow:
        if not binding.skips(number, cells):
            raise
    raise Totals


def result_of(cells: Sequence[str], answer: Answer, version: str) -> Result:
    verdict, figures = answer
    if verdict is None:
        return Result(cells, (), figures, version)
    return Result(
        cells, () if verdict else verdict.violations, figures, version, "", verdict.unchecked
    )


def bad_result(
    job: Job, number: int, cells: Sequence[str], version: str, error: Exception
) -> Result:
    faults = error.faults if isinstance(error, BadRow) else ()
    return Result(cells, (), (None,) * len(job.figures), version, at_row(number, error), (), faults)


def _given(bound: Bound, cells: Sequence[str]) -> Given:
    given = bound.arguments.read(cells)
    for name, bundle in bound.bundles.items():
        given[name] = bundle.read(cells)
    return given


def judge(job: Job, binding: Binding, rows: Rows) -> Iterator[Result]:
    ask = job.question.ask
    assert ask is not None
    for number, cells in rows:
        bound = None
        try:
            bound = bound_row(binding, number, cells)
            given = _given(bound, cells)
            if binding.cells.has_bounds:
                answer = answer_within_bounds(ask, bound, given)
            else:
                answer = ask(bound.contract, given)
        except Totals:
            continue
        except (BadRow, SpecError) as error:
            cause = bound.blame(error) if bound and isinstance(error, SpecError) else error
            yield bad_result(job, number, cells, bound.version if bound else "", cause)
        else:
            yield result_of(cells, answer, bound.version)


def warn_of_fractions(binding: Binding, rows: Rows) -> None:
    """Warn if readings look like fractions of one.

    A spreadsheet stores 15% as 0.15, so a file that has lost its formats looks all in order.
    """
    for number, cells in islice(rows, _ROWS_SAMPLED):
        try:
            bound = None if isinstance(cells, BrokenRow) else binding.bound(cells)
        except BadRow:
            continue
        for assay in bound.bundles.values() if bound else ():
            sources = [each for each in assay.sources if each.field.unit is PERCENT]
            figures = assay.readable(cells)
            readings = {
                s.field.name: figure
                for s in sources
                if s.field.is_required and isinstance(figure := figures.get(s.field.name), Decimal)
            }
            is_marked = any("%" in cells[each.column.place] for each in sources)
            if bound and not is_marked and _look_like_fractions(readings, bound):
                binding.warnings[
                    f"the readings of row {number} look like fractions of one, and are read as "
                    "percentages: 0.15 is 0.15%, not 15%"
                ] = None
                return


def _look_like_fractions(readings: dict[str, Decimal], bound: Bound) -> bool:
    usual = {
        each.name: max(each.value.basis or 0, each.value.minimum or 0, each.value.maximum or 0)
        for each in bound.terms.parameters
    }
    is_surprising = any(usual[key] >= _LARGE_PERCENT for key, each in readings.items() if each)
    return is_surprising and max(readings.values()) <= 1
