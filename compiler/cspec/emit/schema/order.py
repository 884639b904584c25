"""Makes the schema of an order."""

from fractions import Fraction

from cspec.emit.schema.common import Content, figure
from cspec.model import keys
from cspec.model.clauses import Key
from cspec.model.figures import Price, Quantity, decimal_text
from cspec.model.version import Version
from cspec.model.wording import Wording


def _is_exact_in_binary(step: Fraction) -> bool:
    """Tell whether a float can hold a step exactly.

    Validators divide floats, so `multipleOf: 0.05` refuses good prices such as 100.05.
    """
    return step.denominator & (step.denominator - 1) == 0


def order_schema(version: Version) -> Content:
    """Describe an order whose price and size the terms allow."""
    wording, clauses = Wording(version), version.clauses
    quotation = wording.quotation(version.quotation) if version.quotation else None
    largest = clauses.value(keys.MAX_ORDER)
    may_be_negative = clauses.value(keys.NEGATIVE_PRICES) == "allowed"
    properties = {
        "price": figure("Price", quotation, exclusiveMinimum=None if may_be_negative else 0),
        "quantity": figure(
            "Quantity",
            version.unit,
            exclusiveMinimum=0,
            maximum=largest and version.amount(largest),
        ),
        "at": {
            "title": "Time of the order",
            "description": "ISO 8601. Without an offset it is exchange time.",
            "type": "string",
        },
    }
    unchecked = ["the opening and expiry dates, holidays and trading hours", "the day's price band"]
    steps: dict[str, Key[Price | Quantity]] = {"price": keys.TICK, "quantity": keys.TRADING_UNIT}
    for name, key in steps.items():
        if clause := clauses.get(key):
            step = version.amount(clause.value)
            properties[name]["x-step"] = decimal_text(step)
            if _is_exact_in_binary(step):
                properties[name]["multipleOf"] = step
            else:
                unchecked.append(
                    f"that the {name} is a multiple of the {clause.row.heading.lower()}, "
                    f"{wording.text(clause)}, for which multipleOf is unsafe in floating point"
                )
    required = ["price", "quantity"]
    if clauses.value(keys.TRADING) == "closing only":
        properties["reduces"] = {"title": "The order reduces a position", "const": True}
        required.append("reduces")
    body = {"properties": properties, "required": required}
    return Content("order", "An order of an allowed price and size.", unchecked, body)
