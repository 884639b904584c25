"""Looks up the contracts of one ticker."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date, datetime
from typing import Generic, TypeVar

from .arguments import FIRST_MONTH, LAST_MONTH, When
from .citations import Version
from .contract import Contract
from .contract_base import describe_periods
from .days import add_days, add_months, earlier_of, later_of
from .directives import Directive, in_force
from .errors import CalendarNotCovered, NoSuchContract, NotInForce, NotSpecified
from .provisional import are_provisional_lists_ignored
from .schedule import Launch, MonthTerms, Period, Schedule, launch_day, period_reaching
from .sessions import turning_minutes

C = TypeVar("C", bound=Contract)

_MOST_REMEMBERED = 10_000
_REMEMBERED = (str, date, type(None))
_LONGEST_LIFE_YEARS = 11


class Series(Generic[C]):
    """Finds the contract of a month, under the terms of a day, among one ticker's futures.

    `versions` has a class for each set of terms. An amendment's come after those that it amends.
    """

    def __init__(
        self,
        versions: Sequence[type[C]],
        launches: Mapping[str, Launch],
        directives: Sequence[Directive] = (),
    ) -> None:
        by_annexure: dict[Version, list[type[C]]] = {}
        for terms in versions:
            by_annexure.setdefault(terms.version, []).append(terms)
        self._annexures = list(by_annexure.values())
        self._directives = directives
        counted = (ticker for terms in versions for ticker in (terms.ticker, *terms._COUNTS))
        self.ever_counted_with = frozenset(map(str.upper, counted))
        """The tickers, in capitals, whose positions any of its terms count with its own."""
        self.latest_unit = versions[-1]._UNIT
        sessions = {session for terms in versions for session in terms._SESSIONS}
        special_days = [*versions[0]._EXCHANGE.special_days.values()]
        special_days += [day for terms in versions for day in terms._SPECIAL_DAYS.values()]
        self.turning_minutes = turning_minutes(sessions, special_days)
        self._has_nights = any(
            each.opens_the_day_before or each.opens_the_trading_day_before for each in sessions
        ) or any(opens < 0 for day in special_days for opens, _ in day.open)
        self._name = f"{versions[0].ticker} {versions[0].kind}"
        self._exchange = versions[0]._EXCHANGE
        self._schedule = Schedule(
            [classes[0]._APPLIES for classes in self._annexures],
            self._month_terms,
            launches,
            self._exchange.trading_days,
            self._underlying_schedule(),
            {month for terms in versions for month in terms._ANNOUNCED_MONTHS or ()},
        )
        self._contracts: dict[tuple[str, type[C]], C] = {}
        self._classes_by_month: dict[tuple[int, str], list[type[C]]] = {}
        self._answers: dict[tuple[When, When | None], C] = {}

    def _underlying_schedule(self) -> Schedule | None:
        return None

    def contract(self, month: When, on: When | None) -> C:
        """Return a month's contract under the terms of a day, or else of its expiry."""
        if are_provisional_lists_ignored():
            return self._look_up(self._exchange.month(month), on)
        try:
            return self._answers[month, on]
        except (KeyError, TypeError):
            pass
        found = self._look_up(self._exchange.month(month), on)
        if type(month) in _REMEMBERED and type(on) in _REMEMBERED:
            if len(self._answers) >= _MOST_REMEMBERED:
                self._answers.clear()
            self._answers[month, on] = found
        return found

    def _look_up(self, month: str, on: When | None) -> C:
        when = None if on is None else self._exchange.local(on, "on")
        if not (FIRST_MONTH <= month <= LAST_MONTH and self._schedule.is_launched(month)):
            known = self._schedule.months(self._horizon(date.min))
            shown = known if len(known) <= 30 else [*known[:12], "...", *known[-12:]]
            raise NoSuchContract(
                f"{self._name} has no {month} contract; its months include {', '.join(shown)}"
            )
        periods = self._schedule.periods(month)
        if when is None:
            last = period_reaching(periods, lambda each: self._dated(month, each)._date("expiry"))
            return self._under(month, last, None)
        day = self.trade_date(month, when)
        for period in periods:
            if period.start <= day <= period.until:
                return self._under(month, period, day)
        raise NotInForce(
            f"no version governs {self._name} {month} on {day}; "
            f"its terms cover {describe_periods(periods)}"
        )

    def trade_date(self, month: str, when: date) -> date:
        """Return the trading day to which a time belongs, in exchange time."""
        if not isinstance(when, datetime):
            return when
        today = when.date()
        if not self._has_nights or not date.min.year < today.year < date.max.year:
            return today
        for day in dict.fromkeys([add_days(today, 1), self._exchange.next_weekday(today, 1)]):
            with suppress(NotInForce):
                if self.contract(month, day)._takes_early(when, day):
                    return today if self._is_in_special_hours(month, when) else day
        return today

    def _is_in_special_hours(self, month: str, when: datetime) -> bool:
        """Say whether a time is in the hours of a special day on its own date."""
        today = when.date()
        with suppress(NotInForce):
            contract = self.contract(month, today)
            return bool(contract._special_day(today)) and contract._is_in_hours(when, today)
        return False

    def _instance(self, month: str, terms: type[C]) -> C:
        if (month, terms) not in self._contracts:
            self._contracts.setdefault((month, terms), self._make_contract(month, terms))
        return self._contracts[month, terms]

    def _make_contract(self, month: str, terms: type[C]) -> C:
        periods = [period for period in self._schedule.periods(month) if self._is_of(terms, period)]
        return terms(month, self._schedule.launches.get(month), periods, self)

    def _is_of(self, terms: type[C], period: Period) -> bool:
        return terms.version == self._annexures[period.version][0].version

    def _in_month(self, annexure: int, month: str) -> list[type[C]]:
        """Return the terms of an annexure whose conditions on the month alone hold."""
        if (annexure, month) not in self._classes_by_month:
            self._classes_by_month[annexure, month] = self._meeting_conditions(annexure, month)
        return self._classes_by_month[annexure, month]

    def _meeting_conditions(self, annexure: int, month: str) -> list[type[C]]:
        classes = self._annexures[annexure]
        for name in classes[0]._CONDITIONS_ON_MONTH:
            holds = getattr(self._annexures[annexure][0](month, None, (), self), name)()
            classes = [terms for terms in classes if (name in terms._HOLDING) == holds]
        return classes

    def _month_terms(self, annexure: int, month: str) -> MonthTerms:
        classes = self._in_month(annexure, month)
        if not classes:
            return MonthTerms()
        terms, announced = classes[0], classes[0]._ANNOUNCED_MONTHS
        shift = terms._MONTHS_TO_FUTURES
        return MonthTerms(
            is_in_cycle=int(month[5:]) in terms._CYCLE,
            is_left_out=announced is not None and month not in announced,
            futures_from=None if shift is None else add_months(month, shift),
        )

    def _possible(self, month: str, period: Period) -> list[type[C]]:
        return self._in_month(period.version, month)

    def _first(self, month: str, classes: Sequence[type[C]]) -> C:
        if not classes:
            raise NotSpecified(
                f"the terms of {self._name} {month} were not compiled: its conditions combine in "
                "a way that no listed year shows. Add that year's holidays, and compile again"
            )
        return self._instance(month, classes[0])

    def _dated(self, month: str, period: Period) -> C:
        """Return the contract under any of its terms. Its dates are the same under all of them."""
        return self._first(month, self._possible(month, period))

    def _varies(self) -> bool:
        return bool(self._directives) or any(c[0]._CONDITIONS_ON_DATE for c in self._annexures)

    def _on_day(self, month: str, period: Period, day: date | None) -> list[type[C]]:
        """Return the terms whose conditions and directives hold on a day, or else at expiry."""
        classes = self._possible(month, period)
        if not self._varies():
            return classes
        dated = self._first(month, classes)
        day = nearest_in_life(dated, day)
        for name in dated._CONDITIONS_ON_DATE:
            holds = getattr(dated, name)(day)
            classes = [terms for terms in classes if (name in terms._HOLDING) == holds]
        orders = tuple(each.name for each in in_force(self._directives, month, day))
        return [terms for terms in classes if terms.directives == orders]

    def _under(self, month: str, period: Period, day: date | None) -> C:
        contract = self._first(month, self._on_day(month, period, day))
        contract._found_on(day if day or self._varies() else period.start)
        return contract

    def _horizon(self, day: date) -> str:
        return min(f"{max(day.year, *self._exchange.trading_days.years, 1):04}-12", LAST_MONTH)

    def open_on(self, when: date) -> Iterator[C]:
        """Yield the contracts that are open on a day.

        One whose terms give no opening counts as open, as far as the holiday lists go.
        """
        has_opening = all(
            "dates.opening" in version._CLAUSES
            for classes in self._annexures
            for version in classes
        )
        ahead = min(f"{min(when.year, 9000) + _LONGEST_LIFE_YEARS:04}-12", LAST_MONTH)
        for month in self._schedule.months(ahead if has_opening else self._horizon(when)):
            day = self.trade_date(month, when)
            launch = self._schedule.launches.get(month)
            if launch is not None and day < launch_day(launch):
                continue
            for period in self._schedule.periods(month):
                if period.start <= day <= period.until and _is_open(
                    self._dated(month, period), day
                ):
                    yield self._under(month, period, day)


def nearest_in_life(contract: Contract, day: date | None) -> date:
    """Return the day of a contract's life that is nearest to this one. With no day, the expiry."""
    expiry = contract._date("expiry")
    return expiry if day is None else earlier_of(later_of(day, contract._earliest_day), expiry)


def _is_open(contract: Contract, day: date) -> bool:
    """Say whether a day is in a contract's life. One end can rule it out if the other is unsure."""
    try:
        if contract._earliest_day > day:
            return False
    except CalendarNotCovered:
        if contract._date("expiry") >= day:
            raise
    return contract._date("expiry") >= day
