"""The question about an order: are its price, its size and its time allowed?"""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, time
from decimal import Decimal
from functools import cached_property, partial
from typing import TYPE_CHECKING, ClassVar, NamedTuple

from .. import breaches
from ..arguments import Number, Subject, When, flag, shown
from ..bands import Band, Hit, PriceBand, band_at
from ..breaches import Breach
from ..contract_base import ContractBase, unspecified
from ..days import add_days
from ..declaration import (
    ABOVE_ZERO,
    ANY_SIGN,
    Answer,
    Bounds,
    Given,
    Ground,
    Input,
    LookUp,
    Output,
    Question,
    ValueKind,
)
from ..errors import InvalidInput
from ..exact import tidy
from ..verdicts import Verdict

if TYPE_CHECKING:
    from ..columns.inputs import Inputs, Outcome


def check_price(contract: "OrderRules", price: Number, name: str = "price") -> Decimal:
    """Refuse a price of zero or less, unless the contract allows one."""
    return contract._price(price, name)


PRICE = Input(
    "price", ValueKind.PRICE, "The price of the order.", is_needed=True, check=check_price
)
QUANTITY = Input(
    "quantity", ValueKind.QUANTITY, "The size of the order.", is_needed=True, bounds=ABOVE_ZERO
)
AT = Input("at", ValueKind.MOMENT, "The time of the order.")
BASE_PRICE = Input(
    "base_price",
    ValueKind.PRICE,
    "The price that the day's band is around.",
    check=partial(check_price, name="base_price"),
)
HITS = Input("hits", ValueKind.MOMENTS, "The times at which each band was reached.")
AFTER_LIMIT_CLOSE = Input(
    "after_limit_close", ValueKind.FLAG, "Whether a contract closed at its limit the day before."
)
REDUCES = Input("reduces", ValueKind.FLAG, "Whether the order reduces a position.")

_LOWER = Output("lower", ValueKind.PRICE, "The lowest price allowed.", True, in_examples=False)
_UPPER = Output("upper", ValueKind.PRICE, "The highest price allowed.", True, in_examples=False)
_A_HIT = Subject("a hit", HITS.name)

_CLAUSES_OF_RULES = {
    "tick": "tick",
    "lot": "trading_unit",
    "max_order": "max_order",
    "time": "hours",
    "price_band": "price_limit.bands",
}


class _Timing(NamedTuple):
    """The judgement of an order's time."""

    broken: tuple[Breach, ...]
    is_checked: bool
    """False if there is no time, or if a date alone leaves the hours of an open day unchecked."""
    is_provisional: bool = False


