"""A contract's price limits and order checks."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date, datetime, time
from decimal import Decimal
from functools import cached_property
from typing import ClassVar, NamedTuple

from . import breaches
from .arguments import Number, When, flag, positive, shown
from .bands import Band, PriceBand, band_at
from .breaches import Breach
from .errors import InvalidInput
from .exact import add, percent_of, subtract, tidy
from .terms import Terms, unspecified
from .verdicts import Verdict


class Session(NamedTuple):
    weekdays: Collection[int]
    opens: time
    closes: time | None
    """None is midnight."""


class OrderRules(Terms):
    _SESSIONS: Sequence[Session] = ()
    _BANDS: Sequence[Band] = unspecified("price_limit.bands")
    _BANDS_AFTER_LIMIT_CLOSE: Sequence[Band] = ()
    _HALTS_DURING_WAIT: ClassVar[bool] = False

    @cached_property
    def _sessions_by_day(self) -> dict[date, Sequence[Session]]:
        return {}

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
        price = positive(price, "price")
        broken = self._check_size(price, positive(quantity, "quantity"))
        if at is not None:
            self._check_time(at, broken)
        if band is not None:
            if type(band) is not PriceBand:
                raise InvalidInput(f"band must come from price_band(), not be {shown(band)}")
            if not band.lower <= price <= band.upper:
                broken.append(breaches.outside_band(price, band.lower, band.upper))
            if band.halted:
                broken.append(breaches.halted())
        return Verdict(self, broken)

    def _check_size(self, price: Decimal, quantity: Decimal) -> list[Breach]:
        return []

    def _check_time(self, at: When, broken: list[Breach]) -> None:
        when = at if type(at) is datetime and at.tzinfo is None else self._EXCHANGE.local(at, "at")
        if not isinstance(when, datetime):
            self._check_day(when, broken)
            return
        day = when.date()
        sessions = self._sessions_by_day.get(day) or self._check_day(day, broken)
        if sessions:
            clock = when.time()
            for _, opens, closes in sessions:
                if opens <= clock and (closes is None or clock < closes):
                    return
            broken.append(breaches.outside_hours(when))

    def _check_day(self, day: date, broken: list[Breach]) -> Sequence[Session]:
        """Judge the day, and give its sessions. A day that breaks no rule is remembered."""
        self._require_in_force(day)
        count = len(broken)
        if day < self._earliest_day:
            broken.append(breaches.not_open(day, self._earliest_day))
        if day > self.expiry_date:
            broken.append(breaches.expired(day, self.expiry_date))
        if not self._EXCHANGE.trading_days.includes(day):
            broken.append(breaches.closed_day(day))
            return ()
        sessions = [session for session in self._SESSIONS if day.weekday() in session.weekdays]
        if self._SESSIONS and not sessions:
            broken.append(breaches.outside_hours(day))
        if len(broken) == count:
            self._sessions_by_day[day] = sessions
        return sessions
