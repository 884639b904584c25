"""The question about an expiry: what final settlement price do the spot prices give?"""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any, TypeAlias

from ..arguments import Number, Subject, is_missing, mapping, positive, shown
from ..contract_base import ContractBase, unspecified
from ..declaration import (
    ABOVE_ZERO,
    Answer,
    Given,
    GroupAnswer,
    Grouping,
    Input,
    LookUp,
    Output,
    Question,
    ValueKind,
)
from ..errors import InvalidInput
from ..exact import ONE, tidy
from ..settlement import Settlement, SpotDay, SpotDays, spot_day_text
from ..unsure import sure

Spots: TypeAlias = Mapping[Any, Number | None]
"""Prices by date, datetime or ISO text. `Any`, because a mapping's key type must match exactly."""

DATE = Input("date", ValueKind.DATE, "The day of a spot price.", is_needed=True)
SPOT = Input(
    "spot",
    ValueKind.PRICE,
    "The spot price, or nothing if there was no poll.",
    is_needed=True,
    bounds=ABOVE_ZERO,
    may_be_empty=True,
)
SPOTS = Input("spots", ValueKind.SPOTS, "Spot prices.", is_needed=True)

_PRICE = Output("price", ValueKind.PRICE, "The final settlement price.", in_examples=False)
_DAYS = Output("days", ValueKind.DATES, "The days that were averaged.", in_examples=False)


class SettlementRules(ContractBase):
    """The method of a contract that gives its final settlement price."""

    _SPOT_DAYS: SpotDays = unspecified("final_settlement.price")

    def final_settlement_price(self, spots: Spots) -> Settlement:
        """Settle from spot prices by date. A missing date, None or NaN was not polled."""
        polled, required = self._SPOT_DAYS
        prices = self._available_spots(spots)
        self._require_in_force(self.expiry_date)
        dates = self._polled_dates()
        available = [day for day in dates.values() if day in prices]
        needed = required if available else required or polled
        if missing := ", ".join(str(dates[day]) for day in needed if dates[day] not in prices):
            raise self._lacks(f"a settlement price for when there is no spot price on {missing}")
        price, count = self._settle([prices.get(day) for day in dates.values()])
        return Settlement(tidy(price), tuple(sorted(available[: int(count)], reverse=True)))

    def _polled_dates(self) -> dict[SpotDay, date]:
        days, expiry = self._EXCHANGE.trading_days, self.expiry_date
        return {
            day: sure(self._date(day.lower())) if isinstance(day, str) else days.add(expiry, -day)
            for day in self._SPOT_DAYS.polled
        }

    def _available_spots(self, spots: Spots) -> dict[date, Decimal]:
        if not isinstance(by_day := mapping(spots), Mapping):
            raise InvalidInput(f"spots must map dates to prices, not be {shown(spots)}", SPOTS.name)
        prices: dict[date, Decimal] = {}
        for when, value in by_day.items():
            day = self._EXCHANGE.day(when, Subject("a key of spots", SPOTS.name))
            if not is_missing(value):
                price = positive(value, Subject(f"the spot price of {day}", SPOTS.name))
                if prices.setdefault(day, price) != price:
                    cause = f"spots has two prices for {day}: {prices[day]} and {price}"
                    raise InvalidInput(cause, SPOTS.name)
        return prices


class _SpotPrices:
    """The rows of a table that hold the spot prices of one contract."""

    def __init__(self, contract: SettlementRules, given: Given) -> None:
        self._contract = contract
        self._prices: dict[date, Decimal | None] = {}

    def add(self, contract: SettlementRules, given: Given) -> None:
        day, price = contract._EXCHANGE.day(given["date"], DATE.name), given["spot"]
        if price is not None and price <= 0:
            raise InvalidInput(f"a spot price must be above zero, not {price}")
        if self._prices.setdefault(day, price) != price:
            raise InvalidInput(f"an earlier row has another price for {day}")

    @cached_property
    def _settled(self) -> Settlement:
        return self._contract.final_settlement_price(self._prices)

    @cached_property
    def _gaps(self) -> dict[date, str]:
        """The days that have no row, and would count if they had one, with their names."""
        settle, prices = self._contract.final_settlement_price, self._prices
        return {
            day: spot_day_text(name)
            for name, day in self._contract._polled_dates().items()
            if day not in prices and day in settle(prices | {day: ONE}).days
        }

    def could_be_changed_by(self, months: Sequence[str], given: Given) -> bool:
        if not (self._settled and self._gaps) or (months and self._contract.month not in months):
            return False
        return "date" not in given or self._contract._EXCHANGE.day(given["date"], "") in self._gaps

    def answers(self) -> list[GroupAnswer]:
        answer = Answer(None, (self._settled.price, self._settled.days))
        return [GroupAnswer(self._contract, answer, [self._gap_warning()] if self._gaps else [])]

    def _gap_warning(self) -> str:
        contract = self._contract
        *others, last = (f"{name} ({day})" for day, name in self._gaps.items())
        text = f"{', '.join(others)} and {last} have no row" if others else f"{last} has no row"
        if unused := len(self._prices.keys() - contract._polled_dates().values()):
            text += ", and 1 row was unused" if unused == 1 else f", and {unused} rows were unused"
        subject = f"{contract.ticker} {contract.month}"
        return f"{subject}: {text}; a day with no row counts as not polled"


QUESTION = Question(
    "settlement",
    "Give each contract's final settlement price, from a row for each spot price.",
    inputs=(DATE, SPOT),
    outputs=(_PRICE, _DAYS),
    grouping=Grouping(
        noun="contract",
        key=lambda contract, given: contract,
        start=_SpotPrices,
        used_up=(DATE, SPOT),
        bad_row_cause="it names no contract, and may hold a spot price of this one",
    ),
    look_ups=(
        LookUp(
            _PRICE._replace(name="settlement_price"),
            (SPOTS,),
            lambda contract, given: contract.final_settlement_price(**given).price,
        ),
        LookUp(
            _DAYS._replace(name="settlement_days"),
            (SPOTS,),
            lambda contract, given: contract.final_settlement_price(**given).days,
        ),
    ),
)
