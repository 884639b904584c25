"""Reads money, quotations and prices."""

from collections.abc import Collection
from fractions import Fraction

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Mistake, quoted, suggest
from cspec.diagnostics.source import Span
from cspec.model.figures import (
    Money,
    Multiplier,
    Price,
    Quantity,
    Quotation,
    index_price,
)
from cspec.semantics.values.figures import (
    above_zero,
    ending,
    negative,
    number,
    percent,
    quantity,
    sign,
    sized,
    unit,
    unit_spelt,
)
from cspec.syntax import nodes
from cspec.syntax.phrases import Missing
from cspec.syntax.tree import Atom
from cspec.vocabulary.units import (
    COINS,
    CURRENCY_BY_SPELLING,
    GOODS_DIMENSIONS,
    INDEX_DIMENSIONS,
)


def _no_currency(first: Atom, span: Span, *, has_unit: bool) -> Mistake:
    if first.type == "WORD":
        hint = suggest(first.text, dict.fromkeys(["Rs", *CURRENCY_BY_SPELLING.values()]))
        message = f"{quoted(first.text)} is not a known currency"
        return Mistake(Code.WRONG_UNIT, message, first.span, hint=hint)
    message = f"{quoted(span.text)} is not a price: it has no currency"
    return Mistake(Code.WRONG_UNIT if has_unit else Code.MISSING_UNIT, message, span)


def currency(atom: Atom) -> tuple[str, int]:
    """Return a currency's code, and how many of the written unit make one: 100 for paise."""
    if isinstance(atom, Missing) and atom.rest and atom.rest[0].type in ("NUMBER", "WORD"):
        has_unit = any(map(unit_spelt, atom.rest[1:2]))
        raise _no_currency(atom.rest[0], atom.item, has_unit=has_unit)
    return (
        (COINS[atom.text.lower()], 100)
        if atom.type == "COIN"
        else (CURRENCY_BY_SPELLING[atom.text], 1)
    )


def money(node: nodes.MoneyNode, *, may_be_negative: bool = False) -> Money:
    code, coins = currency(node.currency)
    amount = number(node.amount, may_be_negative=may_be_negative)
    return Money(ending(amount / coins, node.span), code)


def _per(node: nodes.QuotationNode, start: Span, dimensions: Collection[str]) -> Quantity:
    """Read the quantity that a price is for. `start` is the span at which the price starts."""
    if node.size is not None:
        return sized(node.size, node.unit, dimensions, False)
    before = Span(start.file, start.start, node.unit.span.start)
    before = before._replace(end=start.start + len(before.text.rstrip()))
    if isinstance(node.unit, Missing):
        message = f"{quoted(before.text)} does not say for what quantity"
        raise Mistake(Code.MISSING_UNIT, message, before)
    return Quantity(Fraction(1), unit(node.unit, before, dimensions))


def is_index_unit(atom: Atom) -> bool:
    found = unit_spelt(atom)
    return found is not None and found.dimension in INDEX_DIMENSIONS


def quotation(node: nodes.QuotationNode) -> Quotation:
    if node.currency is None:
        if isinstance(node.unit, Missing):
            currency(node.unit)
        if not is_index_unit(node.unit):
            raise _no_currency(node.unit, node.span, has_unit=True)
        return Quotation("", _per(node, node.span, INDEX_DIMENSIONS))
    (code, coins), per = currency(node.currency), _per(node, node.span, GOODS_DIMENSIONS)
    coin = node.currency.text.lower() if coins > 1 else ""
    return Quotation(code, Quantity(per.amount * coins, per.unit), coin)


def _money_for(
    node: nodes.PriceNode, before: Atom | None, dimensions: Collection[str]
) -> tuple[Money, Quantity]:
    """Return the money of a price, and the quantity that it is for.

    `before` is a sign that stands before the currency. The node holds one that stands after it.
    """
    assert node.quotation.currency is not None
    code, coins = currency(node.quotation.currency)
    if before and node.sign:
        if sign(node.sign) < 0:
            raise negative(node.sign.span.to(node.amount.span))
        raise Mistake(Code.BAD_VALUE, "this price has two signs", node.sign.span)
    start = before.span if before else node.span
    amount = ending(number(node.amount), start.to(node.amount.span)) / coins
    return Money(sign(before or node.sign) * amount, code), _per(node.quotation, start, dimensions)


def signed_price(node: nodes.PriceNode, before: Atom | None) -> Price:
    (amount, code), per = _money_for(node, before, GOODS_DIMENSIONS)
    return Price(amount, Quotation(code, per))


def multiplier(node: nodes.PriceNode) -> Multiplier:
    worth, per = _money_for(node, None, INDEX_DIMENSIONS)
    above_zero(max(worth.amount, Fraction(0)), node.span)
    return Multiplier(worth, per)


def premium(node: nodes.PremiumNode) -> Price:
    """Read a price that may be negative, zero or `par`."""
    figure = node.figure
    if not isinstance(figure, nodes.QuantityNode):
        return Price(Fraction(0), None) if figure is None else signed_price(figure, node.sign)
    if isinstance(figure.number.digits, Missing):
        currency(figure.number.digits)
    if not is_index_unit(figure.unit):
        has_unit = unit_spelt(figure.unit) is not None and not figure.number.denominator
        raise _no_currency(figure.number.digits, node.span, has_unit=has_unit)
    level = quantity(figure, may_be_zero=True)
    return index_price(Quantity(sign(node.sign) * level.amount, level.unit))


def price(node: nodes.PremiumNode) -> Price:
    """Read a price that must be above zero."""
    value = premium(node)
    above_zero(max(value.amount, Fraction(0)), node.span)
    return value


def points_or_price(node: nodes.QuantityNode | nodes.PriceNode) -> Fraction | Price:
    """Read a percentage or a price, which must be above zero."""
    if isinstance(node, nodes.QuantityNode) and not is_index_unit(node.unit):
        return percent(node).amount
    value = (
        signed_price(node, None)
        if isinstance(node, nodes.PriceNode)
        else index_price(quantity(node))
    )
    above_zero(max(value.amount, Fraction(0)), node.span)
    return value
