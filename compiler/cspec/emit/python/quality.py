"""Members for quality and outbound tolerance."""

import keyword
from fractions import Fraction
from typing import NamedTuple

from cspec.emit.python.imports import IMPORTABLE
from cspec.emit.python.literals import bracketed, decimal, string, strings
from cspec.emit.python.members import Members
from cspec.model.clauses import Clause
from cspec.model.identifiers import unused_name
from cspec.model.values import Adjustment, Parameter, Slab
from cspec.vocabulary.units import PERCENT

_NAMES_IN_USE = frozenset(
    {"self", "assay", "centre", "variety", "broken", "points", "readings", "certificate", "retest"}
    | {"len", "clauses", "dict", "list", "str", "l", "o", "i", *IMPORTABLE, *keyword.kwlist}
)


class Rule(NamedTuple):
    """`if condition: action`"""

    condition: str
    action: str


class Measure(NamedTuple):
    key: str
    """As a literal."""
    variable: str
    limits: list[Rule]
    pricing: list[Rule]
    weighing: list[Rule]


def add_quality(members: Members) -> None:
    version = members.version
    if "quality" not in members.clauses:
        return
    members.start_group()
    banned = members.clauses.get("quality.free_from")
    keys = [bracketed("measured=(", strings(c.name for c in version.parameters), ")", depth=2)]
    keys += [bracketed("free_from=(", strings(version.free_from), ")", depth=2)] if banned else []
    if others := strings(c.name for c in version.parameters if c.value.unit is not PERCENT):
        keys.append(bracketed("not_in_percent=(", others, ")", depth=2))
    sources = filter(None, [members.clauses["quality"], banned])
    members.call("_ASSAY", "AssayKeys", keys, *sources)

    taken = set(_NAMES_IN_USE)
    variables = {clause.key: _variable(clause.name, taken) for clause in version.parameters}
    if version.follows_whole("quality"):
        members.method("assess", "assess_as_futures")
    else:
        _add_assess(members, variables)
    if version.follows_whole("quality") and version.follows_whole("outbound_tolerance"):
        source = members.cite(members.clauses["outbound_tolerance"], depth=2)
        members.method("check_outbound", "check_outbound_as_futures", source=source)
    elif "outbound_tolerance" in members.clauses:
        _add_outbound(members, variables)


def _add_assess(members: Members, variables: dict[str, str]) -> None:
    parameters = members.version.parameters
    measures = {c.key: _measure(members, c, variables[c.key]) for c in parameters}
    parts = [
        _part(measures[clause.key], measures[f"quality.{clause.value.part_of.casefold()}"])
        for clause in parameters
        if clause.value.part_of
    ]
    members.method(
        "assess",
        "assess",
        unpacking=_unpacking([measure.variable for measure in measures.values()]),
        measures=list(measures.values()),
        parts=parts,
        has_free_from=bool(members.version.free_from),
    )
    for name, rules_by_variable in (
        ("_price_adjustments", {m.variable: m.pricing for m in measures.values()}),
        ("_weight_deductions", {m.variable: m.weighing for m in measures.values()}),
    ):
        if rules := [rule for own in rules_by_variable.values() for rule in own]:
            used = [variable if own else "_" for variable, own in rules_by_variable.items()]
            members.method(name, "points", name=name, unpacking=_unpacking(used), rules=rules)


def _unpacking(variables: list[str]) -> str:
    return bracketed("[", variables, "] = readings", depth=2)


def _part(part: Measure, whole: Measure) -> tuple[str, str, str]:
    arguments = [part.key, part.variable, whole.key, whole.variable]
    return part.variable, whole.variable, bracketed("raise part_above_whole(", arguments, ")", 3)


def _variable(key: str, taken: set[str]) -> str:
    name = key.lower()
    return unused_name(f"{name}_reading" if name in _NAMES_IN_USE else name, taken)


