"""Reads a position limit as an expression, and marks it if it has a plain form.

The plain forms are a figure, a share, and a choice of two of those. See `model.limits`.
"""

from collections.abc import Collection

from attrs import evolve

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Mistake, closest, quoted, suggest
from cspec.model.expressions import Expression, Extreme, LiteralExpression, Name, PartOf, names_in
from cspec.semantics.values import figures
from cspec.semantics.values.expressions import ExpressionReader
from cspec.syntax import nodes
from cspec.syntax.errors import unexpected
from cspec.syntax.nodes import ExpressionNode
from cspec.syntax.phrases import Missing
from cspec.syntax.tree import Atom
from cspec.vocabulary.units import GOODS_DIMENSIONS


def limit(node: ExpressionNode, names: Collection[str]) -> Expression:
    """Read a position limit, which may use these names."""
    node = _unbracketed(node)
    is_choice = isinstance(node, nodes.PairNode) and node.keyword.text.endswith(" of")
    sides = (node.left, node.right) if isinstance(node, nodes.PairNode) and is_choice else (node,)
    plain = [each for side in sides if (each := _side(_unbracketed(side), names, node))]
    if len(plain) < len(sides):
        return ExpressionReader(names).read(node)
    if not isinstance(node, nodes.PairNode):
        return evolve(plain[0], is_plain_limit=True)
    if not any(isinstance(side, PartOf) for side in plain):
        message = "both figures are fixed, so one of them never counts"
        raise Mistake(Code.BAD_VALUE, message, node.span)
    # The figure comes first and the shares go by name, so that the written order does not count.
    left, right = sorted(plain, key=names_in)
    return Extreme(node.keyword.text == "higher of", left, right, is_plain_limit=True)


def _unbracketed(node: ExpressionNode) -> ExpressionNode:
    return _unbracketed(node.inner) if isinstance(node, nodes.BracketsNode) else node


def _side(node: ExpressionNode, names: Collection[str], whole: ExpressionNode) -> Expression | None:
    """Read a figure or a share, or return None if the node is neither."""
    match node:
        case nodes.QuantityNode():
            return LiteralExpression(figures.goods(node))
        case nodes.NumberNode():
            is_cut_short = isinstance(node.denominator, Missing)
            figures.exact(node.digits.text, node.digits.span)
            raise figures.without_unit(
                (node.digits if is_cut_short else node).span, GOODS_DIMENSIONS
            )
        case nodes.PriceNode() | nodes.MoneyNode():
            raise Mistake(Code.WRONG_UNIT, "a price does not fit here", whole.span)
        case nodes.UnaryNode(operator=Atom(text="-"), operand=nodes.QuantityNode() as figure):
            raise figures.negative(node.span.to(figure.number.span))
        case nodes.BinaryNode(
            nodes.QuantityNode() | nodes.NumberNode() as part, Atom(text="of"), Atom() as of
        ):
            return _share(part, of, names)
        case nodes.BinaryNode(operator=Atom(text="of"), right=nodes.NumberNode() as number):
            raise unexpected(number.digits, "what it is a share of")
        case nodes.BinaryNode(Atom() as left, Atom(text="of")) | nodes.BinaryNode(
            left, Atom(text="and")
        ):
            # A misspelt `higher of a and b` has this shape.
            _side(left, names, whole)
        case Atom() if node.text not in names:
            message = f"a figure belongs here, not {quoted(node.text)}"
            match = closest(node.text, (*names, "higher", "lower"))
            hint = f"did you mean {quoted(match)}?" if match else ""
            raise Mistake(Code.BAD_VALUE, message, node.span, hint=hint)
    return None


def _share(part: nodes.QuantityNode | nodes.NumberNode, of: Atom, names: Collection[str]) -> PartOf:
    """Read `15% of open_interest` or `1/4 of overall_limit`. Either part becomes a fraction."""
    if isinstance(part, nodes.QuantityNode):
        fraction = figures.percent(part).amount / 100
    else:
        fraction = figures.positive_number(part)
        # `15 of open_interest` has lost its `%`.
        if part.denominator is None and fraction >= 1:
            raise figures.without_unit(part.span, ["percentage"])
        if fraction > 1:
            message = f"{quoted(part.span.text)} is more than the whole"
            raise Mistake(Code.PERCENT_OVER_100, message, part.span)
    if of.text not in names:
        message = f"this limit cannot be a share of {quoted(of.text)}"
        raise Mistake(Code.UNKNOWN_REFERENCE, message, of.span, hint=suggest(of.text, names))
    return PartOf(LiteralExpression(fraction), Name(of.text))
