"""Reads the values that only examples have."""

from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from fractions import Fraction

from attrs import evolve

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Mistake
from cspec.model.examples import ContractName, ExampleHolding, Refusal
from cspec.model.figures import Money, Price, Quantity
from cspec.semantics.values import expressions, figures, prices, times, words
from cspec.semantics.values.lists import distinct
from cspec.syntax import nodes
from cspec.syntax.tree import Atom, Words
from cspec.vocabulary.examples import REFUSALS


def contract(node: nodes.ContractNode) -> ContractName:
    return ContractName(words.code(node.ticker), node.kind.text, times.month(node.month))


def moment(node: nodes.MomentNode) -> date:
    day = times.day(node.day)
    if node.clock is None:
        return day
    return datetime.combine(day, time()) + timedelta(minutes=times.clock(node.clock))


def signed(node: nodes.SignedNode[nodes.QuantityNode]) -> Quantity:
    size = figures.quantity(node.figure, may_be_zero=True)
    return Quantity(figures.sign(node.sign) * size.amount, size.unit)


def holdings(items: Iterable[nodes.HoldingNode | Atom]) -> tuple[ExampleHolding, ...]:
    """Read an example's holdings. The word `none` gives none."""
    return tuple(_holding(item) for item in items if not isinstance(item, Atom))


def _holding(node: nodes.HoldingNode) -> ExampleHolding:
    name, right = contract(node.contract), node.right.text.upper() if node.right else None
    if right not in (("CE", "PE") if name.kind == "options" else (None,)):
        message = "an option has a right and a strike, and futures have neither"
        hint = "write `10 lots of GOLD options Nov 2026 CE Rs 1,50,000/10 g`"
        raise Mistake(Code.BAD_VALUE, message, node.span, hint=hint)
    strike = prices.price(node.strike) if node.strike else None
    return ExampleHolding(signed(node.position), name, right, strike)


def reading(node: nodes.QuantityNode | Atom) -> Quantity | bool:
    if isinstance(node, Atom):
        return node.text == "found"
    return figures.measure(node)


def spot(node: nodes.PremiumNode | Atom) -> Price | None:
    return None if isinstance(node, Atom) else prices.price(node)


def verdict(items: Iterable[nodes.NameNode | Atom]) -> tuple[str, ...]:
    """Return the codes of the rules that a verdict says are broken."""
    return distinct(words.key, (item for item in items if isinstance(item, nodes.NameNode)))


def literal(
    node: nodes.SignedNode[nodes.LiteralNode] | Atom,
) -> Fraction | Quantity | Price | Money | date | str:
    if isinstance(node, Atom):
        return times.day(node) if node.type == "DATE" else node.text
    value, sign = expressions.literal(node.figure), figures.sign(node.sign)
    if isinstance(value, Fraction):
        return sign * figures.ending(value, node.span)
    if isinstance(value, Money):
        return value._replace(amount=sign * value.amount)
    return evolve(value, amount=sign * value.amount)


def refusal(value: Words) -> Refusal | None:
    return next((Refusal(each) for each in REFUSALS.values() if words.spell(value, each)), None)
