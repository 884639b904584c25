"""Works out which terms hold for each contract on each day, with overlays merged in."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from functools import cached_property
from typing import NamedTuple

from cspec.model import expressions as ex
from cspec.model.overlays import Overlay, WhenBlock
from cspec.model.product_dates import ProductDates
from cspec.model.version import Version
from cspec.runtime.arguments import LAST_MONTH
from cspec.runtime.days import add_days, add_months, first_day, month_of, months_between
from cspec.runtime.directives import in_force
from cspec.runtime.errors import NotSpecified
from cspec.runtime.schedule import Period, launch_day

MAX_COMBINATIONS = 500
"""The most combinations of versions and overlays that one product may have."""
_DATE = ex.Name("date")
# With no opening, a life has no start. A year holds every season, and three the longest shift.
_DAYS_OF_ALL_SEASONS, _DAYS_OF_ANY_SHIFT = 366, 1100


class TooManyCombinations(Exception):
    """Raised when a product's overlays combine in more than `MAX_COMBINATIONS` ways."""


class Unanswered(Exception):
    """Raised when a condition names a day that some contract does not have."""

    def __init__(self, when: WhenBlock, month: str, cause: NotSpecified) -> None:
        super().__init__(cause)
        self.when, self.month = when, month


class Stretch(NamedTuple):
    """A stretch is a run of dates on which one set of terms governs a contract."""

    start: date
    until: date
    terms: Version


class _Combination(NamedTuple):
    """Names a set of terms: a declared version, its overlays, and the same for the futures."""

    version: int
    overlays: tuple[Overlay, ...]
    underlying: "_Combination | None"


class _Run(NamedTuple):
    """A run is a combination, with the first day on which it holds."""

    start: date
    combination: _Combination


