"""Reads lists in which nothing may stand twice."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Mistake, quoted
from cspec.syntax.nodes import Node
from cspec.syntax.tree import Atom

N = TypeVar("N", bound=Node | Atom)
T = TypeVar("T")


def distinct(read: Callable[[N], T], items: Iterable[N]) -> tuple[T, ...]:
    """Read each item of a list, and raise a mistake at a repeat. Letter case is ignored."""
    values: dict[object, T] = {}
    for item in items:
        value = read(item)
        key = value.casefold() if isinstance(value, str) else value
        if key in values:
            message = f"{quoted(item.span.text)} is in this list twice"
            raise Mistake(Code.REPEATED_KEY, message, item.span, hint="remove one of them")
        values[key] = value
    return tuple(values.values())
