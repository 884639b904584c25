"""Reads a quality parameter: its limits, and how it is priced."""

from collections.abc import Iterable
from fractions import Fraction

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Label, Mistake, quoted
from cspec.diagnostics.source import Span
from cspec.model.expressions import Expression
from cspec.model.figures import Price
from cspec.model.values import Adjustment, Parameter, Pricing, Slab
from cspec.semantics.values import figures, prices, words
from cspec.semantics.values.expressions import ExpressionReader
from cspec.semantics.values.slabs import check_slabs
from cspec.syntax import nodes
from cspec.syntax.tree import Atom
from cspec.vocabulary.units import NUMBER, PERCENT, Unit

_FIGURES = ("basis", "min", "max")
_Part = (
    nodes.MarkedNode
    | nodes.PartOfNode
    | nodes.AdjustmentNode
    | nodes.SlabNode
    | nodes.WorkedOutNode
    | Atom
)


def parameter(parts: Iterable[_Part]) -> Parameter:
    reader, spans = _ParameterReader(), []
    for part in parts:
        reader.read_part(part)
        spans.append(part.span)
    return reader.result(spans[0].to(spans[-1]))


def _incomplete(message: str, span: Span, hint: str) -> Mistake:
    return Mistake(Code.INCOMPLETE_PARAMETER, message, span, hint=hint)


def _expression(node: nodes.WorkedOutNode) -> Expression:
    """Read an expression over readings. Its names are checked when the whole block is known."""
    return ExpressionReader((), takes_any_name=True).read(node.expression)


def _pricing(node: nodes.WorkedOutNode) -> Pricing:
    return Pricing(node.keyword.text == "discount", _expression(node))


