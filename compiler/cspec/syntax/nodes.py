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
class NameNode(Node):
    """A key or a centre."""

    words: tuple[Atom, ...]


@define(eq=False, repr=False, slots=False)
class TitledNode(Node, Generic[T]):
    """`exchange NCDEX`"""

    title: T


@define(eq=False, repr=False, slots=False)
class AmendsNode(Node):
    first: Atom
    second: Atom | None


@define(eq=False, repr=False, slots=False)
class VersionNode(Node):
    ticker: Atom
    annexure: Atom
    amends: AmendsNode | None


@define(eq=False, repr=False, slots=False)
class FormulaNode(Node):
    name: NameNode
    label: Atom | None


@define(eq=False, repr=False, slots=False)
class AllowanceNode(Node):
    code: Atom
    reason: Atom | None


@define(eq=False, repr=False, slots=False)
class ReferenceNode(Node):
    document: Atom
    dated: Atom | None


@define(eq=False, repr=False, slots=False)
class NumberNode(Node):
    minus: Atom | None
    digits: Atom
    denominator: Atom | None


@define(eq=False, repr=False, slots=False)
class QuantityNode(Node):
    number: NumberNode
    unit: Atom


@define(eq=False, repr=False, slots=False)
class QuotationNode(Node):
    currency: Atom | None
    size: NumberNode | None
    unit: Atom


@define(eq=False, repr=False, slots=False)
class PriceNode(Node):
    sign: Atom | None
    amount: NumberNode
    quotation: QuotationNode


@define(eq=False, repr=False, slots=False)
class MoneyNode(Node):
    currency: Atom
    amount: NumberNode


@define(eq=False, repr=False, slots=False)
class SignedNode(Node, Generic[T]):
    sign: Atom | None
    figure: T


@define(eq=False, repr=False, slots=False)
class MarkedNode(Node):
    """A keyword and its figure: `max 6%`."""

    keyword: Atom
    quantity: QuantityNode | PriceNode | None = None


@define(eq=False, repr=False, slots=False)
class RangeNode(Node, Generic[T]):
    first: T
    last: T | None
    is_endless: bool = False


@define(eq=False, repr=False, slots=False)
class MonthNode(Node):
    name: Atom
    year: Atom


@define(eq=False, repr=False, slots=False)
class HoursNode(Node):
    opens: Atom
    day_before: Atom | None
    closes: Atom


@define(eq=False, repr=False, slots=False)
class SessionNode(Node):
    weekdays: RangeNode[Atom]
    hours: HoursNode


@define(eq=False, repr=False, slots=False)
class SpecialHoursNode(Node):
    keyword: Atom | None
    hours: HoursNode | Atom


@define(eq=False, repr=False, slots=False)
class AppliesNode(Node):
    months: RangeNode[MonthNode] | None
    from_word: Atom | None
    start: Atom | None
    until_word: Atom | None
    until: Atom | None


@define(eq=False, repr=False, slots=False)
class NamedNode(Node):
    """`CHANA futures`, or `"CIRCULAR" "Name"`"""

    first: Atom
    second: Atom | None


@define(eq=False, repr=False, slots=False)
class PartOfNode(Node):
    whole: NameNode


@define(eq=False, repr=False, slots=False)
class StepsNode(Node):
    size: QuantityNode
    rounding: Atom


@define(eq=False, repr=False, slots=False)
class AdjustmentNode(Node):
    kind: Atom
    ratio: Atom
    side: Atom | None
    steps: StepsNode | None


@define(eq=False, repr=False, slots=False)
class SlabNode(Node):
    ends: tuple[MarkedNode, ...]
    price: MarkedNode


@define(eq=False, repr=False, slots=False)
class BandNode(Node):
    width: SignedNode[QuantityNode | PriceNode]
    wait: MarkedNode | None


@define(eq=False, repr=False, slots=False)
class SpotDayNode(Node):
    keyword: Atom
    days_before: NumberNode | None = None


@define(eq=False, repr=False, slots=False)
class AverageNode(Node):
    count: NumberNode | None
    day: SpotDayNode


@define(eq=False, repr=False, slots=False)
class LadderNode(Node):
    below: NumberNode
    middle: Atom
    above: NumberNode


@define(eq=False, repr=False, slots=False)
class ContractNode(Node):
    ticker: Atom
    kind: Atom
    month: MonthNode


@define(eq=False, repr=False, slots=False)
class MomentNode(Node):
    day: Atom
    clock: Atom | None


@define(eq=False, repr=False, slots=False)
class UnaryNode(Node):
    operator: Atom
    operand: "ExpressionNode"


@define(eq=False, repr=False, slots=False)
class BinaryNode(Node):
    left: "ExpressionNode"
    operator: Atom
    right: "ExpressionNode"


@define(eq=False, repr=False, slots=False)
class PairNode(Node):
    """`higher of a and b`, or `trading days after a up to b`."""

    keyword: Atom
    left: "ExpressionNode"
    right: "ExpressionNode"


@define(eq=False, repr=False, slots=False)
class WithinNode(Node):
    subject: "ExpressionNode"
    low: "ExpressionNode"
    high: "ExpressionNode"


@define(eq=False, repr=False, slots=False)
class InSeasonNode(Node):
    subject: "ExpressionNode"
    seasons: tuple[RangeNode[Atom], ...]


@define(eq=False, repr=False, slots=False)
class CaseNode(Node):
    value: "ExpressionNode"
    condition: "ExpressionNode"


@define(eq=False, repr=False, slots=False)
class CasesNode(Node):
    cases: tuple[CaseNode, ...]
    otherwise: "ExpressionNode"


@define(eq=False, repr=False, slots=False)
class RollNode(Node):
    operand: "ExpressionNode"
    direction: Atom
    unit: Atom


@define(eq=False, repr=False, slots=False)
class PositionNode(Node):
    """`2nd last`"""

    number: Atom | None
    is_from_end: bool


@define(eq=False, repr=False, slots=False)
class DayOfNode(Node):
    position: PositionNode
    unit: Atom
    month: "ExpressionNode"


@define(eq=False, repr=False, slots=False)
class BracketsNode(Node):
    inner: "ExpressionNode"


@define(eq=False, repr=False, slots=False)
class SelectionNode(Node):
    """`highest 3 of`"""

    end: Atom
    count: NumberNode


@define(eq=False, repr=False, slots=False)
class MeanNode(Node):
    selection: SelectionNode | None
    items: tuple["ExpressionNode", ...]


PremiumNode: TypeAlias = SignedNode[PriceNode | QuantityNode | None]
"""`par` has no figure."""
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
