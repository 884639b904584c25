"""Expressions, with their literals read. Two are equal when they parse alike, wherever they are."""

from collections.abc import Iterator
from datetime import date
from fractions import Fraction

from attrs import field, fields, frozen

from cspec.diagnostics.source import Span
from cspec.model.figures import Money, Price, Quantity


@frozen
class Expression:
    span: Span | None = field(default=None, eq=False, repr=False, kw_only=True)
    """None only where the compiler writes the expression, as for `same as futures`."""


@frozen
class LiteralExpression(Expression):
    """A number, a quantity (`%` included), a price, money or a date."""

    value: Fraction | Quantity | Price | Money | date


@frozen
class Name(Expression):
    name: str


@frozen
class PartOf(Expression):
    """`4% of price`"""

    part: Expression
    whole: Expression


@frozen
class Negation(Expression):
    operand: Expression


@frozen
class Arithmetic(Expression):
    operator: str
    """`+`, `-`, `×` or `divided by`."""
    left: Expression
    right: Expression


@frozen
class Extreme(Expression):
    """`higher of a and b`"""

    takes_higher: bool
    left: Expression
    right: Expression


@frozen
class Mean(Expression):
    """`average of (a, b)`, or `average of highest 3 of (a, b, c, d)`."""

    items: tuple[Expression, ...]
    count: int | None = None
    takes_highest: bool = True


@frozen
class Rounding(Expression):
    operand: Expression
    step: Expression
    mode: str
    """`nearest`, `up` or `down`."""


@frozen
class Comparison(Expression):
    operator: str
    """`<`, `<=`, `=`, `>=` or `>`."""
    left: Expression
    right: Expression


@frozen
class Within(Expression):
    """`x in A .. B`"""

    subject: Expression
    low: Expression
    high: Expression


@frozen
class InSeason(Expression):
    """`x in May .. Oct`"""

    subject: Expression
    months: tuple[int, ...]
    """Sorted, with 1 for January."""


@frozen
class NotExpression(Expression):
    operand: Expression


@frozen
class LogicExpression(Expression):
    operator: str
    """`and` or `or`."""
    left: Expression
    right: Expression


@frozen
class CaseExpression(Expression):
    """`value when condition, otherwise`. Further cases nest in `otherwise`."""

    value: Expression
    condition: Expression
    otherwise: Expression


@frozen
class DateStep(Expression):
    """One operation on a month or a date."""

    operation: str
    """`nth` (of a month; -1 is the last), `add`, or `roll` (1 to the next, -1 to the previous)."""
    operand: Expression
    number: int
    unit: str
    """A kind of day such as `day` or `trading day`, `month`, or a weekday's full name."""


@frozen
class DayCount(Expression):
    """`trading days after a up to b`"""

    unit: str
    after: Expression
    up_to: Expression


def parts_of(expression: Expression) -> Iterator[Expression]:
    """The expression, and all that is in it."""
    yield expression
    for attribute in fields(type(expression)):
        value = getattr(expression, attribute.name)
        for inner in value if type(value) is tuple else (value,):
            if isinstance(inner, Expression):
                yield from parts_of(inner)


def names_in(expression: Expression) -> list[str]:
    """Each once, in the order written."""
    return list(dict.fromkeys(p.name for p in parts_of(expression) if isinstance(p, Name)))
