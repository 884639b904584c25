"""Lowers `outbound_tolerance`, which judges a retest of goods against their certificate.

A parameter with a tolerance is judged by its change, and any other by its own limit.
"""

from collections.abc import Iterator

from cspec.model import keys
from cspec.model.version import Version
from cspec.model.wording import Wording
from cspec.rules.building import HUNDRED, ZERO, add, magnitude, multiply, subtract
from cspec.rules.form import (
    Check,
    Compare,
    Fail,
    Literal,
    NamedFigure,
    Node,
    Quantize,
    Ref,
    Rule,
    Statement,
    Step,
    When,
)
from cspec.rules.quality import figure_of, limit_checks, readings
from cspec.rules.readings import after_computing


def _within_tolerance(key: str, change: Node) -> Iterator[Statement]:
    """Yield a step that names a change, and the check that it is within its tolerance."""
    step, tolerance = Ref(f"change_in_{key}"), figure_of(key, "TOLERANCE")
    yield Step(step.name, change)
    figures = Literal(key), step, tolerance
    yield Check(key, Compare(">", step, tolerance), "beyond_tolerance", figures)


def outbound_rules(version: Version) -> Iterator[NamedFigure | Rule]:
    """Yield each tolerance as a named figure, and then the two rules that judge a retest."""
    wording, tolerated = Wording(version), set()
    body: list[Statement] = []
    percentages: list[Node] = []
    for clause in version.clauses.of_row(keys.TOLERANCE):
        if (tolerance := clause.value) is None:
            continue
        measured = version.clauses[keys.PARAMETER.named(clause.name)]
        key, unit = measured.name, tolerance.unit if tolerance.is_percent else measured.value.unit
        name = figure_of(key, "TOLERANCE").name
        yield NamedFigure(name, tolerance.in_units_of(unit), wording.notes(clause))

        certified = Ref(f"certified_{key}")
        change = magnitude(subtract(certified, Ref(f"retested_{key}")))
        if wording.is_relative(clause):
            message = f"the certificate's {key} is 0, so no change is relative to it"
            body.append(
                When(Compare("==", certified, ZERO), (Fail(f"certificate.{key}", message),))
            )
            change = Quantize(multiply(change, HUNDRED), certified, None)
        body += _within_tolerance(key, change)
        tolerated.add(key)
        # A change that is not a percentage cannot count toward the total.
        if tolerance.is_percent:
            percentages.append(Ref(f"change_in_{key}"))
    if cap := version.clauses.get(keys.TOTAL_TOLERANCE):
        yield NamedFigure(
            figure_of("total", "TOLERANCE").name, cap.value.amount, wording.notes(cap)
        )
        body += _within_tolerance("total", add(*percentages))

    others = (clause for clause in version.parameters if clause.name not in tolerated)
    checks = tuple(check for clause in others for check in limit_checks(clause))
    yield Rule("_check_own_limits", (readings(version),), after_computing(version, checks))
    assays = (
        readings(version, "certificate", "certified_"),
        readings(version, "retest", "retested_"),
    )
    yield Rule("_check_changes", assays, after_computing(version, body, "retested_", "certified_"))
