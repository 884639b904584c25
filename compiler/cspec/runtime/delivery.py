"""The value of a delivery, with the working."""

from collections.abc import Iterator, Mapping, Sequence, Sized
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple, cast

from . import citations
from .arguments import Number, choice, mapping, positive, whole
from .assays import Assay
from .breaches import Breach
from .citations import Source
from .errors import InvalidInput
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


class _Figures(NamedTuple):
    price: Decimal
    weight: Decimal
    premiums: Mapping[str, tuple[str, Decimal]]
    """The centre's name and its premium, and the variety's if it is priced."""
    points: Sequence[Decimal]
    net_weight: Decimal
    unit_price: Decimal
    amount: Decimal


class Delivery(Verdict):
    """The verdict on a delivery. If it is refused, it has no figures and no lines."""

    __slots__ = ("_figures", "_rules")
    _FIGURES = ("net_weight", "unit_price", "amount")

    def __init__(
        self,
        contract: "DeliveryRules",
        broken: Sequence[Breach],
        unchecked: Sequence[str],
        figures: _Figures | None = None,
    ) -> None:
        super().__init__(contract, broken, unchecked)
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
        if variety is None and not self._VARIETIES_ARE_AT_PAR:
            raise InvalidInput(f"variety is needed: {self} prices each variety apart")
        assay = cast(Assay, mapping(assay))
        if "quality" in self._CLAUSES or (isinstance(assay, Sized) and len(assay)):
            lot = self.assess(assay, centre=place, variety=variety)
            broken, unchecked = list(lot._broken), lot.unchecked
            points = self._price_lot(self._ASSAY.readings(assay))
        else:
            broken, points = self._check_variety(place, variety), (ZERO, ZERO, ZERO)
            unchecked = self._unnamed(variety)
        net_weight = self._net_weight(weight, points[1])
        broken += self._check_weight(net_weight, Decimal(count))
        if broken:
            return Delivery(self, broken, unchecked)
        premiums = {"location": (place, self.location_premium(place))}
        if not self._VARIETIES_ARE_AT_PAR:
            name = choice(variety, dict(self._VARIETIES), "variety")
            premiums["variety"] = name, self.variety_premium(name)
        added = points[2], premiums["location"][1], premiums.get("variety", ("", ZERO))[1]
        unit_price, amount = self._value_delivery(price, net_weight, points[0], *added)
        figures = _Figures(price, weight, premiums, points[3:], net_weight, unit_price, amount)
        return Delivery(self, (), unchecked, figures)

    def _points_by_key(self, points: Sequence[Decimal]) -> list[dict[str, Decimal]]:
        """In the order of the totals. Only a key that no rate applies to gives ZERO itself."""
        if not points:
            return [{}, {}, {}]
        assay, figures = self._ASSAY, iter(points)
        groups = assay.priced, assay.weighed, assay.priced_in_money
        return [{k: p for k in keys if (p := next(figures)) is not ZERO} for keys in groups]

    def _premium_clauses(self, kind: str, name: str) -> list[str]:
        """From the block to the entry. None for the basis centre."""
        if kind == "location" and name == self.basis_centre:
            return []
        table = self._premiums[f"{kind}_premiums"].clause
        return [f"{kind}_premiums", table, f"{table}.{name}"]

    def _working(self, figures: _Figures) -> Iterator[DeliveryLine]:
        price, weight, net = tidy(figures.price), tidy(figures.weight), tidy(figures.net_weight)
        unit, lines = self.quantity_unit, []
        adjustments, deductions, differentials = self._points_by_key(figures.points)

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
        for name, rate in differentials.items():
            key = f"quality.{name}"
            line("price_differential", name, rate, key, self._CLAUSES[key].heading, net, rate)
        for kind, (name, rate) in figures.premiums.items():
            key = [f"centres.{name}", *self._premium_clauses(kind, name)][-1]
            line(f"{kind}_premium", name, rate, key, f"{kind.title()} premium of {name}", net, rate)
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
        for kind, (name, _) in figures.premiums.items() if figures else ():
            for key in self._premium_clauses(kind, name):
                yield from self._CLAUSES[key].assumptions if key in self._CLAUSES else ()
