"""Writes the JSON Schema of a position."""

from fractions import Fraction

from cspec.emit.schema.common import Content, figure
from cspec.emit.schema.json_text import Json
from cspec.model import keys
from cspec.model.expressions import Expression, names_in
from cspec.model.figures import decimal_places
from cspec.model.limits import plain_limit
from cspec.model.version import Version
from cspec.model.wording import Wording

# A strict validator wants a type beside each bound, and a property for each required name.
_NEEDS_INTEREST: Json = {"properties": {"open_interest": {}}, "required": ["open_interest"]}
_UNHEDGED: Json = {"properties": {"hedge_limit": {"const": 0}}}


def _within(size: Fraction) -> Json:
    return {"properties": {"position": {"type": "number", "minimum": -size, "maximum": size}}}


def _overall_rule(version: Version, expression: Expression) -> Json:
    """Return as much of one participant's overall limit as a schema can check."""
    rule = _NEEDS_INTEREST if names_in(expression) else {}
    limit = plain_limit(expression)
    if limit is None or limit.fixed is None:
        return rule
    size, condition = version.amount(limit.fixed), _UNHEDGED
    if limit.shares and limit.takes_higher:
        # Up to this open interest the share is the lower of the two, so the figure is the limit.
        [(fraction, _)] = limit.shares
        turning_point = size / fraction
        bound = turning_point if decimal_places(turning_point) is not None else int(turning_point)
        interest = {"open_interest": {"type": "number", "maximum": bound}}
        condition = {"properties": _UNHEDGED["properties"] | interest}
    return {**rule, "if": condition, "then": _within(size)}


def _counting(version: Version) -> str:
    """Return the sentences that say how holdings add up to a position, if the version has any."""
    wording, sentences = Wording(version), []
    if counts := version.clauses.get(keys.COUNTS):
        sentences.append(f"Counts {wording.text(counts)}.")
    if netting := version.clauses.get(keys.NETTING):
        sentences.append(f"{wording.text(netting)}.")
    return " ".join(sentences)


def position_schema(version: Version) -> Content:
    """Return the schema of a position under a version, with a list of what it cannot check."""
    wording, unit, rules, unchecked = Wording(version), version.unit, [], []
    for participant in ("member", "client"):
        if overall := version.clauses.get(keys.OVERALL_LIMIT.named(participant)):
            text = wording.text(overall)
            rules.append(
                {
                    "title": overall.heading,
                    "description": f"{text}.",
                    "if": {"properties": {"participant": {"const": participant}}},
                    "then": _overall_rule(version, overall.value),
                }
            )
            if (limit := plain_limit(overall.value)) is None:
                unchecked.append(f"a {participant}'s limit, which is worked out ({text})")
            elif limit.shares:
                unchecked.append(f"a {participant}'s limit where open interest sets it ({text})")
        if near := version.clauses.get(keys.NEAR_MONTH_LIMIT.named(participant)):
            text = wording.text(near)
            unchecked.append(f"a {participant}'s near-month limit ({text}), which starts on a date")
    unchecked.append("a limit that a hedge limit raises")
    if counting := _counting(version):
        unchecked.append("how the holdings were added up")
    signed = f"Long above zero, short below. {counting}".strip()
    properties = {
        "participant": {"title": "Participant", "enum": ["member", "client"]},
        "position": figure("Open position", unit, signed),
        "on": {"title": "Date of the position", "type": "string", "format": "date"},
        "near_month_position": figure("Near-month position", unit, signed),
        "open_interest": figure("Market-wide open interest", unit, minimum=0),
        "near_month_open_interest": figure("Near-month open interest", unit, minimum=0),
        "hedge_limit": figure("Hedge limit", unit, "Adds to the overall limit.", minimum=0),
    }
    body = {"properties": properties, "required": ["participant", "position"]}
    if not rules:
        return Content("position", "This version states no overall limit.", unchecked, body)
    valid = "A position within its overall limit."
    return Content("position", valid, unchecked, {**body, "allOf": rules})
