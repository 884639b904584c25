"""Checks that quality parameters and their tolerances agree with each other."""

from collections.abc import Iterator

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Label, quoted, suggest
from cspec.model import keys
from cspec.model.clauses import Clause
from cspec.model.figures import Quantity, decimal_places
from cspec.model.values import Parameter
from cspec.model.version import Version
from cspec.semantics.checks.support import (
    conflict,
    lacks,
    may_have_lost,
    needs,
    stated_first,
    sure_clause,
)
from cspec.semantics.values.figures import without_unit
from cspec.vocabulary.units import NUMBER

# An assay key is a violation's code too, so it must not be one of the others.
_OTHER_CODES = ("total", "variety", "quantity_variation", "free_from")


def check_quality(version: Version) -> Iterator[Finding]:
    yield from _check_keys(version)
    for clause in version.parameters:
        if clause.value.part_of and not may_have_lost(version, clause.key):
            yield from _check_part(clause, version)
        yield from _check_basis(clause)
    for tolerance in version.clauses.of_row(keys.TOLERANCE):
        yield from _check_tolerance(tolerance, version)
    yield from _check_total(version)
    tolerances = version.clauses.get("outbound_tolerance")
    if tolerances and lacks(version, "quality") and "outbound_tolerance.total" in version.clauses:
        yield needs(tolerances, "quality", "add the parameters that the tolerances are for")


def _check_keys(version: Version) -> Iterator[Finding]:
    banned = sure_clause(version, keys.FREE_FROM)
    named: list[tuple[str, Clause]] = [(clause.name, clause) for clause in version.parameters]
    if banned:
        named += [(key, banned) for key in banned.value]
    for key, clause in named:
        if key.casefold() in _OTHER_CODES:
            message = f"{quoted(key)} cannot be an assay key: the name has another use"
            yield Finding(Code.BAD_NAME, message, clause.span, hint="choose a longer name")
        elif clause is banned and (measured := version.clauses.get(f"quality.{key.casefold()}")):
            message = f"{quoted(key)} is both measured and in `free_from`"
            hint = "keep one; an amendment states `free_from` again without it"
            yield conflict(
                Code.REPEATED_KEY, message, (measured, "measured"), (clause, "banned"), hint
            )


def _check_basis(clause: Clause[Parameter]) -> Iterator[Finding]:
    stated = clause.value
    has_limit = stated.minimum is not None or stated.maximum is not None
    if stated.basis is not None and not (
        has_limit or stated.adjustments or stated.slabs or stated.pricings
    ):
        message = f"`{clause.name}` has only a basis, so every reading is accepted at par"
        hint = "add `min` or `max`, or a rate such as `discount 1:1 below`"
        yield Finding(Code.BASIS_ALONE, message, clause.value_span, hint=hint)


def _check_part(part: Clause[Parameter], version: Version) -> Iterator[Finding]:
    name = part.value.part_of or ""
    whole = version.parameter_named(name)
    if may_have_lost(version, f"quality.{name.casefold()}"):
        return
    if whole is None:
        message = f"`{part.name}` is part of {quoted(name)}, which is not a measured parameter"
        hint = suggest(name, (clause.name for clause in version.parameters if clause is not part))
        yield Finding(Code.UNKNOWN_REFERENCE, message, part.value_span, hint=hint)
    elif _is_part_of_itself(part, version):
        message, hint = f"`{part.name}` is part of itself", "name the parameter that includes it"
        yield Finding(Code.UNKNOWN_REFERENCE, message, part.value_span, hint=hint)
    elif whole.value.unit is not part.value.unit:
        message = f"`{part.name}` is part of `{whole.name}`, but their units differ"
        yield conflict(Code.WRONG_UNIT, message, (part, ""), (whole, "its whole"), "use one unit")
    elif whole.value.maximum is not None and any(
        figure is not None and figure > whole.value.maximum
        for figure in (part.value.minimum, part.value.basis, part.value.maximum)
    ):
        message = f"`{part.name}` is part of `{whole.name}`, but may be above its maximum"
        places = stated_first(version, (part, "the part"), (whole, "its whole"))
        hint = "a part's limit is a share of the whole lot, so it cannot be the higher one"
        yield conflict(Code.PART_ABOVE_WHOLE, message, *places, hint)


def _is_part_of_itself(part: Clause[Parameter], version: Version) -> bool:
    """Return whether a parameter is in a cycle of `part of`.

    It is true for only one member of the cycle, so that the cycle is reported once.
    """
    seen: set[str] = set()
    clause: Clause[Parameter] | None = part
    while clause is not None and clause.key not in seen:
        seen.add(clause.key)
        clause = version.parameter_named(clause.value.part_of or "")
    return clause is part and part.key == min(seen)


def _check_tolerance(tolerance: Clause[Quantity | None], version: Version) -> Iterator[Finding]:
    if may_have_lost(version, f"quality.{tolerance.name.casefold()}"):
        return
    parameter = version.parameter_named(tolerance.name)
    is_plain = tolerance.value is not None and tolerance.value.unit is NUMBER
    if is_plain and not (parameter and parameter.value.unit is NUMBER):
        span = tolerance.value_span
        digits = span._replace(start=span.end - len(span.text.lstrip("±+/-–− ")))
        yield without_unit(digits, None).finding
    elif parameter is None:
        message = f"{quoted(tolerance.name)} has a tolerance, but is not a measured parameter"
        otherwise = "add it to `quality`, or remove the tolerance"
        hint = suggest(tolerance.name, [c.name for c in version.parameters] + ["total"], otherwise)
        yield Finding(Code.TOLERANCE_WITHOUT_PARAMETER, message, tolerance.span, hint=hint)
    elif tolerance.value is not None and not tolerance.value.is_percent:
        unit = parameter.value.unit
        if tolerance.value.unit.dimension != unit.dimension or (
            decimal_places(tolerance.value.in_units_of(unit)) is None
        ):
            wanted = unit.symbol or "a plain number"
            message = f"this tolerance does not convert exactly to {wanted}, its parameter's unit"
            labelled = parameter, "the parameter"
            yield conflict(
                Code.WRONG_UNIT, message, (tolerance, ""), labelled, f"write it in {wanted}"
            )


def _check_total(version: Version) -> Iterator[Finding]:
    total = sure_clause(version, keys.TOTAL_TOLERANCE)
    if total is None:
        return
    above = [
        clause
        for clause in version.clauses.of_row(keys.TOLERANCE)
        if clause.value and clause.value.is_percent and clause.value.amount > total.value.amount
        if not may_have_lost(version, clause.key)
    ]
    if above:
        # Where several are above it, the total is the likely mistake, so one finding has them all.
        message = f"the tolerance of `{above[0].name}` is above the total for all parameters"
        places = stated_first(version, (above[0], "one tolerance"), (total, "the total"))
        found = conflict(Code.TOLERANCE_ABOVE_TOTAL, message, *places, "check the decimal points")
        others = (Label(clause.value_span, "so is this") for clause in above[1:])
        yield found._replace(related=(*found.related, *others))
