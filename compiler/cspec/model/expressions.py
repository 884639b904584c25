"""Defines the nodes of an expression whose literals have been read."""

from collections.abc import Iterator
from datetime import date
from fractions import Fraction

from attrs import field, fields, frozen

from cspec.diagnostics.source import Span
from cspec.model.figures import Money, Price, Quantity


@frozen
class Expression:
    """The base of every node. Two expressions are equal if they parse alike, wherever they are."""

    span: Span | None = field(default=None, eq=False, repr=False, kw_only=True)
    """The span is None where the compiler writes the node: for `same as futures` or a plain limit.
    """
    is_plain_limit: bool = field(default=False, repr=False, kw_only=True)
    """Whether this is a whole position limit in a plain form, which `model.limits` describes."""


@frozen
class LiteralExpression(Expression):
    """A literal is a number, a quantity (`%` included), a price, money or a date."""

    value: Fraction | Quantity | Price | Money | date


@frozen
class Name(Expression):
    """A name stands for an input, a step, or a date or figure of the contract."""

    name: str


@frozen
class PartOf(Expression):
    """Takes a share of a whole: `4% of price`."""

    part: Expression
    whole: Expression


@frozen
class Negation(Expression):
    """Changes the sign of a figure: `-a`."""

    operand: Expression


@frozen
class Arithmetic(Expression):
    """Adds, subtracts, multiplies or divides two figures."""

    operator: str
    """`+`, `-`, `×` or `divided by`."""
    left: Expression
    right: Expression


@frozen
class Extreme(Expression):
    """Chooses the higher or the lower of two values: `higher of a and b`."""

    takes_higher: bool
    left: Expression
    right: Expression


@frozen
class Mean(Expression):
    """Takes an average: `average of (a, b)`, or `average of highest 3 of (a, b, c, d)`."""

    items: tuple[Expression, ...]
    count: int | None = None
    takes_highest: bool = True


@frozen
class Rounding(Expression):
    """Puts a figure on a multiple of a step: `a rounded to Rs 0.01`."""

    operand: Expression
    step: Expression
    mode: str
    """`nearest`, `up` or `down`."""


@frozen
class Comparison(Expression):
    """Compares two values: `a <= b`."""

    operator: str
    """`<`, `<=`, `=`, `>=` or `>`."""
    left: Expression
    right: Expression


@frozen
class Within(Expression):
    """Tests whether a value is in a range, with both ends included: `x in A .. B`."""

    subject: Expression
    low: Expression
    high: Expression


@frozen
class InSeason(Expression):
    """Tests whether a date or a month falls in some months of the year: `x in May .. Oct`."""

    subject: Expression
    months: tuple[int, ...]
    """The months are sorted, with 1 for January."""


@frozen
class NotExpression(Expression):
    """Holds where a condition does not: `not a`."""

    operand: Expression


@frozen
class LogicExpression(Expression):
    """Joins two conditions, or two calendars: `a and b`."""

    operator: str
    """`and` or `or`."""
    left: Expression
    right: Expression


@frozen
class CaseExpression(Expression):
    """Chooses a value by a condition. Further cases nest in `otherwise`."""

    value: Expression
    condition: Expression
    otherwise: Expression


@frozen
class DateStep(Expression):
    """A date step is one operation on a month or a date, such as `+ 2 working days`."""

    operation: str
    """`nth` (of a month; -1 is the last), `add`, or `roll` (1 to the next, -1 to the previous)."""
    operand: Expression
    number: int
    unit: str
    """A kind of day such as `day` or `trading day`, `month`, or a weekday's full name."""


@frozen
class DayCount(Expression):
    """Counts the days between two dates: `trading days after a up to b`."""

    unit: str
    after: Expression
    up_to: Expression


def parts_of(expression: Expression) -> Iterator[Expression]:
    """Yield an expression, and then every expression inside it."""
    yield expression
    for attribute in fields(type(expression)):
        value = getattr(expression, attribute.name)
        for inner in value if type(value) is tuple else (value,):
            if isinstance(inner, Expression):
                yield from parts_of(inner)


def names_in(expression: Expression) -> list[str]:
    """Return the names that an expression uses, each once, in the order written."""
    return list(dict.fromkeys(p.name for p in parts_of(expression) if isinstance(p, Name)))