class _ParameterReader:
    """Collects the parts of one quality parameter, and checks that they fit together."""

    def __init__(self) -> None:
        self._unit: Unit | None = None
        self._figures: dict[str, Fraction] = {}
        self._part_of: str | None = None
        self._adjustments: list[tuple[Adjustment, Span]] = []
        self._slabs: list[tuple[Slab, Span]] = []
        self._pricings: list[Pricing] = []
        self._equals: Expression | None = None
        self._seen: dict[str, Span] = {}

    def read_part(self, part: _Part) -> None:
        match part:
            case Atom():
                self._once("number", part.span)
                if self._unit is not None:
                    message = "a plain number has no unit, but this parameter has one"
                    raise Mistake(Code.WRONG_UNIT, message, part.span, hint="remove one of the two")
                self._unit = NUMBER
            case nodes.AdjustmentNode():
                self._adjustments.append((self._adjustment(part), part.span))
            case nodes.SlabNode():
                self._slabs.append((self._slab(part), part.span))
            case nodes.WorkedOutNode(keyword=Atom(text="equals")):
                self._once("equals", part.span)
                self._equals = _expression(part)
            case nodes.WorkedOutNode():
                self._once(part.keyword.text, part.span)
                self._pricings.append(_pricing(part))
            case nodes.PartOfNode():
                self._once("part of", part.span)
                self._part_of = words.key(part.whole, part.span)
            case nodes.MarkedNode():
                self._once(part.keyword.text, part.span)
                self._figures[part.keyword.text] = self._reading(part.quantity)

    def _once(self, what: str, span: Span) -> None:
        if what in self._seen:
            message = f"this parameter has {quoted(what)} twice"
            related = (Label(self._seen[what], "first given here"),)
            raise Mistake(Code.REPEATED_KEY, message, span, "", "remove one of them", related)
        self._seen[what] = span

    def _reading(self, node: nodes.QuantityNode | nodes.PriceNode | None) -> Fraction:
        """Read a figure in the parameter's unit, which is that of its first figure."""
        assert isinstance(node, nodes.QuantityNode)
        dimensions = None if self._unit is None else [self._unit.dimension]
        try:
            figure = figures.quantity(node, dimensions, may_be_zero=True)
        except Mistake as mistake:
            if mistake.finding.code is Code.MISSING_UNIT and self._unit is None:
                hint = f"{mistake.finding.hint}; a parameter that has none starts with `number,`"
                mistake.finding = mistake.finding._replace(hint=hint)
            raise
        self._unit = self._unit or figure.unit
        return figures.ending(figure.in_units_of(self._unit), node.span)

    def _adjustment(self, node: nodes.AdjustmentNode) -> Adjustment:
        kind, rate = node.kind.text, figures.ratio(node.ratio)
        side = node.side.text if node.side else ""
        if node.steps is None:
            return Adjustment(kind, side, rate)
        step = figures.above_zero(self._reading(node.steps.size), node.steps.size.span)
        return Adjustment(kind, side, rate, step, node.steps.rounding.text == "rounded up")

    def _slab(self, node: nodes.SlabNode) -> Slab:
        ends = {end.keyword.text: self._reading(end.quantity) for end in node.ends}
        low, high = ends.get("from", ends.get("above")), ends.get("up to", ends.get("below"))
        is_closed = "from" in ends and "up to" in ends
        if low is not None and high is not None and (low > high or (low == high and not is_closed)):
            message, span = "this slab ends before it starts", node.span.to(node.ends[-1].span)
            raise Mistake(Code.BACKWARDS_RANGE, message, span, hint="check both ends")
        ends_of = low, "from" in ends, high, "up to" in ends
        if isinstance(node.price, nodes.WorkedOutNode):
            return Slab(*ends_of, Fraction(0), pricing=_pricing(node.price))
        effect, size = node.price.keyword.text, node.price.quantity
        value = Fraction(0) if size is None else prices.points_or_price(size)
        sign = -1 if effect == "discount" else 1
        if isinstance(value, Price):
            return Slab(*ends_of, Fraction(0), Price(sign * value.amount, value.quotation))
        return Slab(*ends_of, sign * value)

    def _with_side(self, adjustment: Adjustment, span: Span) -> Adjustment:
        """Return an adjustment that says on which side of the basis it runs.

        Unless the source says, a discount runs toward the limit, and a premium the other way.
        """
        if "basis" not in self._figures:
            message = f"a {adjustment.kind} runs from a basis, but this parameter has none"
            raise _incomplete(message, span, "add one, such as `basis 5%`")
        if self._slabs and adjustment.kind != "weight discount":
            message = f"this parameter is priced both by slabs and by a {adjustment.kind}"
            raise _incomplete(message, span, "keep one of the two")
        if not adjustment.side:
            if ("min" in self._figures) == ("max" in self._figures):
                message = f"it is not clear on which side of the basis this {adjustment.kind} runs"
                hint = f"put `above` or `below` after the ratio: `{adjustment.kind} 1:1 above`"
                raise _incomplete(message, span, hint)
            is_above = ("max" in self._figures) != (adjustment.kind == "premium")
            adjustment = adjustment._replace(side="above" if is_above else "below")
        target = "weight" if adjustment.kind == "weight discount" else "price"
        self._once(f"a change of {target} {adjustment.side} the basis", span)
        return adjustment

    def _check_order_of_figures(self) -> None:
        for low, high in ("min", "max"), ("min", "basis"), ("basis", "max"):
            if {low, high} <= self._figures.keys() and self._figures[low] > self._figures[high]:
                code = Code.BASIS_OUTSIDE_LIMITS if "basis" in (low, high) else Code.BACKWARDS_RANGE
                own, limit = (high, low) if high == "basis" else (low, high)
                side = "below" if limit == "min" else "above"
                one, other = self._seen[own], self._seen[limit]
                message = f"{quoted(one.text)} is {side} {quoted(other.text)}"
                hint = "the figures run `min`, `basis`, `max`; check them against the circular"
                raise Mistake(code, message, one, "", hint, (Label(other, "the limit"),))

    def result(self, span: Span) -> Parameter:
        adjustments = tuple(sorted(self._with_side(*pair) for pair in self._adjustments))
        if self._equals and self._unit is None:
            # With no figure to give a unit, the checks hold its expression to a percentage.
            self._unit = PERCENT
        if self._unit is None or not (
            self._figures or self._slabs or self._pricings or self._equals
        ):
            raise _incomplete("this parameter has no figure", span, "add a limit, such as `max 1%`")
        self._check_order_of_figures()
        self._slabs.sort(key=lambda pair: _start(pair[0]))
        slabs = tuple(slab for slab, _ in self._slabs)
        basis, minimum, maximum = map(self._figures.get, _FIGURES)
        result = Parameter(
            self._unit,
            basis,
            minimum,
            maximum,
            self._part_of,
            adjustments,
            slabs,
            tuple(self._pricings),
            self._equals,
        )
        if slabs:
            check_slabs(result, [place for _, place in self._slabs])
        return result


def _start(slab: Slab) -> tuple[Fraction, bool]:
    return Fraction(-1) if slab.low is None else slab.low, not slab.includes_low
