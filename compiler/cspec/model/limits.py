"""A view of a position limit that is a figure, a share, or a choice of two of those.

Every position limit is an expression. Those in these plain forms can also be compared with each
other, and have a shape of their own in `terms.json`. The reader of limits marks them, because the
expression alone does not tell: `(1/4) of open_interest` is published as a general expression.
"""

from fractions import Fraction
from typing import NamedTuple

from cspec.model.expressions import Expression, Extreme, LiteralExpression, Name, PartOf
from cspec.model.figures import Quantity


class PlainLimit(NamedTuple):
    """The parts of a plain limit. It has one or two in all, and the fixed figure comes first."""

    fixed: Quantity | None
    shares: list[tuple[Fraction, str]]
    """Each share as a fraction and the name of its whole: 3/20 and `open_interest`."""
    takes_higher: bool


def plain_limit(value: object) -> PlainLimit | None:
    """Return the parts of a clause's value if it is a plain position limit, and otherwise None."""
    if not (isinstance(value, Expression) and value.is_plain_limit):
        return None
    fixed, shares = None, []
    for side in (value.left, value.right) if isinstance(value, Extreme) else (value,):
        match side:
            case LiteralExpression(Quantity() as figure):
                fixed = figure
            case PartOf(LiteralExpression(Fraction() as fraction), Name(whole)):
                shares.append((fraction, whole))
    return PlainLimit(fixed, shares, value.takes_higher if isinstance(value, Extreme) else True)
