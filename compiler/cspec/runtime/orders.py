"""A contract's price limits and order checks."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date, datetime, time
from decimal import Decimal
from typing import ClassVar, NamedTuple

from . import breaches
from .arguments import Number, When, flag, positive, shown
from .bands import Band, PriceBand, band_at
from .breaches import Breach
from .contract_base import ContractBase, unspecified
from .errors import InvalidInput
from .exact import tidy
from .verdicts import Verdict


class Session(NamedTuple):
    weekdays: Collection[int]
    opens: time
    closes: time | None
    """None is midnight."""

    def holds(self, clock: time) -> bool:
        return self.opens <= clock and (self.closes is None or clock < self.closes)


class OrderRules(ContractBase):
    _SESSIONS: tuple[Session, ...] = ()
    _BANDS: tuple[Band, ...] = unspecified("price_limit.bands")
    _BANDS_AFTER_LIMIT_CLOSE: tuple[Band, ...] = ()
    _HALTS_DURING_WAIT: ClassVar[bool] = False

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
            return self._prices_of(base, bands[0], halted=False)
        band, is_waiting = band_at(bands, self._EXCHANGE.moment(at, "at"), times)
        return self._prices_of(base, band, halted=is_waiting and self._HALTS_DURING_WAIT)

    def closed_at_limit(
        self, base_price: Number, close: Number, *, after_limit_close: bool = False
    ) -> bool:
        """Whether the close is at the widest band that was open to that day."""
        base, widest = positive(base_price, "base_price"), self._bands(after_limit_close)[-1]
        band = self._prices_of(base, widest, halted=False)
        return not band.lower < positive(close, "close") < band.upper

    def _bands(self, after_limit_close: bool) -> Sequence[Band]:
        if flag(after_limit_close, "after_limit_close") and self._BANDS_AFTER_LIMIT_CLOSE:
            return self._BANDS_AFTER_LIMIT_CLOSE
        return self._BANDS

    def _prices_of(self, base: Decimal, band: Band, *, halted: bool) -> PriceBand:
        lower, upper = self._limit_prices(base, band.percent)
        return PriceBand(tidy(lower), tidy(upper), band.percent, halted)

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
        price, quantity = positive(price, "price"), positive(quantity, "quantity")
        broken = self._check_size(price, quantity)
        if at is not None:
            broken += self._check_time(self._EXCHANGE.local(at, "at"))
        if band is not None:
            if type(band) is not PriceBand:
                raise InvalidInput(f"band must come from price_band(), not be {shown(band)}")
            broken += self._check_band(price, band.lower, band.upper)
            if band.halted:
                broken.append(breaches.halted())
        return Verdict(self, broken + self._check_purpose(flag(reduces, "reduces")))

    def _check_time(self, when: date) -> Iterator[Breach]:
        """Of a date with no time, only the day is judged."""
        day = when.date() if isinstance(when, datetime) else when
        self._require_in_force(day)
        if day < self._earliest_day:
            yield breaches.not_open(day, self._earliest_day)
        if day > self._date("expiry"):
            yield breaches.expired(day, self._date("expiry"))
        sessions = [session for session in self._SESSIONS if day.weekday() in session.weekdays]
        if not self._EXCHANGE.trading_days.includes(day):
            yield breaches.closed_day(day)
        elif self._SESSIONS and not sessions:
            yield breaches.outside_hours(day)
        elif (
            sessions
            and isinstance(when, datetime)
            and not any(s.holds(when.time()) for s in sessions)
        ):
            yield breaches.outside_hours(when)
