"""Lowers the checks on an order, and the day's limit prices."""

from collections.abc import Iterator

from cspec.model import keys
from cspec.model.figures import Price
from cspec.model.version import Version
from cspec.model.wording import Wording
from cspec.rules.building import ZERO, add, joined, magnitude, percent_of, ports, subtract
from cspec.rules.form import (
    FLAG,
    Answer,
    Arith,
    Case,
    Check,
    Compare,
    Fail,
    Lookup,
    Mode,
    Node,
    Not,
    Operator,
    Port,
    Quantize,
    Ref,
    Rule,
    Statement,
    Step,
    When,
)

_PRICE, _QUANTITY, _LOWER, _UPPER = map(Ref, ("price", "quantity", "lower", "upper"))
_TICK, _LOT, _LARGEST = map(Lookup, ("tick", "trading_unit", "max_order"))
_ROUNDINGS = {
    "inward": (Mode.UP, Mode.DOWN),
    "outward": (Mode.DOWN, Mode.UP),
    "nearest": (Mode.NEAREST, Mode.NEAREST),
}


def outside(value: Node, least: Node, most: Node) -> Node:
    """Return the condition that a value is below `least` or above `most`."""
    return joined("or", [Compare("<", value, least), Compare(">", value, most)])


def _off_step(value: Node, step: Node) -> Node:
    return Compare("!=", Arith(Operator.REMAINDER, (value, step)), ZERO)


_SIZE_CHECKS = {
    "tick": Check("tick", _off_step(_PRICE, _TICK), "off_tick", (_PRICE, _TICK)),
    "trading_unit": Check("lot", _off_step(_QUANTITY, _LOT), "not_whole_lots", (_QUANTITY, _LOT)),
    "max_order": Check(
        "max_order", Compare(">", _QUANTITY, _LARGEST), "order_too_large", (_QUANTITY, _LARGEST)
    ),
}
_IN_BAND = Check(
    "price_band", outside(_PRICE, _LOWER, _UPPER), "outside_band", (_PRICE, _LOWER, _UPPER)
)


def order_rules(version: Version) -> Iterator[Rule]:
    """Yield the rules that check an order's size, price and purpose, and that give limit prices."""
    checks = tuple(check for key, check in _SIZE_CHECKS.items() if key in version.clauses)
    yield Rule("_check_size", ports("price", "quantity"), checks)
    yield Rule("_check_band", ports("price", "lower", "upper"), (_IN_BAND,))
    if version.clauses.value(keys.TRADING) == "closing only":
        opens = Check("closing_only", Not(Ref("reduces")), "closing_only", ())
        yield Rule("_check_purpose", (Port("reduces", FLAG),), (opens,))
    if keys.BANDS in version.clauses or keys.BANDS_AFTER_LIMIT_CLOSE in version.clauses:
        yield _limit_prices(version)


def _limit_prices(version: Version) -> Rule:
    """Return the rule that gives the lowest and highest prices of a band around a base price."""
    base, move = Ref("base_price"), Ref("move")
    lower, upper = subtract(base, move), add(base, move)
    body: list[Statement] = [Step("move", _move(version, base))]
    rounding = version.clauses.get(keys.LIMIT_ROUNDING)
    if rounding is None:
        body += [Step("lower", lower), Step("upper", upper)]
    else:
        low, high = _ROUNDINGS[rounding.value]
        body += [
            Step("lower", Quantize(lower, None, _TICK, low), Wording(version).notes(rounding)),
            Step("upper", Quantize(upper, None, _TICK, high)),
        ]
        if rounding.value == "inward":
            message = "base_price {} is so small that no tick lies within its band"
            body.append(When(Compare(">", _LOWER, _UPPER), (Fail(base.name, message, (base,)),)))
    inputs = *ports("base_price", "width"), Port("is_price", FLAG)
    return Rule("_limit_prices", inputs, (*body, Answer((_LOWER, _UPPER))), ports("lower", "upper"))


def _move(version: Version, base: Node) -> Node:
    """Return how far a band lets the price move: its width, or that share of the base price."""
    lists = (version.clauses.value(key) for key in (keys.BANDS, keys.BANDS_AFTER_LIMIT_CLOSE))
    in_price = {isinstance(bands[0].width, Price) for bands in lists if bands}
    may_be_negative = version.clauses.value(keys.NEGATIVE_PRICES) == "allowed"
    width = Ref("width")
    share = percent_of(width, magnitude(base) if may_be_negative else base)
    if len(in_price) > 1:
        return Case(Ref("is_price"), width, share)
    return width if True in in_price else share