class OrderRules(ContractBase):
    """The methods of a contract that judge orders and give price limits."""

    _BANDS: tuple[Band, ...] = unspecified("price_limit.bands")
    _BANDS_AFTER_LIMIT_CLOSE: tuple[Band, ...] = ()
    _HALTS_DURING_WAIT: ClassVar[bool] = False
    _ALLOWS_NEGATIVE_PRICES: ClassVar[bool] = False

    def check_order(
        self,
        price: Number,
        quantity: Number,
        *,
        at: When | None = None,
        band: PriceBand | None = None,
        reduces: bool = False,
    ) -> Verdict:
        """Judge an order: its time too if `at` is given, and its price limits if `band` is."""
        price, quantity = self._price(price, PRICE.name), QUANTITY.read(quantity)
        broken = self._check_size(price, quantity)
        timing = self._judge_time(at)
        broken += timing.broken
        unchecked = [] if timing.is_checked else ["time"]
        if band is not None:
            if type(band) is not PriceBand:
                cause = f"band must come from price_band(), not be {shown(band)}"
                raise InvalidInput(cause, "band")
            broken += self._check_band(price, band.lower, band.upper)
            if band.halted:
                broken.append(breaches.halted())
        elif "price_limit.bands" in self._CLAUSES:
            unchecked.append("price_band")
        broken += self._check_purpose(flag(reduces, REDUCES.name))
        if timing.is_provisional:
            unchecked.append("holidays")
        return Verdict(self, broken, unchecked, self._unstated_for_orders)

    @cached_property
    def _unstated_for_orders(self) -> tuple[str, ...]:
        return tuple(rule for rule, key in _CLAUSES_OF_RULES.items() if key not in self._CLAUSES)

    def price_band(
        self,
        base_price: Number,
        *,
        at: When | None = None,
        hits: Iterable[When] = (),
        after_limit_close: bool = False,
    ) -> PriceBand:
        """Return the prices that are allowed at a time.

        `hits` holds the times at which the first, second, ... band was reached.
        """
        base, bands = self._price(base_price, BASE_PRICE.name), self._bands(after_limit_close)
        if isinstance(hits, str) or not isinstance(hits, Iterable):
            raise InvalidInput(f"hits must be a list of times, not {shown(hits)}", HITS.name)
        exchange = self._EXCHANGE
        times = [Hit(exchange.moment(hit, _A_HIT), exchange.instant(hit, _A_HIT)) for hit in hits]
        if at is not None:
            day = self.trade_date(at)
            self._require_in_force(day)
        elif times:
            raise InvalidInput("with hits, the band depends on the time: give at", HITS.name)
        if not times:
            return self._prices_of(base, bands[0], halted=False)
        now = exchange.instant(at, AT.name)
        for hit in times:
            if self.trade_date(hit.local) != day:
                cause = f"the hit at {hit.local} is not on the day asked about, {day}"
                raise InvalidInput(cause, HITS.name)
        band, is_waiting = band_at(bands, now, times)
        return self._prices_of(base, band, halted=is_waiting and self._HALTS_DURING_WAIT)

    def closed_at_limit(
        self, base_price: Number, close: Number, *, after_limit_close: bool = False
    ) -> bool:
        """Say whether the close is at the widest band that was open to that day."""
        base, widest = self._price(base_price, BASE_PRICE.name), self._bands(after_limit_close)[-1]
        band = self._prices_of(base, widest, halted=False)
        return not band.lower < self._price(close, "close") < band.upper

    @property
    def _price_bounds(self) -> Bounds:
        return ANY_SIGN if self._ALLOWS_NEGATIVE_PRICES else ABOVE_ZERO

    def _price(self, value: Number, name: str) -> Decimal:
        return self._price_bounds.read(value, name)

    def _bands(self, after_limit_close: bool) -> Sequence[Band]:
        if flag(after_limit_close, AFTER_LIMIT_CLOSE.name) and self._BANDS_AFTER_LIMIT_CLOSE:
            return self._BANDS_AFTER_LIMIT_CLOSE
        return self._BANDS

    def _prices_of(self, base: Decimal, band: Band, *, halted: bool) -> PriceBand:
        lower, upper = self._limit_prices(base, band.width, band.is_price)
        return PriceBand(tidy(lower), tidy(upper), None if band.is_price else band.width, halted)

    def _judge_time(self, at: When | None) -> _Timing:
        if at is None:
            return _Timing((), is_checked=False)
        when = self._EXCHANGE.local(at, AT.name)
        day, broken = self._check_time(when)
        has_hours = self._SESSIONS or self._special_day(day)
        is_checked = isinstance(when, datetime) or bool(broken) or not has_hours
        is_provisional = self._EXCHANGE.has_provisional_lists and self._is_provisional(
            self._stretch_of(when), self._check_time, when
        )
        return _Timing(broken, is_checked, is_provisional)

    def _check_time(self, when: date) -> tuple[date, tuple[Breach, ...]]:
        """Return the trade date of a time, and the breaches of an order at that time."""
        day, broken = self._series.trade_date(self.month, when), []
        self._require_in_force(day)
        if day < (opening := self._earliest_day):
            broken.append(breaches.not_open(day, opening))
        if day > (expiry := self._date("expiry")):
            broken.append(breaches.expired(day, expiry))
        return day, (*broken, *self._check_hours(when, day))

    def _check_hours(self, when: date, day: date) -> Iterator[Breach]:
        days = self._EXCHANGE.trading_days
        if special := self._special_day(day):
            if not self._is_in_hours(when, day):
                breach = breaches.outside_special_hours(when, day, special.text)
                is_own = day in self._SPECIAL_DAYS
                yield breach._replace(clause=f"special_days.{day}") if is_own else breach
        elif days.is_open(day) is False:
            yield breaches.closed_day(day)
        elif not self._is_in_hours(when, day):
            has_hours = any(day.weekday() in each.weekdays for each in self._SESSIONS)
            yield breaches.outside_hours(when if has_hours else day)
        elif days.is_open(day) is None:
            raise days.not_covered(day)


def _band_asked(contract: OrderRules, given: Given) -> PriceBand:
    at = given.get("at")
    return contract.price_band(
        given["base_price"],
        at=at,
        hits=[_hit_with_its_day(contract, hit, at) for hit in given.get("hits", ())],
        after_limit_close=given.get("after_limit_close", False),
    )


def _hit_with_its_day(contract: OrderRules, hit: date | time, at: date | None) -> date:
    """Put a bare time of day on the order's trade date, which may lie across midnight."""
    if isinstance(hit, date):
        return hit
    if not isinstance(at, datetime):
        raise InvalidInput("at needs a date and a time where there are hits", AT.name)
    today = contract._EXCHANGE.day(at, AT.name)
    times = [datetime.combine(add_days(today, days), hit) for days in (0, -1, 1)]
    day = contract.trade_date(at)
    return next((each for each in times if contract.trade_date(each) == day), times[0])


