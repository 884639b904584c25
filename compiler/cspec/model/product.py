"""A ticker's futures or options, and the dates of each of their contracts."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from functools import cached_property
from typing import NamedTuple

from attrs import frozen

from cspec.diagnostics.finding import one_of, quoted, suggest
from cspec.model import keys
from cspec.model.clauses import Clause
from cspec.model.evaluator import Evaluator
from cspec.model.exchange import Exchange
from cspec.model.version import Version
from cspec.runtime.arguments import LAST_MONTH
from cspec.runtime.days import add_months, month_of, months_between
from cspec.runtime.errors import CalendarNotCovered, NoSuchContract, NotSpecified
from cspec.runtime.schedule import Launch, Period, Schedule, launch_day, period_reaching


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
    """The full terms for a period's `version` and `underlying`."""
    launches: Mapping[str, LaunchRow]
    """By contract month."""
    schedule: Schedule
    futures: "Product | None" = None

    @property
    def versions(self) -> list[Version]:
        return list(self.by_period.values())

    def version_in(self, period: Period) -> Version:
        return self.by_period[period.version, period.underlying]

    @cached_property
    def months(self) -> list[str]:
        """The launched months. Those that go on for ever stop where the holiday lists do."""
        starts = [rule.first_month for version in self.declared for rule in version.applies]
        covered = f"{max(self.exchange.holidays, default=0):04}-12"
        horizon = covered if covered >= max(starts) else add_months(max(starts), 11)
        return self.schedule.months(min(horizon, LAST_MONTH))

    @property
    def is_endless(self) -> bool:
        last_year = months_between(add_months(LAST_MONTH, -11), LAST_MONTH)
        return any(map(self.schedule.is_launched, last_year))

    @cached_property
    def _periods_by_version(self) -> dict[Version, list[tuple[str, Period]]]:
        found: dict[Version, list[tuple[str, Period]]] = {}
        for month in self.months:
            for period in self.life(month):
                found.setdefault(self.version_in(period), []).append((month, period))
        return found

    def periods_under(self, version: Version) -> list[tuple[str, Period]]:
        """The contracts that a version governs while they trade."""
        return self._periods_by_version.get(version, [])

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
        return period_reaching(periods, lambda period: self.date_under(month, period, name))

    def date_under(
        self, month: str, period: Period, name: str, tender_date: date | None = None
    ) -> date:
        """A date clause's answer. It raises what the generated code would."""
        key = month, period, name
        if tender_date is not None or key not in self._known_dates:
            self._known_dates[key] = self._compute(month, period, name, tender_date)
        return self._known_dates[key]

    def _compute(self, month: str, period: Period, name: str, tender_date: date | None) -> date:
        clauses, row = self.version_in(period).clauses, self.launches.get(month)
        if name == "opening" and row is not None and isinstance(row.launch, date):
            return row.launch
        moved = clauses.value(keys.MOVED_EXPIRY.named(month))
        if name == "expiry" and moved is not None:
            return moved
        if f"dates.{name}" not in clauses:
            raise NotSpecified(f"it needs `dates.{name}`")

        def look_up(word: str) -> date | str:
            if word == "contract_month":
                return month
            if word == "launch_month":
                if row is None:
                    raise NotSpecified("it has no launch month")
                return month_of(launch_day(row.launch))
            if word == "tender_date" and tender_date is not None:
                return tender_date
            if word.startswith("futures_") and self.futures is not None:
                underlying = period._replace(version=period.underlying, underlying=-1)
                return self.futures.date_under(month, underlying, word.removeprefix("futures_"))
            return self.date_under(month, period, word)

        rule = clauses[keys.DATE_RULE.named(name)].value
        return Evaluator(self.exchange.calendar, look_up).as_a(date, rule)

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
