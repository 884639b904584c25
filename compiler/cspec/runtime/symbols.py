"""Reads and writes option symbols, such as CHANA20APR21CE4800S."""

import re
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from .arguments import Subject, positive, shown
from .errors import InvalidInput, NotSpecified
from .exact import tidy

MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_CENTURY = 2000
# The date has a fixed width, which is what frees a ticker to end in a digit.
_SYMBOL = (
    r"([A-Z0-9][A-Z0-9_&./-]*)([0-9]{2})([A-Z]{3})([0-9]{2})(CE|PE)([0-9]+(?:\.[0-9]+)?)([SF])"
)
_LONGEST = 200


@dataclass(frozen=True)
class OptionSymbol:
    """The parts of an option symbol. `str` joins them into the symbol."""

    underlying: str
    expiry_date: date
    right: str
    strike: Decimal
    underlying_type: str
    """`S` for an option on goods, or `F` for an option on futures."""

    def __str__(self) -> str:
        day = self.expiry_date
        if not _CENTURY <= day.year < _CENTURY + 100:
            raise NotSpecified(f"a symbol's two-digit year cannot stand for {day.year}")
        expiry = f"{day.day:02}{MONTHS[day.month - 1]}{day.year % 100:02}"
        return f"{self.underlying}{expiry}{self.right}{self.strike:f}{self.underlying_type}"


def parse_symbol(text: str) -> OptionSymbol:
    """Split a symbol into its parts, even if its contract was not launched. Years are from 2000."""
    if isinstance(text, str) and len(text) > _LONGEST:
        raise InvalidInput(f"{shown(text)} has more than {_LONGEST} characters", "text")
    match = re.fullmatch(_SYMBOL, text.strip().upper()) if isinstance(text, str) else None
    if match is None:
        raise InvalidInput(
            f"{shown(text)} is not an option symbol: a ticker, the expiry as DDMMMYY, CE or PE, "
            "the strike, then S or F",
            "text",
        )
    underlying, day, month, year, right, strike, underlying_type = match.groups()
    try:
        expiry = date(_CENTURY + int(year), MONTHS.index(month) + 1, int(day))
    except ValueError:
        raise InvalidInput(f"{day}{month}{year} in {shown(text)} is not a date", "text") from None
    return OptionSymbol(
        underlying,
        expiry,
        right,
        tidy(positive(strike, Subject("strike", "text"))),
        underlying_type,
    )
