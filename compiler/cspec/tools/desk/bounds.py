"""Judges a lot with readings such as `<0.5`, where every value below gives the same answer."""

from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from itertools import product
from math import prod

from cspec.model.figures import decimal_text
from cspec.runtime.contract import Contract
from cspec.runtime.declaration import Answer, Given
from cspec.runtime.errors import InvalidInput
from cspec.runtime.exact import ZERO, add, subtract
from cspec.tools.desk.binding import BadRow, Bound, in_column
from cspec.tools.desk.cells import Below
from cspec.tools.desk.readers.table import Fault
from cspec.tools.desk.reading_ranges import Range, are_expressions_settled

_HAIR = Decimal("1e-20")
_MOST_TRIES = 5000


def _highest(below: Below) -> Decimal:
    return Decimal(below) if below.is_included else subtract(below, _HAIR)


def _turning_points(bound: Bound, given: Given, key: str, below: Below) -> list[Decimal]:
    """Return the values to try for a reading that is only a bound, the highest first.

    No limit, rate or slab of its own changes the answer between two neighbours among them.
    """
    points = {ZERO, *(v for which in bound.bundles if type(v := given[which].get(key)) is Decimal)}
    if clause := bound.terms.parameter_named(key):
        parameter = clause.value
        limits = parameter.basis, parameter.minimum, parameter.maximum
        ends = (end for slab in parameter.slabs for end in (slab.low, slab.high))
        points |= {Decimal(decimal_text(each)) for each in (*limits, *ends) if each}
        points |= {add(each, _HAIR) for each in points if each or parameter.slabs}
    top = _highest(below)
    return sorted({top, *(each for each in points if each < top)}, reverse=True)


def _meaning(answer: Answer) -> object:
    """Return what must agree between two answers: the codes of the violations, and the figures."""
    verdict, figures = answer
    return verdict is not None and [each.code for each in verdict.violations], figures


def _ranges(assay: Given) -> dict[str, Range]:
    return {
        key: Range(Fraction(0), Fraction(_highest(value)))
        if isinstance(value, Below)
        else Range(Fraction(value), Fraction(value))
        for key, value in assay.items()
        if isinstance(value, Decimal)
    }


def _is_certain(bound: Bound, given: Given, answers: list[Answer]) -> bool:
    """Say whether the answers agree, and no expression could give another in between."""
    if any(_meaning(each) != _meaning(answers[0]) for each in answers):
        return False
    _, figures = answers[0]
    assays = [_ranges(given[which]) for which in bound.bundles]
    is_priced = any(figure is not None for figure in figures)
    return are_expressions_settled(bound.terms, assays, is_priced=is_priced)


def answer_within_bounds(
    ask: Callable[[Contract, Given], Answer], bound: Bound, given: Given
) -> Answer:
    """Ask with every telling value of each bounded reading, and answer only if all agree."""
    bounded = {
        (which, key): value
        for which in bound.bundles
        for key, value in given[which].items()
        if isinstance(value, Below)
    }

    if not bounded:
        return ask(bound.contract, given)

    def answer(values: tuple[Decimal, ...]) -> Answer:
        assays = {which: dict(given[which]) for which in bound.bundles}
        for (which, key), value in zip(bounded, values, strict=True):
            assays[which][key] = value
        return ask(bound.contract, given | assays)

    points = [_turning_points(bound, given, key, below) for (_, key), below in bounded.items()]
    is_few, answers = prod(map(len, points)) <= _MOST_TRIES, []
    for values in product(*points) if is_few else ():
        # A part cannot be above its whole, so such values do not count.
        with suppress(InvalidInput):
            answers.append(answer(values))
    if is_few and not answers:
        return answer(tuple(each[0] for each in points))
    if is_few and _is_certain(bound, given, answers):
        with suppress(InvalidInput):
            # A message reads best with the figure that the laboratory wrote.
            stated = answer(tuple(map(Decimal, bounded.values())))
            if _meaning(stated) == _meaning(answers[0]):
                return stated
        return answers[-1]
    columns = [bound.bundles[which].columns[key] for which, key in bounded]
    cause = "the answer depends on how far below its bound the reading is; give the figure"
    cause = cause if is_few else f"its bounds combine in more than {_MOST_TRIES:,} ways"
    faults = [Fault(column.heading, cause) for column in columns]
    raise BadRow("; ".join(in_column(column, cause) for column in columns), faults, has_column=True)
