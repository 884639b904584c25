"""Checks that each contract has dates that exist, in order, and terms for each day of its life."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from itertools import combinations
from typing import NamedTuple

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Label
from cspec.diagnostics.source import Span
from cspec.model import keys
from cspec.model.clauses import Clause
from cspec.model.phrases import listing, month_text
from cspec.model.product import Product
from cspec.model.version import Version
from cspec.runtime.days import add_days, add_months, last_day
from cspec.runtime.errors import CalendarNotCovered, NotSpecified
from cspec.runtime.schedule import Period, launch_day
from cspec.runtime.settlement import SpotDay, spot_day_text
from cspec.runtime.unsure import sure

_DATES = ("expiry", "opening", "tender_start", "tender_end", "near_month_start")


class _FirstNeed(NamedTuple):
    """The first contract month whose dates need a missing holiday list, and where it is stated."""

    month: str
    span: Span


_Uncovered = dict[tuple[str, int], _FirstNeed]
"""The holiday lists that are missing, by the calendar's name and the year."""


def check_lives(product: Product) -> Iterator[Finding]:
    uncovered: _Uncovered = {}
    reported: set[object] = set()
    for month in sorted({*product.months, *product.launches}):
        for finding in _Life(product, month, uncovered).check():
            # One wrong rule or `applies` spoils many months, and the first is witness enough.
            if (finding.code, finding.span) not in reported:
                reported.add((finding.code, finding.span))
                yield finding
    yield from _uncovered_years(product, uncovered)
    for version in product.datings:
        yield from _check_moved_expiries(product, version)


def check_spot_days(product: Product) -> Iterator[Finding]:
    """Report two days to average that are one day in every contract, and so would count twice."""
    always: dict[Span, set[tuple[str, str]]] = {}
    for month in product.months:
        with suppress(CalendarNotCovered, NotSpecified):
            period = product.period_of(month)
            average = product.dating(month, period).clauses.get(keys.SETTLEMENT_PRICE)
            if average and any(isinstance(day, str) for day in average.value.days):
                days = {
                    spot_day_text(day): _spot_date(product, month, period, day)
                    for day in average.value.days
                }
                same = {(a, b) for a, b in combinations(days, 2) if days[a] == days[b]}
                always[average.value_span] = always.get(average.value_span, same) & same
    for span, pairs in always.items():
        if pairs:
            message = "`{}` and `{}` are the same day in every contract".format(*min(pairs))
            yield Finding(Code.REPEATED_KEY, message, span, hint="name each day once")


def _spot_date(product: Product, month: str, period: Period, day: SpotDay) -> date:
    if isinstance(day, str):
        return product.date_under(month, period, day)
    expiry = product.date_under(month, period, "expiry")
    return sure(product.exchange.calendar.trading_days.add(expiry, -day)) if day else expiry


def _uncovered_years(product: Product, uncovered: _Uncovered) -> Iterator[Finding]:
    by_place: dict[tuple[str, Span], list[int]] = {}
    for (name, year), (_, span) in sorted(uncovered.items()):
        by_place.setdefault((name, span), []).append(year)
    for (name, span), years in by_place.items():
        message = (
            f"{name} has no holiday list for {listing(map(str, years))}, so the dates of the "
            f"{month_text(uncovered[name, years[0]].month)} contract cannot all be computed"
        )
        owner = "the exchange" if name == product.exchange.code else name
        hint = f"add `holidays {years[0]} {{ ... }}` to {owner}"
        missing = frozenset((name, year) for year in years)
        yield Finding(Code.YEAR_NOT_COVERED, message, span, hint=hint, missing_lists=missing)


def _check_moved_expiries(product: Product, version: Version) -> Iterator[Finding]:
    for moved in version.clauses.of_row(keys.MOVED_EXPIRY):
        if not version.states(moved):
            continue
        periods = product.schedule.periods(moved.name)
        governs = any(product.version_in(period).origin is version.origin for period in periods)
        if not (governs and product.schedule.is_launched(moved.name)):
            message = f"this version governs no {month_text(moved.name)} contract to move"
            hint = "check the month against `applies` and `launches`"
            yield Finding(Code.UNKNOWN_REFERENCE, message, moved.span, hint=hint)
        with suppress(CalendarNotCovered):
            if not product.exchange.calendar.trading_days.includes(moved.value):
                message = f"{moved.value} is not a trading day, so no contract can expire on it"
                yield Finding(
                    Code.IMPOSSIBLE_DATE, message, moved.value_span, hint="check the date"
                )


