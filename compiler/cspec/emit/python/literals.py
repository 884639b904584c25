"""The code that makes a value: a figure, a date, or one of the runtime's records."""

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
    return Imported(f"._runtime.{module}", name)


def class_of(kind: type) -> Imported:
    return Imported(kind.__module__.replace("cspec.runtime", "._runtime"), kind.__name__)


def calendar_constant(name: str) -> str:
    return f"{name.upper()}_DAYS"


def weekday(number: int) -> Imported:
    return from_runtime("days", WEEKDAYS[number].upper())


def literal(value: object) -> Code:
    """Code that is given passes through."""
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
    return [row(f"{name}=", literal(value)) for name, value in arguments.items()]


@cache
def _defaults(record: Callable[..., object]) -> list[tuple[str, object]]:
    return [(name, each.default) for name, each in signature(record).parameters.items()]


def _arguments(value: object) -> list[Code]:
    if isinstance(value, date):
        return [str(part) for part in value.timetuple()[: 5 if isinstance(value, datetime) else 3]]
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
