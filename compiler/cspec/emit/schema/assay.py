"""Makes the schema of an assay."""

from cspec.emit.schema.common import Content, figure
from cspec.model.phrases import sentence
from cspec.model.version import Version
from cspec.model.wording import Wording
from cspec.vocabulary.units import PERCENT


def assay_schema(version: Version) -> Content:
    """Describe the assay of a lot that is within all the quality limits."""
    wording, properties, unchecked = Wording(version), {}, []
    for clause in version.measured:
        parameter = clause.value
        highest = 100 if parameter.unit is PERCENT else None
        properties[clause.name] = figure(
            clause.heading,
            parameter.unit,
            f"{wording.text(clause)}.",
            minimum=parameter.minimum or 0,
            maximum=highest if parameter.maximum is None else parameter.maximum,
        )
        if parameter.part_of:
            unchecked.append(f"that {clause.name} is not above {parameter.part_of}, its whole")
    for clause in version.parameters:
        if clause.value.equals is not None:
            unchecked.append(f"{clause.name}, which is computed ({wording.text(clause)})")
    for key in version.free_from:
        properties[key] = {
            "title": sentence(key.replace("_", " ")),
            "description": "The lot must be free from it.",
            "enum": [False, 0, None],
        }
    if "varieties" in version.clauses:
        unchecked.append("which variety a centre accepts")
    unchecked.append("premiums and discounts, which are figures and not limits")
    if "quality" not in version.clauses:
        return Content("assay", "This version states no quality terms.", [], {})
    body = {
        "properties": properties,
        "required": [clause.name for clause in version.measured],
        "additionalProperties": False,
    }
    return Content("assay", "The assay of an acceptable lot.", unchecked, body)
