"""The value of a delivery, with the working."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from . import citations
from .arguments import Number, choice, positive, whole
from .assays import Assay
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
    """`goods`, `weight_deduction`, `price_adjustment`, `location_premium` or `rounding`."""
    name: str
    """The assay key or the centre."""
    figure: Decimal
    """The weight, the points, the premium or the rounding."""
    amount: Decimal
    description: str
    source: Source

    def __str__(self) -> str:
        return f"{self.description} = {self.amount}"


class _Figures(NamedTuple):
    price: Decimal
    weight: Decimal
    centre: str
    premium: Decimal
    points: Sequence[Decimal]
    net_weight: Decimal
    unit_price: Decimal
    amount: Decimal


class Delivery(Verdict):
    """The verdict on a delivery. If it is refused, it has no figures and no lines."""

    __slots__ = ("_figures", "_rules")
    _FIGURES = ("net_weight", "unit_price", "amount")

    def __init__(
        self, contract: "DeliveryRules", broken: Sequence[Breach], figures: _Figures | None
    ) -> None:
        super().__init__(contract, broken)
        self._rules = contract
        self._figures = figures

    @property
    def net_weight(self) -> Decimal | None:
        return None if self._figures is None else tidy(self._figures.net_weight)

    @property
    def unit_price(self) -> Decimal | None:
        return None if self._figures is None else tidy(self._figures.unit_price)

    @property
    def amount(self) -> Decimal | None:
        return None if self._figures is None else self._figures.amount

    @property
    def lines(self) -> tuple[DeliveryLine, ...]:
        return () if self._figures is None else tuple(self._rules._working(self._figures))

    @property
    def assumptions(self) -> tuple[str, ...]:
        """Our readings of the clauses that the answer rests on."""
        return tuple(dict.fromkeys(self._rules._delivery_assumptions(self._figures)))


class DeliveryRules(GoodsRules):
    _DELIVERY_FORMULA: str

    def delivery_value(
        self,
        price: Number,
        weight: Number,
        assay: Assay,
        *,
        centre: str,
        variety: str | None = None,
        lots: Number = 1,
    ) -> Delivery:
        """The amount payable for `weight` of goods, delivered against `lots` at `price`."""
        price, weight = positive(price, "price"), positive(weight, "weight")
        count, place = whole(lots, "lots", least=1), choice(centre, self.centres, "centre")
        if assay or "quality" in self._CLAUSES:
            broken = list(self.assess(assay, centre=place, variety=variety)._broken)
            points = self._price_lot(self._ASSAY.readings(assay))
        else:
            broken, points = self._check_variety(place, variety), (ZERO, ZERO)
        net_weight = self._net_weight(weight, points[1])
        broken += self._check_weight(net_weight, Decimal(count))
        if broken:
            return Delivery(self, broken, None)
        premium = self.location_premium(place)
        unit_price, amount = self._value_delivery(price, net_weight, points[0], premium)
        figures = _Figures(
            price, weight, place, premium, points[2:], net_weight, unit_price, amount
        )
        return Delivery(self, (), figures)

    def _points_by_key(self, points: Sequence[Decimal]) -> list[dict[str, Decimal]]:
        """Of price, then of weight. Only a parameter that no rate applies to gives ZERO itself."""
        groups = (self._ASSAY.priced, self._ASSAY.weighed) if points else ((), ())
        figures = iter(points)
        return [{k: p for k in keys if (p := next(figures)) is not ZERO} for keys in groups]

    def _premium_clause(self, centre: str) -> str:
        if self._premiums is None or centre == self.basis_centre:
            return f"centres.{centre}"
        return f"{self._premiums.clause}.{centre}"

    def _working(self, figures: _Figures) -> Iterator[DeliveryLine]:
        price, weight, net = tidy(figures.price), tidy(figures.weight), tidy(figures.net_weight)
        unit, lines = self.quantity_unit, []
        adjustments, deductions = self._points_by_key(figures.points)

        def line(
            kind: str, name: str, figure: Decimal, key: str, what: str, size: Decimal, rate: Decimal
        ) -> None:
            words = f"{what}: {tidy(size)} {unit} at {tidy(rate)} {self.price_unit}"
            amount = tidy(self._money(rate, size))
            lines.append(DeliveryLine(kind, name, tidy(figure), amount, words, self._source(key)))

        line("goods", "", weight, "quoted_in", "Goods as weighed", weight, price)
        for name, points in deductions.items():
            key, lost = f"quality.{name}", negate(percent_of(points, weight))
            what = f"{self._CLAUSES[key].heading}, {tidy(points)}% off the weight"
            line("weight_deduction", name, points, key, what, lost, price)
        for name, points in adjustments.items():
            key, side = f"quality.{name}", "on" if points > 0 else "off"
            what = f"{self._CLAUSES[key].heading}, {tidy(points.copy_abs())}% {side} the price"
            line("price_adjustment", name, points, key, what, net, percent_of(points, price))
        centre, premium = figures.centre, figures.premium
        what = f"Location premium of {centre}"
        line("location_premium", centre, premium, self._premium_clause(centre), what, net, premium)
        yield from lines
        if rest := tidy(subtract(figures.amount, total(each.amount for each in lines))):
            yield DeliveryLine("rounding", "", rest, rest, "Rounding", self._source("delivery"))

    def _delivery_assumptions(self, figures: _Figures | None) -> Iterator[str]:
        yield self._DELIVERY_FORMULA
        if "quantity_variation" in self._CLAUSES and "delivery_unit" not in self._CLAUSES:
            yield _LOT_AS_TRADED
        for block in ("delivery", "delivery_unit", "quality", "quantity_variation", "varieties"):
            found = citations.explain(self.version, block, self._CLAUSES)
            yield from found.assumptions if found else ()
        if figures is not None and self._premiums and figures.centre != self.basis_centre:
            for key in (
                "location_premiums",
                self._premiums.clause,
                self._premium_clause(figures.centre),
            ):
                yield from self._CLAUSES[key].assumptions if key in self._CLAUSES else ()
