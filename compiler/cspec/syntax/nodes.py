"""The nodes that headings, keys and values are parsed into.

`grammar/cspec.lark` has the full syntax of each.
"""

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
    """A parsed part of a phrase, which knows its place in the source."""

    span: Span = field(init=False)


@define(eq=False, repr=False, slots=False)
class NameNode(Node):
    """A name of one or more words, such as a key or a centre."""

    words: tuple[Atom, ...]


@define(eq=False, repr=False, slots=False)
class TitledNode(Node, Generic[T]):
    """A heading that has only a title: `exchange NCDEX`."""

    title: T


@define(eq=False, repr=False, slots=False)
class AmendsNode(Node):
    """What a version amends: an annexure alone, or a circular and then an annexure."""

    first: Atom
    second: Atom | None


@define(eq=False, repr=False, slots=False)
class LikeNode(Node):
    """The version that a contract is like: perhaps a circular, then a ticker and an annexure."""

    circular: Atom | None
    ticker: Atom
    annexure: Atom


@define(eq=False, repr=False, slots=False)
class VersionNode(Node):
    """The heading of a version: `futures CHANA "Annexure II" amends "Annexure I"`."""

    ticker: Atom
    annexure: Atom
    amends: AmendsNode | LikeNode | None


@define(eq=False, repr=False, slots=False)
class FormulaNode(Node):
    """The heading of a formula: `formula fee "Delivery fee"`."""

    name: NameNode
    label: Atom | None


@define(eq=False, repr=False, slots=False)
class AllowanceNode(Node):
    """What follows `allow`: the code of a warning, and the reason to allow it."""

    code: Atom
    reason: Atom | None


@define(eq=False, repr=False, slots=False)
class ReferenceNode(Node):
    """A reference to another document: `see "RISK-034" dated 2016-09-08`."""

    document: Atom
    dated: Atom | None


@define(eq=False, repr=False, slots=False)
class NumberNode(Node):
    """A number, which may be negative or a fraction: `-1/4`."""

    minus: Atom | None
    digits: Atom
    denominator: Atom | None


@define(eq=False, repr=False, slots=False)
class QuantityNode(Node):
    """A number and its unit: `10 MT`."""

    number: NumberNode
    unit: Atom


@define(eq=False, repr=False, slots=False)
class QuotationNode(Node):
    """What a price is quoted in: `Rs/10 g`, or a unit alone for an index."""

    currency: Atom | None
    size: NumberNode | None
    unit: Atom


@define(eq=False, repr=False, slots=False)
class PriceNode(Node):
    """An amount of money for a quantity: `Rs 5/kg`."""

    sign: Atom | None
    amount: NumberNode
    quotation: QuotationNode


@define(eq=False, repr=False, slots=False)
class MoneyNode(Node):
    """A sum of money: `Rs 500`."""

    currency: Atom
    amount: NumberNode


@define(eq=False, repr=False, slots=False)
class SignedNode(Node, Generic[T]):
    """A figure with the sign before it, if it has one: `±2%`."""

    sign: Atom | None
    figure: T


@define(eq=False, repr=False, slots=False)
class MarkedNode(Node):
    """A keyword, and its figure if it takes one: `max 6%`."""

    keyword: Atom
    quantity: QuantityNode | PriceNode | None = None


@define(eq=False, repr=False, slots=False)
class RangeNode(Node, Generic[T]):
    """One value, or a range of them: `Mon .. Fri`, or `Apr 2021 onwards`."""

    first: T
    last: T | None
    is_endless: bool = False


@define(eq=False, repr=False, slots=False)
class MonthNode(Node):
    """A month of a year: `Apr 2021`."""

    name: Atom
    year: Atom


@define(eq=False, repr=False, slots=False)
class HoursNode(Node):
    """The times at which a session opens and closes: `09:00 .. 17:00`."""

    opens: Atom
    day_before: Atom | None
    closes: Atom


@define(eq=False, repr=False, slots=False)
class SessionNode(Node):
    """Weekdays and their hours: `Mon .. Fri 09:00 .. 17:00`."""

    weekdays: RangeNode[Atom]
    hours: HoursNode
    trading_day_before: Atom | None


@define(eq=False, repr=False, slots=False)
class SpecialHoursNode(Node):
    """The hours of a special day: `closed until 17:00`."""

    keyword: Atom | None
    hours: HoursNode | Atom


@define(eq=False, repr=False, slots=False)
class AppliesNode(Node):
    """Contract months, and the dates on which something holds for them."""

    months: RangeNode[MonthNode] | None
    from_word: Atom | None
    start: Atom | None
    until_word: Atom | None
    until: Atom | None


@define(eq=False, repr=False, slots=False)
class NamedNode(Node):
    """What a directive covers or lifts: `CHANA futures`, or `"CIRCULAR" "Name"`."""

    first: Atom
    second: Atom | None


@define(eq=False, repr=False, slots=False)
class PartOfNode(Node):
    """The quality parameter that includes this one: `part of foreign_matter`."""

    whole: NameNode


@define(eq=False, repr=False, slots=False)
class StepsNode(Node):
    """The steps in which a reading is priced: `in steps of 0.25% rounded up`."""

    size: QuantityNode
    rounding: Atom


@define(eq=False, repr=False, slots=False)
class AdjustmentNode(Node):
    """A rate at which a reading changes the price or the weight: `discount 1:1 above`."""

    kind: Atom
    ratio: Atom
    side: Atom | None
    steps: StepsNode | None


