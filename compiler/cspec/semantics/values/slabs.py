"""Checks that a table of slabs prices each acceptable reading exactly once."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Label, Mistake
from cspec.diagnostics.source import Span
from cspec.model.figures import Quantity
from cspec.model.phrases import quantity_text
from cspec.model.values import Parameter


def check_slabs(parameter: Parameter, spans: Sequence[Span]) -> None:
    """Raise a mistake at a gap or an overlap. `spans` has the place of each slab."""

    def reading(figure: Fraction) -> str:
        return quantity_text(Quantity(figure, parameter.unit))

    def gap(low: Fraction, high: Fraction, span: Span, *related: Label) -> Mistake:
        readings = f"of exactly {reading(low)}"
        if low != high:
            readings = f"between {reading(low)} and {reading(high)}"
        hint = "close the gap; a slab that changes no price ends in `par`"
        return Mistake(Code.SLAB_GAP, f"no slab prices a lot {readings}", span, "", hint, related)

    for (lower, before), (upper, span) in pairwise(zip(parameter.slabs, spans, strict=True)):
        end, start = lower.high, upper.low
        other = Label(before, "the slab before")
        is_in_both = lower.includes_high and upper.includes_low
        is_in_neither = not (lower.includes_high or upper.includes_low)
        if end is None or start is None or start < end or (start == end and is_in_both):
            message = "these slabs overlap"
            if end and end == start:
                message += f" at {reading(end)}"
            hint = "`from` and `up to` include their figure; `above` and `below` leave it out"
            raise Mistake(Code.SLAB_OVERLAP, message, span, "", hint, (other,))
        if start > end or (is_in_neither and start != parameter.basis):
            raise gap(end, start, span, other)

    # Beyond the basis, or where there is no limit, a lot outside the table is at par.
    first, last, basis = parameter.slabs[0], parameter.slabs[-1], parameter.basis
    if first.low is not None and first.low != basis:
        floor = basis if basis is not None and basis < first.low else parameter.minimum
        if floor is not None and (floor, False) < (first.low, not first.includes_low):
            raise gap(floor, first.low, spans[0])
    if last.high is not None and last.high != basis:
        ceiling = basis if basis is not None and basis > last.high else parameter.maximum
        if ceiling is not None and (ceiling, True) > (last.high, last.includes_high):
            raise gap(last.high, ceiling, spans[-1])
