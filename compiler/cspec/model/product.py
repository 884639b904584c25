"""A ticker's futures or options, and the dates of each of their contracts."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from attrs import evolve, frozen

from cspec.diagnostics.finding import one_of, quoted, suggest
from cspec.model import keys
from cspec.model.clauses import Clause
from cspec.model.evaluator import Evaluator
from cspec.model.exchange import Exchange
from cspec.model.expressions import Expression
from cspec.model.formulas import Formula
from cspec.model.overlays import Directive, Overlay, WhenBlock
from cspec.model.version import Version
from cspec.runtime.arguments import LAST_MONTH
from cspec.runtime.days import add_months, month_of, months_between
from cspec.runtime.errors import CalendarNotCovered, NoSuchContract, NotSpecified
from cspec.runtime.schedule import Launch, Period, Schedule, launch_day, period_reaching
from cspec.runtime.unsure import sure

if TYPE_CHECKING:
    from cspec.model.timeline import Timeline


def holding_in_month(version: Version, month: str) -> tuple[WhenBlock, ...]:
    """The `when` blocks that hold for a whole contract."""
    holding = []
    for when in (when for when in version.whens if when.is_by_month):
        evaluator = Evaluator(version.exchange.with_presumed_calendar, lambda _: month)
        # The timeline reports a condition that has no answer.
        with suppress(NotSpecified):
            holding += [when] * evaluator.as_a(bool, when.condition)
    return tuple(holding)


class LaunchRow(NamedTuple):
    launch: Launch
    clause: Clause


@frozen(eq=False, slots=False)
class Product:
    kind: str
    ticker: str
    exchange: Exchange
    declared: tuple[Version, ...]
    """As the sources write them, each amendment after what it amends."""
    by_period: Mapping[tuple[int, int], Version]
    """The plain terms for a period's `version` and `underlying`."""
    launches: Mapping[str, LaunchRow]
    """By contract month."""
    schedule: Schedule
    merge: Callable[[int, tuple[Overlay, ...], Version | None], Version]
    """The terms of a declared version under some overlays, following some terms of the futures."""
    directives: tuple[Directive, ...] = ()
    futures: "Product | None" = None

    @property
    def versions(self) -> list[Version]:
        """As their annexures have them. `timeline` has the terms that hold."""
        return list(self.by_period.values())

    @cached_property
    def timeline(self) -> "Timeline":
        from cspec.model.timeline import Timeline

        return Timeline(self)

    @cached_property
    def has_overlays(self) -> bool:
        own = self.directives or any(version.whens for version in self.declared)
        return bool(own or (self.futures and self.futures.has_overlays))

    @cached_property
    def with_presumed_calendar(self) -> "Product":
        futures = self.futures.with_presumed_calendar if self.futures else None
        return evolve(self, exchange=self.exchange.with_presumed_calendar, futures=futures)

    @cached_property
    def as_written(self) -> list[Version]:
        """Each version, plain and under each overlay alone. Errors do not stop this being known."""
        return [
            self.merge(index, overlays, plain.futures) if overlays else plain
            for (index, _), plain in self.by_period.items()
            for overlays in [(), *((each,) for each in (*plain.whens, *self.directives))]
        ]

    @cached_property
    def expressions(self) -> list[Expression]:
        """Each that is written for it, whether or not it ever holds."""
        whens = [when for version in self.declared for when in version.whens]
        groups = [version.clauses for version in self.declared]
        groups += [patch.clauses for each in (*whens, *self.directives) for patch in each.patches]
        values = [clause.value for clauses in groups for clause in clauses.values()]
        steps = [s.expression for each in values if isinstance(each, Formula) for s in each.steps]
        own = (value for value in values if isinstance(value, Expression))
        return [*own, *steps, *(when.condition for when in whens)]

    @cached_property
    def own_dates(self) -> dict[str, str]:
        """The label of each date of the author's own, by its key."""
        stated = (c for terms in self.datings for c in terms.clauses.of_row(keys.DATE_RULE))
        return {clause.name: clause.heading for clause in stated}

    def version_in(self, period: Period) -> Version:
        return self.by_period[period.version, period.underlying]

    def dating(self, month: str, period: Period) -> Version:
        """The terms that give a contract its dates, which no condition on a date can change."""
        if not self.has_overlays:
            return self.version_in(period)
        futures = self.futures.dating(month, period.of_futures) if self.futures else None
        holding = holding_in_month(self.declared[period.version], month)
        return self.merge(period.version, holding, futures)

    @cached_property
    def datings(self) -> list[Version]:
        """All of those. A version that governs no contract stands for itself."""
        if not self.has_overlays:
            return self.versions
        last = max(
            [*self.months[-1:], *(rule.first_month for v in self.declared for rule in v.applies)]
        )
        months = self.schedule.months(min(add_months(last, 12), LAST_MONTH))
        found = {self.dating(m, p): None for m in months for p in self.schedule.periods(m)}
        met = {terms.plain for terms in found}
        return [*found, *(version for version in self.versions if version not in met)]

    @cached_property
    def months(self) -> list[str]:
        """The launched months. Those that go on for ever stop where the holiday lists do."""
        starts = [rule.first_month for version in self.declared for rule in version.applies]
        covered = f"{max(self.exchange.holidays, default=0):04}-12"
        horizon = covered if covered >= max(starts) else add_months(max(starts), 11)
        return self.schedule.months(min(horizon, LAST_MONTH))

    @cached_property
    def is_endless(self) -> bool:
        last_year = months_between(add_months(LAST_MONTH, -11), LAST_MONTH)
        return any(map(self.schedule.is_launched, last_year))

    def name_of(self, terms: Version) -> str:
        """Its annexure, with the circular where there are several."""
        circular, annexure = terms.origin[:2]
        is_alone = len({each.origin.circular for each in self.declared}) == 1
        return annexure if is_alone else f"{circular}, {annexure}"

    def futures_that_tell_apart(self, terms: Version) -> Version | None:
        """Their futures, for options whose one annexure meets several versions of those."""
        is_split = sum(each.origin is terms.origin for each in self.versions) > 1
        return terms.futures if is_split else None

    def life(self, month: str) -> tuple[Period, ...]:
        """The periods from a contract's opening to its expiry, as far as those are known."""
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
        """The period in which the contract expires, or opens."""
        periods = self.schedule.periods(month)
        return period_reaching(periods, lambda period: self._date(month, period, name))

    def date_under(
        self, month: str, period: Period, name: str, tender_date: date | None = None
    ) -> date:
        """A date clause's answer. It raises what the generated code would."""
        return sure(self._date(month, period, name, tender_date))

    def _date(self, month: str, period: Period, name: str, tender_date: date | None = None) -> date:
        key = month, period, name
        if tender_date is not None or key not in self._known_dates:
            self._known_dates[key] = self._compute(month, period, name, tender_date)
        return self._known_dates[key]

    def _compute(self, month: str, period: Period, name: str, tender_date: date | None) -> date:
        clauses, row = self.dating(month, period).clauses, self.launches.get(month)
        if name == "opening" and row is not None and isinstance(row.launch, date):
            return row.launch
        moved = clauses.value(keys.MOVED_EXPIRY.named(month))
        if name == "expiry" and moved is not None:
            return moved
        if keys.DATE_RULE.named(name) not in clauses:
            raise NotSpecified(f"it needs `dates.{name}`")
        given = {"tender_date": tender_date} if tender_date else {}
        rule = clauses[keys.DATE_RULE.named(name)].value
        return self.evaluator(month, period, **given).as_a(date, rule)

    def evaluator(self, month: str, period: Period, **given: date) -> Evaluator:
        """For expressions over a contract's dates, and some that are given."""

        def look_up(word: str) -> date | str:
            if word == "contract_month":
                return month
            if word == "launch_month":
                if month not in self.launches:
                    raise NotSpecified("it has no launch month")
                return month_of(launch_day(self.launches[month].launch))
            if word.startswith("futures_") and self.futures is not None:
                name = word.removeprefix("futures_")
                return self.futures._date(month, period.of_futures, name)
            return given.get(word) or self._date(month, period, word)

        return Evaluator(self.exchange, look_up)

    def known_date(self, month: str, name: str) -> date | None:
        """A date under the terms in force when it comes, or None if it cannot be computed."""
        try:
            period = self.period_of(month, "opening" if name == "opening" else "expiry")
            return self.date_under(month, period, name)
        except (CalendarNotCovered, NotSpecified):
            return None


class Catalogue(NamedTuple):
    """Everything in one compile."""

    exchanges: tuple[Exchange, ...]
    products: tuple[Product, ...]
    """By exchange and ticker, the futures before the options."""

    def tickers(self, exchange: Exchange) -> dict[str, list[Product]]:
        grouped: dict[str, list[Product]] = {}
        for product in self.products:
            if product.exchange is exchange:
                grouped.setdefault(product.ticker, []).append(product)
        return grouped

    def named(self, ticker: str) -> list[Product]:
        """A ticker's futures, then its options. `EXCHANGE:TICKER` picks one exchange's."""
        code, _, name = ticker.strip().upper().rpartition(":")
        found = [
            product
            for product in self.products
            if product.ticker.upper() == name and code in ("", product.exchange.code.upper())
        ]
        if not found:
            hint = suggest(name, sorted({product.ticker for product in self.products}))
            raise NoSuchContract(f"there is no ticker {quoted(ticker)}; {hint}".removesuffix("; "))
        if len(spellings := {f"{p.exchange.code}:{p.ticker}" for p in found}) > 1:
            raise NoSuchContract(
                f"several exchanges have {name}; write {one_of(sorted(spellings))}"
            )
        return found
