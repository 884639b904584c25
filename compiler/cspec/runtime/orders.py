"""A contract's price limits and order checks."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import ClassVar

from . import breaches
from .arguments import Number, When, flag, number, positive, shown
from .bands import Band, PriceBand, band_at
from .breaches import Breach
from .contract_base import ContractBase, unspecified
from .errors import InvalidInput
from .exact import tidy
from .sessions import is_within, usual_hours
from .verdicts import Verdict


class OrderRules(ContractBase):
    _BANDS: tuple[Band, ...] = unspecified("price_limit.bands")
    _BANDS_AFTER_LIMIT_CLOSE: tuple[Band, ...] = ()
    _HALTS_DURING_WAIT: ClassVar[bool] = False
    _ALLOWS_NEGATIVE_PRICES: ClassVar[bool] = False

    def _price(self, value: Number, name: str) -> Decimal:
        return (number if self._ALLOWS_NEGATIVE_PRICES else positive)(value, name)

    def price_band(
        self,
        base_price: Number,
        *,
        at: When | None = None,
        hits: Iterable[When] = (),
        after_limit_close: bool = False,
    ) -> PriceBand:
        """`hits` holds the times at which the first, second, ... band was reached."""
        base, bands = self._price(base_price, "base_price"), self._bands(after_limit_close)
        if isinstance(hits, str) or not isinstance(hits, Iterable):
            raise InvalidInput(f"hits must be a list of times, not {shown(hits)}")
        times = [self._EXCHANGE.moment(hit, "a hit") for hit in hits]
        if at is not None:
            day = self.trade_date(at)
            self._require_in_force(day)
        elif times:
            raise InvalidInput("with hits, the band depends on the time: give at")
        if not times:
            return self._prices_of(base, bands[0], halted=False)
        now = self._EXCHANGE.moment(at, "at")
        for hit in times:
            if self.trade_date(hit) != day:
                raise InvalidInput(f"the hit at {hit} is not on the day asked about, {day}")
        band, is_waiting = band_at(bands, now, times)
        return self._prices_of(base, band, halted=is_waiting and self._HALTS_DURING_WAIT)

    def closed_at_limit(
        self, base_price: Number, close: Number, *, after_limit_close: bool = False
    ) -> bool:
        """Whether the close is at the widest band that was open to that day."""
        base, widest = self._price(base_price, "base_price"), self._bands(after_limit_close)[-1]
        band = self._prices_of(base, widest, halted=False)
        return not band.lower < self._price(close, "close") < band.upper

    def _bands(self, after_limit_close: bool) -> Sequence[Band]:
        if flag(after_limit_close, "after_limit_close") and self._BANDS_AFTER_LIMIT_CLOSE:
            return self._BANDS_AFTER_LIMIT_CLOSE
        return self._BANDS

    def _prices_of(self, base: Decimal, band: Band, *, halted: bool) -> PriceBand:
        lower, upper = self._limit_prices(base, band.width, band.is_price)
        return PriceBand(tidy(lower), tidy(upper), None if band.is_price else band.width, halted)

    def check_order(
        self,
        price: Number,
        quantity: Number,
        *,
        at: When | None = None,
        band: PriceBand | None = None,
        reduces: bool = False,
    ) -> Verdict:
        """Time is judged if `at` is given, and price limits if `band` is."""
        price, quantity = self._price(price, "price"), positive(quantity, "quantity")
        broken = self._check_size(price, quantity)
        untimely, is_timed = self._judge_time(at)
        broken += untimely
        if band is not None:
            if type(band) is not PriceBand:
                raise InvalidInput(f"band must come from price_band(), not be {shown(band)}")
            broken += self._check_band(price, band.lower, band.upper)
            if band.halted:
                broken.append(breaches.halted())
        broken += self._check_purpose(flag(reduces, "reduces"))
        lacks_band = band is None and "price_limit.bands" in self._CLAUSES
        return Verdict(self, broken, ("time",) * (not is_timed) + ("price_band",) * lacks_band)

    def _judge_time(self, at: When | None) -> tuple[list[Breach], bool]:
        """Also whether that was all. A date with no time leaves the hours of an open day."""
        if at is None:
            return [], False
        when = self._EXCHANGE.local(at, "at")
        broken = list(self._check_time(when))
        has_hours = self._SESSIONS or when in self._EXCHANGE.special_days
        return broken, isinstance(when, datetime) or bool(broken) or not has_hours

    def _check_time(self, when: date) -> Iterator[Breach]:
        day = self._series.trade_date(self.month, when)
        self._require_in_force(day)
        if day < self._earliest_day:
            yield breaches.not_open(day, self._earliest_day)
        if day > self._date("expiry"):
            yield breaches.expired(day, self._date("expiry"))
        yield from self._check_hours(when, day)

    def _check_hours(self, when: date, day: date) -> Iterator[Breach]:
        exchange = self._EXCHANGE
        usual = usual_hours(self._SESSIONS, day.weekday()) if day.weekday() in exchange.week else []
        if special := exchange.special_days.get(day):
            if not is_within(special.hours(usual), when, day):
                yield breaches.outside_special_hours(when, day, special.text)
        elif exchange.trading_days.is_open(day) is False:
            yield breaches.closed_day(day)
        elif not is_within(usual, when, day):
            yield breaches.outside_hours(when if usual else day)
        elif exchange.trading_days.is_open(day) is None:
            raise exchange.trading_days.not_covered(day)
