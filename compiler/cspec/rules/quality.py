"""Lowers `quality`: what a lot must meet, and how it is priced."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cspec.model.clauses import Clause
from cspec.model.values import Adjustment, Parameter, Pricing, Slab
from cspec.model.version import Version
from cspec.model.wording import Wording
from cspec.rules.building import ZERO, add, joined, multiply, ports, subtract
from cspec.rules.form import (
    Answer,
    Case,
    Check,
    Compare,
    Constant,
    Fail,
    Literal,
    Mode,
    NamedFigure,
    Node,
    Quantize,
    Record,
    Ref,
    Rule,
    Statement,
    Step,
    When,
)
from cspec.rules.readings import ReadingWorking, after_computing
from cspec.rules.types import Sort
from cspec.runtime.names import unused_name

_TOTALS = {
    "adjustment": "price_adjustment",
    "deduction": "weight_deduction",
    "differential": "price_differential",
}


class _Branch(NamedTuple):
    """A branch gives the points for the readings that meet its condition."""

    condition: Node | None
    """With no condition, the points add to those of the other branches."""
    points: Node


def figure_of(key: str, role: str) -> Constant:
    """Refer to a named figure of a parameter, such as `_MOISTURE_MAX`."""
    return Constant(f"_{key.upper()}_{role}")


def readings(version: Version, name: str = "readings", prefix: str = "") -> Record:
    """Return the input that holds an assay: one reading for each measured parameter."""
    return Record(name, ports(*(prefix + clause.name for clause in version.measured)))


def limit_checks(clause: Clause[Parameter]) -> Iterator[Check]:
    """Yield the checks of a reading against its parameter's minimum and maximum."""
    key, reading = clause.name, Ref(clause.name)
    for figure, role, sign, breach in (
        (clause.value.minimum, "MIN", "<", "below_minimum"),
        (clause.value.maximum, "MAX", ">", "above_maximum"),
    ):
        if figure is not None:
            limit = figure_of(key, role)
            yield Check(key, Compare(sign, reading, limit), breach, (Literal(key), reading, limit))


def priced_keys(version: Version, effect: str) -> tuple[str, ...]:
    """Return the parameters that have an effect: `adjustment`, `deduction` or `differential`.

    After its totals, `_price_lot` gives a figure for each of these, effect by effect.
    """
    return tuple(c.name for c in version.parameters if _branches(version, c, effect))


def quality_rules(version: Version) -> Iterator[NamedFigure | Rule]:
    """Yield each parameter's named figures, and then the rules that check and price a lot."""
    wording = Wording(version)
    for clause in version.parameters:
        parameter, notes = clause.value, wording.notes(clause)
        figures = {"BASIS": parameter.basis, "MIN": parameter.minimum, "MAX": parameter.maximum}
        for role, figure in figures.items():
            if figure is not None:
                yield NamedFigure(figure_of(clause.name, role).name, figure, notes)
                notes = ()
    checks = (check for clause in version.parameters for check in limit_checks(clause))
    body = after_computing(version, (*_impossible_parts(version), *checks))
    yield Rule("_check_lot", (readings(version),), body)
    yield _price_lot(version, wording)


def _impossible_parts(version: Version) -> Iterator[Statement]:
    """Yield statements that refuse an assay in which a part is above its whole."""
    keys = {clause.name.casefold(): clause.name for clause in version.parameters}
    for clause in version.parameters:
        if clause.value.part_of:
            part, whole = Ref(clause.name), Ref(keys[clause.value.part_of.casefold()])
            message = f"{part.name} is part of {whole.name}, so {{}} cannot be above {{}}"
            yield When(Compare(">", part, whole), (Fail(part.name, message, (part, whole)),))


