"""The unit in a heading or a cell, and its worth in a contract's own."""

import re
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from cspec.desk.sheets.table import BadCell
from cspec.diagnostics.finding import quoted
from cspec.model.figures import Quantity, decimal_places, decimal_text
from cspec.vocabulary.units import CURRENCY_BY_SPELLING, PERCENT, UNIT_BY_SPELLING

_CURRENCIES = {spelling.casefold(): code for spelling, code in CURRENCY_BY_SPELLING.items()}
_CURRENCIES["rupees"] = "INR"
_WORD = re.compile(r"[a-z_]+|[0-9]{1,9}|\S")
_FILLERS = ("in", "per", "/", ".")
_PERCENT = re.compile(r"(in )?(%|percent|per cent|pct)( by weight| w/w)?")


class Measure(NamedTuple):
    """What a column's figures must be in. With a currency, `size` is what the price is for."""

    size: Quantity | None
    currency: str | None = None
    lot: Quantity | None = None

    @property
    def is_percent(self) -> bool:
        return self.size is not None and self.size.is_percent


class Mark(NamedTuple):
    currency: str | None = None
    size: Quantity | None = None
    is_lots: bool = False


def read_mark(text: str) -> Mark | None:
    """None if the text is not a currency, a unit, or the two together."""
    if _PERCENT.fullmatch(text.casefold()):
        return Mark(size=Quantity(Fraction(1), PERCENT))
    words = [word for word in _WORD.findall(text.casefold()) if word not in _FILLERS]
    currency = _CURRENCIES[words.pop(0)] if words and words[0] in _CURRENCIES else None
    if not words or (words in (["lot"], ["lots"]) and not currency):
        return Mark(currency, is_lots=bool(words))
    count = int(words.pop(0)) if words[0].isdecimal() and (currency or text[:1] in "/p") else 1
    if len(words) == 1 and words[0] in UNIT_BY_SPELLING and count:
        return Mark(currency, Quantity(Fraction(count), UNIT_BY_SPELLING[words[0]]))
    return None


def factor(in_cell: str, in_heading: str, measure: Measure) -> Fraction:
    """The cell's own unit goes before its heading's."""
    result = Fraction(1)
    for text in in_heading, in_cell:
        mark = read_mark(text)
        if mark is None:
            raise BadCell(f"{quoted(text)} is not a known unit")
        size, wanted = measure.lot if mark.is_lots else mark.size, measure.size
        lacks_lots = mark.is_lots and not size and (wanted or measure.currency)
        if mark.currency not in (None, measure.currency) or lacks_lots:
            raise _mismatch(text, measure)
        if size is not None:
            if wanted is None or size.unit.dimension != wanted.unit.dimension:
                raise _mismatch(text, measure)
            ratio = size.in_units_of(wanted.unit) / wanted.amount
            result = 1 / ratio if measure.currency else ratio
    return result


def _mismatch(text: str, measure: Measure) -> BadCell:
    wanted = measure.currency or (measure.size.unit.symbol if measure.size else "a plain number")
    return BadCell(f"{quoted(text)} does not convert to {wanted}")


def converted(figure: Decimal, by: Fraction) -> Decimal:
    exact = Fraction(figure) * by
    if decimal_places(exact) is None:
        raise BadCell(f"{figure} has no exact decimal form in the contract's unit")
    return Decimal(decimal_text(exact))
