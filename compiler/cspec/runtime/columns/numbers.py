"""Calculates with exact decimals in columns, as integers scaled by a power of ten.

Polars lets integers overflow in silence. So each column carries a bound on its size, which picks
the width of its integers. Where 128 bits may not do, the rows that are too large get a doubt.
"""

import operator
from collections.abc import Callable
from copy import copy
from decimal import Decimal
from functools import reduce
from typing import Any

import polars as pl

from ..exact import multiply, tidy
from .plan import SURE, Doubts, Flag, Plan, Unfit, Value

_MOST_DIGITS = 37
_LARGEST = 10**_MOST_DIGITS
_QUOTIENT_PLACES = 16


def _width(bound: int) -> type[pl.DataType]:
    return pl.Int64 if bound < 2**62 else pl.Int128


def _clipped(units: pl.Expr) -> pl.Expr:
    """Hold integers within the largest bound, so that a doubtful row cannot break a later step."""
    return units.clip(pl.lit(-_LARGEST, pl.Int128), pl.lit(_LARGEST, pl.Int128))


def as_float(value: Decimal) -> float | None:
    """Return the float whose shortest repr is this figure, or None if there is none."""
    near = float(value)
    return near if Decimal(repr(near)) == value else None


class NumberColumn(Value):
    """An exact figure for each row, which is `units` divided by ten to the power of `scale`.

    No row's `units` are larger in size than `bound`.
    """

    value: Decimal | None = None
    """The figure, if it is the same in all rows."""
    floats: pl.Expr | None = None
    """The floats that it was read from, if any. They compare as their shortest reprs do."""
    slack: "NumberColumn | None" = None
    """How far the scalar rule's figure may lie from it, after a quotient that never ends."""
    is_given: Flag | None = None
    """For an input that may be left out, the rows that have it."""

    def __init__(
        self, plan: Plan, units: pl.Expr, scale: int, bound: int, doubts: Doubts = SURE
    ) -> None:
        if scale > _MOST_DIGITS:
            raise Unfit
        self.plan, self.doubts = plan, doubts
        self.units, self.scale, self.bound = units, scale, bound

    @classmethod
    def of(cls, plan: Plan, value: Decimal | int | str) -> "NumberColumn":
        """Return the column that has one figure in all rows."""
        value = tidy(Decimal(value))
        scale = places_of(value)
        units = int(multiply(value, 10**scale))
        if abs(units) > _LARGEST:
            raise Unfit
        figure = cls(plan, pl.lit(units, _width(abs(units))), scale, abs(units))
        figure.value = value
        return figure

    def _constant(self, value: Decimal | int | str) -> "NumberColumn":
        return NumberColumn.of(self.plan, value)

    def doubting(self, doubts: Doubts) -> "NumberColumn":
        other = super().doubting(doubts)
        if other is not self:
            other.floats = None
        return other

    def kept(self) -> "NumberColumn":
        if self.value is None:
            self.units = self.plan.keep(self.units)
        return self

    def _plain(self, scale: int | None = None) -> "NumberColumn":
        """Return the same integers without slack, read at another scale if one is given."""
        scale = self.scale if scale is None else scale
        plain = NumberColumn(self.plan, self.kept().units, scale, self.bound, self.doubts)
        if self.value is not None:
            plain.value = multiply(self.value, Decimal(f"1e{self.scale - scale}"))
        return plain

    def at_scale(self, scale: int) -> "NumberColumn":
        """Return the same figures with more decimal places."""
        if scale == self.scale:
            return self
        wider = _product(self._plain(0), self._constant(10 ** (scale - self.scale)))._plain(scale)
        wider.slack = self.slack
        return wider

    def _with_slack(self, *parts: "NumberColumn | None") -> "NumberColumn":
        """Return the column with the sum of these parts as its slack."""
        if not (found := [part for part in parts if part is not None]):
            return self
        slack = reduce(operator.add, found).kept()
        other = copy(self.doubting(slack.doubts))
        other.slack = slack
        return other

    def _paired(
        self,
        other: "NumberColumn",
        join: Callable[[Any, Any], Any],
        size: Callable[[int, int], int],
    ) -> "NumberColumn":
        """Join two columns row by row at one scale. `size` gives the result's bound from theirs."""
        a, b = _aligned(self, other)
        bound, doubts = size(a.bound, b.bound), a.doubts | b.doubts
        width = _width(max(bound, a.bound, b.bound))
        units = join(a.units.cast(width), b.units.cast(width))
        if bound > _LARGEST:
            units, bound = self.plan.keep(_clipped(units)), _LARGEST
            doubts |= Flag(self.plan, units.abs() == pl.lit(bound, width)).as_doubts()
        return NumberColumn(self.plan, units, a.scale, bound, doubts)._with_slack(a.slack, b.slack)

    def __add__(self, other: "NumberColumn") -> "NumberColumn":
        return self._paired(other, operator.add, operator.add).kept()

    def __sub__(self, other: "NumberColumn") -> "NumberColumn":
        return self._paired(other, operator.sub, operator.add)

    def __neg__(self) -> "NumberColumn":
        return self._constant(0) - self

    def __abs__(self) -> "NumberColumn":
        size = NumberColumn(self.plan, self.units.abs(), self.scale, self.bound, self.doubts)
        return size._with_slack(self.slack)

    def __mul__(self, other: "NumberColumn") -> "NumberColumn":
        own, others = self.slack, other.slack
        if own is None and others is None:
            return _product(self, other)
        a, b = self._plain(), other._plain()
        return _product(a, b)._with_slack(
            own and own * abs(b), others and others * abs(a), own and others and own * others
        )

    def __mod__(self, step: "NumberColumn") -> "NumberColumn":
        """Return the remainder, with the sign of this figure. The step must be above zero."""
        self.kept()
        return self.exactly()._paired(step, lambda a, b: a.abs() % b * a.sign(), min)

    def exactly(self) -> "NumberColumn":
        """Return the column without slack, and with a doubt in each row that had some."""
        if self.slack is None:
            return self
        return self._plain().doubting((self.slack > self._constant(0)).as_doubts())

    def _where(self, condition: Flag, otherwise: "NumberColumn") -> "NumberColumn":
        def chosen(a: pl.Expr, b: pl.Expr) -> pl.Expr:
            return pl.when(condition.expression).then(a).otherwise(b)

        figure = self._plain()._paired(otherwise._plain(), chosen, max).kept()
        figure.doubts -= self.doubts | otherwise.doubts
        if self.slack is None and otherwise.slack is None:
            return figure
        own, other = (each.slack or self._constant(0) for each in (self, otherwise))
        return figure._with_slack(own.where(condition, other))

    def _compare(self, holds: Callable[[Any, Any], Any], other: "NumberColumn") -> Flag:
        """Compare row by row. A row that is too close to call, given the slack, gets a doubt."""
        limit = None if other.value is None or other.slack else as_float(other.value)
        if self.floats is not None and limit is not None:
            return Flag(self.plan, holds(self.floats, limit), other.doubts)
        a, b = _aligned(self, other)
        width, doubts = _width(max(a.bound, b.bound)), a.doubts | b.doubts
        if a.slack or b.slack:
            gap = abs(a - b)
            assert gap.slack is not None
            is_close = (gap.slack > self._constant(0)) & (gap._plain() <= gap.slack)
            doubts |= is_close.as_doubts()
        return Flag(self.plan, holds(a.units.cast(width), b.units.cast(width)), doubts)