def _price_lot(version: Version, wording: Wording) -> Rule:
    """Return the rule that gives a lot's three totals, and what each parameter adds to them."""
    taken = {clause.name for clause in version.parameters}
    groups: list[list[Step]] = []
    for noun in _TOTALS:
        groups.append([])
        for clause in version.parameters:
            if branches := _branches(version, clause, noun):
                # A parameter with a figure has its words above that figure.
                figures = clause.value.basis, clause.value.minimum, clause.value.maximum
                has_figure = any(figure is not None for figure in figures)
                notes = () if has_figure else wording.notes(clause)
                name = unused_name(f"{clause.name}_{noun}", taken)
                groups[-1].append(Step(name, _points(branches), notes))
    totals = [
        Step(unused_name(name, taken), add(*(Ref(step.name) for step in steps)))
        for name, steps in zip(_TOTALS.values(), groups, strict=True)
    ]
    items = [step for steps in groups for step in steps]
    names = [step.name for step in (*totals, *items)]
    body = after_computing(version, (*items, *totals, Answer(tuple(map(Ref, names)))))
    return Rule("_price_lot", (readings(version),), body, ports(*names))


def _points(branches: Sequence[_Branch]) -> Node:
    """Return the points of the first branch whose condition holds, and of those that have none."""
    chosen: Node = ZERO
    for condition, points in reversed(branches):
        if condition is not None:
            chosen = Case(condition, points, chosen)
    always = [branch.points for branch in branches if branch.condition is None]
    return add(*always) if chosen is ZERO else add(chosen, *always)


def _branches(version: Version, clause: Clause[Parameter], effect: str) -> list[_Branch]:
    """Return the branches by which one parameter has one effect on a lot's price or weight."""
    reading, basis = Ref(clause.name), figure_of(clause.name, "BASIS")
    if effect == "differential":
        priced = ((slab, slab.differential) for slab in clause.value.slabs if slab.differential)
        fixed = [_Branch(_in_slab(s, reading), Literal(version.amount(p))) for s, p in priced]
        return fixed + _worked_out(version, clause, Sort.PRICE)
    by_weight = effect == "deduction"
    rates = [a for a in clause.value.adjustments if (a.kind == "weight discount") == by_weight]
    branches = [_adjustment(each, reading, basis) for each in rates]
    if len(branches) == 2 and branches[0].points == branches[1].points:
        branches = [_Branch(Compare("!=", reading, basis), branches[0].points)]
    if by_weight:
        return branches
    slabs = clause.value.slabs
    branches += [_Branch(_in_slab(s, reading), Literal(s.points)) for s in slabs if s.points]
    return branches + _worked_out(version, clause, Sort.PERCENT)


def _worked_out(version: Version, clause: Clause[Parameter], sort: Sort) -> list[_Branch]:
    """Return a branch for each of a parameter's expressions that gives a percent, or a price."""
    if not clause.value.all_pricings:
        return []
    working, reading = ReadingWorking(version), Ref(clause.name)
    stated: list[tuple[Node | None, Pricing]] = [
        (_in_slab(slab, reading), slab.pricing) for slab in clause.value.slabs if slab.pricing
    ]
    stated += [(None, pricing) for pricing in clause.value.pricings]
    lowered = ((condition, working.priced(clause, pricing)) for condition, pricing in stated)
    return [_Branch(condition, typed.node) for condition, typed in lowered if typed.sort is sort]


def _adjustment(adjustment: Adjustment, reading: Ref, basis: Constant) -> _Branch:
    is_above, is_discount = adjustment.side == "above", adjustment.kind == "discount"
    # A discount is the distance taken the other way round, which is below zero.
    points = subtract(reading, basis) if is_above != is_discount else subtract(basis, reading)
    if adjustment.step is not None:
        mode = Mode.UP if adjustment.rounds_up != is_discount else Mode.DOWN
        points = Quantize(points, None, Literal(adjustment.step), mode)
    condition = Compare(">" if is_above else "<", reading, basis)
    return _Branch(condition, multiply(points, adjustment.rate))


def _in_slab(slab: Slab, reading: Ref) -> Node:
    bounds = []
    if slab.low is not None:
        bounds.append(Compare(">=" if slab.includes_low else ">", reading, Literal(slab.low)))
    if slab.high is not None:
        bounds.append(Compare("<=" if slab.includes_high else "<", reading, Literal(slab.high)))
    return joined("and", bounds)
