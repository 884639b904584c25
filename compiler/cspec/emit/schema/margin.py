"""Makes the schema of a position whose margin is asked for."""

from cspec.emit.schema.common import Content, figure
from cspec.model import keys
from cspec.model.version import Version
from cspec.model.wording import Wording


def states_margins(version: Version) -> bool:
    """Tell whether a version states any margin. The minimum initial margin counts as one."""
    return keys.MIN_INITIAL_MARGIN in version.clauses or bool(version.clauses.of_row(keys.MARGIN))


def margin_schema(version: Version) -> Content:
    """Describe the inputs of a margin: a price, a signed quantity and a day."""
    quotation = Wording(version).quotation(version.quotation) if version.quotation else None
    may_be_negative = version.clauses.value(keys.NEGATIVE_PRICES) == "allowed"
    properties = {
        "price": figure("Price", quotation, exclusiveMinimum=None if may_be_negative else 0),
        "quantity": figure("Quantity", version.unit, "Long above zero, short below."),
        "on": {"title": "Date of the position", "type": "string", "format": "date"},
    }
    body = {"properties": properties, "required": list(properties)}
    unchecked = ["that these terms hold on the date", "the margin, which is a figure and no limit"]
    return Content("margin", "A position whose margin can be worked out.", unchecked, body)
