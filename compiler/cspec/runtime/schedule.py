"""Which contracts exist, and which version governs each on which dates."""

from collections.abc import Callable, Collection, Mapping, Sequence
from datetime import date
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from .arguments import LAST_MONTH
from .calendars import OpenDays
from .days import add_days, add_months, first_day, months_between
from .errors import CalendarNotCovered

_MOST_MONTHS_TO_FUTURES = 120

Launch: TypeAlias = str | date
"""A launch is the month in which a contract opens, or the very day."""


class Applies(NamedTuple):
    """A range of contract months, and the dates on which a version governs them.

    Both ranges include their ends.
    """

    first_month: str
    last_month: str = LAST_MONTH
    start: date = date.min
    until: date = date.max


class Period(NamedTuple):
    """A run of dates on which one version governs a contract month. Both ends are included."""

    start: date
    until: date
    version: int
    underlying: int = -1
    """The version of the underlying futures, in a period of options. Otherwise it is -1."""
    futures_month: str = ""
    """The month of the underlying futures, in a period of options."""

    @property
    def of_futures(self) -> "Period":
        """The same dates, under the version of the underlying futures."""
        return self._replace(version=self.underlying, underlying=-1, futures_month="")


class MonthTerms(NamedTuple):
    """What one version says of one contract month."""

    is_in_cycle: bool = False
    """Whether the month has a contract without needing a launch."""
    is_left_out: bool = False
    """Whether the version announces its expiries, and has none for this month."""
    futures_from: str | None = None
    """For options that state `underlying`, the earliest month that their futures can have."""


def launch_day(launch: Launch) -> date:
    """Return the earliest day on which a launch can open its contracts."""
    return launch if isinstance(launch, date) else first_day(launch)


class Schedule:
    """Says which months of a product are launched, and which version governs each on a date.

    A version is known by its place in `applies`. Where two apply, the later one wins.
    `month_terms` says what a version says of a month. `announced` has the months that any
    version lists in `expiries`.
    """

    def __init__(
        self,
        applies: Sequence[Sequence[Applies]],
        month_terms: Callable[[int, str], MonthTerms],
        launches: Mapping[str, Launch],
        trading_days: OpenDays,
        underlying: "Schedule | None" = None,
        announced: Collection[str] = (),
    ) -> None:
        self._applies = applies
        self._month_terms = month_terms
        self._announced: set[str] = {*announced, *(underlying._announced if underlying else ())}
        self._trading_days = trading_days
        self._underlying = underlying
        self._periods: dict[str, tuple[Period, ...]] = {}
        self.launches = launches

    def periods(self, month: str) -> tuple[Period, ...]:
        """Return the periods of a contract month, in order of time."""
        if month not in self._periods:
            periods = self._own_periods(month)
            if self._underlying is not None:
                periods = [part for own in periods for part in self._with_futures(own, month)]
            self._periods[month] = tuple(periods)
        return self._periods[month]

    def _own_periods(self, month: str) -> list[Period]:
        periods = self._share_out(month)
        listing = [p for p in periods if not self._month_terms(p.version, month).is_left_out]
        return self._bridge_closures(listing)

    def _futures_month(self, version: int, month: str) -> str:
        """Return the month of an option's futures. It need not have a contract."""
        first = self._month_terms(version, month).futures_from
        if first is None or self._underlying is None:
            return month
        last = min(add_months(first, _MOST_MONTHS_TO_FUTURES), LAST_MONTH)
        return next(filter(self._underlying.is_launched, months_between(first, last)), first)

    def _with_futures(self, own: Period, month: str) -> list[Period]:
        """Split a period of options wherever the version of their futures changes."""
        assert self._underlying is not None
        futures_month = self._futures_month(own.version, month)
        return [
            own._replace(
                start=max(own.start, other.start),
                until=min(own.until, other.until),
                underlying=other.version,
                futures_month=futures_month,
            )
            for other in self._underlying.periods(futures_month)
            if own.start <= other.until and other.start <= own.until
        ]

    def has_futures(self, month: str) -> bool:
        """Say whether the futures exist that a month's options would be on."""
        if self._underlying is None:
            return True
        months = {self._futures_month(each.version, month) for each in self._own_periods(month)}
        return all(map(self._underlying.is_launched, months or [month]))

    def is_launched(self, month: str) -> bool:
        is_listed = month in self.launches or any(
            self._month_terms(period.version, month).is_in_cycle for period in self.periods(month)
        )
        return is_listed and self.has_futures(month)

    def months(self, horizon: str) -> list[str]:
        """Return the launched months. A range of months that has no end stops at the horizon."""
        candidates = {*self.launches, *self._announced}
        for rule in (rule for rules in self._applies for rule in rules):
            last = horizon if rule.last_month == LAST_MONTH else rule.last_month
            candidates.update(months_between(rule.first_month, last))
        return sorted(filter(self.is_launched, candidates))

    def _share_out(self, month: str) -> list[Period]:
        """Give each date to the latest version that applies to the month on that date."""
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
        """Stretch each period over the gap after it, if that gap has no trading day."""
        bridged = []
        for earlier, later in pairwise(periods):
            gap_start, gap_end = add_days(earlier.until, 1), add_days(later.start, -1)
            try:
                is_closed = not any(self._trading_days.between(gap_start, gap_end))
            except CalendarNotCovered:
                is_closed = False
            bridged.append(earlier._replace(until=gap_end) if is_closed else earlier)
        return bridged + periods[-1:]


def period_reaching(periods: Sequence[Period], date_under: Callable[[Period], date]) -> Period:
    """Return the first period that lasts until a date such as expiry, or else the last period.

    Each version sets that date for itself, so `date_under` works it out for a period.
    """
    return next((each for each in periods[:-1] if date_under(each) <= each.until), periods[-1])
