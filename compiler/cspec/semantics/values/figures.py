"""Reads numbers, percentages, quantities and prices."""

from collections.abc import Collection
from fractions import Fraction

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Mistake, one_of, quoted, suggest
from cspec.diagnostics.source import Span
from cspec.model.figures import Price, Quantity, Quotation, decimal_places
from cspec.model.phrases import listing, number_text
from cspec.semantics.values.cursor import Cursor
from cspec.syntax.limits import MAX_DIGITS
from cspec.vocabulary.units import (
    CURRENCY_BY_SPELLING,
    DAY,
    GOODS_DIMENSIONS,
    PERCENT,
    UNIT_BY_SPELLING,
    UNITS,
    WELL_GROUPED,
    Unit,
)

_WORDS_AFTER_A_FIGURE = frozenset(
    {"and", "of", "after", "up", "below", "par", "premium", "discount", "rounded"}
)


def exact(digits: str, span: Span) -> Fraction:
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


def _plain_number(cursor: Cursor) -> Fraction:
    atom = cursor.take("NUMBER", "a figure")
    return exact(atom.text, atom.span)


def number(cursor: Cursor, *, is_price: bool = False) -> Fraction:
    """Zero or more. In a price, `1/10 g` is not a fraction, but `1/4/bushel` is."""
    start = cursor.place
    is_negative = cursor.accept("-")
    value = _plain_number(cursor)
    is_fraction = cursor.next_word() == "/" and cursor.next_is("NUMBER", 1)
    if is_fraction and (not is_price or cursor.next_word(2) == "/"):
        cursor.place += 1
        denominator = _plain_number(cursor)
        value /= above_zero(denominator, cursor.since(cursor.place - 1))
    if is_negative:
        message = f"{quoted(cursor.since(start).text)} is negative, which this figure cannot be"
        raise Mistake(Code.NOT_POSITIVE, message, cursor.since(start), hint="remove the sign")
    return value


def above_zero(value: Fraction, span: Span) -> Fraction:
    if not value:
        hint = "write the circular's figure, or leave the clause out"
        raise Mistake(Code.NOT_POSITIVE, "this figure must be above zero", span, hint=hint)
    return value


def ending(value: Fraction, span: Span) -> Fraction:
    if decimal_places(value) is None:
        message = f"{quoted(span.text)} has no exact decimal form"
        raise Mistake(Code.INEXACT_FIGURE, message, span, hint="write it in decimals that end")
    return value


def positive_number(cursor: Cursor) -> Fraction:
    start = cursor.place
    return above_zero(number(cursor), cursor.since(start))


def count(cursor: Cursor, most: int, noun: str, *, least: int = 1) -> int:
    start = cursor.place
    value, span = number(cursor), cursor.since(start)
    if value.denominator != 1:
        raise Mistake(
            Code.BAD_VALUE, f"{noun} are counted in whole numbers", span, hint=cursor.hint
        )
    if least:
        above_zero(value, span)
    if value > most:
        message = f"{quoted(span.text)} is more than the limit of {most:,} {noun}"
        raise Mistake(Code.TOO_LARGE, message, span, hint="check the figure")
    return int(value)


def _unit(cursor: Cursor, start: int, dimensions: Collection[str] | None) -> Unit:
    fitting = [unit.symbol for unit in UNITS if dimensions is None or unit.dimension in dimensions]
    word, figure = cursor.next_word(), cursor.since(start)
    if word != "%" and (word in _WORDS_AFTER_A_FIGURE or not cursor.next_is("WORD")):
        hint = f"add the unit: {one_of(fitting[:4])}"
        raise Mistake(Code.MISSING_UNIT, f"{quoted(figure.text)} has no unit", figure, hint=hint)
    atom = cursor.atoms[cursor.place]
    cursor.place += 1
    unit = UNIT_BY_SPELLING.get(word)
    if unit is None:
        message = f"{quoted(atom.text)} is not a known unit"
        raise Mistake(Code.WRONG_UNIT, message, atom.span, hint=suggest(atom.text, fitting))
    if unit.symbol not in fitting:
        message = f"{quoted(atom.text)} is a unit of {unit.dimension}, which does not fit here"
        raise Mistake(Code.WRONG_UNIT, message, cursor.since(start), hint=suggest("", fitting))
    return unit


