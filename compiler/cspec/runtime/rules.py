"""The rules that a generated class may have, and what happens where it has none."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from .breaches import Breach
from .errors import InvalidInput, NotSpecified


class Rules:
    """The signature of each rule. A generated class overrides those that its terms state."""

    _RULES_OF_THE_FUTURES: tuple[str, ...] = ()
    """For options, the rules that are taken from the futures unless the options state them."""

    def _lacks(self, clause: str) -> NotSpecified:
        return NotSpecified(f"{self} does not state {clause}")

    def _needed(self, value: Decimal | None, name: str) -> Decimal:
        if value is None:
            raise InvalidInput(f"this limit of {self} depends on {name}, which was left out", name)
        return value

    # Orders

    def _check_size(self, price: Decimal, quantity: Decimal) -> list[Breach]:
        raise NotImplementedError

    def _check_band(self, price: Decimal, lower: Decimal, upper: Decimal) -> list[Breach]:
        raise NotImplementedError

    def _check_purpose(self, reduces: bool) -> list[Breach]:
        return []

    def _limit_prices(
        self, base_price: Decimal, width: Decimal, is_price: bool
    ) -> tuple[Decimal, ...]:
        raise self._lacks("price_limit.bands")

    # Dates

    def _date_opening(self) -> date:
        raise self._lacks("dates.opening")

    def _date_expiry(self) -> date:
        raise self._lacks("dates.expiry")

    def _date_near_month_start(self) -> date:
        raise self._lacks("dates.near_month_start")

    def _date_tender_start(self) -> date:
        raise self._lacks("dates.tender_start")

    def _date_tender_end(self) -> date:
        return self._date_expiry()

    def _date_pay_in(self, tender_date: date) -> date:
        raise self._lacks("dates.pay_in")

    # Positions

    def _overall_limit(self, participant: str, open_interest: Decimal | None) -> Decimal:
        raise self._lacks(f"position_limits.{participant}")

    def _near_month_limit(
        self,
        participant: str,
        open_interest: Decimal | None,
        near_month_open_interest: Decimal | None,
    ) -> Decimal:
        raise self._lacks(f"position_limits.near_month.{participant}")

    def _check_position(
        self,
        participant: str,
        open_interest: Decimal | None,
        near_month_open_interest: Decimal | None,
        position: Decimal,
        near_month_position: Decimal | None,
        hedge_limit: Decimal,
        on: date,
    ) -> list[Breach]:
        raise self._lacks(f"position_limits.{participant}")

    # Money

    def _money(self, price: Decimal, quantity: Decimal) -> Decimal:
        raise self._lacks("quoted_in and trading_unit")

    def _initial_margin(self, price: Decimal, quantity: Decimal) -> Decimal:
        raise self._lacks("min_initial_margin")

    def _margin(
        self, on: date, price: Decimal, quantity: Decimal, side: str, /
    ) -> tuple[Decimal, ...]:
        """Return the total, and then the figure and the amount of each entry."""
        raise self._lacks("margins, or min_initial_margin with quoted_in and trading_unit")

    # Lots

    def _check_lot(self, readings: Sequence[Decimal]) -> list[Breach]:
        raise self._lacks("quality")

    def _price_lot(self, readings: Sequence[Decimal]) -> tuple[Decimal, ...]:
        """Return the adjustment, the deduction and the differential, then each key's parts."""
        raise self._lacks("quality")

    def _check_own_limits(self, readings: Sequence[Decimal]) -> list[Breach]:
        raise self._lacks("outbound_tolerance")

    def _check_changes(
        self, certificate: Sequence[Decimal], retest: Sequence[Decimal]
    ) -> list[Breach]:
        raise self._lacks("outbound_tolerance")

    # Delivery and settlement

    def _net_weight(self, weight: Decimal, weight_deduction: Decimal) -> Decimal:
        raise self._lacks("centres")

    def _check_weight(self, net_weight: Decimal, lots: Decimal) -> list[Breach]:
        return []

    def _value_delivery(
        self,
        price: Decimal,
        net_weight: Decimal,
        price_adjustment: Decimal,
        differential: Decimal,
        location_premium: Decimal,
        variety_premium: Decimal,
    ) -> tuple[Decimal, ...]:
        raise self._lacks("quoted_in and trading_unit")

    def _settle(self, spots: Sequence[Decimal | None]) -> tuple[Decimal, ...]:
        raise self._lacks("final_settlement.price")
