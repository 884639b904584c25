"""What every contract has: its version, its figures and its dates."""

import sys
from collections.abc import Callable, Collection, Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property
from types import MappingProxyType
from typing import Any, ClassVar, NoReturn, Protocol, cast

from . import citations
from .arguments import When
from .breaches import Breach
from .citations import Clauses, Source, Version
from .days import month_of
from .errors import (
    CalendarNotCovered,
    InvalidInput,
    NotInForce,
    NotSpecified,
    SpecError,
)
from .exact import ZERO
from .exchange import Exchange
from .provisional import are_provisional_lists_ignored, rests_on_provisional_list
from .rules import Rules
from .schedule import Applies, Launch, Period, launch_day
from .sessions import Session, SpecialDay, is_within, night_hours, usual_hours
from .unsure import sure
from .verdicts import Violation

_MOST_REMEMBERED = 4096


class ContractFinder(Protocol):
    """What a contract needs of the series that it belongs to."""

    @property
    def turning_minutes(self) -> Collection[int]: ...

    def contract(self, month: When, on: When | None) -> Any: ...

    def trade_date(self, month: str, when: date) -> date: ...


class _Unspecified:
    """Stands for a clause that a version does not state, and raises when it is read."""

    def __init__(self, clause: str) -> None:
        self._clause = clause

    def __get__(self, contract: "ContractBase | None", owner: type) -> "_Unspecified":
        if contract is None:
            return self
        raise contract._lacks(self._clause)


def unspecified(clause: str) -> Any:
    """Return a member that raises `NotSpecified` unless a version gives it a value."""
    return _Unspecified(clause)