def places_of(value: Decimal) -> int:
    """Return the number of decimal places in a figure."""
    return max(-int(value.as_tuple().exponent), 0)


def _aligned(a: NumberColumn, b: NumberColumn) -> tuple[NumberColumn, NumberColumn]:
    scale = max(a.scale, b.scale)
    return a.at_scale(scale), b.at_scale(scale)


def _product(a: NumberColumn, b: NumberColumn) -> NumberColumn:
    """Multiply two columns, ignoring their slack. A row that may overflow gets a doubt."""
    plan, bound, doubts = a.plan, a.bound * b.bound, a.doubts | b.doubts
    if bound > _LARGEST:
        size = a.kept().units.cast(pl.Float64) * b.kept().units.cast(pl.Float64)
        bound, doubts = _LARGEST, doubts | Flag(plan, size.abs() > _LARGEST * 0.99).as_doubts()
    width = _width(max(bound, a.bound, b.bound))
    units = a.units.cast(width) * b.units.cast(width)
    units = _clipped(units) if bound == _LARGEST else units
    product = NumberColumn(plan, units, a.scale + b.scale, bound, doubts)
    if a.value is not None and b.value is not None:
        product.value = multiply(a.value, b.value)
    return product


def percent_of(percent: NumberColumn, whole: NumberColumn) -> NumberColumn:
    share = percent * whole
    slack = share.slack and share.slack._plain(share.slack.scale + 2)
    return share._plain(share.scale + 2)._with_slack(slack)


