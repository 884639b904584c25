"""Reads the unit in a heading or a cell, and converts figures to a contract's own unit."""

import re
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from cspec.diagnostics.finding import quoted
from cspec.model.figures import Quantity, decimal_places, decimal_text
from cspec.tools.desk.readers.table import BadCell
from cspec.vocabulary.own_names import own_names
from cspec.vocabulary.units import COINS, CURRENCY_BY_SPELLING, PERCENT, UNIT_BY_SPELLING

_CURRENCIES = {spelling.casefold(): code for spelling, code in CURRENCY_BY_SPELLING.items()}
_CURRENCIES |= COINS | {"rupees": "INR"}
_OTHER_SPELLINGS = dict.fromkeys(("m_t", "t", "ton", "metric_ton", "metric_tonne"), "mt")
_OTHER_SPELLINGS |= {"gm": "g", "kilogram": "kg", "kilo": "kg", "quintal": "q", "bbl": "barrel"}
_WORD = re.compile(r"[a-z_]+|[0-9]{1,9}|\S")
_FILLERS = ("in", "per", "/", ".")
_PERCENT = re.compile(r"(in )?(%|percent|per cent|pct)( by weight| w/w)?")


class Measure(NamedTuple):
    """The unit that a column's figures must be converted to.

    With a currency, `size` is the quantity that a price is for.
    """

    size: Quantity | None
    currency: str | None = None
    lot: Quantity | None = None
    coin: Fraction = Fraction(1)
    """The worth of the coin that prices are quoted in: 1/100 for cents, and 1 for dollars."""

    @property
    def is_percent(self) -> bool:
        return self.size is not None and self.size.is_percent


class Mark(NamedTuple):
    """A currency, a unit or both, as a heading or a cell states them."""

    currency: str | None = None
    size: Quantity | None = None
    is_lots: bool = False
    worth: Fraction = Fraction(1)
    """The worth of the coin that it names: 1/100 for cents, and 1 for dollars."""


def read_mark(text: str) -> Mark | None:
    """Read text such as `Rs/10 kg`. Return None if it is not a currency, a unit or both."""
    if _PERCENT.fullmatch(text.casefold()):
        return Mark(size=Quantity(Fraction(1), PERCENT))
    words = [word for word in _WORD.findall(text.casefold()) if word not in _FILLERS]
    money = words.pop(0) if words and words[0] in _CURRENCIES else ""
    currency, worth = _CURRENCIES.get(money), Fraction(1, 100 if money in COINS else 1)
    if not words or words in (["lot"], ["lots"]):
        return Mark(currency, is_lots=bool(words), worth=worth)
    count = int(words.pop(0)) if words[0].isdecimal() and (currency or text[:1] in "/p") else 1
    spelling = "_".join(words)
    unit = UNIT_BY_SPELLING.get(spelling) or own_names().units.get(spelling)
    unit = unit or UNIT_BY_SPELLING.get(_OTHER_SPELLINGS.get(spelling.removesuffix("s"), ""))
    return Mark(currency, Quantity(Fraction(count), unit), worth=worth) if unit and count else None


def factor(in_cell: str, in_heading: str, measure: Measure) -> Fraction:
    """Return what a figure must be multiplied by to be in the wanted measure.

    The cell's own unit goes before its heading's.
    """
    result, worth, is_sized = Fraction(1), None, False
    for text in in_heading, in_cell:
        mark = read_mark(text)
        if mark is None:
            raise BadCell(f"{quoted(text)} is not a known unit")
        size, wanted = measure.lot if mark.is_lots else mark.size, measure.size
        lacks_lots = mark.is_lots and not size and (wanted or measure.currency)
        if mark.currency not in (None, measure.currency) or lacks_lots:
            raise _mismatch(text, measure)
        if (
            wanted
            and re.search(r"(?i)(?<!metric )\btons?\b", text)
            and not _is_metric(wanted, mark)
        ):
            raise BadCell(f"{quoted(text)} may be short tons or metric; write `short_ton` or `MT`")
        worth = mark.worth if mark.currency else worth
        if size is not None:
            if wanted is None or size.unit.dimension != wanted.unit.dimension:
                raise _mismatch(text, measure)
            ratio = size.in_units_of(wanted.unit) / wanted.amount
            result = 1 / ratio if measure.currency else ratio
            is_sized = True
    # With no word of its money, a figure is in the coin that the contract is quoted in.
    if is_sized:
        return result * (worth or measure.coin)
    return (worth or measure.coin) / measure.coin


def _is_metric(wanted: Quantity, mark: Mark) -> bool:
    """Return whether "ton" can be taken as read, which it cannot for goods sold by the pound."""
    is_read_as_tonnes = mark.size is not None and mark.size.unit.symbol == "MT"
    return not is_read_as_tonnes or wanted.unit.symbol not in ("lb", "cwt", "short_ton")


def _mismatch(text: str, measure: Measure) -> BadCell:
    wanted = measure.currency or (measure.size.unit.symbol if measure.size else "a plain number")
    return BadCell(f"{quoted(text)} does not convert to {wanted}")


def converted(figure: Decimal, by: Fraction) -> Decimal:
    """Multiply a figure by a factor, and refuse a result that no decimal states exactly."""
    exact = Fraction(figure) * by
    if decimal_places(exact) is None:
        raise BadCell(f"{figure} has no exact decimal form in the contract's unit")
    return Decimal(decimal_text(exact))
