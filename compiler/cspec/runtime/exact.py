"""Arithmetic that the caller's decimal context cannot change.

The operators `+`, `-`, `*`, `%` and `abs` round to that context, so rules use these instead.
Comparisons are always exact.
"""

from collections.abc import Iterable
from decimal import ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal

# Arguments lie between 1e-30 and 1e30, so no sum or product of them comes near this precision.
_EXACT = Context(prec=600, rounding=ROUND_HALF_EVEN, Emin=-999, Emax=999, clamp=0, traps=[])
# Rounding down keeps a quotient that never ends, such as a third of a limit, within the limit.
_QUOTIENT = Context(prec=50, rounding=ROUND_FLOOR, Emin=-999, Emax=999, clamp=0, traps=[])

add = _EXACT.add
subtract = _EXACT.subtract
multiply = _EXACT.multiply
remainder = _EXACT.remainder
divide = _QUOTIENT.divide

ZERO = Decimal(0)
ONE = Decimal(1)
HUNDRED = Decimal(100)
_HUNDREDTH = Decimal("0.01")


class _Tiny(Decimal):
    """Prints in full. A plain Decimal below a millionth prints with an exponent."""

    def __str__(self) -> str:
        return Decimal.__format__(self, "f")

    def __repr__(self) -> str:
        return f"Decimal('{self}')"

    def __format__(self, specifier: str, /, *context: object) -> str:
        return Decimal.__format__(self, specifier or "f")


def tidy(value: Decimal) -> Decimal:
    """The same figure with no trailing zeros, no exponent and no negative zero."""
    if not value:
        return ZERO
    if not remainder(value, ONE):
        return _EXACT.quantize(value, ONE)
    value = _EXACT.normalize(value)
    return _Tiny(value) if value.adjusted() < -6 else value


def total(values: Iterable[Decimal]) -> Decimal:
    result = ZERO
    for value in values:
        result = value if result is ZERO else add(result, value)
    return result


def distance(one: Decimal, other: Decimal) -> Decimal:
    return subtract(one, other).copy_abs()


def percent_of(percent: Decimal | int, whole: Decimal) -> Decimal:
    return multiply(multiply(whole, percent), _HUNDREDTH)


def round_down(value: Decimal, step: Decimal) -> Decimal:
    """The greatest multiple of the step that is not above the value."""
    excess = remainder(value, step)
    return subtract(value, add(excess, step) if excess < 0 else excess)


def round_up(value: Decimal, step: Decimal) -> Decimal:
    return round_down(value.copy_negate(), step).copy_negate()


def round_half_up(value: Decimal, step: Decimal, *, divisor: int = 1) -> Decimal:
    """The multiple of the step nearest to value / divisor, with no rounding on the way."""
    scaled_step = multiply(step, divisor)
    halfway_on = add(multiply(value.copy_abs(), 2), scaled_step)
    steps = _EXACT.divide_int(halfway_on, multiply(scaled_step, 2))
    return multiply(steps, step).copy_sign(value)
