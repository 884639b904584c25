"""The question about a delivery: is it accepted, and what is payable for it?"""

from collections.abc import Sized
from typing import TYPE_CHECKING, cast

from ..arguments import Number, choice, mapping
from ..assays import Assay
from ..declaration import (
    ABOVE_ZERO,
    FROM_ONE,
    Answer,
    Given,
    Ground,
    Input,
    Output,
    Question,
    ValueKind,
)
from ..delivery import Delivery, Premium, Valuation
from ..errors import InvalidInput
from ..exact import ZERO
from . import assess
from .assess import VARIETY, LotRules, PointColumns

if TYPE_CHECKING:
    from ..columns.inputs import Inputs, Outcome

PRICE = Input("price", ValueKind.PRICE, "The settlement price.", is_needed=True, bounds=ABOVE_ZERO)
WEIGHT = Input(
    "weight", ValueKind.QUANTITY, "The weight delivered.", is_needed=True, bounds=ABOVE_ZERO
)
CENTRE = assess.CENTRE._replace(is_needed=True)
LOTS = Input("lots", ValueKind.NUMBER, "The lots that the delivery settles.", bounds=FROM_ONE)
# A contract that states no quality takes an empty assay.
ASSAY = assess.ASSAY._replace(is_needed=False)


class DeliveryRules(LotRules):
    """The method of a contract that values a delivery."""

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
        """Return the amount payable for `weight` of goods, delivered against `lots` at `price`."""
        price, weight, count = PRICE.read(price), WEIGHT.read(weight), LOTS.read(lots)
        place = choice(centre, self.centres, CENTRE.name)
        if variety is None and not self._VARIETIES_ARE_AT_PAR:
            raise InvalidInput(f"variety is needed: {self} prices each variety apart", VARIETY.name)
        assay = cast(Assay, mapping(assay))
        if "quality" in self._CLAUSES or (isinstance(assay, Sized) and len(assay)):
            lot = self.assess(assay, centre=place, variety=variety)
            broken, unchecked = list(lot._broken), lot.unchecked
            try:
                points = self._price_lot(self._ASSAY.readings(assay))
            except InvalidInput:
                if not broken:
                    raise
                # A discount need not have a value for a rejected lot, so its net weight is unknown.
                return Delivery(self, broken, (*unchecked, "quantity_variation"))
        else:
            broken, unchecked = self._check_variety(place, variety), self._unnamed(variety)
            points = (ZERO, ZERO, ZERO)
        adjustment, deduction, differential, *by_key = points
        net_weight = self._net_weight(weight, deduction)
        broken += self._check_weight(net_weight, count)
        if broken:
            return Delivery(self, broken, unchecked)
        location = Premium("location", place, self.location_premium(place))
        premiums, of_variety = [location], ZERO
        if not self._VARIETIES_ARE_AT_PAR:
            name = choice(variety, dict(self._VARIETIES), VARIETY.name)
            of_variety = self.variety_premium(name)
            premiums.append(Premium("variety", name, of_variety))
        unit_price, amount = self._value_delivery(
            price, net_weight, adjustment, differential, location.price, of_variety
        )
        valuation = Valuation(price, weight, premiums, by_key, net_weight, unit_price, amount)
        return Delivery(self, (), unchecked, valuation)


def _ask(contract: DeliveryRules, given: Given) -> Answer:
    delivery = contract.delivery_value(**given)
    return Answer(delivery, (delivery.net_weight, delivery.unit_price, delivery.amount))


def _in_columns(inputs: "Inputs") -> "Outcome":
    rows, outcome, terms = inputs.rows, inputs.outcome(), inputs.rows.terms
    zero, one = rows.number(0), rows.number(1)
    price, weight, lots = inputs.figure(PRICE), inputs.figure(WEIGHT), inputs.figure(LOTS)
    lots = lots.where(rows.is_given(lots), one)
    rows.leave(lots % one != zero)
    centre, variety = inputs.read(CENTRE, choice, terms.centres, ""), inputs.objects(VARIETY)
    if not terms._VARIETIES_ARE_AT_PAR:
        rows.leave(variety.flag(lambda name: name is None))
    points = PointColumns(zero, zero, zero)
    if "quality" in terms._CLAUSES:
        points = assess.judge_assay(inputs, outcome)
    assess.judge_variety(centre, variety, outcome)
    net_weight = rows.output("_net_weight", weight, points.weight_deduction)
    if rows.has("_check_weight"):
        rows.judge("_check_weight", net_weight, lots)
    of_centre, of_variety = rows.look_up("location_premium", centre).figure(), zero
    if not terms._VARIETIES_ARE_AT_PAR:
        of_variety = rows.look_up("variety_premium", variety).figure()
    adjustment, differential = points.price_adjustment, points.price_differential
    unit_price, amount = rows.outputs(
        "_value_delivery", price, net_weight, adjustment, differential, of_centre, of_variety
    )
    is_ok = rows.is_ok()
    outcome.show(is_ok, net_weight=net_weight, unit_price=unit_price)
    outcome.show_as_rounded(is_ok, amount=amount)
    return outcome


QUESTION = Question(
    "deliveries",
    "Judge a delivery, and give the amount that is payable.",
    inputs=(PRICE, WEIGHT, CENTRE, VARIETY, LOTS, ASSAY),
    outputs=(
        Output("net_weight", ValueKind.QUANTITY, "The weight after deductions."),
        Output("unit_price", ValueKind.PRICE, "The price after adjustments."),
        Output("amount", ValueKind.MONEY, "What is payable for a delivery."),
    ),
    verdict="delivery",
    grounds=(
        *assess.GROUNDS,
        Ground(WEIGHT.name, "quantity_variation", "quantity_variation"),
        Ground("net_weight", "delivery_unit"),
        Ground("amount", "delivery"),
    ),
    ask=_ask,
    in_columns=_in_columns,
)
