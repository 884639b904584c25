"""Reads numbers, percentages and quantities."""

from collections.abc import Collection
from fractions import Fraction

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Mistake, one_of, quoted, suggest
from cspec.diagnostics.source import Span
from cspec.model.figures import (
    Quantity,
    decimal_places,
)
from cspec.model.phrases import listing, number_text
from cspec.syntax import nodes
from cspec.syntax.limits import MAX_DIGITS
from cspec.syntax.phrases import Missing
from cspec.syntax.tree import Atom, span_of
from cspec.vocabulary.own_names import own_names
from cspec.vocabulary.units import (
    CURRENCY_BY_SPELLING,
    DAY,
    GOODS_DIMENSIONS,
    NUMBER,
    PERCENT,
    UNIT_BY_SPELLING,
    UNITS,
    WELL_GROUPED,
    Unit,
)

WORDS_AFTER_A_FIGURE = frozenset(
    {"and", "of", "after", "up", "below", "par", "premium", "discount", "rounded"}
)


def exact(digits: str, span: Span) -> Fraction:
    """Read digits as an exact number. Commas must group them the Indian or the Western way."""
    if len(digits) - digits.count(",") - digits.count(".") > MAX_DIGITS:
        raise Mistake(Code.TOO_LARGE, f"this figure has more than {MAX_DIGITS} digits", span)
    whole, _, decimals = digits.partition(".")
    value = Fraction(int(whole.replace(",", "") + decimals), 10 ** len(decimals))
    if not WELL_GROUPED.fullmatch(whole):
        spellings = dict.fromkeys(number_text(value, style) for style in ("indian", "western"))
        raise Mistake(
            Code.DIGIT_GROUPING,
            f"the digits of {quoted(digits)} are grouped neither the Indian nor the Western way",
            span,
            f"these digits would be written {listing(spellings, 'or')}",
            "a digit may be missing or extra, and a decimal mark is a point; if the circular "
            f'prints it so, write the right figure and add `printed "{digits}"`',
        )
    return value


def negative(span: Span) -> Mistake:
    message = f"{quoted(span.text)} is negative, which this figure cannot be"
    return Mistake(Code.NOT_POSITIVE, message, span, hint="remove the sign")


def sign(atom: Atom | None) -> int:
    return -1 if atom is not None and atom.text == "-" else 1


def number(node: nodes.NumberNode, *, may_be_negative: bool = False) -> Fraction:
    value = exact(node.digits.text, node.digits.span)
    if under := node.denominator:
        value /= above_zero(exact(under.text, under.span), under.span)
    if node.minus and not may_be_negative:
        raise negative(node.span)
    return -value if node.minus else value


def above_zero(value: Fraction, span: Span) -> Fraction:
    if not value:
        hint = "write the circular's figure, or leave the clause out"
        raise Mistake(Code.NOT_POSITIVE, "this figure must be above zero", span, hint=hint)
    return value


def ending(value: Fraction, span: Span) -> Fraction:
    """Return the value if its decimals end, or raise a mistake."""
    if decimal_places(value) is None:
        message = f"{quoted(span.text)} has no exact decimal form"
        raise Mistake(Code.INEXACT_FIGURE, message, span, hint="write it in decimals that end")
    return value


def positive_number(node: nodes.NumberNode) -> Fraction:
    return above_zero(number(node), node.span)


def count(node: nodes.NumberNode, most: int, noun: str, *, least: int = 1) -> int:
    """Read a whole number of at most `most`. It may be zero only if `least` is 0."""
    value = number(node)
    if value.denominator != 1:
        raise Mistake(Code.BAD_VALUE, f"{noun} are counted in whole numbers", node.span)
    if least:
        above_zero(value, node.span)
    if value > most:
        message = f"{quoted(node.span.text)} is more than the limit of {most:,} {noun}"
        raise Mistake(Code.TOO_LARGE, message, node.span, hint="check the figure")
    return int(value)


def _symbols(dimensions: Collection[str] | None) -> list[str]:
    units = dict.fromkeys([*UNITS, *own_names().units.values()])
    return [each.symbol for each in units if dimensions is None or each.dimension in dimensions]


