"""Reads a quality parameter: its limits, and how it is priced."""

from fractions import Fraction

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Label, Mistake, quoted
from cspec.diagnostics.source import Span
from cspec.model.values import Adjustment, Parameter, Slab
from cspec.semantics.values import figures, words
from cspec.semantics.values.cursor import Cursor, Items
from cspec.semantics.values.slabs import check_slabs
from cspec.vocabulary.units import Unit

_FIGURES = ("basis", "min", "max")
_KINDS = ("premium", "discount", "weight discount")
_SLAB_STARTS = ("from", "above", "up to", "below")


def parameter(items: Items) -> Parameter:
    reader = _ParameterReader()
    for item in items:
        item.read_all(reader.read_part)
    return reader.result(items[0].span.to(items[-1].span))


def _incomplete(message: str, span: Span, hint: str) -> Mistake:
    return Mistake(Code.INCOMPLETE_PARAMETER, message, span, hint=hint)


class _ParameterReader:
    def __init__(self) -> None:
        self._unit: Unit | None = None
        self._figures: dict[str, Fraction] = {}
        self._part_of: str | None = None
        self._adjustments: list[tuple[Adjustment, Span]] = []
        self._slabs: list[tuple[Slab, Span]] = []
        self._seen: dict[str, Span] = {}

    def read_part(self, cursor: Cursor) -> None:
        word = cursor.accept_any(*_FIGURES, "part of", *_KINDS, *_SLAB_STARTS)
        if word is None:
            wanted = "`basis`, `min`, `max`, `part of`, `premium`, `discount` or a slab"
            raise cursor.unexpected(wanted, [*_FIGURES, "part of", *_KINDS, *_SLAB_STARTS])
        if word in _KINDS:
            self._adjustments.append((self._adjustment(word, cursor), cursor.span))
        elif word in _SLAB_STARTS:
            cursor.place = 0
            self._slabs.append((self._slab(cursor), cursor.span))
        elif word == "part of":
            self._once(word, cursor.span)
            self._part_of = words.key(cursor)
        else:
            self._once(word, cursor.span)
            self._figures[word] = self._reading(cursor)

    def _once(self, what: str, span: Span) -> None:
        if what in self._seen:
            message = f"this parameter has {quoted(what)} twice"
            related = (Label(self._seen[what], "first given here"),)
            raise Mistake(Code.REPEATED_KEY, message, span, "", "remove one of them", related)
        self._seen[what] = span

    def _reading(self, cursor: Cursor) -> Fraction:
        """A figure in the parameter's unit, which is that of its first figure."""
        start = cursor.place
        dimensions = None if self._unit is None else [self._unit.dimension]
        figure = figures.quantity(cursor, dimensions, may_be_zero=True)
        self._unit = self._unit or figure.unit
        return figures.ending(figure.in_units_of(self._unit), cursor.since(start))

    def _adjustment(self, kind: str, cursor: Cursor) -> Adjustment:
        rate = figures.ratio(cursor)
        side = cursor.accept_any("above", "below") or ""
        if not cursor.accept("in steps of"):
            return Adjustment(kind, side, rate)
        start = cursor.place
        step = figures.above_zero(self._reading(cursor), cursor.since(start))
        rounding = cursor.expect("rounded up", "rounded down")
        return Adjustment(kind, side, rate, step, rounding == "rounded up")

    def _slab(self, cursor: Cursor) -> Slab:
        low_word = cursor.accept_any("from", "above")
        low = self._reading(cursor) if low_word else None
        high_word = cursor.accept_any("up to", "below")
        high = self._reading(cursor) if high_word else None
        is_closed = low_word == "from" and high_word == "up to"
        if low is not None and high is not None and (low > high or (low == high and not is_closed)):
            message = "this slab ends before it starts"
            raise Mistake(Code.BACKWARDS_RANGE, message, cursor.since(0), hint="check both ends")
        effect = cursor.expect("par", "premium", "discount")
        points = Fraction(0) if effect == "par" else figures.percent(cursor).amount
        signed = -points if effect == "discount" else points
        return Slab(low, low_word == "from", high, high_word == "up to", signed)

    def _with_side(self, adjustment: Adjustment, span: Span) -> Adjustment:
        """A discount runs from the basis toward the limit, a premium the other way."""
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
        if self._unit is None:
            raise _incomplete("this parameter has no figure", span, "add a limit, such as `max 1%`")
        self._check_order_of_figures()
        self._slabs.sort(key=lambda pair: _start(pair[0]))
        slabs = tuple(slab for slab, _ in self._slabs)
        basis, minimum, maximum = map(self._figures.get, _FIGURES)
        result = Parameter(self._unit, basis, minimum, maximum, self._part_of, adjustments, slabs)
        if slabs:
            check_slabs(result, [place for _, place in self._slabs])
        return result


def _start(slab: Slab) -> tuple[Fraction, bool]:
    return Fraction(-1) if slab.low is None else slab.low, not slab.includes_low