@define(eq=False, repr=False, slots=False)
class WorkedOutNode(Node):
    """A keyword with an expression in brackets: `discount (98% - whitish)` or `equals (a + b)`."""

    keyword: Atom
    expression: "ExpressionNode"


@define(eq=False, repr=False, slots=False)
class SlabNode(Node):
    """A range of readings and its price: `above 5% up to 6% discount 1%`."""

    ends: tuple[MarkedNode, ...]
    price: MarkedNode | WorkedOutNode


@define(eq=False, repr=False, slots=False)
class BandNode(Node):
    """A price band, and the wait before it opens: `±4% after 15 minutes`."""

    width: SignedNode[QuantityNode | PriceNode]
    wait: MarkedNode | None


@define(eq=False, repr=False, slots=False)
class SpotDayNode(Node):
    """A day of spot prices, counted back from expiry: `E0` or `E-1`."""

    keyword: Atom
    days_before: NumberNode | None = None


@define(eq=False, repr=False, slots=False)
class AverageNode(Node):
    """The start of a settlement rule, up to its first day: `average of E0`."""

    count: NumberNode | None
    day: SpotDayNode


@define(eq=False, repr=False, slots=False)
class LadderNode(Node):
    """The numbers of strikes below, at and above the middle: `7-1-7`."""

    below: NumberNode
    middle: Atom
    above: NumberNode


@define(eq=False, repr=False, slots=False)
class ContractNode(Node):
    """The contract that an example asks about: `CHANA futures Apr 2021`."""

    ticker: Atom
    kind: Atom
    month: MonthNode


@define(eq=False, repr=False, slots=False)
class HoldingNode(Node):
    """A position in an example: `-30 lots of GOLDM futures Nov 2026`."""

    position: SignedNode[QuantityNode]
    contract: ContractNode
    right: Atom | None
    strike: "PremiumNode | None"


@define(eq=False, repr=False, slots=False)
class MomentNode(Node):
    """A date, with a time if it has one: `2021-04-01 10:00`."""

    day: Atom
    clock: Atom | None


@define(eq=False, repr=False, slots=False)
class UnaryNode(Node):
    """An operator before one operand: `not a`, or `-a`."""

    operator: Atom
    operand: "ExpressionNode"


@define(eq=False, repr=False, slots=False)
class BinaryNode(Node):
    """An operator between two operands: `a + b`."""

    left: "ExpressionNode"
    operator: Atom
    right: "ExpressionNode"


@define(eq=False, repr=False, slots=False)
class PairNode(Node):
    """A keyword before two operands: `higher of a and b`, or `days after a up to b`."""

    keyword: Atom
    left: "ExpressionNode"
    right: "ExpressionNode"


@define(eq=False, repr=False, slots=False)
class WithinNode(Node):
    """A test that a value is in a range: `a in LOW .. HIGH`."""

    subject: "ExpressionNode"
    low: "ExpressionNode"
    high: "ExpressionNode"


@define(eq=False, repr=False, slots=False)
class InSeasonNode(Node):
    """A test that a date or a month is in some months of the year: `date in May .. Oct`."""

    subject: "ExpressionNode"
    seasons: tuple[RangeNode[Atom], ...]


@define(eq=False, repr=False, slots=False)
class CaseNode(Node):
    """One case of a choice: `a when CONDITION`."""

    value: "ExpressionNode"
    condition: "ExpressionNode"


@define(eq=False, repr=False, slots=False)
class CasesNode(Node):
    """A choice between cases: `a when CONDITION, b otherwise`."""

    cases: tuple[CaseNode, ...]
    otherwise: "ExpressionNode"


@define(eq=False, repr=False, slots=False)
class RollNode(Node):
    """A date that moves if it falls on a closed day: `a else previous trading day`."""

    operand: "ExpressionNode"
    direction: Atom
    unit: Atom


@define(eq=False, repr=False, slots=False)
class PositionNode(Node):
    """The place of a day in its month: `2nd last`."""

    number: Atom | None
    is_from_end: bool


@define(eq=False, repr=False, slots=False)
class DayOfNode(Node):
    """A day that is found by its place in a month: `20th day of contract_month`."""

    position: PositionNode
    unit: Atom
    month: "ExpressionNode"


@define(eq=False, repr=False, slots=False)
class BracketsNode(Node):
    """An expression in brackets."""

    inner: "ExpressionNode"


@define(eq=False, repr=False, slots=False)
class SelectionNode(Node):
    """The items that an average keeps: `highest 3 of`."""

    end: Atom
    count: NumberNode


@define(eq=False, repr=False, slots=False)
class MeanNode(Node):
    """The average of a list: `average of (a, b, c)`."""

    selection: SelectionNode | None
    items: tuple["ExpressionNode", ...]


PremiumNode: TypeAlias = SignedNode[PriceNode | QuantityNode | None]
"""A premium or a discount with its sign. For `par`, the figure is None."""
LiteralNode: TypeAlias = NumberNode | QuantityNode | PriceNode | MoneyNode
OperationNode: TypeAlias = (
    UnaryNode
    | BinaryNode
    | PairNode
    | WithinNode
    | InSeasonNode
    | CasesNode
    | RollNode
    | DayOfNode
    | MeanNode
)
ExpressionNode: TypeAlias = Atom | LiteralNode | OperationNode | BracketsNode
"""An expression. An atom is a name or a date."""
