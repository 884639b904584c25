"""Lowers what is counted in money: a position's value, its margin, and a delivery."""

from collections.abc import Iterator
from fractions import Fraction

from cspec.model import keys
from cspec.model.version import Version
from cspec.rules.building import HUNDRED, add, multiply, percent_of, ports, subtract
from cspec.rules.form import Answer, Call, Check, Literal, Lookup, Node, Quantize, Ref, Rule, Step
from cspec.rules.orders import outside

DELIVERY_FORMULA = (
    "the unit price is price × (1 + adjustment) + location premium, paid on the net weight; "
    "only the amount is rounded, to a hundredth, half up"
)
_SMALLEST_COIN = Literal(Fraction(1, 100))
_PRICE, _QUANTITY, _NET_WEIGHT = map(Ref, ("price", "quantity", "net_weight"))


def _quotes_per_unit(version: Version) -> Fraction | None:
    unit, quotation = version.unit, version.quotation
    return 1 / quotation.per.in_units_of(unit) if unit and quotation else None


def _worth(price: Node, quantity: Node, quotes: Fraction, step: Node | None = None) -> Node:
    value = multiply(multiply(price, quantity), quotes.numerator)
    divisor = None if quotes.denominator == 1 else Literal(Fraction(quotes.denominator))
    return Quantize(value, divisor, step) if divisor or step else value


def margin_rules(version: Version) -> Iterator[Rule]:
    inputs, outputs = ports("price", "quantity"), ports("amount")
    if quotes := _quotes_per_unit(version):
        yield Rule("_money", inputs, (Answer((_worth(_PRICE, _QUANTITY, quotes),)),), outputs)
    if "min_initial_margin" in version.clauses:
        margin = Call("_money", (percent_of(Lookup("min_initial_margin"), _PRICE), _QUANTITY))
        yield Rule("_initial_margin", inputs, (Answer((margin,)),), outputs)


def delivery_rules(version: Version) -> Iterator[Rule]:
    net = Answer((percent_of(subtract(HUNDRED, Ref("weight_deduction")), Ref("weight")),))
    yield Rule("_net_weight", ports("weight", "weight_deduction"), (net,), ports("net_weight"))
    if keys.QUANTITY_VARIATION in version.clauses:
        yield _check_weight(version)
    if quotes := _quotes_per_unit(version):
        adjusted = percent_of(add(HUNDRED, Ref("price_adjustment")), _PRICE)
        body = (
            Step("unit_price", add(adjusted, Ref("location_premium"))),
            Step("amount", _worth(Ref("unit_price"), _NET_WEIGHT, quotes, _SMALLEST_COIN)),
            Answer((Ref("unit_price"), Ref("amount"))),
        )
        inputs = ports("price", "net_weight", "price_adjustment", "location_premium")
        yield Rule("_value_delivery", inputs, body, ports("unit_price", "amount"))


def _check_weight(version: Version) -> Rule:
    lot = Lookup("delivery_unit" if keys.DELIVERY_UNIT in version.clauses else "trading_unit")
    due, leeway, least, most = map(Ref, ("due", "leeway", "least", "most"))
    figures = _NET_WEIGHT, least, most, Lookup("quantity_unit")
    body = (
        Step("due", multiply(lot, Ref("lots"))),
        Step("leeway", percent_of(Lookup("quantity_variation"), due)),
        Step("least", subtract(due, leeway)),
        Step("most", add(due, leeway)),
        Check("quantity_variation", outside(*figures[:3]), "weight_out_of_range", figures),
    )
    return Rule("_check_weight", ports("net_weight", "lots"), body)
