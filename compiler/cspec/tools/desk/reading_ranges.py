"""Finds out whether the expressions of `quality` have one effect over a range of readings.

An expression may turn anywhere, so trying a few values proves nothing. Its range is worked out
instead, and where that cannot be done the effect counts as unsettled.
"""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from cspec.model import keys
from cspec.model.values import Parameter, Slab
from cspec.model.version import Version
from cspec.rules.building import parts
from cspec.rules.form import Arith, Literal, Node, Operator, Ref
from cspec.rules.readings import ReadingWorking


class Range(NamedTuple):
    """The least and the most that a figure can be."""

    low: Fraction
    high: Fraction


class _Expressions(NamedTuple):
    computed: dict[str, Node]
    """Each computed parameter, after those that it uses."""
    pricings: list[tuple[str, Slab | None, Node]]
    """Each premium or discount, after its parameter's key and its slab."""


@lru_cache(maxsize=256)
def _expressions(version: Version) -> _Expressions:
    if not any(clause.value.expressions for clause in version.parameters):
        return _Expressions({}, [])
    working = ReadingWorking(version)
    pricings = [
        (clause.name, slab, working.priced(clause, pricing).node)
        for clause in version.parameters
        for slab, pricing in (
            *((slab, slab.pricing) for slab in clause.value.slabs),
            *((None, pricing) for pricing in clause.value.pricings),
        )
        if pricing
    ]
    return _Expressions({step.name: node for step, node in working.steps}, pricings)


def _range(node: Node, known: Mapping[str, Range]) -> Range | None:
    """Return a range that holds every value of a node, or None if none can be worked out."""
    if isinstance(node, Ref):
        return known.get(node.name)
    if isinstance(node, Literal) and isinstance(node.value, Fraction):
        return Range(node.value, node.value)
    if not isinstance(node, Arith):
        return None
    operands = [found for each in node.operands if (found := _range(each, known))]
    if len(operands) < len(node.operands):
        return None
    lows, highs = zip(*operands, strict=True)
    first, last = operands[0], operands[-1]
    products = [one * other for one in first for other in last]
    return {
        Operator.ADD: Range(sum(lows, Fraction(0)), sum(highs, Fraction(0))),
        Operator.SUBTRACT: Range(first.low - last.high, first.high - last.low),
        Operator.NEGATE: Range(-first.high, -first.low),
        Operator.MIN: Range(min(lows), min(highs)),
        Operator.MAX: Range(max(lows), max(highs)),
        Operator.MULTIPLY: Range(min(products), max(products)),
        Operator.PERCENT_OF: Range(min(products) / 100, max(products) / 100),
    }.get(node.operator)


def _varies(node: Node, known: Mapping[str, Range], varying: set[str]) -> bool:
    if not any(isinstance(part, Ref) and part.name in varying for part in parts(node)):
        return False
    found = _range(node, known)
    return found is None or found.low != found.high


def _side(figure: Fraction, slab: Slab) -> int:
    """Return -1 for a figure below a slab, 0 for one in it, and 1 for one above it."""
    if slab.low is not None and (figure < slab.low if slab.includes_low else figure <= slab.low):
        return -1
    if slab.high is None or (figure <= slab.high if slab.includes_high else figure < slab.high):
        return 0
    return 1


def _changes(parameter: Parameter, values: Range, *, is_priced: bool) -> Iterator[bool]:
    """Say, for each part of a parameter, whether its effect changes within a range of values."""
    low, high = values
    yield parameter.minimum is not None and low < parameter.minimum <= high
    yield parameter.maximum is not None and low <= parameter.maximum < high
    for rate in parameter.adjustments:
        # A rejected delivery's weight is still judged, after its deductions.
        if parameter.basis is not None and (is_priced or rate.kind == "weight discount"):
            yield high > parameter.basis if rate.side == "above" else low < parameter.basis
    yield is_priced and any(_side(low, slab) != _side(high, slab) for slab in parameter.slabs)


def _is_settled(
    version: Version, readings: Mapping[str, Range], *, is_priced: bool, is_compared: bool
) -> bool:
    computed, pricings = _expressions(version)
    known = dict(readings)
    varying = {key for key, each in known.items() if each.low != each.high}
    for key, node in computed.items():
        if found := _range(node, known):
            known[key] = found
        if _varies(node, known, varying):
            varying.add(key)
            parameter = version.clauses[keys.PARAMETER.named(key)].value
            if found is None or any(_changes(parameter, found, is_priced=is_priced)):
                return False
            if is_compared and keys.TOLERANCE.named(key) in version.clauses:
                return False
    for key, slab, node in pricings if is_priced else ():
        own = known.get(key)
        is_passed_by = slab and own and _side(own.low, slab) == _side(own.high, slab) != 0
        if not is_passed_by and _varies(node, known, varying):
            return False
    return True


def are_expressions_settled(
    version: Version, assays: Sequence[Mapping[str, Range]], *, is_priced: bool
) -> bool:
    """Say whether no expression can change the answer, wherever in its range each reading lies.

    Two assays are a certificate and its retest. `is_priced` says whether the answer has figures.
    """
    return all(
        _is_settled(version, each, is_priced=is_priced, is_compared=len(assays) > 1)
        for each in assays
    )
