"""Gives short ways to write the nodes of a rule, and to look inside them."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from attrs import evolve, fields, has

from cspec.rules.form import (
    Arith,
    Literal,
    Logic,
    Lookup,
    Node,
    Operator,
    Port,
    Ref,
    Rule,
    Statement,
)

ZERO, HUNDRED = Literal(Fraction(0)), Literal(Fraction(100))


def add(*addends: Node) -> Node:
    """Return the sum of any number of nodes. The sum of none is zero."""
    return Arith(Operator.ADD, addends) if len(addends) > 1 else next(iter(addends), ZERO)


def subtract(whole: Node, part: Node) -> Node:
    return Arith(Operator.SUBTRACT, (whole, part))


def multiply(value: Node, factor: Node | Fraction | int) -> Node:
    """Return a product, or the value itself if the factor is the number 1."""
    if isinstance(factor, Fraction | int):
        return value if factor == 1 else multiply(value, Literal(Fraction(factor)))
    return Arith(Operator.MULTIPLY, (value, factor))


def percent_of(points: Node, whole: Node) -> Node:
    return Arith(Operator.PERCENT_OF, (points, whole))


def magnitude(value: Node) -> Node:
    return Arith(Operator.ABS, (value,))


def joined(operator: str, conditions: Sequence[Node]) -> Node:
    """Join conditions with `and` or `or`. A single condition stays as it is."""
    return Logic(operator, tuple(conditions)) if len(conditions) > 1 else conditions[0]


def date_of(key: str, *, of_futures: bool = False) -> Node:
    """Return a node that looks up one of the contract's dates, or one of its futures'."""
    return Lookup("_date", (Literal(key),), of_futures)


def ports(*names: str) -> tuple[Port, ...]:
    """Return a decimal input or output for each name."""
    return tuple(map(Port, names))


def parts(whole: Rule | Statement | Node) -> Iterator[object]:
    """Yield a rule, statement or node, and then everything inside it."""
    yield whole
    for attribute in fields(type(whole)):
        value = getattr(whole, attribute.name)
        for inner in value if type(value) is tuple else (value,):
            if has(type(inner)):
                yield from parts(inner)


def substituted(node: Node, meanings: Mapping[str, Node]) -> Node:
    """Return a node in which each name that `meanings` has is replaced by its meaning."""
    if isinstance(node, Ref):
        return meanings.get(node.name, node)
    changes: dict[str, object] = {}
    for attribute in fields(type(node)):
        value = getattr(node, attribute.name)
        if isinstance(value, Node):
            changes[attribute.name] = substituted(value, meanings)
        elif type(value) is tuple and value and isinstance(value[0], Node):
            changes[attribute.name] = tuple(substituted(item, meanings) for item in value)
    return evolve(node, **changes)  # type: ignore[arg-type]
