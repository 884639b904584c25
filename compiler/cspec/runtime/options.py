"""Options in goods: strikes, exercise and margins."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import ClassVar

from .arguments import Number, choice, not_negative, number, positive, shown
from .assays import Assay, Readings
from .assignment import Holder, assign_pro_rata
from .breaches import Breach
from .contract import Contract, Futures
from .contract_base import unspecified
from .days import earlier_of, later_of
from .directives import Directive
from .errors import InvalidInput
from .exact import (
    ONE,
    ZERO,
    add,
    magnitude,
    multiply,
    remainder,
    round_half_up,
    subtract,
    tidy,
)
from .schedule import Launch, Period, Schedule
from .series import Series, nearest_in_life
from .symbols import OptionSymbol
from .verdicts import Verdict

_RIGHTS = ("CE", "PE")


class Options(Contract):
    """The options of one month. A right is `"CE"` (call) or `"PE"` (put)."""

    kind = "options"
    futures: Futures
    """The underlying contract on the same date."""

    option_type: str = unspecified("option_type")
    strike_interval: Decimal = unspecified("strike_interval")

    _FUTURES_VERSION: ClassVar[type[Futures]]
    _RULES_OF_THE_FUTURES = ("_check_lot", "_price_lot")
    _OUTBOUND_AS_FUTURES: ClassVar[bool] = False
    _SYMBOL_ENDING: str = unspecified("symbol")
    _STRIKES_BELOW_AND_ABOVE: tuple[int, int] = unspecified("strikes")
    _CLOSE_STRIKES_EACH_SIDE: ClassVar[int | None] = None
    _ITM_EXERCISED: str = unspecified("exercise.itm")
    _CTM_EXERCISED: str = unspecified("exercise.ctm")
    _OTM_EXERCISED: str = unspecified("exercise.otm")

    def _found_on(self, day: date | None) -> None:
        super()._found_on(day)
        self.futures._found_on(day)

    def _strike(self, strike: Number) -> Decimal:
        price = positive(strike, "strike")
        if remainder(price, self.strike_interval):
            interval = self.strike_interval
            raise InvalidInput(f"strike {shown(strike)} is not a multiple of {interval}", "strike")
        return price

    def option_symbol(self, right: str, strike: Number) -> str:
        """Return the trading symbol of one option, such as `CHANA20APR21CE4800S`."""
        side, price = choice(right, _RIGHTS, "right"), tidy(self._strike(strike))
        ticker = self.ticker.upper()
        return str(OptionSymbol(ticker, self.expiry_date, side, price, self._SYMBOL_ENDING))

    def strikes(self, underlying_price: Number) -> tuple[Decimal, ...]:
        """Return the strikes above zero that are listed around a price.

        Midway between two strikes, the higher one is the middle of the ladder.
        """
        interval, (below, above) = self.strike_interval, self._STRIKES_BELOW_AND_ABOVE
        middle = round_half_up(positive(underlying_price, "underlying_price"), interval)
        ladder = (add(middle, multiply(interval, step)) for step in range(-below, above + 1))
        return tuple(tidy(strike) for strike in ladder if strike > ZERO)

    def moneyness(self, right: str, strike: Number, settlement_price: Number) -> str:
        """Say whether an option is in, close to or out of the money: `ITM`, `CTM` or `OTM`."""
        is_call, price = choice(right, _RIGHTS, "right") == "CE", self._strike(strike)
        settled = positive(settlement_price, "settlement_price")
        if self._CLOSE_STRIKES_EACH_SIDE is None:
            if "exercise.ctm" in self._CLAUSES:
                raise self._lacks("exercise.close_to_money")
        else:
            # Less than half an interval past the last close strike. Midway between two strikes
            # that is the stated number on each side; anywhere else, the nearest strike as well.
            twice_the_reach = multiply(self.strike_interval, 2 * self._CLOSE_STRIKES_EACH_SIDE + 1)
            if multiply(magnitude(subtract(price, settled)), 2) < twice_the_reach:
                return "CTM"
        return "ITM" if (price < settled if is_call else price > settled) else "OTM"

    def is_exercised(
        self,
        right: str,
        strike: Number,
        settlement_price: Number,
        *,
        instruction: str | None = None,
    ) -> bool:
        """Say whether an option is exercised. An instruction is `"exercise"` or `"decline"`."""
        if instruction is not None:
            instruction = choice(instruction, ("exercise", "decline"), "instruction")
        rule = getattr(self, f"_{self.moneyness(right, strike, settlement_price)}_EXERCISED")
        if rule == "unless declined":
            return instruction != "decline"
        return rule == "on instruction" and instruction == "exercise"

    def delivery_side(self, right: str, position: str) -> str:
        """Say whether a `"long"` or `"short"` position must `"buy"` or `"sell"` on exercise."""
        is_call = choice(right, _RIGHTS, "right") == "CE"
        is_long = choice(position, ("long", "short"), "position") == "long"
        return "buy" if is_call == is_long else "sell"

    def assign(
        self, exercised_lots: Number, shorts: Mapping[Holder, Number], *, seed: int | str
    ) -> dict[Holder, int]:
        """Share exercised lots among the short holders: pro rata, and the rest by a seeded draw."""
        if "exercise.assignment" not in self._CLAUSES:
            raise self._lacks("exercise.assignment")
        return assign_pro_rata(exercised_lots, shorts, seed)

    def premium_margin(self, premium: Number, quantity: Number) -> Decimal:
        """Return the money that is blocked from a buyer."""
        price = not_negative(premium, "premium")
        return tidy(self._money(price, not_negative(quantity, "quantity")))

    def net_option_value(self, positions: Iterable[tuple[Number, Number]]) -> Decimal:
        """Return the money value of `(premium, quantity)` pairs. A short quantity is below zero."""
        if isinstance(positions, str | Mapping) or not isinstance(positions, Iterable):
            raise InvalidInput(
                f"positions must be (premium, quantity) pairs, not {shown(positions)}", "positions"
            )
        value = ZERO
        for position in positions:
            if not isinstance(position, tuple | list) or len(position) != 2:
                raise InvalidInput(
                    f"a position is (premium, quantity), not {shown(position)}", "positions"
                )
            premium, quantity = position
            premium, quantity = not_negative(premium, "premium"), number(quantity, "quantity")
            value = add(value, multiply(premium, quantity))
        return tidy(self._money(value, ONE))

    def check_outbound(self, certificate: Assay, retest: Assay) -> Verdict:
        """Judge a retest against the warehouse certificate."""
        if self._OUTBOUND_AS_FUTURES:
            return self.futures.check_outbound(certificate, retest)
        return super().check_outbound(certificate, retest)

    # Options that state their own quality have their own rules in place of these two.

    def _check_lot(self, readings: Readings) -> list[Breach]:
        return self.futures._check_lot(readings)

    def _price_lot(self, readings: Readings) -> tuple[Decimal, ...]:
        return self.futures._price_lot(readings)


class OptionSeries(Series[Options]):
    """Looks up the options of one ticker.

    There is a class for each pair of the options' terms and the futures' terms that can meet.
    """

    def __init__(
        self,
        versions: Sequence[type[Options]],
        launches: Mapping[str, Launch],
        futures: Series[Futures],
        directives: Sequence[Directive] = (),
    ) -> None:
        self._futures = futures
        super().__init__(versions, launches, directives)

    def _underlying_schedule(self) -> Schedule:
        return self._futures._schedule

    def _make_contract(self, month: str, terms: type[Options]) -> Options:
        contract = super()._make_contract(month, terms)
        futures_month = contract._periods[0].futures_month
        contract._fix(futures=self._futures._instance(futures_month, terms._FUTURES_VERSION))
        return contract

    def _is_of(self, terms: type[Options], period: Period) -> bool:
        is_of_futures = self._futures._is_of(terms._FUTURES_VERSION, period.of_futures)
        return is_of_futures and super()._is_of(terms, period)

    def _possible(self, month: str, period: Period) -> list[type[Options]]:
        underlying = self._futures._possible(period.futures_month, period.of_futures)
        return [
            each for each in super()._possible(month, period) if each._FUTURES_VERSION in underlying
        ]

    def _varies(self) -> bool:
        return super()._varies() or self._futures._varies()

    def _on_day(self, month: str, period: Period, day: date | None) -> list[type[Options]]:
        classes = super()._on_day(month, period, day)
        if not self._futures._varies():
            return classes
        day = nearest_in_life(self._dated(month, period), day)
        day = earlier_of(later_of(day, period.start), period.until)
        underlying = self._futures._on_day(period.futures_month, period.of_futures, day)
        return [each for each in classes if each._FUTURES_VERSION in underlying]
