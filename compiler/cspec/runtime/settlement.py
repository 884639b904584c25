"""The final settlement price."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any, TypeAlias

from .arguments import Number, positive, shown
from .contract_base import ContractBase
from .days import days_to_average
from .errors import InvalidInput
from .exact import divide, round_half_up, tidy, total
from .exchange import Exchange

Spots: TypeAlias = Mapping[Any, Number | None]
"""Keyed by date, datetime or ISO text. `Any`, because a mapping's key type must match exactly."""


@dataclass(frozen=True)
class Settlement:
    price: Decimal
    days: tuple[date, ...]
    """The days that were averaged, latest first."""


def _available_spots(spots: Spots, exchange: Exchange) -> dict[date, Decimal]:
    if not isinstance(spots, Mapping):
        raise InvalidInput(f"spots must map dates to prices, not be {shown(spots)}")
    prices: dict[date, Decimal] = {}
    for when, value in spots.items():
        day = exchange.day(when, "a key of spots")
        if value is not None:
            price = positive(value, f"the spot price of {day}")
            if prices.setdefault(day, price) != price:
                raise InvalidInput(f"spots has two prices for {day}: {prices[day]} and {price}")
    return prices


class SettlementRules(ContractBase):
    def final_settlement_price(self, spots: Spots) -> Settlement:
        """From spot prices by date. A missing date, or None, is unavailable."""
        raise self._lacks("final_settlement.price")

    def _average_spots(
        self,
        spots: Spots,
        *,
        days_before_expiry: Sequence[int],
        first_available: int,
        required: Sequence[int],
        nearest: Decimal | None,
    ) -> Settlement:
        prices = _available_spots(spots, self._EXCHANGE)
        self._require_in_force(self.expiry_date)
        calendar = self._EXCHANGE.trading_days
        dates = {n: calendar.add(self.expiry_date, -n) for n in days_before_expiry}
        available = [n for n, day in dates.items() if day in prices]
        chosen = days_to_average(days_before_expiry, first_available, available)
        missing = [n for n in required if n not in available] if chosen else required or dates
        if missing:
            days = ", ".join(str(dates[n]) for n in missing)
            raise self._lacks(f"a settlement price for when there is no spot price on {days}")
        amount = total(prices[dates[n]] for n in chosen)
        if nearest is None:
            price = divide(amount, len(chosen))
        else:
            price = round_half_up(amount, nearest, divisor=len(chosen))
        return Settlement(tidy(price), tuple(dates[n] for n in sorted(chosen)))
