"""Defines the one form that every rule takes. A back end prints it, and holds no rule of its own.

A decimal is exact and in the contract's units, with a percentage in points.
"""

from datetime import date
from enum import StrEnum
from fractions import Fraction
from typing import TypeAlias

from attrs import frozen


class Kind(StrEnum):
    """A kind says what an input or an output holds at run time."""

    FLAG = "flag"
    DECIMAL = "decimal"
    DATE = "date"
    MONTH = "month"
    CHOICE = "choice"


@frozen
class Type:
    """A type describes an input or an output: its kind, and its unit or its choices."""

    kind: Kind
    unit: str = ""
    """The words that follow a decimal: `%`, ` MT`, ` INR/quintal`."""
    choices: tuple[str, ...] = ()
    may_be_absent: bool = False


DECIMAL, FLAG, DATE = Type(Kind.DECIMAL), Type(Kind.FLAG), Type(Kind.DATE)


# Values


@frozen
class Literal:
    """A literal is a value that is written into the rule."""

    value: Fraction | date | str | bool
    """A fraction here has decimals that end. Text is a choice or a month."""


@frozen
class Ref:
    """Refers to an input or an earlier step by its name."""

    name: str


@frozen
class Constant:
    """Refers to one of the version's named figures, which an amendment can change alone."""

    name: str


@frozen
class Lookup:
    """Asks the contract for a member, such as `month`, or the `location_premium` of a centre."""

    member: str
    arguments: tuple["Node", ...] = ()
    of_futures: bool = False


@frozen
class Call:
    """Gives the output of another rule of the same version."""

    rule: str
    arguments: tuple["Node", ...]


class Operator(StrEnum):
    """An operator is an exact operation on decimals. Division is `Quantize`."""

    ADD = "add"
    SUBTRACT = "subtract"
    MULTIPLY = "multiply"
    PERCENT_OF = "percent_of"
    """The first operand is in points."""
    REMAINDER = "remainder"
    MIN = "min"
    MAX = "max"
    ABS = "magnitude"
    NEGATE = "negate"


@frozen
class Arith:
    """Applies an operator. `ABS` and `NEGATE` take one operand, `ADD` many, the others two."""

    operator: Operator
    operands: tuple["Node", ...]


class Mode(StrEnum):
    """A mode says which way `Quantize` rounds."""

    NEAREST = "round_half_up"
    """Halves go away from zero."""
    UP = "round_up"
    DOWN = "round_down"


@frozen
class Quantize:
    """Divides a value, and puts the result exactly on a multiple of the step.

    This is the only division. With no step, a quotient that never ends is cut at 50 digits. A
    divisor of zero is bad input.
    """

    value: "Node"
    divisor: "Node | None"
    step: "Node | None"
    mode: Mode = Mode.NEAREST


@frozen
class Pick:
    """Picks up to `count` of the items that are present. Only `Total` and `Count` take it."""

    which: str
    """`first`, `highest` or `lowest`."""
    count: int
    items: tuple["Node", ...]


@frozen
class Total:
    """Adds up the items that were picked."""

    of: "Pick | Ref"


@frozen
class Count:
    """Counts the items that were picked."""

    of: "Pick | Ref"


@frozen
class Compare:
    """Compares two values of the same kind."""

    operator: str
    """`<`, `<=`, `==`, `!=`, `>=` or `>`."""
    left: "Node"
    right: "Node"


@frozen
class Logic:
    """Joins conditions. An operand is worked out only if those before it leave the answer open."""

    operator: str
    """`and` or `or`."""
    operands: tuple["Node", ...]


@frozen
class Not:
    """Holds where its operand does not."""

    operand: "Node"


@frozen
class InMonths:
    """Tests whether a date or a month falls in one of these months of the year."""

    subject: "Node"
    months: tuple[int, ...]


@frozen
class IsPresent:
    """Tests whether an optional input was given."""

    input: Ref


@frozen
class Needed:
    """Gives an optional input that is needed here. If it is absent, that is bad input."""

    input: Ref


@frozen
class Case:
    """Chooses one of two values by a condition. Only the chosen value is worked out."""

    condition: "Node"
    value: "Node"
    otherwise: "Node"


@frozen
class DateOp:
    """Calls a function of `runtime.days`, or a method of the calendar that is named."""

    calendar: str | None
    function: str
    operands: tuple["Node", ...]
    numbers: tuple[int, ...] = ()
    weekday: str | None = None
    """The weekday's name is in capitals."""


Node: TypeAlias = (
    Literal | Ref | Constant | Lookup | Call | Arith | Quantize | Pick | Total | Count
    | Compare | Logic | Not | InMonths | IsPresent | Needed | Case | DateOp
)  # fmt: skip


# Statements. `notes` give a statement's clauses in words.


@frozen
class Step:
    """A step works out a value, and names it for the statements that follow."""

    name: str
    value: Node
    notes: tuple[str, ...] = ()


@frozen
class Check:
    """A check reports a breach with this code if its condition holds."""

    code: str
    condition: Node
    breach: str
    """The function of `runtime.breaches` that words it, from the figures."""
    figures: tuple[Node, ...]


@frozen
class Fail:
    """Ends the rule with an error, because the question has no answer."""

    argument: str | None
    """The caller's argument that is at fault. With none, the version lacks the clause that the
    message names."""
    message: str
    """The message has a `{}` for each figure."""
    figures: tuple[Ref, ...] = ()


@frozen
class Answer:
    """Ends the rule, with a value for each of its outputs."""

    values: tuple[Node, ...]
    notes: tuple[str, ...] = ()


@frozen
class When:
    """Runs its statements only if the condition holds."""

    condition: Node
    body: tuple["Statement", ...]


Statement: TypeAlias = Step | Check | Fail | Answer | When


# Rules


@frozen
class Port:
    """A port is an input or an output of a rule."""

    name: str
    type: Type = DECIMAL


@frozen
class Record:
    """A record groups inputs that are given together, as the readings of an assay are."""

    name: str
    fields: tuple[Port, ...]


@frozen
class Rule:
    """A rule is a lowered calculation. It gives its outputs, or if it has none, its breaches."""

    name: str
    inputs: tuple[Port | Record, ...]
    body: tuple[Statement, ...]
    outputs: tuple[Port, ...] = ()


@frozen
class NamedFigure:
    """A named figure gives the value that a `Constant` of the same name stands for."""

    name: str
    value: Fraction
    notes: tuple[str, ...] = ()