class Timeline:
    """A timeline says which terms govern each contract of a product on each day.

    The product's date rules must have passed the checks. A year with no holiday list is taken to
    have no holidays. That only decides which terms are generated: asked about such a year, the
    generated code still says that it cannot know.
    """

    def __init__(self, product: ProductDates, futures: "Timeline | None") -> None:
        self._listed = product
        self._product = product.with_presumed_calendar if product.has_overlays else product
        self._futures = futures
        self._runs: dict[tuple[str, Period], list[_Run]] = {}

    @cached_property
    def term_sets(self) -> list[Version]:
        """Return every set of terms that can occur: by version, then from the fewest overlays."""
        product = self._product
        if not product.has_overlays:
            return product.versions
        found: dict[tuple[int, int], dict[_Combination, None]] = {p: {} for p in product.by_period}
        count = 0
        for month in product.schedule.months(self._horizon):
            for period in product.schedule.periods(month):
                known = found.setdefault((period.version, period.underlying), {})
                count -= len(known)
                known |= {combination: None for _, combination in self._runs_in(month, period)}
                if (count := count + len(known)) > MAX_COMBINATIONS + len(found):
                    raise TooManyCombinations
        return [
            terms
            for pair, known in sorted(found.items())
            for terms in [*map(self._terms, sorted(known, key=_size))] or [product.by_period[pair]]
        ]

    @cached_property
    def months(self) -> list[str]:
        """Return the launched months, up to where every combination has come round."""
        product = self._product
        return product.schedule.months(self._horizon) if product.has_overlays else product.months

    def terms_on(self, month: str, day: date) -> Version | None:
        """Return the terms that govern a contract on a day, or None if no version does."""
        for period in self._product.schedule.periods(month):
            if period.start <= day <= period.until:
                return self._terms(self._combination(month, period, day))
        return None

    def stretches(self, month: str, period: Period) -> list[Stretch]:
        """Split a period of a contract wherever its terms change, in order of time.

        The seasons of a contract with no opening are given for a year back.
        """
        runs = self._runs_in(month, period)
        ends = [*(add_days(start, -1) for start, _ in runs[1:]), period.until]
        return [Stretch(s, end, self._terms(c)) for (s, c), end in zip(runs, ends, strict=True)]

    def life(self, month: str) -> list[Stretch]:
        """Return the stretches from a contract's opening to its expiry."""
        return [each for p in self._listed.life(month) for each in self.stretches(month, p)]

    def under(self, terms: Version) -> list[tuple[str, Period]]:
        """Return the listed contracts that some terms govern while they trade, with the dates."""
        return self._by_terms.get(terms, [])

    @cached_property
    def _by_terms(self) -> dict[Version, list[tuple[str, Period]]]:
        found: dict[Version, list[tuple[str, Period]]] = {}
        for month in self._listed.months:
            for period in self._listed.life(month):
                for start, until, terms in self.stretches(month, period):
                    governed = period._replace(start=start, until=until)
                    found.setdefault(terms, []).append((month, governed))
        return found

    # One day

    def _terms(self, combination: _Combination) -> Version:
        version, overlays, underlying = combination
        futures = self._futures._terms(underlying) if self._futures and underlying else None
        return self._product.merge(version, overlays, futures)

    def _life_ends(self, month: str, period: Period) -> tuple[date, date]:
        """Return a contract's first and last days. With no launch, the first may be `date.min`."""
        product, row = self._product, self._product.launches.get(month)
        first = launch_day(row.launch) if row else date.min
        with suppress(NotSpecified):
            first = product.date_under(month, period, "opening")
        return first, product.date_under(month, period, "expiry")

    def _combination(self, month: str, period: Period, day: date) -> _Combination:
        """Return the version and overlays that hold for a contract on one day."""
        product = self._product
        overlays: list[Overlay] = []
        if product.has_overlays:
            first, last = self._life_ends(month, period)
            day = min(max(day, first), last)
            whens = product.declared[period.version].whens
            overlays += [when for when in whens if self._holds(when, month, period, day)]
            orders = in_force([each.order for each in product.directives], month, day)
            names = set(map(id, orders))
            overlays += [each for each in product.directives if id(each.order) in names]
        day = min(max(day, period.start), period.until)
        underlying = None
        if self._futures:
            underlying = self._futures._combination(period.futures_month, period.of_futures, day)
        return _Combination(period.version, tuple(overlays), underlying)

    def _holds(self, when: WhenBlock, month: str, period: Period, day: date) -> bool:
        try:
            return self._product.evaluator(month, period, date=day).as_a(bool, when.condition)
        except NotSpecified as error:
            raise Unanswered(when, month, error) from None

    # All days

    @cached_property
    def _horizon(self) -> str:
        """Return the month by which every combination has come round.

        It is at least a year past everything that the sources list or name.
        """
        product = self._product
        rules = [rule for version in product.declared for rule in version.applies]
        rules += [rule for directive in product.directives for rule in directive.applies]
        parts = [p for v in product.declared for w in v.whens for p in ex.parts_of(w.condition)]
        days = [
            p.value
            for p in parts
            if isinstance(p, ex.LiteralExpression) and isinstance(p.value, date)
        ]
        days += [
            day for rule in rules for day in (rule.start, rule.until) if date.min < day < date.max
        ]
        ends = (month for rule in rules for month in (rule.first_month, rule.last_month))
        named = [month for month in ends if month != LAST_MONTH]
        named += [*map(month_of, days), f"{max(self._listed.exchange.holidays, default=0):04}-12"]
        # A contract that is open on a named day may be for a month that is years later.
        lead = 13 + (24 if any("dates.opening" in v.clauses for v in product.versions) else 0)
        own = min(add_months(max(named), lead), LAST_MONTH)
        return max(own, self._futures._horizon) if self._futures else own

    def _runs_in(self, month: str, period: Period) -> list[_Run]:
        """Return the combinations that hold in turn during one period of a contract."""
        if (month, period) not in self._runs:
            runs: list[_Run] = []
            for day in self._days_to_try(month, period):
                combination = self._combination(month, period, day)
                if not runs or runs[-1].combination != combination:
                    runs.append(_Run(day, combination))
            self._runs[month, period] = runs
        return self._runs[month, period]

    def _days_to_try(self, month: str, period: Period) -> list[date]:
        """Return the first day of a period, and each later day on which its terms may change."""
        if not self._product.has_overlays:
            return [period.start]
        opening, expiry = self._life_ends(month, period)
        first, last = max(opening, period.start), min(expiry, period.until)
        turns, reach = set(self._turning_days(month, period)), self._reach(period)
        start = period.start
        if reach and first == date.min:
            start = first = add_days(min([last, *turns]), -reach)
        if reach == _DAYS_OF_ANY_SHIFT:
            turns.update(add_days(first, n) for n in range((last - first).days + 1))
        elif reach:
            turns.update(map(first_day, months_between(month_of(first), month_of(last))))
        return [start, *sorted(day for day in turns if first < day <= last)]

    def _parts_of_conditions(self, period: Period) -> list[ex.Expression]:
        whens = self._product.declared[period.version].whens
        return [part for when in whens for part in ex.parts_of(when.condition)]

    def _reach(self, period: Period) -> int:
        """Return how many days to look back for a contract that has no opening.

        It is `_DAYS_OF_ANY_SHIFT` where `date` is used in no plain way. Each day is then tried.
        """
        parts = self._parts_of_conditions(period)
        seasons = sum(isinstance(part, ex.InSeason) and part.subject == _DATE for part in parts)
        compared = sum(len(_bounds(part)) > 0 for part in parts)
        own = _DAYS_OF_ALL_SEASONS if seasons else 0
        if parts.count(_DATE) > seasons + compared:
            own = _DAYS_OF_ANY_SHIFT
        return max(own, self._futures._reach(period.of_futures) if self._futures else 0)

    def _turning_days(self, month: str, period: Period) -> Iterator[date]:
        """Yield the days on which a directive, or a comparison with `date`, may start or stop."""
        for rule in (rule for each in self._product.directives for rule in each.applies):
            if rule.start > date.min:
                yield rule.start
            if rule.until < date.max:
                yield add_days(rule.until, 1)
        for part in self._parts_of_conditions(period):
            for bound in _bounds(part):
                # If it matters that there is no such day, asking the condition will tell.
                with suppress(NotSpecified):
                    day = self._product.evaluator(month, period).as_a(date, bound)
                    yield from (day, add_days(day, 1))
        if self._futures:
            yield from self._futures._turning_days(period.futures_month, period.of_futures)


def _bounds(part: ex.Expression) -> list[ex.Expression]:
    """Return what an expression compares `date` with, unless that itself depends on `date`."""
    others = []
    if isinstance(part, ex.Within) and part.subject == _DATE:
        others = [part.low, part.high]
    elif isinstance(part, ex.Comparison) and _DATE in (part.left, part.right):
        others = [part.right if part.left == _DATE else part.left]
    return [] if any("date" in ex.names_in(each) for each in others) else others


def _size(combination: _Combination) -> int:
    """Count the overlays of a combination, with those of its futures."""
    underlying = combination.underlying
    return len(combination.overlays) + (_size(underlying) if underlying else 0)
