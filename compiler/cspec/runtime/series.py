"""Looks up the contracts of one ticker."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime
from typing import Generic, TypeVar

from .arguments import FIRST_MONTH, LAST_MONTH, When, contract_month
from .contract import Contract
from .contract_base import describe_periods
from .errors import CalendarNotCovered, NoSuchContract, NotInForce
from .schedule import Launch, Period, Schedule, launch_day, period_reaching

C = TypeVar("C", bound=Contract)

_MOST_REMEMBERED = 10_000
_LONGEST_LIFE_YEARS = 11
# No run of holidays moves a date this far, so such a date is judged without its year's list.
_BEYOND_DOUBT_DAYS = 92


class Series(Generic[C]):
    """`versions` has each amendment after the version that it amends."""

    def __init__(self, versions: Sequence[type[C]], launches: Mapping[str, Launch]) -> None:
        self._versions = versions
        self._name = f"{versions[0].ticker} {versions[0].kind}"
        self._exchange = versions[0]._EXCHANGE
        self._schedule = self._make_schedule(launches)
        self._contracts: dict[tuple[str, int, int], C] = {}
        self._answers: dict[tuple[When, When | None], C] = {}

    def _make_schedule(self, launches: Mapping[str, Launch]) -> Schedule:
        applies = [version._APPLIES for version in self._versions]
        cycles = [version._CYCLE for version in self._versions]
        underlying = self._underlying_schedule()
        return Schedule(applies, cycles, launches, self._exchange.trading_days, underlying)

    def _underlying_schedule(self) -> Schedule | None:
        return None

    def _make_contract(self, month: str, periods: Sequence[Period]) -> C:
        version = self._versions[periods[0].version]
        return version(month, self._schedule.launches.get(month), periods)

    def contract(self, month: When, on: When | None) -> C:
        try:
            return self._answers[month, on]
        except (KeyError, TypeError):
            pass
        found = self._look_up(contract_month(month), on)
        if not isinstance(on, datetime):
            if len(self._answers) >= _MOST_REMEMBERED:
                self._answers.clear()
            self._answers[month, on] = found
        return found

    def _look_up(self, month: str, on: When | None) -> C:
        day = None if on is None else self._exchange.day(on, "on")
        if not (FIRST_MONTH <= month <= LAST_MONTH and self._schedule.is_launched(month)):
            known = self._schedule.months(self._horizon(date.min))
            shown = known if len(known) <= 30 else [*known[:12], "...", *known[-12:]]
            raise NoSuchContract(
                f"{self._name} has no {month} contract; its months include {', '.join(shown)}"
            )
        periods = self._schedule.periods(month)
        if day is None:
            last = period_reaching(periods, lambda period: self._under(month, period).expiry_date)
            return self._under(month, last)
        for period in periods:
            if period.start <= day <= period.until:
                return self._under(month, period)
        raise NotInForce(
            f"no version governs {self._name} {month} on {day}; "
            f"its terms cover {describe_periods(periods)}"
        )

    def _under(self, month: str, period: Period) -> C:
        key = month, period.version, period.underlying
        if key not in self._contracts:
            periods = [p for p in self._schedule.periods(month) if p[2:] == period[2:]]
            self._contracts.setdefault(key, self._make_contract(month, periods))
        return self._contracts[key]

    def _horizon(self, day: date) -> str:
        return min(f"{max(day.year, *self._exchange.trading_days.years, 1):04}-12", LAST_MONTH)

    def open_on(self, day: date) -> Iterator[C]:
        """A contract whose terms give no opening counts as open, as far as the calendar goes."""
        has_opening = all("dates.opening" in version._CLAUSES for version in self._versions)
        ahead = min(f"{min(day.year, 9000) + _LONGEST_LIFE_YEARS:04}-12", LAST_MONTH)
        for month in self._schedule.months(ahead if has_opening else self._horizon(day)):
            launch = self._schedule.launches.get(month)
            if launch is not None and day < launch_day(launch):
                continue
            for period in self._schedule.periods(month):
                if period.start <= day <= period.until:
                    contract = self._under(month, period)
                    if _is_open(contract, day):
                        yield contract


def _is_open(contract: Contract, day: date) -> bool:
    try:
        if contract.expiry_date < day:
            return False
    except CalendarNotCovered as error:
        if (day - error.day).days > _BEYOND_DOUBT_DAYS:
            return False
        if (error.day - day).days <= _BEYOND_DOUBT_DAYS:
            if _has_opened(contract, day):
                raise
            return False
    return _has_opened(contract, day)


def _has_opened(contract: Contract, day: date) -> bool:
    try:
        return contract._earliest_day <= day
    except CalendarNotCovered as error:
        if abs((day - error.day).days) <= _BEYOND_DOUBT_DAYS:
            raise
        return error.day < day
