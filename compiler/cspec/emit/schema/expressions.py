"""Writes expressions and formulas as `terms.json` holds them."""

from datetime import date
from fractions import Fraction

from cspec.emit.schema.json_text import Json
from cspec.model import expressions as ex
from cspec.model.figures import Money, Price, Quantity, Quotation, decimal_places, decimal_text
from cspec.model.formulas import Formula, StatedLine
from cspec.model.version import Version
from cspec.model.wording import Wording


def quotation_json(quotation: Quotation) -> Json:
    """Write what a price is quoted in. An index has a unit, and no currency."""
    per = quotation.per
    money = {"currency": quotation.currency, "per": decimal_text(per.amount)}
    return (money if quotation.currency else {}) | {"unit": str(per.unit)}


def _literal(value: Fraction | Quantity | Price | Money | date, version: Version) -> Json:
    """Write a date or a figure.

    A figure is in the contract's units, unless its decimals would never end there.
    """
    if isinstance(value, date):
        return {"date": str(value)}
    if isinstance(value, Fraction):
        return {"number": decimal_text(value)}
    if isinstance(value, Money):
        return {"amount": decimal_text(value.amount), "currency": value.currency}
    value = version.understood(value)
    converts = decimal_places(version.amount(value)) is not None
    amount = {"amount": decimal_text(version.amount(value) if converts else value.amount)}
    if isinstance(value, Price):
        quotation = version.quotation if converts else value.quotation
        return amount | (quotation_json(quotation) if quotation else {})
    is_goods = version.unit and version.unit.dimension == value.unit.dimension
    return amount | {"unit": str(version.unit if converts and is_goods else value.unit)}


def expression_json(expression: ex.Expression, version: Version) -> Json:
    """Write an expression as a tree of operations and their operands."""

    def applied(operation: str, *operands: ex.Expression, **details: object) -> Json:
        inner = [expression_json(operand, version) for operand in operands]
        return {"operation": operation, "operands": inner, **details}

    match expression:
        case ex.LiteralExpression(value):
            return _literal(value, version)
        case ex.Name(name):
            return {"name": name}
        case ex.PartOf(part, whole):
            return applied("of", part, whole)
        case ex.Negation(operand):
            return applied("negate", operand)
        case ex.Arithmetic(sign, a, b) | ex.Comparison(sign, a, b) | ex.LogicExpression(sign, a, b):
            return applied(sign, a, b)
        case ex.Extreme(takes_higher, left, right):
            return applied("higher" if takes_higher else "lower", left, right)
        case ex.Mean(items, count, takes_highest):
            among = {"highest" if takes_highest else "lowest": count} if count else {}
            return applied("average", *items, **among)
        case ex.Rounding(operand, step, mode):
            return applied("round", operand, step, mode=mode)
        case ex.Within(subject, low, high):
            return applied("in", subject, low, high)
        case ex.InSeason(subject, months):
            return applied("in months", subject, months=months)
        case ex.NotExpression(operand):
            return applied("not", operand)
        case ex.CaseExpression(chosen, condition, otherwise):
            return applied("when", condition, chosen, otherwise)
        case ex.DayCount(unit, after, up_to):
            return applied("count", after, up_to, unit=unit)
    assert isinstance(expression, ex.DateStep)
    return {
        "operation": expression.operation,
        "operand": expression_json(expression.operand, version),
        "number": expression.number,
        "unit": expression.unit,
    }


def formula_json(formula: Formula, version: Version) -> Json:
    """Write a formula's inputs and steps, each step both as a tree and in words."""

    def line(each: StatedLine, **more: object) -> Json:
        readings = {"assumptions": each.assumptions, "misprints": each.misprints}
        stated = {name: texts for name, texts in readings.items() if texts}
        return {"name": each.name, "heading": each.heading, **more, **stated}

    wording = Wording(version)
    return {
        "given": [line(each, type=each.type, choices=each.choices) for each in formula.given],
        "steps": [
            line(
                step,
                expression=expression_json(step.expression, version),
                text=wording.line(step, formula),
            )
            for step in formula.steps
        ],
    }
