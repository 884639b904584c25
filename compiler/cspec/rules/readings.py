"""Lowers the expressions of `quality`: computed parameters, and premiums that are worked out."""

from collections.abc import Sequence
from datetime import date
from fractions import Fraction

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Mistake, quoted
from cspec.diagnostics.source import Span
from cspec.model.clauses import Clause
from cspec.model.figures import Money, Price, Quantity
from cspec.model.formulas import Formula, FormulaStep, Given
from cspec.model.values import Parameter, Pricing
from cspec.model.version import Version
from cspec.model.wording import Wording
from cspec.rules import form
from cspec.rules.building import parts, substituted
from cspec.rules.expressions import Lowering
from cspec.rules.formulas import Working
from cspec.rules.types import Sort, Typed, constant
from cspec.vocabulary.units import NUMBER, PERCENT

_PRICING_HINT = "it is a share of the price, as `0.5 × (98% - whitish)`, or a price, as `Rs 5/kg`"


def _sort(parameter: Parameter) -> Sort:
    return Sort.PERCENT if parameter.unit is PERCENT else Sort.NUMBER


class ReadingWorking(Working):
    """Lowers expressions whose only names are a lot's readings, and collects the mistakes.

    A reading in a unit such as mm is a number, and so is a literal that converts to that unit.
    """

    def __init__(self, version: Version) -> None:
        parameters = version.parameters
        self._units = {
            each.name: each.value.unit
            for each in parameters
            if each.value.unit not in (PERCENT, NUMBER)
        }
        given = tuple(Given(c.name, None, c.span, _sort(c.value).value) for c in version.measured)
        steps = tuple(
            FormulaStep(c.name, c.label, c.span, c.value.equals)
            for c in parameters
            if c.value.equals
        )
        super().__init__(version, Formula(given, steps), sees_contract=False)
        for clause in parameters:
            if clause.value.equals and clause.name in self.own:
                self._check_computed(clause)

    def name(self, name: str, span: Span) -> Typed:
        typed = super().name(name, span)
        return typed._replace(unit=self._units[name].symbol) if name in self._units else typed

    def literal(self, value: Fraction | Quantity | Price | Money | date, span: Span) -> Typed:
        if isinstance(value, Quantity):
            units = {u for u in self._units.values() if u.dimension == value.unit.dimension}
            if len(units) > 1 and value.unit not in units:
                message = f"{quoted(span.text)} could be meant for readings in several units"
                raise Mistake(Code.WRONG_UNIT, message, span, hint="use the reading's own unit")
            if units:
                unit = value.unit if value.unit in units else units.pop()
                return constant(value.in_units_of(unit))._replace(unit=unit.symbol)
        return super().literal(value, span)

    def _check_computed(self, clause: Clause[Parameter]) -> None:
        """Note a mistake if a computed parameter's expression is not in the parameter's unit."""
        typed, unit = self.own[clause.name], clause.value.unit
        if typed.sort is not _sort(clause.value) or typed.unit not in ("", unit.symbol):
            assert clause.value.equals is not None
            found = f"in {typed.unit}" if typed.unit else typed.sort.noun
            wanted = f"in {unit.symbol}" if unit.symbol else "a plain number"
            message = f"this is {found}, but {quoted(clause.name)} is {wanted}"
            hint = "its limits give its unit; one with no unit starts with `number,`"
            span = clause.value.equals.span or clause.value_span
            self.mistakes.append(Mistake(Code.WRONG_UNIT, message, span, hint=hint))

    def priced(self, clause: Clause[Parameter], pricing: Pricing) -> Typed:
        """Lower a premium or a discount to a signed percent or price, or raise a `Mistake`."""
        lowering = Lowering(self, clause.value_span)
        typed = lowering.of_sort(pricing.expression, [Sort.PERCENT, Sort.PRICE], _PRICING_HINT)
        if pricing.is_discount:
            return typed._replace(node=form.Arith(form.Operator.NEGATE, (typed.node,)))
        return typed


def after_computing(
    version: Version, body: Sequence[form.Statement], *prefixes: str
) -> tuple[form.Statement, ...]:
    """Put before some statements the steps for the computed parameters that they use.

    With `prefixes`, the rule has several assays, and each name starts with that of its assay.
    """
    if len(version.measured) == len(version.parameters):
        return tuple(body)
    statements, computed = list(body), ReadingWorking(version).steps
    for prefix in prefixes or [""]:
        names = {clause.name: form.Ref(prefix + clause.name) for clause in version.parameters}
        for step, node in reversed(computed):
            if any(part == names[step.name] for each in statements for part in parts(each)):
                notes = (f"{step.heading}: {Wording(version).of_readings(step.expression)}",)
                statements.insert(0, form.Step(prefix + step.name, substituted(node, names), notes))
    return tuple(statements)
