"""The verdict on a delivery, with its working line by line."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from . import citations
from .breaches import Breach
from .citations import Source
from .exact import ZERO, negate, percent_of, subtract, tidy, total
from .goods import GoodsRules
from .verdicts import Verdict

_LOT_AS_TRADED = "a lot is delivered as it is traded, since no delivery unit is stated"


@dataclass(frozen=True)
class DeliveryLine:
    """One step of the working. The amounts of a delivery's lines add up to its amount."""

    kind: str
    """`goods`, `weight_deduction`, `price_adjustment`, `price_differential`, `location_premium`,
    `variety_premium` or `rounding`."""
    name: str
    """The assay key, the centre or the variety."""
    figure: Decimal
    """The weight, the points, the premium or the rounding."""
    amount: Decimal
    description: str
    source: Source

    def __str__(self) -> str:
        return f"{self.description} = {self.amount}"


class Premium(NamedTuple):
    """What a centre or a variety adds to the price."""

    kind: str
    """`location` or `variety`."""
    name: str
    price: Decimal


class Valuation(NamedTuple):
    """The figures of an accepted delivery, from which its working is written."""

    price: Decimal
    weight: Decimal
    premiums: Sequence[Premium]
    points_by_key: Sequence[Decimal]
    """Each key's part in the price adjustment, then in the deduction, then in the differential."""
    net_weight: Decimal
    unit_price: Decimal
    amount: Decimal


class Delivery(Verdict):
    """The verdict on a delivery. If it is refused, it has no figures and no lines."""

    __slots__ = ("_goods", "_valuation")
    _FIGURES = ("net_weight", "unit_price", "amount")

    def __init__(
        self,
        contract: GoodsRules,
        broken: Sequence[Breach],
        unchecked: Sequence[str],
        valuation: Valuation | None = None,
    ) -> None:
        super().__init__(contract, broken, unchecked)
        self._goods = contract
        self._valuation = valuation

    @property
    def net_weight(self) -> Decimal | None:
        return None if self._valuation is None else tidy(self._valuation.net_weight)

    @property
    def unit_price(self) -> Decimal | None:
        return None if self._valuation is None else tidy(self._valuation.unit_price)

    @property
    def amount(self) -> Decimal | None:
        return None if self._valuation is None else self._valuation.amount

    @property
    def lines(self) -> tuple[DeliveryLine, ...]:
        """The working, from the goods as weighed to the rounding."""
        return () if self._valuation is None else tuple(_working(self._goods, self._valuation))

    @property
    def assumptions(self) -> tuple[str, ...]:
        """Our readings of the clauses that the answer rests on."""
        premiums = () if self._valuation is None else self._valuation.premiums
        return tuple(dict.fromkeys(_assumptions(self._goods, premiums)))


def _points_by_key(contract: GoodsRules, points: Sequence[Decimal]) -> list[dict[str, Decimal]]:
    """Sort the points into adjustments, deductions and differentials, each by assay key."""
    if not points:
        return [{}, {}, {}]
    assay, figures = contract._ASSAY, iter(points)
    # A rule gives ZERO itself, and not just an equal figure, only where no rate applies.
    return [
        {key: figure for key in keys if (figure := next(figures)) is not ZERO}
        for keys in (assay.priced, assay.weighed, assay.priced_in_money)
    ]


def _premium_clauses(contract: GoodsRules, premium: Premium) -> list[str]:
    """Return the keys of a premium's block, table and entry. The basis centre has none."""
    if premium.kind == "location" and premium.name == contract.basis_centre:
        return []
    block = f"{premium.kind}_premiums"
    table = contract._premiums[block].clause
    return [block, table, f"{table}.{premium.name}"]


def _working(contract: GoodsRules, valuation: Valuation) -> list[DeliveryLine]:
    price, weight, net = tidy(valuation.price), tidy(valuation.weight), tidy(valuation.net_weight)
    clauses, lines = contract._CLAUSES, []
    adjustments, deductions, differentials = _points_by_key(contract, valuation.points_by_key)

    def add_line(
        kind: str, name: str, figure: Decimal, key: str, what: str, size: Decimal, rate: Decimal
    ) -> None:
        words = f"{what}: {tidy(size)} {contract.quantity_unit} at {tidy(rate)}"
        amount, source = tidy(contract._money(rate, size)), contract._source(key)
        description = f"{words} {contract.price_unit}"
        lines.append(DeliveryLine(kind, name, tidy(figure), amount, description, source))

    add_line("goods", "", weight, "quoted_in", "Goods as weighed", weight, price)
    for name, points in deductions.items():
        key, lost = f"quality.{name}", negate(percent_of(points, weight))
        what = f"{clauses[key].heading}, {tidy(points)}% off the weight"
        add_line("weight_deduction", name, points, key, what, lost, price)
    for name, points in adjustments.items():
        key, side = f"quality.{name}", "on" if points > 0 else "off"
        what = f"{clauses[key].heading}, {tidy(points.copy_abs())}% {side} the price"
        add_line("price_adjustment", name, points, key, what, net, percent_of(points, price))
    for name, rate in differentials.items():
        key = f"quality.{name}"
        add_line("price_differential", name, rate, key, clauses[key].heading, net, rate)
    for premium in valuation.premiums:
        kind, name, rate = premium
        key = [f"centres.{name}", *_premium_clauses(contract, premium)][-1]
        add_line(f"{kind}_premium", name, rate, key, f"{kind.title()} premium of {name}", net, rate)
    if rest := tidy(subtract(valuation.amount, total(each.amount for each in lines))):
        source = contract._source("delivery")
        lines.append(DeliveryLine("rounding", "", rest, rest, "Rounding", source))
    return lines


def _assumptions(contract: GoodsRules, premiums: Sequence[Premium]) -> Iterator[str]:
    clauses = contract._CLAUSES
    yield contract._DELIVERY_FORMULA
    if "quantity_variation" in clauses and "delivery_unit" not in clauses:
        yield _LOT_AS_TRADED
    for block in ("delivery", "delivery_unit", "quality", "quantity_variation", "varieties"):
        if found := citations.explain(contract.version, block, clauses):
            yield from found.assumptions
    for premium in premiums:
        for key in _premium_clauses(contract, premium):
            if key in clauses:
                yield from clauses[key].assumptions