def _measure(members: Members, clause: Clause, variable: str) -> Measure:
    parameter: Parameter = clause.value
    key, prefix = string(clause.name), f"_{variable.upper()}"
    figures = {"BASIS": parameter.basis, "MIN": parameter.minimum, "MAX": parameter.maximum}
    sources = [clause]
    for suffix, figure in figures.items():
        if figure is not None:
            members.constant(f"{prefix}_{suffix}", decimal(figure), *sources)
            sources = []
    limits = [
        Rule(
            f"{variable} {sign} self.{prefix}_{suffix}",
            _append(breach, [key, variable, f"self.{prefix}_{suffix}"]),
        )
        for suffix, sign, breach in (("MIN", "<", "below_minimum"), ("MAX", ">", "above_maximum"))
        if figures[suffix] is not None
    ]
    basis = f"self.{prefix}_BASIS"
    pricing: list[Rule] = []
    weighing: list[Rule] = []
    for each in parameter.adjustments:
        rules = weighing if each.kind == "weight discount" else pricing
        rules.append(_adjustment(each, key, variable, basis))
    pricing += [_slab(slab, key, variable) for slab in parameter.slabs if slab.points]
    return Measure(key, variable, limits, pricing, weighing)


def _append(breach: str, arguments: list[str]) -> str:
    call = bracketed(f"breaches.{breach}(", arguments, ")", depth=4)
    return bracketed("broken.append(", [call], ")", depth=3)


def _adjustment(adjustment: Adjustment, key: str, variable: str, basis: str) -> Rule:
    is_above, is_discount = adjustment.side == "above", adjustment.kind == "discount"
    # A discount is the distance taken the other way round, which is below zero.
    higher, lower = (variable, basis) if is_above != is_discount else (basis, variable)
    points = f"subtract({higher}, {lower})"
    if adjustment.step is not None:
        rounding = "round_up" if adjustment.rounds_up != is_discount else "round_down"
        points = f"{rounding}({points}, {decimal(adjustment.step)})"
    target = f"points[{key}] = "
    action = target + points
    if adjustment.rate != 1:
        action = bracketed(f"{target}multiply(", [points, decimal(adjustment.rate)], ")", depth=3)
    return Rule(f"{variable} {'>' if is_above else '<'} {basis}", action)


def _slab(slab: Slab, key: str, variable: str) -> Rule:
    condition = variable
    if slab.high is not None:
        condition += f" {'<=' if slab.includes_high else '<'} {decimal(slab.high)}"
    if slab.low is not None and slab.high is not None:
        condition = f"{decimal(slab.low)} {'<=' if slab.includes_low else '<'} {condition}"
    elif slab.low is not None:
        condition += f" {'>=' if slab.includes_low else '>'} {decimal(slab.low)}"
    return Rule(condition, f"points[{key}] = {decimal(slab.points)}")


def _add_outbound(members: Members, variables: dict[str, str]) -> None:
    tolerances = []
    members.start_group()
    for clause in members.clauses.of_row("outbound_tolerance.<name>"):
        if clause.value is None:
            continue
        measured = f"quality.{clause.name.casefold()}"
        figure: Fraction = clause.value.amount
        if not clause.value.is_percent:
            figure = clause.value.in_units_of(members.clauses.value(measured).unit)
        constant = f"_{variables[measured].upper()}_TOLERANCE"
        members.constant(constant, decimal(figure), clause)
        method = "allow_points" if clause.value.is_percent else "allow_units"
        if members.wording.is_relative(clause):
            method = "allow_percent_of_certificate"
        arguments = [string(members.clauses[measured].name), f"self.{constant}"]
        tolerances.append(bracketed(f"retested.{method}(", arguments, ")", depth=2))
    if cap := members.clauses.get("outbound_tolerance.total"):
        members.constant("_TOTAL_TOLERANCE", decimal(cap.value.amount), cap)
    members.method("check_outbound", "check_outbound", tolerances=tolerances, has_cap=bool(cap))