def band_if_any(contract: OrderRules, given: Given) -> PriceBand | None:
    """Return the day's band, if there is a base price and the contract has price limits."""
    if "base_price" in given:
        return _band_asked(contract, given) if "price_limit.bands" in contract._CLAUSES else None
    if given.get("hits") or given.get("after_limit_close"):
        raise InvalidInput("base_price is needed to judge the price band", BASE_PRICE.name)
    return None


def _ask(contract: OrderRules, given: Given) -> Answer:
    band = band_if_any(contract, given)
    verdict = contract.check_order(
        given["price"],
        given["quantity"],
        at=given.get("at"),
        band=band,
        reduces=given.get("reduces", False),
    )
    if band is None:
        return Answer(verdict, (None, None, None, None))
    return Answer(verdict, (band.lower, band.upper, band.percent, band.halted))


def _has_any(hits: object) -> bool:
    return hits is not None and not (isinstance(hits, str | list | tuple) and len(hits) == 0)


def _in_columns(inputs: "Inputs") -> "Outcome":
    rows, outcome, terms = inputs.rows, inputs.outcome(), inputs.rows.terms
    bounds = terms._price_bounds
    price, base = (inputs.figure(each._replace(bounds=bounds)) for each in (PRICE, BASE_PRICE))
    rows.judge("_check_size", price, inputs.figure(QUANTITY))
    timing = rows.look_up("_judge_time", inputs.moment(AT))
    rows.take_breaches(rows.apply(lambda found: found.broken, timing))
    outcome.note_unchecked("time", timing.flag(lambda found: not found.is_checked))
    # Which band is open after a hit depends on the very second.
    rows.leave(inputs.objects(HITS).flag(_has_any))
    has_base, is_widened = rows.is_given(base), inputs.flag(AFTER_LIMIT_CLOSE)
    rows.leave(is_widened.flag() & ~has_base)
    if "price_limit.bands" in terms._CLAUSES:
        band = rows.apply(lambda widened: terms._bands(widened)[0], is_widened)
        width = rows.apply(getattr, band, "width").figure()
        is_price = band.flag(lambda each: each.is_price)
        lower, upper = rows.outputs("_limit_prices", base, width, is_price)
        with rows.where(has_base):
            rows.judge("_check_band", price, lower, upper)
        outcome.note_unchecked("price_band", ~has_base)
        outcome.show(has_base, lower=lower, upper=upper, halted=rows.flag(False))
        outcome.show(has_base & ~is_price, percent=width)
    reduces = inputs.flag(REDUCES).flag()
    if rows.has("_check_purpose"):
        rows.judge("_check_purpose", reduces)
    outcome.note_unchecked("holidays", timing.flag(lambda found: found.is_provisional))
    return outcome


_OF_A_BAND = (BASE_PRICE._replace(is_needed=True), AT, HITS, AFTER_LIMIT_CLOSE)

QUESTION = Question(
    "orders",
    "Judge an order's price, size and time.",
    inputs=(PRICE, QUANTITY, AT, BASE_PRICE, HITS, AFTER_LIMIT_CLOSE, REDUCES),
    outputs=(
        _LOWER,
        _UPPER,
        Output("percent", ValueKind.PERCENT, "The width of the band.", in_examples=False),
        Output("halted", ValueKind.FLAG, "Whether trading is halted.", in_examples=False),
    ),
    verdict="order",
    grounds=(
        Ground(PRICE.name, "tick"),
        Ground(PRICE.name, "price_limit.bands", "price_band"),
        Ground(QUANTITY.name, "trading_unit"),
        Ground(QUANTITY.name, "max_order"),
        Ground(AT.name, "hours", "time"),
        Ground(AT.name, "dates.opening"),
        Ground(AT.name, "dates.expiry"),
        Ground(AFTER_LIMIT_CLOSE.name, "price_limit.after_limit_close"),
        Ground(_LOWER.name, "price_limit.round"),
        Ground(_UPPER.name, "price_limit.round"),
        Ground("halted", "price_limit.during_wait"),
        Ground("", "trading"),
    ),
    ask=_ask,
    in_columns=_in_columns,
    look_ups=(
        LookUp(
            _LOWER._replace(name="lower_limit"),
            _OF_A_BAND,
            lambda contract, given: _band_asked(contract, given).lower,
        ),
        LookUp(
            _UPPER._replace(name="upper_limit"),
            _OF_A_BAND,
            lambda contract, given: _band_asked(contract, given).upper,
        ),
    ),
)
