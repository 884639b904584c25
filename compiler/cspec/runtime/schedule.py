"""Which contracts exist, and which version governs each on which dates."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from .arguments import LAST_MONTH
from .calendars import OpenDays
from .days import add_days, first_day, months_between
from .errors import CalendarNotCovered

Launch: TypeAlias = str | date
"""A launch month, or a fixed opening day."""


class Applies(NamedTuple):
    """Contract months, and the dates on which a version governs them. All are inclusive."""

    first_month: str
    last_month: str = LAST_MONTH
    start: date = date.min
    until: date = date.max


class Period(NamedTuple):
    start: date
    until: date
    version: int
    underlying: int = -1
    """For options, the version of the futures."""

    @property
    def of_futures(self) -> "Period":
        return self._replace(version=self.underlying, underlying=-1)


def launch_day(launch: Launch) -> date:
    """The earliest day on which a launch can open its contracts."""
    return launch if isinstance(launch, date) else first_day(launch)


class Schedule:
    """Versions go by their place in `applies`. Where two apply, the later one wins.

    `is_in_cycle` says whether, under a version, a month has a contract without a launch.
    """

    def __init__(
        self,
        applies: Sequence[Sequence[Applies]],
        is_in_cycle: Callable[[int, str], bool],
        launches: Mapping[str, Launch],
        trading_days: OpenDays,
        underlying: "Schedule | None" = None,
    ) -> None:
        self._applies = applies
        self._is_in_cycle = is_in_cycle
        self._trading_days = trading_days
        self._underlying = underlying
        self._periods: dict[str, tuple[Period, ...]] = {}
        self.launches = launches

    def periods(self, month: str) -> tuple[Period, ...]:
        """In order of time."""
        if month not in self._periods:
            periods = self._bridge_closures(self._share_out(month))
            if self._underlying is not None:
                periods = _split(periods, self._underlying.periods(month))
            self._periods[month] = tuple(periods)
        return self._periods[month]

    def is_launched(self, month: str) -> bool:
        if self._underlying is not None and not self._underlying.is_launched(month):
            return False
        return month in self.launches or any(
            self._is_in_cycle(period.version, month) for period in self.periods(month)
        )

    def months(self, horizon: str) -> list[str]:
        """The launched months. Those that go on for ever stop at the horizon."""
        candidates = set(self.launches)
        for rule in (rule for rules in self._applies for rule in rules):
            last = horizon if rule.last_month == LAST_MONTH else rule.last_month
            candidates.update(months_between(rule.first_month, last))
        return sorted(filter(self.is_launched, candidates))

    def _share_out(self, month: str) -> list[Period]:
        periods, free = [], [(date.min, date.max)]
        for version in reversed(range(len(self._applies))):
            for rule in self._applies[version]:
                if not rule.first_month <= month <= rule.last_month:
                    continue
                still_free = []
                for start, until in free:
                    if start <= rule.until and rule.start <= until:
                        taken = Period(max(start, rule.start), min(until, rule.until), version)
                        periods.append(taken)
                    if start < rule.start:
                        still_free.append((start, min(until, add_days(rule.start, -1))))
                    if until > rule.until:
                        still_free.append((max(start, add_days(rule.until, 1)), until))
                free = still_free
        return sorted(periods)

    def _bridge_closures(self, periods: list[Period]) -> list[Period]:
        """Across a gap with no trading day in it, the earlier version holds."""
        bridged = []
        for earlier, later in pairwise(periods):
            gap = add_days(earlier.until, 1), add_days(later.start, -1)
            try:
                is_closed = not any(self._trading_days.between(*gap))
            except CalendarNotCovered:
                is_closed = False
            bridged.append(earlier._replace(until=gap[1]) if is_closed else earlier)
        return bridged + periods[-1:]


def _split(periods: Sequence[Period], underlying: Sequence[Period]) -> list[Period]:
    return [
        Period(max(own.start, other.start), min(own.until, other.until), own.version, other.version)
        for own in periods
        for other in underlying
        if own.start <= other.until and other.start <= own.until
    ]


def period_reaching(periods: Sequence[Period], date_under: Callable[[Period], date]) -> Period:
    """The first period that lasts to a date, such as expiry, which each version sets for itself."""
    return next((each for each in periods[:-1] if date_under(each) <= each.until), periods[-1])