class ContractBase(Rules):
    """The data of a contract. Each question adds its methods in a subclass of this."""

    kind: ClassVar[str]
    ticker: ClassVar[str]
    version: ClassVar[Version]
    month: str
    directives: tuple[Version, ...] = ()
    """The directives in force, the oldest first. The `annexure` of each is its name."""

    second_hand: tuple[str, ...] = ()
    """Where its circulars were read, for each one that was not read at first hand."""

    commodity: str = unspecified("commodity")
    quantity_unit: str = unspecified("trading_unit")
    price_unit: str = unspecified("quoted_in")
    currency: str = unspecified("quoted_in")
    trading_unit: Decimal = unspecified("trading_unit")
    delivery_unit: Decimal = unspecified("delivery_unit")
    max_order: Decimal = unspecified("max_order")
    multiplier: Decimal = unspecified("multiplier")
    tick: Decimal = unspecified("tick")
    quantity_variation: Decimal = unspecified("quantity_variation")
    delivery: str = unspecified("delivery")
    min_initial_margin: Decimal = unspecified("min_initial_margin")
    margin_confidence: Decimal = unspecified("margin_confidence")
    margin_period_of_risk: Decimal = unspecified("margin_period_of_risk")
    calendar_spread_charge: Decimal = unspecified("calendar_spread_charge")

    _EXCHANGE: ClassVar[Exchange]
    _CLAUSES: ClassVar[Clauses]
    _CLAUSE_ALIASES: ClassVar[Mapping[str, str]]
    _FIGURES: ClassVar[Mapping[str, Decimal]] = {}
    """The named figures of the rules, which each contract takes as its own."""
    _APPLIES: tuple[Applies, ...]
    _CYCLE: tuple[int, ...] = ()
    _ANNOUNCED_MONTHS: tuple[str, ...] | None = None
    _MONTHS_TO_FUTURES: int | None = None
    """For options that state `underlying`, how many months ahead their futures are sought."""
    _SESSIONS: tuple[Session, ...] = ()
    _SPECIAL_DAYS: Mapping[date, SpecialDay] = MappingProxyType({})
    # The methods that say whether each `when` block holds, and those of the ones that do here.
    _CONDITIONS_ON_MONTH: tuple[str, ...] = ()
    _CONDITIONS_ON_DATE: tuple[str, ...] = ()
    _HOLDING: tuple[str, ...] = ()

    _series: ContractFinder
    _on: date | None
    """A day for which the look-up gives this contract."""
    _known_dates: dict[tuple[str, bool], date]
    """The dates worked out so far, by key and by whether provisional lists were ignored."""
    _known_provisional: dict[Hashable, bool]
    _launch: Launch | None
    _periods: Sequence[Period]

    def __init_subclass__(cls) -> None:
        # A rule reads its figures faster from the instance alone: it saves 5% of `assess`.
        own = {n: v for n, v in vars(cls).items() if n[0] == "_" and type(v) is Decimal}
        cls._FIGURES = {**cls._FIGURES, **own}
        for name in own:
            delattr(cls, name)

    def __init__(
        self,
        month: str,
        launch: Launch | None,
        periods: Sequence[Period],
        series: ContractFinder,
    ) -> None:
        self._fix(__dict__=dict(self._FIGURES))
        self._fix(month=month, _launch=launch, _periods=periods, _series=series)
        self._fix(_known_dates={}, _known_provisional={})

    def _fix(self, **members: object) -> None:
        """Set members, which a caller cannot do."""
        for name, value in members.items():
            object.__setattr__(self, name, value)

    def _found_on(self, day: date | None) -> None:
        if "_on" not in vars(self):
            self._fix(_on=day)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"cannot set {name}: a contract is immutable")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"cannot delete {name}: a contract is immutable")

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and other.month == self.month

    def __hash__(self) -> int:
        return hash((type(self), self.month))

    def __reduce__(self) -> tuple[object, tuple[str, date | None]]:
        look_up = getattr(sys.modules[type(self).__module__], self.kind)
        return look_up, (self.month, self._on)

    def __repr__(self) -> str:
        return f"<{self}>"

    def __str__(self) -> str:
        return f"{self.ticker} {self.month} {self.kind} under {self.version}"

    def _source(self, key: str) -> Source:
        if key in self._CLAUSES:
            return citations.cite(self.version, key, self._CLAUSES[key])
        return Source(self.version.circular, self.version.annexure, key)

    def _violation(self, breach: Breach) -> Violation:
        code, key, wording, figures = breach
        words = self._CLAUSES[key]._asdict() if key in self._CLAUSES else {}
        return Violation(code, wording.format(*map(_in_words, figures), **words), self._source(key))

    def _require_in_force(self, day: date) -> None:
        if not any(period.start <= day <= period.until for period in self._periods):
            cause = f"{self} governs {describe_periods(self._periods)}, not {day}"
        elif type(self._series.contract(self.month, day)) is not type(self):
            cause = f"other `when` blocks or directives hold on {day} than this {self} has"
        else:
            return
        error = NotInForce(f"{cause}; look the contract up with on='{day}'")
        error._cause_argument = "on"
        raise error

    def _day_in_force(self, on: object) -> date:
        """Return the trade date of the argument `on`, if these terms govern it."""
        day = self._series.trade_date(self.month, self._EXCHANGE.local(on, "on"))
        self._require_in_force(day)
        return day

    def _date(self, key: str) -> date:
        """Return one of the contract's dates, which may be `Unsure`."""
        known = key, are_provisional_lists_ignored()
        if known not in self._known_dates:
            is_fixed = key == "opening" and isinstance(self._launch, date)
            rule = getattr(self, f"_date_{key}")
            self._known_dates.setdefault(known, cast(date, self._launch) if is_fixed else rule())
        return self._known_dates[known]

    def _is_provisional(
        self, key: Hashable, ask: Callable[..., object], *arguments: object
    ) -> bool:
        """Say whether an answer rests on a provisional list. Calls with one `key` must agree."""
        if not self._EXCHANGE.has_provisional_lists:
            return False
        found = self._known_provisional.get(key)
        if found is None:
            if len(self._known_provisional) >= _MOST_REMEMBERED:
                self._known_provisional.clear()
            found = self._known_provisional[key] = rests_on_provisional_list(ask, *arguments)
        return found

    @property
    def provisional(self) -> tuple[str, ...]:
        """The keys of `dates` whose dates rest on a provisional holiday list."""
        dates, keys = self.dates, []
        for key in dates:
            with suppress(CalendarNotCovered, NotSpecified):
                if dates[key] and self._is_provisional(key, dates.__getitem__, key):
                    keys.append(key)
        return tuple(keys)

    @property
    def dates(self) -> Mapping[str, date]:
        """The date of each key in `dates`, except `pay_in`."""
        return _Dates(self)

    def trade_date(self, at: When) -> date:
        """Return the day to which a time belongs. In an overnight session, that is a later day."""
        return self._series.trade_date(self.month, self._EXCHANGE.local(at, "at"))

    def _stretch_of(self, when: date) -> tuple[date, int | None]:
        """Return a key that two times share only if no session opens or closes between them."""
        if not isinstance(when, datetime):
            return when, None
        minute = when.hour * 60 + when.minute
        return when.date(), sum(turn <= minute for turn in self._series.turning_minutes)

    def _special_day(self, day: date) -> SpecialDay | None:
        return self._SPECIAL_DAYS.get(day) or self._EXCHANGE.special_days.get(day)

    def _is_in_hours(self, when: date, day: date) -> bool:
        """Say whether a time is in the hours of a trade date, whether or not that is a holiday."""
        exchange, special = self._EXCHANGE, self._special_day(day)
        is_in_week = day.weekday() in exchange.week
        usual = usual_hours(self._SESSIONS, day.weekday()) if is_in_week else []
        if is_within(special.hours(usual) if special else usual, when, day):
            return True
        if not (is_in_week and any(each.opens_the_trading_day_before for each in self._SESSIONS)):
            return False
        eve = exchange.next_weekday(day, -1)
        nights = night_hours(self._SESSIONS, day.weekday(), (day - eve).days)
        is_in_night = is_within(special.hours(nights) if special else nights, when, day)
        # No night session is held across a holiday.
        return is_in_night and exchange.trading_days.includes(eve)

    def _takes_early(self, when: date, day: date) -> bool:
        """Say whether a time before the midnight of a trade date belongs to that trade date."""
        if is_within(usual_hours(self._SESSIONS, day.weekday()), when, day):
            return True
        if not self._is_in_hours(when, day):
            return False
        return self._special_day(day) is not None or self._EXCHANGE.trading_days.includes(day)

    @property
    def opening_date(self) -> date:
        return sure(self._date("opening"))

    @property
    def expiry_date(self) -> date:
        return sure(self._date("expiry"))

    @property
    def near_month_start(self) -> date:
        return sure(self._date("near_month_start"))

    @property
    def tender_start(self) -> date:
        return sure(self._date("tender_start"))

    @property
    def tender_end(self) -> date:
        """The last tender day, which is the expiry unless the terms state another."""
        return sure(self._date("tender_end"))

    @cached_property
    def tender_days(self) -> tuple[date, ...]:
        return tuple(self._EXCHANGE.trading_days.between(self.tender_start, self.tender_end))

    def pay_in_date(self, tender_date: When) -> date:
        day = self._EXCHANGE.day(tender_date, "tender_date")
        if day not in self.tender_days:
            days = ", ".join(map(str, self.tender_days))
            raise InvalidInput(
                f"{day} is not a tender day of {self}; those are {days}", "tender_date"
            )
        self._require_in_force(day)
        return sure(self._date_pay_in(day))

    @property
    def _launch_month(self) -> str:
        if self._launch is None:
            raise self._lacks("a launch month")
        return month_of(launch_day(self._launch))

    @property
    def _earliest_day(self) -> date:
        """The opening date, or failing a rule for it, the most that the launch says."""
        if "dates.opening" in self._CLAUSES:
            with suppress(NotSpecified):
                return self._date("opening")
        return date.min if self._launch is None else launch_day(self._launch)


