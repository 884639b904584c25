"""Units and currencies. Units of one dimension convert exactly."""

import re
from fractions import Fraction
from typing import NamedTuple

WELL_GROUPED = re.compile(r"\d+|[1-9]\d{0,2}(,\d{3})+|[1-9]\d?(,\d\d)+,\d{3}")
"""Digits with no commas, or with Western or Indian ones."""


class Unit(NamedTuple):
    """A unit of measure, with its size and the ways in which a source may spell it."""

    symbol: str
    dimension: str
    size: Fraction
    """How many of the dimension's reference unit, such as the kilogram, make one of this unit."""
    plural: str
    other_spellings: tuple[str, ...]

    def __str__(self) -> str:
        return self.symbol


def _unit(symbol: str, dimension: str, size: str, plural: str = "", also: str = "") -> Unit:
    return Unit(symbol, dimension, Fraction(size), plural or symbol, tuple(also.split()))


PERCENT = _unit("%", "percentage", "1")
MINUTE = _unit("minute", "time", "60", "minutes")
DAY = _unit("day", "time", "86400", "days")
LOT = _unit("lot", "number of lots", "1", "lots")
NUMBER = _unit("", "plain number", "1")
UNITS = (
    PERCENT,
    _unit("MT", "weight", "1000", also="MTs tonne tonnes"),
    _unit("quintal", "weight", "100", "quintals", "q qtl qtls"),
    _unit("kg", "weight", "1", also="kgs"),
    _unit("g", "weight", "0.001", also="gm gram grams"),
    _unit("lb", "weight", "0.45359237", also="lbs"),
    _unit("cwt", "weight", "45.359237"),
    _unit("short_ton", "weight", "907.18474", "short_tons"),
    _unit("troy_oz", "weight", "0.0311034768"),
    # A bushel's weight depends on the grain, so it converts to nothing.
    _unit("bushel", "dry volume", "1", "bushels"),
    _unit("barrel", "liquid volume", "158.987294928", "barrels"),
    _unit("gallon", "liquid volume", "3.785411784", "gallons"),
    _unit("litre", "liquid volume", "1", "litres"),
    _unit("MMBtu", "energy", "1"),
    _unit("bale", "number of bales", "1", "bales"),
    _unit("unit", "count", "1", "units"),
    LOT,
    _unit("point", "index level", "1", "points"),
    _unit("km", "distance", "1000", also="kms"),
    _unit("mile", "distance", "1609.344", "miles"),
    _unit("cm", "distance", "0.01"),
    _unit("mm", "distance", "0.001"),
    _unit("ppm", "concentration", "1"),
    _unit("ppb", "concentration", "0.001"),
    _unit("second", "time", "1", "seconds"),
    MINUTE,
    _unit("hour", "time", "3600", "hours"),
    DAY,
)
GOODS_DIMENSIONS = (
    "weight",
    "dry volume",
    "liquid volume",
    "energy",
    "number of bales",
    "count",
    LOT.dimension,
)
INDEX_DIMENSIONS = ("index level", "distance", "concentration", "time")
"""The dimensions of an index. A contract that is quoted in one has prices with no currency."""

UNIT_BY_SPELLING = {
    spelling.casefold(): unit
    for unit in UNITS
    for spelling in (unit.symbol, unit.plural, *unit.other_spellings)
}

CURRENCY_BY_SPELLING = {
    **dict.fromkeys(("Rs", "Rs.", "Re", "Re.", "₹", "INR"), "INR"),
    **dict.fromkeys(("USD", "$"), "USD"),
    **dict.fromkeys(("EUR", "€"), "EUR"),
    **dict.fromkeys(("GBP", "£"), "GBP"),
    **{code: code for code in ("CNY", "JPY", "CHF", "CAD", "AUD", "SGD", "MYR", "BRL")},
}
COINS = {"paise": "INR", "paisa": "INR", "cents": "USD", "cent": "USD"}
"""The currency of each coin. Every coin is a hundredth of its currency."""


def smallest_coin(currency: str) -> Fraction:
    """Return the smallest coin of a currency, to which a delivery's amount is rounded."""
    return Fraction(1) if currency == "JPY" else Fraction(1, 100)


def currency_symbol(currency: str) -> str:
    return "Rs" if currency == "INR" else currency
