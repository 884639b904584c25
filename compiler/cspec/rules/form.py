"""The one form that every rule takes. A back end prints it, and holds no rule of its own.

A decimal is exact and in the contract's units, with a percentage in points.
"""

from datetime import date
from enum import StrEnum
from fractions import Fraction
from typing import TypeAlias

from attrs import frozen


class Kind(StrEnum):
    FLAG = "flag"
    DECIMAL = "decimal"
    DATE = "date"
    MONTH = "month"
    CHOICE = "choice"


@frozen
class Type:
    kind: Kind
    unit: str = ""
    """What follows a decimal in words: `%`, ` MT`, ` INR/quintal`."""
    choices: tuple[str, ...] = ()
    may_be_absent: bool = False


DECIMAL, FLAG, DATE = Type(Kind.DECIMAL), Type(Kind.FLAG), Type(Kind.DATE)


# Values


@frozen
class Literal:
    value: Fraction | date | str | bool
    """A fraction's decimals end. Text is a choice or a month."""


@frozen
class Ref:
    """An input, or an earlier step."""

    name: str


@frozen
class Constant:
    """One of the version's named figures, so that an amendment can change it alone."""

    name: str


@frozen
class Lookup:
    """What the contract knows: `month`, `expiry_date`, or `location_premium` of a centre."""

    member: str
    arguments: tuple["Node", ...] = ()
    of_futures: bool = False


@frozen
class Call:
    """The output of another rule of the same version."""

    rule: str
    arguments: tuple["Node", ...]


class Operator(StrEnum):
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
    """`ABS` and `NEGATE` take one operand, `ADD` two or more, and the others two."""

    operator: Operator
    operands: tuple["Node", ...]


class Mode(StrEnum):
    NEAREST = "round_half_up"
    """Halves go away from zero."""
    UP = "round_up"
    DOWN = "round_down"


@frozen
class Quantize:
    """The only division: value / divisor, put exactly on a multiple of the step.

    With no step, a quotient that never ends is cut at 50 digits. A divisor of zero is bad input.
    """

    value: "Node"
    divisor: "Node | None"
    step: "Node | None"
    mode: Mode = Mode.NEAREST


@frozen
class Pick:
    """Up to `count` of the items that are present. Only `Total` and `Count` take it."""

    which: str
    """`first`, `highest` or `lowest`."""
    count: int
    items: tuple["Node", ...]


@frozen
class Total:
    of: "Pick | Ref"


@frozen
class Count:
    of: "Pick | Ref"


@frozen
class Compare:
    operator: str
    """`<`, `<=`, `==`, `!=`, `>=` or `>`."""
    left: "Node"
    right: "Node"


@frozen
class Logic:
    """An operand is worked out only if those before it leave the answer open."""

    operator: str
    """`and` or `or`."""
    operands: tuple["Node", ...]


@frozen
class Not:
    operand: "Node"


@frozen
class InMonths:
    """Whether a date or a month falls in one of these months of the year."""

    subject: "Node"
    months: tuple[int, ...]


@frozen
class IsPresent:
    input: Ref


@frozen
class Needed:
    """An input that may be absent. If it is, the input is bad."""

    input: Ref


@frozen
class Case:
    """Only the value that is chosen is worked out."""

    condition: "Node"
    value: "Node"
    otherwise: "Node"


@frozen
class DateOp:
    """A function of `runtime.days`, or a method of a calendar: `trading`, `working` or a name."""

    calendar: str | None
    function: str
    operands: tuple["Node", ...]
    numbers: tuple[int, ...] = ()
    weekday: str | None = None
    """In capitals."""


Node: TypeAlias = (
    Literal | Ref | Constant | Lookup | Call | Arith | Quantize | Pick | Total | Count
    | Compare | Logic | Not | InMonths | IsPresent | Needed | Case | DateOp
)  # fmt: skip


# Statements. `notes` give a statement's clauses in words.


@frozen
class Step:
    name: str
    value: Node
    notes: tuple[str, ...] = ()


@frozen
class Check:
    """The rule of this code is broken if the condition holds."""

    code: str
    condition: Node
    breach: str
    """The function of `runtime.breaches` that words it, from the figures."""
    figures: tuple[Node, ...]


@frozen
class Fail:
    """The question has no answer."""

    is_bad_input: bool
    """If not, the version does not state what the message names."""
    message: str
    """With a `{}` for each figure."""
    figures: tuple[Ref, ...] = ()


@frozen
class Answer:
    """Ends the rule, with a value for each of its outputs."""

    values: tuple[Node, ...]
    notes: tuple[str, ...] = ()


@frozen
class When:
    condition: Node
    body: tuple["Statement", ...]


Statement: TypeAlias = Step | Check | Fail | Answer | When


# Rules


@frozen
class Port:
    """An input or an output."""

    name: str
    type: Type = DECIMAL


@frozen
class Record:
    """Inputs that are given together, as the readings of an assay are."""

    name: str
    fields: tuple[Port, ...]


@frozen
class Rule:
    """It gives its outputs; or, if it has none, the checks that are broken."""

    name: str
    inputs: tuple[Port | Record, ...]
    body: tuple[Statement, ...]
    outputs: tuple[Port, ...] = ()


@frozen
class NamedFigure:
    """What a `Constant` of the same name stands for."""

    name: str
    value: Fraction
    notes: tuple[str, ...] = ()
