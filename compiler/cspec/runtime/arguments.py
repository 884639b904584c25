"""Callers' arguments to checked values. Whatever cannot be right is an `InvalidInput`."""

from collections.abc import Collection
from datetime import date, datetime
from decimal import Decimal
from numbers import Integral
from typing import TypeAlias

from .errors import InvalidInput
from .exact import HUNDRED, ONE, ZERO, remainder

Number: TypeAlias = Decimal | int | float | str
When: TypeAlias = date | datetime | str

FIRST_MONTH = "1900-01"
LAST_MONTH = "2199-12"
LARGEST = Decimal("1e30")
SMALLEST = Decimal("1e-30")
_LONGEST_TEXT = 100


def shown(value: object) -> str:
    """An argument as a message quotes it."""
    if isinstance(value, int) and value.bit_length() > 200:
        return "a number with too many digits"
    text = str(value) if isinstance(value, Decimal) else repr(value)
    return text if len(text) <= 60 else f"{text[:60]}..."


def _to_decimal(value: object) -> Decimal | None:
    if isinstance(value, Decimal):
        return Decimal(value)
    if isinstance(value, bool):
        return None
    if isinstance(value, float):
        return Decimal(float.__repr__(value))
    if isinstance(value, int | Integral):
        return Decimal(int(value)) if int(value).bit_length() < 200 else LARGEST
    if isinstance(value, str) and "_" not in value:
        try:
            return Decimal(value)
        except ArithmeticError:
            return None
    return None


def number(value: object, name: str) -> Decimal:
    figure = _to_decimal(value)
    if figure is None or not figure.is_finite():
        raise InvalidInput(f"{name} must be a number, not {shown(value)}")
    if not figure:
        return ZERO
    if not SMALLEST <= figure.copy_abs() < LARGEST:
        raise InvalidInput(f"{name} must be between 1e-30 and 1e30 in size, not {shown(value)}")
    if type(value) is str and len(value) > _LONGEST_TEXT:
        raise InvalidInput(f"{name} has too many digits: {shown(value)}")
    return figure


def positive(value: object, name: str) -> Decimal:
    figure = number(value, name)
    if figure <= ZERO:
        raise InvalidInput(f"{name} must be above zero, not {shown(value)}")
    return figure


def not_negative(value: object, name: str) -> Decimal:
    figure = number(value, name)
    if figure < ZERO:
        raise InvalidInput(f"{name} cannot be negative, but is {shown(value)}")
    return figure


def percentage(value: object, name: str) -> Decimal:
    figure = not_negative(value, name)
    if figure > HUNDRED:
        raise InvalidInput(f"{name} is a percentage and cannot be over 100, but is {shown(value)}")
    return figure


def whole(value: object, name: str, *, least: int) -> int:
    figure = number(value, name)
    if remainder(figure, ONE) or figure < least:
        raise InvalidInput(f"{name} must be a whole number from {least} up, not {shown(value)}")
    return int(figure)


def flag(value: object, name: str) -> bool:
    # Any text would be true, "false" included.
    if isinstance(value, str) or value not in (True, False):
        raise InvalidInput(f"{name} must be True or False, not {shown(value)}")
    return bool(value)


def choice(value: object, known: Collection[str], name: str) -> str:
    """One of the known names, given in any letter case."""
    if isinstance(value, str):
        if value in known:
            return value
        folded = value.strip().casefold()
        for candidate in known:
            if candidate.casefold() == folded:
                return candidate
    raise InvalidInput(f"unknown {name} {shown(value)}; known: {', '.join(known)}")


def day_or_moment(value: object, name: str) -> date:
    """A datetime if the argument has a time of day, else a date."""
    # A missing time in pandas is a datetime that is unequal to itself.
    if isinstance(value, date) and value == value:  # noqa: PLR0124
        return value
    if isinstance(value, str):
        text = value.strip()
        try:
            return date.fromisoformat(text) if len(text) <= 10 else datetime.fromisoformat(text)
        except ValueError:
            pass
    raise InvalidInput(f"{name} must be a date or ISO text such as 2021-04-20, not {shown(value)}")


def contract_month(value: object) -> str:
    """`YYYY-MM`, from that text or from any day of the month."""
    text = value.strip() if isinstance(value, str) else value
    try:
        day = day_or_moment(f"{text}-01" if isinstance(text, str) and len(text) == 7 else text, "")
    except InvalidInput:
        raise InvalidInput(f"month must be written like 2021-04, not {shown(value)}") from None
    return f"{day.year:04}-{day.month:02}"
