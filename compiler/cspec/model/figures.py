"""Defines exact figures. Two are equal when they mean the same: 100 quintal is 10 MT."""

from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from attrs import field, frozen

from cspec.vocabulary.units import PERCENT, Unit


def decimal_places(value: Fraction) -> int | None:
    """Return how many decimal places a fraction needs, or None if its decimals never end."""
    rest, counts = value.denominator, {2: 0, 5: 0}
    for prime in counts:
        while rest % prime == 0:
            rest //= prime
            counts[prime] += 1
    return max(counts.values()) if rest == 1 else None


def decimal_text(value: Fraction) -> str:
    """Write a fraction as a decimal, with no exponent and no trailing zeros.

    One whose decimals never end is written as a fraction: `1/3`.
    """
    places = decimal_places(value) if value.denominator > 1 else None
    if places is None:
        return str(value)
    return format(Decimal(f"{value.numerator * 10**places // value.denominator}e-{places}"), "f")


class _EqualByMeaning:
    """Makes figures compare and hash by `meaning`, which is the same in any unit."""

    __slots__ = ()

    def meaning(self) -> object:
        raise NotImplementedError

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self.meaning() == other.meaning()

    def __hash__(self) -> int:
        return hash(self.meaning())


@frozen(eq=False)
class Quantity(_EqualByMeaning):
    """A quantity is a figure with a unit, which may be `%`."""

    amount: Fraction
    unit: Unit

    def meaning(self) -> object:
        return self.unit.dimension, self.amount * self.unit.size

    @property
    def is_percent(self) -> bool:
        return self.unit is PERCENT

    def is_written_as(self, other: "Quantity") -> bool:
        """Return whether two quantities have the same amount and the same unit."""
        return self.unit is other.unit and self.amount == other.amount

    def in_units_of(self, unit: Unit) -> Fraction:
        """Return the amount in another unit of the same dimension."""
        return self.amount if unit is self.unit else self.amount * self.unit.size / unit.size


class Money(NamedTuple):
    """Money is an amount in a currency, for no particular quantity of goods."""

    amount: Fraction
    currency: str


@frozen
class Quotation:
    """A quotation is the unit of a price: a currency for a quantity, such as Rs for 10 kg."""

    currency: str
    """The currency is empty for an index, whose prices are in the unit of `per`."""
    per: Quantity
    coin: str = field(default="", eq=False)
    """The coin, as written. Cents for a pound are held as dollars for a hundred pounds."""


class Multiplier(NamedTuple):
    """A multiplier gives the money that one lot gains for each `per` of an index."""

    money: Money
    per: Quantity


@frozen(eq=False)
class Price(_EqualByMeaning):
    """A price is an amount in a quotation."""

    amount: Fraction
    quotation: Quotation | None
    """The quotation is None only for `par`, which is zero in any quotation."""

    def meaning(self) -> object:
        if self.quotation is None or not self.amount:
            return 0
        per = self.quotation.per
        if not self.quotation.currency:
            return per.unit.dimension, self.amount * per.unit.size
        return self.quotation.currency, per.unit.dimension, self.amount / per.amount / per.unit.size

    def quoted_in(self, quotation: Quotation) -> Fraction:
        """Return the amount in another quotation of the same currency and dimension."""
        if self.quotation is None or self.quotation.per.is_written_as(quotation.per):
            return self.amount
        per = self.quotation.per
        if not quotation.currency:
            return Quantity(self.amount, per.unit).in_units_of(quotation.per.unit)
        return self.amount * quotation.per.in_units_of(per.unit) / per.amount


def index_price(level: Quantity) -> Price:
    """Return a level of an index as a price."""
    return Price(level.amount, Quotation("", Quantity(Fraction(1), level.unit)))
