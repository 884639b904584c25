"""The syntax tree of headings, keys and values. `grammar/cspec.lark` shows how each is written."""

from typing import Generic, TypeAlias, TypeVar

from attrs import define, field

from cspec.diagnostics.source import Span
from cspec.syntax.tree import Atom

T = TypeVar("T")
NO_UNIT = "NO_UNIT"
"""The type of the atom that stands for the unit of a plain number."""

# Every command makes these classes, which takes half as long without slots and reprs.


@define(eq=False, repr=False, slots=False)
class Node:
    span: Span = field(init=False)


@define(eq=False, repr=False, slots=False)
class Name(Node):
    """A key or a centre."""

    words: tuple[Atom, ...]


@define(eq=False, repr=False, slots=False)
class Titled(Node, Generic[T]):
    """`exchange NCDEX`"""

    title: T


@define(eq=False, repr=False, slots=False)
class Amends(Node):
    first: Atom
    second: Atom | None


@define(eq=False, repr=False, slots=False)
class Version(Node):
    ticker: Atom
    annexure: Atom
    amends: Amends | None


@define(eq=False, repr=False, slots=False)
class Formula(Node):
    name: Name
    label: Atom | None


@define(eq=False, repr=False, slots=False)
class Allowance(Node):
    code: Atom
    reason: Atom | None


@define(eq=False, repr=False, slots=False)
class Reference(Node):
    document: Atom
    dated: Atom | None


@define(eq=False, repr=False, slots=False)
class Number(Node):
    minus: Atom | None
    digits: Atom
    denominator: Atom | None


@define(eq=False, repr=False, slots=False)
class Quantity(Node):
    number: Number
    unit: Atom


@define(eq=False, repr=False, slots=False)
class Quotation(Node):
    currency: Atom | None
    size: Number | None
    unit: Atom


@define(eq=False, repr=False, slots=False)
class Price(Node):
    sign: Atom | None
    amount: Number
    quotation: Quotation


@define(eq=False, repr=False, slots=False)
class Money(Node):
    currency: Atom
    amount: Number


@define(eq=False, repr=False, slots=False)
class Signed(Node, Generic[T]):
    sign: Atom | None
    figure: T


@define(eq=False, repr=False, slots=False)
class Marked(Node):
    """A keyword and its figure: `max 6%`."""

    keyword: Atom
    quantity: Quantity | Price | None = None


@define(eq=False, repr=False, slots=False)
class Range(Node, Generic[T]):
    first: T
    last: T | None
    is_endless: bool = False


@define(eq=False, repr=False, slots=False)
class Month(Node):
    name: Atom
    year: Atom


@define(eq=False, repr=False, slots=False)
class Hours(Node):
    opens: Atom
    day_before: Atom | None
    closes: Atom


@define(eq=False, repr=False, slots=False)
class Session(Node):
    weekdays: Range[Atom]
    hours: Hours


@define(eq=False, repr=False, slots=False)
class SpecialHours(Node):
    keyword: Atom | None
    hours: Hours | Atom


@define(eq=False, repr=False, slots=False)
class Applies(Node):
    months: Range[Month] | None
    from_word: Atom | None
    start: Atom | None
    until_word: Atom | None
    until: Atom | None


@define(eq=False, repr=False, slots=False)
class Named(Node):
    """`CHANA futures`, or `"CIRCULAR" "Name"`"""

    first: Atom
    second: Atom | None


@define(eq=False, repr=False, slots=False)
class PartOf(Node):
    whole: Name


@define(eq=False, repr=False, slots=False)
class Steps(Node):
    size: Quantity
    rounding: Atom


@define(eq=False, repr=False, slots=False)
class Adjustment(Node):
    kind: Atom
    ratio: Atom
    side: Atom | None
    steps: Steps | None


@define(eq=False, repr=False, slots=False)
class Slab(Node):
    ends: tuple[Marked, ...]
    price: Marked


@define(eq=False, repr=False, slots=False)
class Band(Node):
    width: Signed[Quantity | Price]
    wait: Marked | None


@define(eq=False, repr=False, slots=False)
class SpotDay(Node):
    keyword: Atom
    days_before: Number | None = None


@define(eq=False, repr=False, slots=False)
class Average(Node):
    count: Number | None
    day: SpotDay


@define(eq=False, repr=False, slots=False)
class Ladder(Node):
    below: Number
    middle: Atom
    above: Number


@define(eq=False, repr=False, slots=False)
class Contract(Node):
    ticker: Atom
    kind: Atom
    month: Month


@define(eq=False, repr=False, slots=False)
class Moment(Node):
    day: Atom
    clock: Atom | None


@define(eq=False, repr=False, slots=False)
class Unary(Node):
    operator: Atom
    operand: "Term"


@define(eq=False, repr=False, slots=False)
class Binary(Node):
    left: "Term"
    operator: Atom
    right: "Term"


@define(eq=False, repr=False, slots=False)
class Pair(Node):
    """`higher of a and b`, or `trading days after a up to b`."""

    keyword: Atom
    left: "Term"
    right: "Term"


@define(eq=False, repr=False, slots=False)
class Within(Node):
    subject: "Term"
    low: "Term"
    high: "Term"


@define(eq=False, repr=False, slots=False)
class InSeason(Node):
    subject: "Term"
    seasons: tuple[Range[Atom], ...]


@define(eq=False, repr=False, slots=False)
class Case(Node):
    value: "Term"
    condition: "Term"


@define(eq=False, repr=False, slots=False)
class Cases(Node):
    cases: tuple[Case, ...]
    otherwise: "Term"


@define(eq=False, repr=False, slots=False)
class Roll(Node):
    operand: "Term"
    direction: Atom
    unit: Atom


@define(eq=False, repr=False, slots=False)
class Position(Node):
    """`2nd last`"""

    number: Atom | None
    is_from_end: bool


@define(eq=False, repr=False, slots=False)
class DayOf(Node):
    position: Position
    unit: Atom
    month: "Term"


@define(eq=False, repr=False, slots=False)
class Brackets(Node):
    inner: "Term"


@define(eq=False, repr=False, slots=False)
class Selection(Node):
    """`highest 3 of`"""

    end: Atom
    count: Number


@define(eq=False, repr=False, slots=False)
class Mean(Node):
    selection: Selection | None
    items: tuple["Term", ...]


Premium: TypeAlias = Signed[Price | Quantity | None]
"""`par` has no figure."""
Literal: TypeAlias = Number | Quantity | Price | Money
Operation: TypeAlias = Unary | Binary | Pair | Within | InSeason | Cases | Roll | DayOf | Mean
Term: TypeAlias = Atom | Literal | Operation | Brackets
"""An expression. An atom is a name or a date."""
