"""Makes the schema of a formula's inputs."""

from cspec.emit.schema.common import Content, figure
from cspec.emit.schema.json_text import Json
from cspec.model.clauses import Clause
from cspec.model.expressions import Arithmetic, parts_of
from cspec.model.formulas import Formula, Given
from cspec.model.version import Version
from cspec.model.wording import Wording
from cspec.rules.form import Kind, Type
from cspec.rules.formulas import Working
from cspec.rules.types import Sort


def _input(given: Given, kind: Type, version: Version) -> Json:
    """Make the schema of one input."""
    if kind.kind is Kind.CHOICE:
        return {"title": given.heading, "enum": given.choices}
    if kind.kind is Kind.FLAG:
        return {"title": given.heading, "type": "boolean"}
    if kind.kind is Kind.DATE:
        return {"title": given.heading, "type": "string", "format": "date"}
    # Units are spelt as in the schema of an order.
    if given.type == Sort.PRICE and version.quotation:
        return figure(given.heading, Wording(version).quotation(version.quotation))
    return figure(given.heading, version.unit if given.type == Sort.QUANTITY else kind.unit.strip())


def formula_schema(version: Version, clause: Clause[Formula]) -> Content:
    """Describe the inputs that a formula needs, and allow no others."""
    given = clause.value.given
    inputs = zip(given, Working(version, clause.value).ports(given), strict=True)
    properties = {each.name: _input(each, port.type, version) for each, port in inputs}
    body = {"properties": properties, "required": list(properties), "additionalProperties": False}
    valid = f"The inputs of the formula {clause.name}: {clause.heading}."
    parts = (part for step in clause.value.steps for part in parts_of(step.expression))
    divides = any(isinstance(part, Arithmetic) and part.operator == "divided by" for part in parts)
    unchecked = ["that no divisor is zero"] if divides else []
    return Content(f"formula {clause.name}", valid, unchecked, body)
