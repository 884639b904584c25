"""Arithmetic that the caller's decimal context cannot change.

The operators `+`, `-`, `*`, `%` and `abs` round to that context, so rules use these instead.
Comparisons are always exact.
"""

from collections.abc import Iterable, Sized
from decimal import (
    MAX_EMAX,
    MAX_PREC,
    MIN_EMIN,
    ROUND_FLOOR,
    ROUND_HALF_EVEN,
    Context,
    Decimal,
)

from .errors import InvalidInput

_EXACT = Context(MAX_PREC, ROUND_HALF_EVEN, MIN_EMIN, MAX_EMAX, clamp=0, traps=[])
# Rounding down keeps a quotient that never ends, such as a third of a limit, within the limit.
_QUOTIENT = Context(50, ROUND_FLOOR, MIN_EMIN, MAX_EMAX, clamp=0, traps=[])

add = _EXACT.add
subtract = _EXACT.subtract
multiply = _EXACT.multiply
remainder = _EXACT.remainder
divide = _QUOTIENT.divide
magnitude = _EXACT.copy_abs
negate = _EXACT.copy_negate
_normalize = _EXACT.normalize

ZERO = Decimal(0)
ONE = Decimal(1)
HUNDRED = Decimal(100)
_HUNDREDTH = Decimal("0.01")


class _Tiny(Decimal):
    """A Decimal that prints in full. A plain one below a millionth prints with an exponent."""

    def __str__(self) -> str:
        return Decimal.__format__(self, "f")

    def __repr__(self) -> str:
        return f"Decimal('{self}')"

    def __format__(self, specifier: str, /, *context: object) -> str:
        return Decimal.__format__(self, specifier or "f")


def tidy(value: Decimal) -> Decimal:
    """Return the same figure with no trailing zeros, no exponent and no negative zero."""
    if not value:
        return ZERO
    value = _normalize(value)
    size = value.adjusted()
    if size > 0:
        return add(value, ZERO)  # 1E+3 becomes 1000.
    return value if size >= -6 else _Tiny(value)


def total(values: Iterable[Decimal]) -> Decimal:
    result = ZERO
    for value in values:
        result = value if result is ZERO else add(result, value)
    return result


def count_of(values: Sized) -> Decimal:
    return Decimal(len(values))


def first_present(count: int, *values: Decimal | None) -> list[Decimal]:
    """Return the first `count` of the values that are not None."""
    return [value for value in values if value is not None][:count]


def highest_of(count: int, *values: Decimal) -> list[Decimal]:
    return sorted(values)[-count:]


def lowest_of(count: int, *values: Decimal) -> list[Decimal]:
    return sorted(values)[:count]


def percent_of(percent: Decimal | int, whole: Decimal) -> Decimal:
    return multiply(multiply(whole, percent), _HUNDREDTH)


def _whole_steps(value: Decimal, step: Decimal, divisor: Decimal) -> tuple[Decimal, Decimal]:
    """Return how many whole steps fit in value / divisor, and what is left over.

    Both have the sign of the quotient. What is left over is multiplied by the size of the
    divisor, so that it stays exact.
    """
    if not divisor:
        raise InvalidInput("a figure would be divided by zero")
    return _EXACT.divmod(
        value if divisor > 0 else negate(value), multiply(step, magnitude(divisor))
    )


def round_down(value: Decimal, step: Decimal, *, divisor: Decimal = ONE) -> Decimal:
    """Return the greatest multiple of the step that is not above value / divisor."""
    steps, rest = _whole_steps(value, step, divisor)
    return multiply(subtract(steps, ONE) if rest < 0 else steps, step)


def round_up(value: Decimal, step: Decimal, *, divisor: Decimal = ONE) -> Decimal:
    """Return the least multiple of the step that is not below value / divisor."""
    return negate(round_down(negate(value), step, divisor=divisor))


def round_half_up(value: Decimal, step: Decimal, *, divisor: Decimal = ONE) -> Decimal:
    """Return the multiple of the step nearest to value / divisor. A half goes away from zero."""
    steps, rest = _whole_steps(value, step, divisor)
    if multiply(magnitude(rest), 2) >= multiply(step, magnitude(divisor)):
        steps = add(steps, ONE.copy_sign(rest))
    return multiply(steps, step)
