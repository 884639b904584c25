"""Judges a lot with readings such as `<0.5`, where every value below gives the same answer."""

from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from itertools import product
from math import prod

from cspec.model.figures import decimal_text
from cspec.runtime.contract import Contract
from cspec.runtime.errors import InvalidInput
from cspec.runtime.exact import ZERO, add, subtract
from cspec.runtime.questions import Answer, Given
from cspec.tools.desk.binding import BadRow, Bound, in_column
from cspec.tools.desk.cells import Below

_HAIR = Decimal("1e-20")
_MOST_TRIES = 5000


def _turning_points(bound: Bound, given: Given, key: str, below: Below) -> list[Decimal]:
    """Between two of these, no rule changes its mind. The highest comes first."""
    points = {ZERO, *(v for which in bound.assays if type(v := given[which].get(key)) is Decimal)}
    if clause := bound.terms.parameter_named(key):
        ends = (end for slab in clause.value.slabs for end in (slab.low, slab.high))
        points |= {Decimal(decimal_text(each)) for each in (*clause.value[1:4], *ends) if each}
        points |= {add(each, _HAIR) for each in points if each or clause.value.slabs}
    top = Decimal(below) if below.is_included else subtract(below, _HAIR)
    return sorted({top, *(each for each in points if each < top)}, reverse=True)


def _meaning(answer: Answer) -> object:
    verdict, figures = answer
    return verdict is not None and [each.code for each in verdict.violations], figures


def answer_within_bounds(
    ask: Callable[[Contract, Given], Answer], bound: Bound, given: Given
) -> Answer:
    open_ = {
        (which, key): value
        for which in bound.assays
        for key, value in given[which].items()
        if isinstance(value, Below)
    }

    def answer(values: tuple[Decimal, ...]) -> Answer:
        assays = {which: dict(given[which]) for which in bound.assays}
        for (which, key), value in zip(open_, values, strict=True):
            assays[which][key] = value
        return ask(bound.contract, given | assays)

    points = [_turning_points(bound, given, key, below) for (_, key), below in open_.items()]
    is_few, answers = prod(map(len, points)) <= _MOST_TRIES, []
    for values in product(*points) if is_few else ():
        # A part cannot be above its whole, so such values do not count.
        with suppress(InvalidInput):
            answers.append(answer(values))
    if is_few and not answers:
        return answer(tuple(each[0] for each in points))
    if is_few and all(_meaning(each) == _meaning(answers[0]) for each in answers):
        with suppress(InvalidInput):
            # A message reads best with the figure that the laboratory wrote.
            if _meaning(stated := answer(tuple(map(Decimal, open_.values())))) == _meaning(
                answers[0]
            ):
                return stated
        return answers[-1]
    columns = [bound.assays[which].columns[key] for which, key in open_]
    cause = "the answer depends on how far below its bound the reading is; give the figure"
    cause = cause if is_few else f"its bounds combine in more than {_MOST_TRIES:,} ways"
    raise BadRow("; ".join(in_column(column, cause) for column in columns))
