"""Writes the code that makes a value: a figure, a date, or one of the runtime's records."""

from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import cache
from inspect import Parameter, signature

from cspec.emit.python.layout import Brackets, Code, CodeRow, Imported, StringLiteral, call, row
from cspec.model.figures import decimal_text
from cspec.vocabulary.names import WEEKDAYS

DECIMAL = Imported("decimal", "Decimal")
DATE = Imported("datetime", "date")
_MOST_PAIRS_ON_A_LINE = 3


def from_runtime(module: str, name: str) -> Imported:
    """Refer to a name in a module of the generated package's runtime."""
    return Imported(f"._runtime.{module}", name)


def class_of(kind: type) -> Imported:
    """Refer to a class. For one of the runtime's, that is the generated package's own copy."""
    return Imported(kind.__module__.replace("cspec.runtime", "._runtime"), kind.__name__)


def calendar_constant(name: str) -> str:
    """Give the name that a calendar has in `_exchange.py`."""
    return f"{name.upper()}_DAYS"


def weekday(number: int) -> Imported:
    return from_runtime("days", WEEKDAYS[number].upper())


def literal(value: object) -> Code:
    """Write the code that makes a value. A value that is already code is returned as it is."""
    match value:
        case str():
            return StringLiteral(value)
        case None | int():
            return str(value)
        case Imported() | CodeRow() | Brackets():
            return value
        case Fraction() | Decimal():
            text = decimal_text(Fraction(value))
            figure = call(DECIMAL, f'"{text}"' if "." in text else text)
            # As it stands, it would print with an exponent.
            return (
                call(from_runtime("exact", "tidy"), figure) if "E" in str(Decimal(text)) else figure
            )
        case dict():
            pairs = tuple(row(literal(key), ": ", literal(item)) for key, item in value.items())
            return Brackets("{", pairs, "}", is_tall=len(pairs) > _MOST_PAIRS_ON_A_LINE)
        case list():
            return Brackets("[", tuple(map(literal, value)), "]")
        case tuple() if type(value) is tuple:
            return Brackets("(", tuple(map(literal, value)), ")", is_tuple=True)
    return call(class_of(type(value)), *_arguments(value))


def keywords(**arguments: object) -> list[Code]:
    """Write keyword arguments, each with the code of its value."""
    return [row(f"{name}=", literal(value)) for name, value in arguments.items()]


@cache
def _defaults(record: Callable[..., object]) -> list[tuple[str, object]]:
    """List the parameters of a record's constructor, each with its default."""
    return [(name, each.default) for name, each in signature(record).parameters.items()]


def _arguments(value: object) -> list[Code]:
    """Write the arguments with which a value's class would make it again."""
    if isinstance(value, datetime):
        return [*_arguments(value.date()), *_arguments(value.time())]
    if isinstance(value, date):
        return [str(value.year), str(value.month), str(value.day)]
    if isinstance(value, time):
        return [str(value.hour), str(value.minute)]
    if isinstance(value, timedelta):
        minutes, seconds = divmod(value.seconds, 60)
        return keywords(seconds=value.seconds) if seconds else keywords(minutes=minutes)
    record: Callable[..., object] = type(value)
    # A field that has a default is named, or left out.
    return [
        argument
        for name, default in _defaults(record)
        if (field := getattr(value, name)) != default
        for argument in (
            [literal(field)] if default is Parameter.empty else keywords(**{name: field})
        )
    ]
