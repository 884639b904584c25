"""Defines the values of the clauses that hold more than one figure."""

from datetime import date
from fractions import Fraction
from typing import NamedTuple

from cspec.diagnostics.source import Span
from cspec.model.expressions import Expression
from cspec.model.figures import Price, Quantity, Quotation
from cspec.runtime.settlement import SpotDay
from cspec.vocabulary.units import Unit

ALL_CENTRES = "all centres"


class Session(NamedTuple):
    """A session is one stretch of trading hours on one day of the week."""

    weekday: int
    opens: int
    """Both times are in minutes after midnight. Below zero, the session opens the day before."""
    closes: int
    follows_trading_day: bool = False
    """Whether "the day before" is the previous trading day, as Friday is for Monday."""


class Adjustment(NamedTuple):
    """An adjustment is a premium or a discount that grows with the distance from the basis."""

    kind: str
    """`premium`, `discount` or `weight discount`."""
    side: str
    """`above` or `below` the basis."""
    rate: Fraction
    """Points of price or weight for each unit of distance."""
    step: Fraction | None = None
    rounds_up: bool = False
    """Whether a part of a step counts as a whole one, or as nothing."""


class Pricing(NamedTuple):
    """A pricing is a premium or a discount that an expression works out from a lot's readings."""

    is_discount: bool
    expression: Expression
    """It gives a percent or a price."""


class Slab(NamedTuple):
    """A slab is a fixed adjustment for a range of readings. A missing bound is open."""

    low: Fraction | None
    includes_low: bool
    high: Fraction | None
    includes_high: bool
    points: Fraction
    """The points of the price: a premium above zero, and a discount below."""
    differential: Price | None = None
    """A price that stands in place of the points, and is signed as they are."""
    pricing: Pricing | None = None
    """An expression that stands in place of the points."""


class Parameter(NamedTuple):
    """A parameter is a measured or computed quality of the goods. Its figures are in its unit."""

    unit: Unit
    basis: Fraction | None = None
    minimum: Fraction | None = None
    maximum: Fraction | None = None
    part_of: str | None = None
    adjustments: tuple[Adjustment, ...] = ()
    slabs: tuple[Slab, ...] = ()
    pricings: tuple[Pricing, ...] = ()
    """The premiums and discounts that hold for any reading. They add to the others."""
    equals: Expression | None = None
    """How the parameter is computed from readings, if no assay gives it."""

    @property
    def all_pricings(self) -> list[Pricing]:
        return [*(slab.pricing for slab in self.slabs if slab.pricing), *self.pricings]

    @property
    def expressions(self) -> list[Expression]:
        return [*filter(None, [self.equals]), *(each.expression for each in self.all_pricings)]


class Centre(NamedTuple):
    """A centre is a place of delivery, with the distance around it that also counts."""

    is_basis: bool
    radius: Quantity | None


class Band(NamedTuple):
    """A band is one step of the daily price limit, with the wait before it takes effect."""

    width: Fraction | Price
    """The width is in points of the base price, or is itself a price."""
    wait_seconds: int

    @property
    def measure(self) -> tuple[object, Fraction]:
        """Return the band's kind of width, and a size that compares with others of that kind."""
        if isinstance(self.width, Fraction) or self.width.quotation is None:
            return "%", self.width if isinstance(self.width, Fraction) else Fraction(0)
        money, unit = self.width.quotation.currency, self.width.quotation.per.unit
        reference = Quotation(money, Quantity(1 / unit.size, unit))
        size = self.width.quoted_in(reference) if money else self.width.amount * unit.size
        return (money, unit.dimension), size


class Average(NamedTuple):
    """An average says which days' spot prices make the final settlement price."""

    days: tuple[SpotDay, ...]
    """The days are in order of preference."""
    first_available: int | None
    """How many of the available days to take, or None if every day is needed."""


class Covered(NamedTuple):
    """Names products that a directive covers. None stands for any ticker, or for either kind."""

    ticker: str | None
    kind: str | None
    span: Span


class Lifted(NamedTuple):
    """Names an earlier directive that a directive lifts."""

    circular: str
    name: str
    span: Span


class Reference(NamedTuple):
    """A reference is a note's pointer to another document."""

    document: str
    dated: date | None