class _Dates(Mapping[str, date]):
    """A contract's dates by key.

    Each is worked out when it is read, so one that needs a missing holiday list spoils no other.
    """

    def __init__(self, contract: ContractBase) -> None:
        self._contract = contract
        stated = (key for key in contract._CLAUSES if key.startswith("dates."))
        self._keys = [key.removeprefix("dates.") for key in stated if key != "dates.pay_in"]

    def __getitem__(self, key: str) -> date:
        if key not in self._keys:
            raise KeyError(key)
        return sure(self._contract._date(key.lower()))

    def __contains__(self, key: object) -> bool:
        return key in self._keys

    def __iter__(self) -> Iterator[str]:
        return iter(self._keys)

    def __len__(self) -> int:
        return len(self._keys)

    def __repr__(self) -> str:
        return "{" + ", ".join(f"{key!r}: {self._shown(key)}" for key in self) + "}"

    def _shown(self, key: str) -> str:
        try:
            return repr(self[key])
        except SpecError as error:
            return f"<{type(error).__name__}: {error}>"


def _in_words(figure: object) -> str:
    if not isinstance(figure, Decimal):
        return str(figure)
    whole, _, decimals = format(figure or ZERO, "f").partition(".")
    decimals = decimals.rstrip("0")
    cut = "..." if len(decimals) > 20 else ""
    return f"{whole}.{decimals[:20]}{cut}" if decimals else whole


def describe_periods(periods: Sequence[Period]) -> str:
    """Put the days that some periods cover in words, joining the periods that touch."""
    spans: list[Period] = []
    for period in periods:
        if spans and (period.start - spans[-1].until).days == 1:
            period = period._replace(start=spans.pop().start)
        spans.append(period)
    return " and ".join(map(_describe_period, spans))


def _describe_period(period: Period) -> str:
    start = f" from {period.start}" if period.start > date.min else ""
    until = f" until {period.until}" if period.until < date.max else ""
    return f"dates{start}{until}"