def higher_of(a: NumberColumn, b: NumberColumn) -> NumberColumn:
    return a._paired(b, pl.max_horizontal, max)


def lower_of(a: NumberColumn, b: NumberColumn) -> NumberColumn:
    return a._paired(b, pl.min_horizontal, max)


def total_of_highest(count: int, *figures: NumberColumn) -> NumberColumn:
    """Add up the `count` highest figures of each row."""
    best: list[NumberColumn] = []
    for figure in figures:
        for place, held in enumerate(best):
            figure.kept()
            best[place], figure = higher_of(held, figure).kept(), lower_of(held, figure)
        figure.kept()
        if len(best) < count:
            best.append(figure)
    return reduce(operator.add, best)


def total_of_lowest(count: int, *figures: NumberColumn) -> NumberColumn:
    return -total_of_highest(count, *(-figure for figure in figures))


def _quantize(
    value: NumberColumn,
    step: NumberColumn,
    divisor: NumberColumn | None,
    steps: Callable[[Any, Any], Any],
) -> NumberColumn:
    """Round `value`, divided by any `divisor`, to a multiple of `step`.

    `steps` sets the way of rounding. It divides two integers, of which the second is above zero.
    """
    if value.slack is not None:
        plain, slack = value._plain(), value.slack
        low, high = (_quantize(end, step, divisor, steps) for end in (plain - slack, plain + slack))
        return low.doubting((low != high).as_doubts())
    size = step if divisor is None else step * divisor.exactly()
    above, below = (each._plain(0) for each in _aligned(value, size))
    # Rounding half up doubles both integers, so the width leaves room for that.
    width, doubts = _width(2 * above.bound + 2 * below.bound), above.doubts | below.doubts
    top, bottom, least = above.units.cast(width), below.units.cast(width), below.bound
    if below.value is None or below.value <= 0:
        doubts |= Flag(value.plan, bottom == 0).as_doubts()
        top = value.plan.keep(top * bottom.sign())
        bottom, least = value.plan.keep(bottom.abs().clip(lower_bound=1)), 1
    count = NumberColumn(value.plan, steps(top, bottom), 0, above.bound // least + 1, doubts)
    return (count * step).kept()


def round_down(
    value: NumberColumn, step: NumberColumn, *, divisor: NumberColumn | None = None
) -> NumberColumn:
    return _quantize(value, step, divisor, operator.floordiv)


def round_up(
    value: NumberColumn, step: NumberColumn, *, divisor: NumberColumn | None = None
) -> NumberColumn:
    return _quantize(value, step, divisor, lambda a, b: (a + b - 1) // b)


def round_half_up(
    value: NumberColumn, step: NumberColumn, *, divisor: NumberColumn | None = None
) -> NumberColumn:
    return _quantize(value, step, divisor, lambda a, b: (a.abs() * 2 + b) // (b * 2) * a.sign())


def divide(value: NumberColumn, divisor: NumberColumn) -> NumberColumn:
    """Return the quotient rounded down, with the distance to its rounding up as slack.

    The scalar rule keeps 50 digits of a quotient, which lie between these two roundings.
    """
    step = NumberColumn.of(value.plan, f"1e-{_QUOTIENT_PLACES}")
    low, high = (way(value.exactly(), step, divisor=divisor) for way in (round_down, round_up))
    slack = high - low
    slack.bound = 1
    return low._with_slack(slack)