class _Life:
    """The checks on the life of one contract month, from its launch to its expiry."""

    def __init__(self, product: Product, month: str, uncovered: _Uncovered) -> None:
        self._product = product
        self._month = month
        self._uncovered = uncovered
        self._name = f"the {month_text(month)} contract"
        self._periods = product.schedule.periods(month)
        self._launch = product.launches.get(month)

    def check(self) -> Iterator[Finding]:
        if not self._periods:
            yield from self._ungoverned()
            return
        if not self._product.schedule.is_launched(self._month):
            return
        if impossible := list(self._impossible_dates()):
            yield impossible[0]
            return
        expiry = self._product.known_date(self._month, "expiry")
        opening = self._product.known_date(self._month, "opening")
        start = opening or (launch_day(self._launch.launch) if self._launch else None)
        if start is not None and start > (expiry or last_day(add_months(self._month, 1))):
            yield self._opens_after_expiry(start, expiry)
        elif expiry is not None:
            yield from self._check_order(expiry)
            yield from self._check_coverage(start, expiry)

    def _applies(self, period: Period) -> Clause:
        return self._product.version_in(period).clauses["applies"]

    def _ungoverned(self) -> Iterator[Finding]:
        # Options that lack futures are reported as such.
        if self._launch and self._product.schedule.has_futures(self._month):
            day = launch_day(self._launch.launch)
            message = (
                f"{self._name} is launched, but no version governs it on {day} or any other day"
            )
            hint = "add the month to an `applies`, or correct the launch"
            yield Finding(Code.UNGOVERNED_MONTH, message, self._launch.clause.span, hint=hint)

    def _impossible_dates(self) -> Iterator[Finding]:
        for period in self._product.life(self._month):
            clauses = self._product.dating(self._month, period).clauses
            names = (*_DATES, *self._product.own_dates)
            for name in (name for name in names if keys.DATE_RULE.named(name) in clauses):
                try:
                    self._product.date_under(self._month, period, name)
                except CalendarNotCovered as error:
                    place = (self._launch.clause if self._launch else self._applies(period)).span
                    lacking = error._calendar, error.day.year
                    self._uncovered.setdefault(lacking, _FirstNeed(self._month, place))
                except NotSpecified as error:
                    message = f"this rule gives no date for {self._name}: {error}"
                    span = clauses[keys.DATE_RULE.named(name)].value_span
                    hint = "the rule must fit every contract; a month's end is its `last day`"
                    yield Finding(Code.IMPOSSIBLE_DATE, message, span, hint=hint)

    def _opens_after_expiry(self, start: date, expiry: date | None) -> Finding:
        terms = self._product.dating(self._month, self._periods[-1])
        cause = self._launch.clause if self._launch else terms.clauses["dates.opening"]
        rule = terms.expiry_clause(self._month)
        message = (
            f"{self._name} opens on {start}, after it expires{f' on {expiry}' if expiry else ''}"
        )
        hint = "a launch is written `LAUNCH MONTH: CONTRACT MONTH`; check both years"
        related = (Label(rule.value_span, "its expiry"),)
        return Finding(Code.LAUNCH_AFTER_EXPIRY, message, cause.span, "", hint, related)

    def _check_order(self, expiry: date) -> Iterator[Finding]:
        """Report a tender period that starts after its end, which is the expiry unless stated."""
        start = self._product.known_date(self._month, "tender_start")
        terms = self._product.dating(self._month, self._product.period_of(self._month))
        end_rule = terms.clauses.get("dates.tender_end")
        end = self._product.known_date(self._month, "tender_end") if end_rule else expiry
        if start is None or end is None or start <= end:
            return
        starts = f"tender for {self._name} starts on {start}"
        start_span = terms.clauses["dates.tender_start"].value_span
        if end_rule is None:
            message = f"{starts}, after it expires on {expiry}"
            related = (Label(terms.expiry_clause(self._month).value_span, "its expiry"),)
            hint = "the tender period runs to expiry, unless `tender_end` says otherwise"
            yield Finding(Code.DATES_OUT_OF_ORDER, message, start_span, "", hint, related)
            return
        # With a label, it may have been written as a date of the author's own, which must compile.
        may_be_own = bool(end_rule.label) and start <= expiry
        code = Code.NO_TENDER_DAYS if may_be_own else Code.DATES_OUT_OF_ORDER
        message, related = f"{starts}, after it ends on {end}", (Label(start_span, "its start"),)
        hint = "`tender_end` is the last tender day; give any other date another key"
        yield Finding(code, message, end_rule.value_span, "", hint, related)

    def _check_coverage(self, start: date | None, expiry: date) -> Iterator[Finding]:
        """Report the first trading day of the contract's life that no version governs.

        With no known opening, the life starts when the first version does.
        """
        day = start or min(self._periods[0].start, expiry)
        before: Period | None = None
        for after in (*self._periods, None):
            end = expiry if after is None or after.start > expiry else None
            if end is None and after is not None and after.start > day:
                end = add_days(after.start, -1)
            if end is not None and (gap := self._first_trading_day(day, end)):
                yield self._uncovered_day(gap, before, after)
                return
            if after is None or after.until >= expiry:
                return
            day, before = max(day, add_days(after.until, 1)), after

    def _first_trading_day(self, first: date, last: date) -> date | None:
        try:
            return next(self._product.exchange.calendar.trading_days.between(first, last), None)
        except CalendarNotCovered as error:
            return error.day

    def _uncovered_day(self, day: date, before: Period | None, after: Period | None) -> Finding:
        sides = [(before, "this ends too early"), (after, "this starts too late")]
        first, *other = [Label(self._applies(p).span, text) for p, text in sides if p]
        message = f"no version governs {self._name} on {day}, a trading day in its life"
        hint = "close the gap with `from` or `until`"
        return Finding(Code.UNCOVERED_DAYS, message, first.span, first.text, hint, tuple(other))