def without_unit(figure: Span, dimensions: Collection[str] | None) -> Mistake:
    hint = f"add the unit: {one_of(_symbols(dimensions)[:4])}"
    return Mistake(Code.MISSING_UNIT, f"{quoted(figure.text)} has no unit", figure, hint=hint)


def unit_spelt(atom: Atom) -> Unit | None:
    spelling = "" if isinstance(atom, Missing) else atom.text.lower()
    return UNIT_BY_SPELLING.get(spelling) or own_names().units.get(spelling)


def unit(atom: Atom, figure: Span, dimensions: Collection[str] | None) -> Unit:
    """Read the unit after a figure. If `dimensions` are given, it must be of one of them."""
    if isinstance(atom, Missing) or atom.text.lower() in WORDS_AFTER_A_FIGURE:
        raise without_unit(figure, dimensions)
    if atom.type == nodes.NO_UNIT:
        if NUMBER.dimension in (dimensions or ()):
            return NUMBER
        raise without_unit(figure, dimensions)
    found = unit_spelt(atom)
    if found is None:
        message = f"{quoted(atom.text)} is not a known unit"
        hint = suggest(atom.text, _symbols(dimensions))
        raise Mistake(Code.WRONG_UNIT, message, atom.span, hint=hint)
    if dimensions is not None and found.dimension not in dimensions:
        message = f"{quoted(atom.text)} is a unit of {found.dimension}, which does not fit here"
        hint = "" if NUMBER.dimension in dimensions else suggest("", _symbols(dimensions))
        raise Mistake(Code.WRONG_UNIT, message, figure.to(atom.span), hint=hint)
    return found


def quantity(
    node: nodes.QuantityNode,
    dimensions: Collection[str] | None = None,
    *,
    may_be_zero: bool = False,
) -> Quantity:
    """Read a figure and its unit, in any dimension unless some are given."""
    digits = node.number.digits
    if isinstance(digits, Missing) and digits.found in CURRENCY_BY_SPELLING:
        raise Mistake(Code.WRONG_UNIT, "a price does not fit here", digits.item)
    if isinstance(digits, Missing) and digits.found == "-" and digits.rest[1:]:
        raise negative(span_of(digits.rest[:2]))
    return sized(node.number, node.unit, dimensions, may_be_zero)


def sized(
    figure: nodes.NumberNode, word: Atom, dimensions: Collection[str] | None, may_be_zero: bool
) -> Quantity:
    """Read a number and a unit that were parsed apart, as one quantity."""
    if isinstance(figure.denominator, Missing):
        raise without_unit(figure.digits.span, dimensions)
    amount, found = number(figure), unit(word, figure.span, dimensions)
    span = figure.span.to(word.span)
    if found is PERCENT and amount > 100:
        message = f"{quoted(span.text)} is over 100%"
        raise Mistake(Code.PERCENT_OVER_100, message, span, hint="check the decimal point")
    return Quantity(ending(amount if may_be_zero else above_zero(amount, span), span), found)


def measure(node: nodes.QuantityNode) -> Quantity:
    """Read a figure of quality, in any unit or none.

    Whether its parameter is a plain number is left to the checks.
    """
    is_plain = node.unit.type == nodes.NO_UNIT
    return quantity(node, [NUMBER.dimension] if is_plain else None, may_be_zero=True)


def goods(node: nodes.QuantityNode) -> Quantity:
    return quantity(node, GOODS_DIMENSIONS)


def percent(node: nodes.QuantityNode) -> Quantity:
    return quantity(node, [PERCENT.dimension])


def variation(node: nodes.SignedNode[nodes.QuantityNode]) -> Quantity:
    return quantity(node.figure, [PERCENT.dimension], may_be_zero=True)


def tolerance(node: nodes.SignedNode[nodes.QuantityNode] | Atom) -> Quantity | None:
    return None if isinstance(node, Atom) else measure(node.figure)


def days(node: nodes.QuantityNode) -> Quantity:
    period = quantity(node, [DAY.dimension])
    return Quantity(ending(period.in_units_of(DAY), node.span), DAY)


def ratio(atom: Atom) -> Fraction:
    """Read a ratio as points for each unit: `1:0.5` is half a point."""
    each, points = (above_zero(exact(part, atom.span), atom.span) for part in atom.text.split(":"))
    return ending(points / each, atom.span)