def quantity(
    cursor: Cursor, dimensions: Collection[str] | None = None, *, may_be_zero: bool = False
) -> Quantity:
    """A figure and its unit, in any dimension unless some are given."""
    start = cursor.place
    if _is_currency(cursor):
        message = "a price does not fit here"
        raise Mistake(Code.WRONG_UNIT, message, cursor.span, hint=cursor.hint)
    amount = number(cursor)
    unit = _unit(cursor, start, dimensions)
    span = cursor.since(start)
    if unit is PERCENT and amount > 100:
        message = f"{quoted(span.text)} is over 100%"
        raise Mistake(Code.PERCENT_OVER_100, message, span, hint="check the decimal point")
    return Quantity(ending(amount if may_be_zero else above_zero(amount, span), span), unit)


def goods(cursor: Cursor) -> Quantity:
    return quantity(cursor, GOODS_DIMENSIONS)


def percent(cursor: Cursor) -> Quantity:
    return quantity(cursor, [PERCENT.dimension])


def variation(cursor: Cursor) -> Quantity:
    cursor.accept("±")
    return quantity(cursor, [PERCENT.dimension], may_be_zero=True)


def tolerance(cursor: Cursor) -> Quantity | None:
    if cursor.accept("none"):
        return None
    cursor.accept("±")
    return quantity(cursor, may_be_zero=True)


def days(cursor: Cursor) -> Quantity:
    period = quantity(cursor, [DAY.dimension])
    return Quantity(ending(period.in_units_of(DAY), cursor.span), DAY)


def _is_currency(cursor: Cursor) -> bool:
    atom = cursor.peek()
    return atom is not None and atom.kind != "TEXT" and atom.text in CURRENCY_BY_SPELLING


def currency(cursor: Cursor) -> str:
    if _is_currency(cursor):
        cursor.place += 1
        return CURRENCY_BY_SPELLING[cursor.atoms[cursor.place - 1].text]
    atom = cursor.peek()
    if atom is not None and atom.kind == "NUMBER":
        has_unit = cursor.next_word(1) in UNIT_BY_SPELLING
        code = Code.WRONG_UNIT if has_unit else Code.MISSING_UNIT
        message = f"{quoted(cursor.span.text)} is not a price: it has no currency"
        raise Mistake(code, message, cursor.span, hint=cursor.hint)
    if atom is not None and atom.kind == "WORD":
        hint = suggest(atom.text, dict.fromkeys(["Rs", *CURRENCY_BY_SPELLING.values()]))
        message = f"{quoted(atom.text)} is not a known currency"
        raise Mistake(Code.WRONG_UNIT, message, atom.span, hint=hint)
    raise cursor.unexpected("a currency")


def _per(cursor: Cursor, start: int) -> Quantity:
    if not cursor.accept_any("/", "per") or cursor.is_done:
        span = cursor.since(start)
        message = f"{quoted(span.text)} does not say for what quantity"
        raise Mistake(Code.MISSING_UNIT, message, span, hint=cursor.hint)
    if cursor.next_is("NUMBER"):
        return goods(cursor)
    return Quantity(Fraction(1), _unit(cursor, start, GOODS_DIMENSIONS))


def quotation(cursor: Cursor) -> Quotation:
    return Quotation(currency(cursor), _per(cursor, 0))


def premium(cursor: Cursor) -> Price:
    """A price with a sign before or after its currency, or `par`."""
    if cursor.accept("par"):
        return Price(Fraction(0), None)
    start = cursor.place
    sign = cursor.accept_any("-", "+")
    code = currency(cursor)
    sign = sign or cursor.accept_any("-", "+")
    amount = ending(number(cursor, is_price=True), cursor.since(start))
    return Price(-amount if sign == "-" else amount, Quotation(code, _per(cursor, start)))


def price(cursor: Cursor) -> Price:
    start = cursor.place
    value = premium(cursor)
    above_zero(max(value.amount, Fraction(0)), cursor.since(start))
    return value


def ratio(cursor: Cursor) -> Fraction:
    """`1:0.5` is half a point for each unit."""
    atom = cursor.take("PAIR", "a ratio such as `1:1`")
    each, points = (above_zero(exact(part, atom.span), atom.span) for part in atom.text.split(":"))
    return ending(points / each, atom.span)
