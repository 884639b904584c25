"""Works out the contract months of a product, and the dates of each contract."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import date
from functools import cached_property
from typing import NamedTuple, Self

from attrs import evolve, frozen

from cspec.model import keys
from cspec.model.clauses import Clause
from cspec.model.evaluator import Evaluator
from cspec.model.exchange import Exchange
from cspec.model.overlays import Directive, Overlay, WhenBlock
from cspec.model.version import AS_ANNOUNCED, Version
from cspec.runtime.arguments import LAST_MONTH
from cspec.runtime.days import add_months, month_of
from cspec.runtime.errors import CalendarNotCovered, NotSpecified
from cspec.runtime.schedule import Launch, Period, Schedule, launch_day, period_reaching
from cspec.runtime.unsure import sure


def holding_in_month(version: Version, month: str) -> tuple[WhenBlock, ...]:
    """Return the `when` blocks of a version that hold for the whole life of a contract."""
    holding = []
    for when in (when for when in version.whens if when.is_by_month):
        evaluator = Evaluator(version.exchange.with_presumed_calendar, lambda _: month)
        # The timeline reports a condition that has no answer.
        with suppress(NotSpecified):
            if evaluator.as_a(bool, when.condition):
                holding.append(when)
    return tuple(holding)


class LaunchRow(NamedTuple):
    """A launch row is the day or month in which a contract opens, with the clause that says so."""

    launch: Launch
    clause: Clause


@frozen(eq=False, slots=False)
class ProductDates:
    """Holds the versions of a product, and works out each contract's dates from them.

    This is the part of a `Product` that its timeline is built from.
    """

    kind: str
    ticker: str
    exchange: Exchange
    declared: tuple[Version, ...]
    """The versions as the sources write them, with each amendment after what it amends."""
    by_period: Mapping[tuple[int, int], Version]
    """The terms with no overlay, by a period's `version` and `underlying`."""
    launches: Mapping[str, LaunchRow]
    """The launch of each contract, by its month."""
    schedule: Schedule
    merge: Callable[[int, tuple[Overlay, ...], Version | None], Version]
    """Gives the terms of a declared version under some overlays, and some terms of the futures."""
    directives: tuple[Directive, ...] = ()
    futures: "ProductDates | None" = None

    @property
    def versions(self) -> list[Version]:
        """Return the versions as their annexures have them, with no overlay merged in."""
        return list(self.by_period.values())

    @cached_property
    def has_overlays(self) -> bool:
        """Return whether any `when` block or directive bears on the product, or on its futures."""
        own = self.directives or any(version.whens for version in self.declared)
        return bool(own or (self.futures and self.futures.has_overlays))

    @cached_property
    def with_presumed_calendar(self) -> Self:
        """Return a copy in which each year that has no holiday list has no holidays."""
        futures = self.futures.with_presumed_calendar if self.futures else None
        return evolve(self, exchange=self.exchange.with_presumed_calendar, futures=futures)

    @cached_property
    def without_provisional_years(self) -> Self:
        """Return a copy whose calendars lack their provisional holiday lists."""
        futures = self.futures.without_provisional_years if self.futures else None
        return evolve(self, exchange=self.exchange.without_provisional_years, futures=futures)

    def version_in(self, period: Period) -> Version:
        """Return the version that governs a period, with no overlay merged in."""
        return self.by_period[period.version, period.underlying]

    def dating(self, month: str, period: Period) -> Version:
        """Return the terms that give a contract its dates. No condition on a date changes them."""
        if not self.has_overlays:
            return self.version_in(period)
        futures = None
        if self.futures:
            futures = self.futures.dating(period.futures_month, period.of_futures)
        holding = holding_in_month(self.declared[period.version], month)
        return self.merge(period.version, holding, futures)

    @cached_property
    def months(self) -> list[str]:
        """Return the launched months. Those that go on for ever stop where the holiday lists do."""
        starts = [rule.first_month for version in self.declared for rule in version.applies]
        if not starts:
            return []  # The checker reports the missing `applies`.
        covered = f"{max(self.exchange.holidays, default=0):04}-12"
        horizon = covered if covered >= max(starts) else add_months(max(starts), 11)
        return self.schedule.months(min(horizon, LAST_MONTH))

    def life(self, month: str) -> tuple[Period, ...]:
        """Return the periods from a contract's opening to its expiry, as far as those are known."""
        periods = self.schedule.periods(month)
        with suppress(CalendarNotCovered, NotSpecified):
            periods = periods[: periods.index(self.period_of(month)) + 1]
        with suppress(CalendarNotCovered, NotSpecified, ValueError):
            periods = periods[periods.index(self.period_of(month, "opening")) :]
        return periods

    @cached_property
    def _known_dates(self) -> dict[tuple[str, Period, str], date]:
        return {}

    def period_of(self, month: str, name: str = "expiry") -> Period:
        """Return the period in which a contract expires, or in which another of its dates falls."""
        periods = self.schedule.periods(month)
        return period_reaching(periods, lambda period: self._date(month, period, name))

    def date_under(
        self, month: str, period: Period, name: str, tender_date: date | None = None
    ) -> date:
        """Return a contract's date under a period's terms. It raises as generated code would."""
        return sure(self._date(month, period, name, tender_date))

    def _date(self, month: str, period: Period, name: str, tender_date: date | None = None) -> date:
        """Return a contract's date, which may be unsure, and remember it."""
        key = month, period, name
        if tender_date is not None or key not in self._known_dates:
            self._known_dates[key] = self._compute(month, period, name, tender_date)
        return self._known_dates[key]

    def _compute(self, month: str, period: Period, name: str, tender_date: date | None) -> date:
        clauses, row = self.dating(month, period).clauses, self.launches.get(month)
        if name == "opening" and row is not None and isinstance(row.launch, date):
            return row.launch
        for key in (keys.MOVED_EXPIRY, keys.ANNOUNCED_EXPIRY) if name == "expiry" else ():
            if fixed := clauses.value(key.named(month)):
                return fixed
        if keys.DATE_RULE.named(name) not in clauses:
            raise NotSpecified(f"it needs `dates.{name}`")
        given = {"tender_date": tender_date} if tender_date else {}
        rule = clauses[keys.DATE_RULE.named(name)].value
        if rule == AS_ANNOUNCED:
            raise NotSpecified("its expiry has not been announced")
        return self.evaluator(month, period, **given).as_a(date, rule)

    def evaluator(self, month: str, period: Period, **given: date) -> Evaluator:
        """Return an evaluator that knows a contract's dates, and the `given` dates too."""

        def look_up(word: str) -> date | str:
            if word == "contract_month":
                return month
            if word == "launch_month":
                if month not in self.launches:
                    raise NotSpecified("it has no launch month")
                return month_of(launch_day(self.launches[month].launch))
            if word.startswith("futures_") and self.futures is not None:
                name = word.removeprefix("futures_")
                return self.futures._date(period.futures_month, period.of_futures, name)
            return given.get(word) or self._date(month, period, word)

        return Evaluator(self.exchange, look_up)
