"""Readers that turn a caller's arguments into checked values.

Each takes the value and the argument's `name`, and raises `InvalidInput` if it cannot be right.
"""

from collections.abc import Collection
from datetime import date, datetime
from decimal import Decimal
from numbers import Integral
from typing import Self, TypeAlias

from .errors import InvalidInput
from .exact import HUNDRED, ONE, ZERO, remainder

Number: TypeAlias = Decimal | int | float | str
When: TypeAlias = date | datetime | str

FIRST_MONTH = "1900-01"
LAST_MONTH = "2199-12"
LARGEST = Decimal("1e30")
SMALLEST = Decimal("1e-30")
_LONGEST_TEXT = 100


class Subject(str):
    """The words by which a message names a part of an argument, such as "a hit" for `hits`.

    Pass one to a reader as its `name`. Plain text serves where the words are the argument's name.
    """

    argument: str

    def __new__(cls, words: str, argument: str) -> Self:
        subject = super().__new__(cls, words)
        subject.argument = argument
        return subject


def invalid(name: str, message: str) -> InvalidInput:
    """Return the error for a value that a reader was given under `name`."""
    return InvalidInput(message, name.argument if isinstance(name, Subject) else name)


def shown(value: object) -> str:
    """Return a value as a message quotes it, cut short if it is long."""
    if isinstance(value, int) and value.bit_length() > 200:
        return "a number with too many digits"
    text = str(value) if isinstance(value, Decimal) else repr(value)
    return text if len(text) <= 60 else f"{text[:60]}..."


def _numpy_kind(value: object) -> str:
    """Return the kind of a numpy scalar, or "" for any other value, without importing numpy.

    The kind is `f` for a float, `b` for a flag, `M` for a time and `m` for a duration.
    """
    is_scalar = getattr(value, "ndim", None) == 0
    return getattr(getattr(value, "dtype", None), "kind", "") if is_scalar else ""


def is_flag(value: object) -> bool:
    """Return whether a value is a bool of Python or of numpy."""
    return isinstance(value, bool) or _numpy_kind(value) == "b"


def is_missing(value: object) -> bool:
    """Return whether a value stands for a gap: None, NaN, or the NA of pandas."""
    if value is None or type(value).__name__ == "NAType":
        return True
    figure = None if isinstance(value, str) else _to_decimal(value)
    return figure is not None and figure.is_nan()


def mapping(value: object) -> object:
    """Return a row or a column of pandas as a dict by its labels, and any other value as it is."""
    is_series = getattr(value, "ndim", None) == 1 and hasattr(value, "to_dict")
    if not (is_series and value.index.is_unique):  # type: ignore[attr-defined]
        return value
    return dict(zip(value.index, value.array, strict=True))  # type: ignore[attr-defined]


def _to_decimal(value: object) -> Decimal | None:
    """Return a number as a Decimal, or None if it is no number. A float goes by its repr."""
    if type(value) is int:
        # A huge int is slow to convert, and `number` refuses `LARGEST` just the same.
        return Decimal(value) if value.bit_length() < 200 else LARGEST
    if isinstance(value, Decimal):
        return Decimal(value)
    if isinstance(value, bool):
        return None
    if isinstance(value, float):
        return Decimal(float.__repr__(value))
    if _numpy_kind(value) == "f":
        return _to_decimal(str(value))
    if isinstance(value, Integral) and _numpy_kind(value) != "m":
        return _to_decimal(int(value))
    if isinstance(value, str) and "_" not in value:
        try:
            return Decimal(value)
        except ArithmeticError:
            return None
    return None


def number(value: object, name: str) -> Decimal:
    """Read a finite number that is zero, or from 1e-30 to 1e30 in size."""
    figure = _to_decimal(value)
    if figure is None or not figure.is_finite():
        raise invalid(name, f"{name} must be a number, not {shown(value)}")
    if not figure:
        return ZERO
    if not SMALLEST <= figure.copy_abs() < LARGEST:
        raise invalid(name, f"{name} must be between 1e-30 and 1e30 in size, not {shown(value)}")
    if type(value) is str and len(value) > _LONGEST_TEXT:
        raise invalid(name, f"{name} has more than {_LONGEST_TEXT} characters: {shown(value)}")
    return figure


def positive(value: object, name: str) -> Decimal:
    """Read a number that is above zero."""
    figure = number(value, name)
    if figure <= ZERO:
        raise invalid(name, f"{name} must be above zero, not {shown(value)}")
    return figure


def not_negative(value: object, name: str) -> Decimal:
    """Read a number that is zero or more."""
    figure = number(value, name)
    if figure < ZERO:
        raise invalid(name, f"{name} cannot be negative, but is {shown(value)}")
    return figure


def percentage(value: object, name: str) -> Decimal:
    """Read a number from 0 to 100."""
    figure = not_negative(value, name)
    if figure > HUNDRED:
        raise invalid(name, f"{name} is a percentage and cannot be over 100, but is {shown(value)}")
    return figure


def whole(value: object, name: str, *, least: int) -> int:
    """Read a whole number that is `least` or more."""
    figure = number(value, name)
    if remainder(figure, ONE) or figure < least:
        raise invalid(name, f"{name} must be a whole number from {least} up, not {shown(value)}")
    return int(figure)


def _is_bit(value: object) -> bool:
    figure = _to_decimal(value)
    return figure is not None and figure.is_finite() and figure in (ZERO, ONE)


def flag(value: object, name: str) -> bool:
    """Read True or False. The numbers 1 and 0 are taken too, but text is not."""
    # Any text would be true, "false" included.
    if not (is_flag(value) or (not isinstance(value, str) and _is_bit(value))):
        raise invalid(name, f"{name} must be True or False, not {shown(value)}")
    return bool(value)


def choice(value: object, known: Collection[str], name: str) -> str:
    """Read one of the known names, given in any letter case, and return its known spelling."""
    if isinstance(value, str):
        if value in known:
            return "".join(value)  # Plain text, whatever its class.
        folded = value.strip().casefold()
        for candidate in known:
            if candidate.casefold() == folded:
                return candidate
    raise invalid(name, f"unknown {name} {shown(value)}; known: {', '.join(known)}")


def _as_text(value: object) -> object:
    """Return a numpy time, or a pandas month or day, as ISO text, and any other value as it is."""
    is_period = type(value).__name__ == "Period" and getattr(value, "freqstr", "") in ("M", "D")
    return str(value) if is_period or _numpy_kind(value) == "M" else value


def day_or_moment(value: object, name: str) -> date:
    """Read a date or ISO text. The result is a datetime only if it has a time of day."""
    # A missing time in pandas is a datetime that is unequal to itself.
    if isinstance(value, date) and value == value:  # noqa: PLR0124
        return value
    if isinstance(text := _as_text(value), str):
        text = text.strip()
        try:
            return date.fromisoformat(text) if len(text) <= 10 else datetime.fromisoformat(text)
        except ValueError:
            pass
    raise invalid(name, f"{name} must be a date or ISO text such as 2021-04-20, not {shown(value)}")


def in_month(value: object) -> date:
    """Read a month, and return a day or a time in it. Text such as 2021-04 gives its first day."""
    text = _as_text(value)
    text = text.strip() if isinstance(text, str) else text
    try:
        return day_or_moment(f"{text}-01" if isinstance(text, str) and len(text) == 7 else text, "")
    except InvalidInput:
        message = f"month must be written like 2021-04, not {shown(value)}"
        raise InvalidInput(message, "month") from None
