"""Lowers what is counted in money: a position's value, its margin, and a delivery."""

from collections.abc import Iterator
from fractions import Fraction

from cspec.model import keys
from cspec.model.version import Version
from cspec.rules.building import HUNDRED, add, multiply, percent_of, ports, subtract
from cspec.rules.form import Answer, Call, Check, Literal, Lookup, Node, Quantize, Ref, Rule, Step
from cspec.rules.orders import outside
from cspec.rules.quality import priced_keys
from cspec.vocabulary.units import smallest_coin

_ADDED = ("differential", "location_premium", "variety_premium")
_PRICE, _QUANTITY, _NET_WEIGHT = map(Ref, ("price", "quantity", "net_weight"))


def _added_to_price(version: Version) -> list[str]:
    """Return the names of the amounts that this version adds to a delivery's unit price."""
    added = ["differential"] if priced_keys(version, "differential") else []
    added.append("location_premium")
    if version.tables_of("variety_premiums"):
        added.append("variety_premium")
    return added


def delivery_formula(version: Version) -> str:
    """Say in words how a delivery is valued under a version."""
    added = " + ".join(name.replace("_", " ") for name in _added_to_price(version))
    coin = "a whole unit" if smallest_coin(version.currency or "") == 1 else "a hundredth"
    return (
        f"the unit price is price × (1 + adjustment) + {added}, paid on the net weight; "
        f"only the amount is rounded, to {coin}, half up"
    )


def _worth(price: Node, quantity: Node, quotes: Fraction, step: Node | None = None) -> Node:
    """Return the money that a quantity is worth at a price, rounded to `step` if there is one."""
    value = multiply(multiply(price, quantity), quotes.numerator)
    divisor = None if quotes.denominator == 1 else Literal(Fraction(quotes.denominator))
    return Quantize(value, divisor, step) if divisor or step else value


def value_rules(version: Version) -> Iterator[Rule]:
    """Yield the rules for a position's value and its least initial margin, where they are known."""
    inputs, outputs = ports("price", "quantity"), ports("amount")
    if quotes := version.quotes_per_unit:
        yield Rule("_money", inputs, (Answer((_worth(_PRICE, _QUANTITY, quotes),)),), outputs)
    if "min_initial_margin" in version.clauses:
        margin = Call("_money", (percent_of(Lookup("min_initial_margin"), _PRICE), _QUANTITY))
        yield Rule("_initial_margin", inputs, (Answer((margin,)),), outputs)


def delivery_rules(version: Version) -> Iterator[Rule]:
    """Yield the rules for a delivery's net weight, the check of that weight, and its value."""
    net = Answer((percent_of(subtract(HUNDRED, Ref("weight_deduction")), Ref("weight")),))
    yield Rule("_net_weight", ports("weight", "weight_deduction"), (net,), ports("net_weight"))
    if keys.QUANTITY_VARIATION in version.clauses:
        yield _check_weight(version)
    if quotes := version.quotes_per_unit:
        coin = Literal(smallest_coin(version.currency or ""))
        adjusted = percent_of(add(HUNDRED, Ref("price_adjustment")), _PRICE)
        body = (
            Step("unit_price", add(adjusted, *map(Ref, _added_to_price(version)))),
            Step("amount", _worth(Ref("unit_price"), _NET_WEIGHT, quotes, coin)),
            Answer((Ref("unit_price"), Ref("amount"))),
        )
        inputs = ports("price", "net_weight", "price_adjustment", *_ADDED)
        yield Rule("_value_delivery", inputs, body, ports("unit_price", "amount"))


def _check_weight(version: Version) -> Rule:
    """Return the rule that a delivery's net weight is within the quantity variation."""
    lot = Lookup("delivery_unit" if keys.DELIVERY_UNIT in version.clauses else "trading_unit")
    due, leeway, least, most = map(Ref, ("due", "leeway", "least", "most"))
    figures = _NET_WEIGHT, least, most, Lookup("quantity_unit")
    body = (
        Step("due", multiply(lot, Ref("lots"))),
        Step("leeway", percent_of(Lookup("quantity_variation"), due)),
        Step("least", subtract(due, leeway)),
        Step("most", add(due, leeway)),
        Check(
            "quantity_variation", outside(_NET_WEIGHT, least, most), "weight_out_of_range", figures
        ),
    )
    return Rule("_check_weight", ports("net_weight", "lots"), body)
