"""The final settlement price."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple, TypeAlias

from .arguments import Number, is_missing, mapping, positive, shown
from .contract_base import ContractBase, unspecified
from .errors import InvalidInput
from .exact import tidy
from .exchange import Exchange

Spots: TypeAlias = Mapping[Any, Number | None]
"""Keyed by date, datetime or ISO text. `Any`, because a mapping's key type must match exactly."""


@dataclass(frozen=True)
class Settlement:
    price: Decimal
    days: tuple[date, ...]
    """The days that were averaged, latest first."""


class SpotDays(NamedTuple):
    """A day is a number of trading days before expiry."""

    polled: tuple[int, ...]
    """In order of preference."""
    required: tuple[int, ...] = ()


def _available_spots(spots: Spots, exchange: Exchange) -> dict[date, Decimal]:
    if not isinstance(by_day := mapping(spots), Mapping):
        raise InvalidInput(f"spots must map dates to prices, not be {shown(spots)}")
    prices: dict[date, Decimal] = {}
    for when, value in by_day.items():
        day = exchange.day(when, "a key of spots")
        if not is_missing(value):
            price = positive(value, f"the spot price of {day}")
            if prices.setdefault(day, price) != price:
                raise InvalidInput(f"spots has two prices for {day}: {prices[day]} and {price}")
    return prices


class SettlementRules(ContractBase):
    _SPOT_DAYS: SpotDays = unspecified("final_settlement.price")

    def final_settlement_price(self, spots: Spots) -> Settlement:
        """From spot prices by date. A missing date, None or NaN is unavailable."""
        polled, required = self._SPOT_DAYS
        prices = _available_spots(spots, self._EXCHANGE)
        self._require_in_force(self.expiry_date)
        dates = {n: self._EXCHANGE.trading_days.add(self.expiry_date, -n) for n in polled}
        available = [day for day in dates.values() if day in prices]
        needed = required if available else required or polled
        if missing := ", ".join(str(dates[n]) for n in needed if dates[n] not in prices):
            raise self._lacks(f"a settlement price for when there is no spot price on {missing}")
        price, count = self._settle([prices.get(day) for day in dates.values()])
        return Settlement(tidy(price), tuple(sorted(available[: int(count)], reverse=True)))
