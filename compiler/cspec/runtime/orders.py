"""A contract's price limits and order checks."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal, InvalidOperation
from typing import ClassVar, NamedTuple, TypeAlias

from . import breaches
from .arguments import LARGEST, SMALLEST, Number, When, flag, positive, shown
from .bands import Band, PriceBand, band_at
from .breaches import Breach
from .contract_base import ContractBase, unspecified
from .errors import InvalidInput
from .exact import add, percent_of, subtract, tidy
from .schedule import Launch, Period
from .verdicts import Verdict

_Day: TypeAlias = tuple[list[Breach], list[tuple[time, time]]]
"""The rules that a day breaks, and the first and last moment of each of its sessions."""
_MOST_DAYS_REMEMBERED = 2000


class Session(NamedTuple):
    weekdays: Collection[int]
    opens: time
    closes: time | None
    """None is midnight."""


def _just_before(closes: time | None) -> time:
    return (datetime.combine(date.max, closes or time()) - timedelta.resolution).time()


class OrderRules(ContractBase):
    _SESSIONS: Sequence[Session] = ()
    _BANDS: Sequence[Band] = unspecified("price_limit.bands")
    _BANDS_AFTER_LIMIT_CLOSE: Sequence[Band] = ()
    _HALTS_DURING_WAIT: ClassVar[bool] = False

    _days: dict[date, _Day]
    _accepted: Verdict

    def __init__(self, month: str, launch: Launch | None, periods: Sequence[Period]) -> None:
        super().__init__(month, launch, periods)
        self._fix(_days={}, _accepted=Verdict(self, ()))

    def price_band(
        self,
        base_price: Number,
        *,
        at: When | None = None,
        hits: Iterable[When] = (),
        after_limit_close: bool = False,
    ) -> PriceBand:
        """`hits` holds the times at which the first, second, ... band was reached."""
        base, bands = positive(base_price, "base_price"), self._bands(after_limit_close)
        if isinstance(hits, str) or not isinstance(hits, Iterable):
            raise InvalidInput(f"hits must be a list of times, not {shown(hits)}")
        times = [self._EXCHANGE.moment(hit, "a hit") for hit in hits]
        if at is not None:
            self._require_in_force(self._EXCHANGE.day(at, "at"))
        elif times:
            raise InvalidInput("with hits, the band depends on the time: give at")
        if not times:
            return self._limit_prices(base, bands[0], halted=False)
        band, is_waiting = band_at(bands, self._EXCHANGE.moment(at, "at"), times)
        return self._limit_prices(base, band, halted=is_waiting and self._HALTS_DURING_WAIT)

    def closed_at_limit(
        self, base_price: Number, close: Number, *, after_limit_close: bool = False
    ) -> bool:
        """Whether the close is at the widest band that was open to that day."""
        base, widest = positive(base_price, "base_price"), self._bands(after_limit_close)[-1]
        band = self._limit_prices(base, widest, halted=False)
        return not band.lower < positive(close, "close") < band.upper

    def _bands(self, after_limit_close: bool) -> Sequence[Band]:
        if flag(after_limit_close, "after_limit_close") and self._BANDS_AFTER_LIMIT_CLOSE:
            return self._BANDS_AFTER_LIMIT_CLOSE
        return self._BANDS

    def _limit_prices(self, base: Decimal, band: Band, *, halted: bool) -> PriceBand:
        move = percent_of(band.percent, base)
        lower, upper = self._round_limits(subtract(base, move), add(base, move))
        return PriceBand(tidy(lower), tidy(upper), band.percent, halted)

    def _round_limits(self, lower: Decimal, upper: Decimal) -> tuple[Decimal, Decimal]:
        return lower, upper

    def check_order(
        self,
        price: Number,
        quantity: Number,
        *,
        at: When | None = None,
        band: PriceBand | None = None,
    ) -> Verdict:
        """Time is judged if `at` is given, and price limits if `band` is."""
        # Plain decimals pass without a call. Comparing a NaN raises, or is false.
        try:
            if not (
                type(price) is Decimal
                and type(quantity) is Decimal
                and SMALLEST <= price < LARGEST
                and SMALLEST <= quantity < LARGEST
            ):
                price, quantity = positive(price, "price"), positive(quantity, "quantity")
        except InvalidOperation:
            price, quantity = positive(price, "price"), positive(quantity, "quantity")
        broken = self._check_size(price, quantity)
        if at is not None and (type(at) is not datetime or at.tzinfo is not None):
            at = self._moment_to_judge(at, broken)
        if at is not None:
            of_the_day, hours = self._days.get(at.date()) or self._judge_day(at.date())
            clock = at.time()
            if of_the_day:
                broken += of_the_day
            for first, last in hours:
                if first <= clock <= last:
                    break
            else:
                broken.append(breaches.outside_hours(at))
        if band is not None:
            if type(band) is not PriceBand:
                raise InvalidInput(f"band must come from price_band(), not be {shown(band)}")
            if not band.lower <= price <= band.upper:
                broken.append(breaches.outside_band(price, band.lower, band.upper))
            if band.halted:
                broken.append(breaches.halted())
        return Verdict(self, broken) if broken else self._accepted

    def _check_size(self, price: Decimal, quantity: Decimal) -> list[Breach]:
        return []

    def _moment_to_judge(self, at: When, broken: list[Breach]) -> datetime | None:
        """In exchange time. A date with no time of day is judged here."""
        when = self._EXCHANGE.local(at, "at")
        if isinstance(when, datetime):
            return when
        broken += self._judge_day(when)[0]
        return None

    def _judge_day(self, day: date) -> _Day:
        self._require_in_force(day)
        broken = []
        if day < self._earliest_day:
            broken.append(breaches.not_open(day, self._earliest_day))
        if day > self.expiry_date:
            broken.append(breaches.expired(day, self.expiry_date))
        hours = [
            (opens, _just_before(closes))
            for weekdays, opens, closes in self._SESSIONS
            if day.weekday() in weekdays
        ]
        if not self._EXCHANGE.trading_days.includes(day):
            broken.append(breaches.closed_day(day))
            hours = []
        elif self._SESSIONS and not hours:
            broken.append(breaches.outside_hours(day))
        # Where the day decides, or no hours are stated, no time of day breaks a further rule.
        judged = broken, hours or [(time.min, time.max)]
        if len(self._days) < _MOST_DAYS_REMEMBERED:
            self._days[day] = judged
        return judged
