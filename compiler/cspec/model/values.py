"""The values of clauses that are more than one figure."""

from datetime import date
from fractions import Fraction
from typing import NamedTuple

from cspec.diagnostics.source import Span
from cspec.model.figures import Price, Quantity, Quotation
from cspec.vocabulary.units import Unit

ALL_CENTRES = "all centres"


class Session(NamedTuple):
    weekday: int
    opens: int
    """Minutes after midnight, as `closes` is. Below zero, it opens the day before."""
    closes: int


class Adjustment(NamedTuple):
    """A premium or discount that grows with the distance from the basis."""

    kind: str
    """`premium`, `discount` or `weight discount`."""
    side: str
    """`above` or `below` the basis."""
    rate: Fraction
    """Points of price or weight for each unit of distance."""
    step: Fraction | None = None
    rounds_up: bool = False
    """Whether a part of a step counts as a whole one, or as nothing."""


class Slab(NamedTuple):
    """A fixed adjustment for a range of readings. A missing bound is open."""

    low: Fraction | None
    includes_low: bool
    high: Fraction | None
    includes_high: bool
    points: Fraction
    """Of price: a premium above zero, a discount below."""
    differential: Price | None = None
    """In place of points, and signed as they are."""


class Parameter(NamedTuple):
    """A measured quality parameter. Every figure is in its unit."""

    unit: Unit
    basis: Fraction | None = None
    minimum: Fraction | None = None
    maximum: Fraction | None = None
    part_of: str | None = None
    adjustments: tuple[Adjustment, ...] = ()
    slabs: tuple[Slab, ...] = ()


class Centre(NamedTuple):
    is_basis: bool
    radius: Quantity | None


class Band(NamedTuple):
    width: Fraction | Price
    """Points of the base price, or a price."""
    wait_seconds: int

    @property
    def measure(self) -> tuple[object, Fraction]:
        """Its kind, and a size that compares with those of that kind."""
        if isinstance(self.width, Fraction) or self.width.quotation is None:
            return "%", self.width if isinstance(self.width, Fraction) else Fraction(0)
        money, unit = self.width.quotation.currency, self.width.quotation.per.unit
        reference = Quotation(money, Quantity(1 / unit.size, unit))
        size = self.width.quoted_in(reference) if money else self.width.amount * unit.size
        return (money, unit.dimension), size


class Share(NamedTuple):
    """`15% of open_interest`, or `1/4 of overall_limit`."""

    fraction: Fraction
    of: str


class Limit(NamedTuple):
    terms: tuple[Quantity | Share, ...]
    takes_higher: bool = True

    @property
    def fixed(self) -> Quantity | None:
        """The figure among the terms, of which there is at most one."""
        return next((term for term in self.terms if isinstance(term, Quantity)), None)

    @property
    def shares(self) -> tuple[Share, ...]:
        return tuple(term for term in self.terms if isinstance(term, Share))


class Average(NamedTuple):
    days: tuple[int, ...]
    """Trading days before expiry, in order of preference."""
    first_available: int | None
    """None if every day is needed."""


class Covered(NamedTuple):
    """None is any ticker, or either kind."""

    ticker: str | None
    kind: str | None
    span: Span


class Lifted(NamedTuple):
    circular: str
    name: str
    span: Span


class Reference(NamedTuple):
    document: str
    dated: date | None
