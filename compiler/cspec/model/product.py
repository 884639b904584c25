"""Defines a product, which is a ticker's futures or its options, and the catalogue of them."""

from datetime import date
from functools import cached_property
from typing import NamedTuple

from attrs import frozen

from cspec.diagnostics.finding import one_of, quoted, suggest
from cspec.model import keys
from cspec.model.exchange import Exchange
from cspec.model.expressions import Expression
from cspec.model.formulas import Formula
from cspec.model.product_dates import ProductDates
from cspec.model.timeline import Timeline
from cspec.model.values import Parameter
from cspec.model.version import Version
from cspec.runtime.arguments import LAST_MONTH
from cspec.runtime.days import add_months, months_between
from cspec.runtime.errors import CalendarNotCovered, NoSuchContract, NotSpecified


@frozen(eq=False, slots=False)
class Product(ProductDates):
    """A product is all the versions of one ticker's futures, or of its options.

    `ProductDates` gives each contract its dates. The timeline rests on those dates, and says which
    terms hold on each day.
    """

    futures: "Product | None" = None

    @cached_property
    def timeline(self) -> Timeline:
        """Return the timeline, which says which terms hold for each contract on each day."""
        return Timeline(self, self.futures.timeline if self.futures else None)

    @cached_property
    def as_written(self) -> list[Version]:
        """Return each version, both plain and under each overlay alone.

        Unlike the timeline, this can be known when the product has errors.
        """
        return [
            self.merge(index, overlays, plain.futures) if overlays else plain
            for (index, _), plain in self.by_period.items()
            for overlays in [(), *((each,) for each in (*plain.whens, *self.directives))]
        ]

    @cached_property
    def expressions(self) -> list[Expression]:
        """Return every expression that is written for the product, whether or not it ever holds."""
        whens = [when for version in self.declared for when in version.whens]
        groups = [version.clauses for version in self.declared]
        groups += [patch.clauses for each in (*whens, *self.directives) for patch in each.patches]
        values = [clause.value for clauses in groups for clause in clauses.values()]
        steps = [s.expression for each in values if isinstance(each, Formula) for s in each.steps]
        own = (value for value in values if isinstance(value, Expression))
        steps += [e for each in values if isinstance(each, Parameter) for e in each.expressions]
        return [*own, *steps, *(when.condition for when in whens)]

    @cached_property
    def own_dates(self) -> dict[str, str]:
        """Return the heading of each date that the author added, by its name."""
        stated = (c for terms in self.datings for c in terms.clauses.of_row(keys.DATE_RULE))
        return {clause.name: clause.heading for clause in stated}

    @cached_property
    def datings(self) -> list[Version]:
        """Return all the terms that `dating` gives for any contract.

        A version that governs no contract is included as it is.
        """
        if not self.has_overlays or not any(version.applies for version in self.declared):
            return self.versions
        last = max(
            [*self.months[-1:], *(rule.first_month for v in self.declared for rule in v.applies)]
        )
        months = self.schedule.months(min(add_months(last, 12), LAST_MONTH))
        found = {self.dating(m, p): None for m in months for p in self.schedule.periods(m)}
        met = {terms.plain for terms in found}
        return [*found, *(version for version in self.versions if version not in met)]

    @cached_property
    def is_endless(self) -> bool:
        """Return whether new contracts go on being listed for ever."""
        last_year = months_between(add_months(LAST_MONTH, -11), LAST_MONTH)
        return any(map(self.schedule.is_launched, last_year))

    def name_of(self, terms: Version) -> str:
        """Name some terms by their annexure, and by their circular if the product has several."""
        circular, annexure = terms.origin.circular, terms.origin.annexure
        is_alone = len({each.origin.circular for each in self.declared}) == 1
        return annexure if is_alone else f"{circular}, {annexure}"

    def futures_that_tell_apart(self, terms: Version) -> Version | None:
        """Return the futures' terms, if this annexure of options meets several versions of them."""
        is_split = sum(each.origin is terms.origin for each in self.versions) > 1
        return terms.futures if is_split else None

    def known_date(self, month: str, name: str) -> date | None:
        """Return a contract's date under the terms then in force, or None if it cannot be known."""
        try:
            period = self.period_of(month, "opening" if name == "opening" else "expiry")
            return self.date_under(month, period, name)
        except (CalendarNotCovered, NotSpecified):
            return None

    def is_provisional(self, month: str, name: str) -> bool:
        """Return whether a contract's date is known only through a provisional holiday list."""
        is_known = self.known_date(month, name) is not None
        return is_known and self.without_provisional_years.known_date(month, name) is None


class UnknownTicker(NoSuchContract):
    """A name fits no ticker of the catalogue, or fits the tickers of several exchanges."""

    def __init__(self, cause: str, hint: str) -> None:
        super().__init__(f"{cause}; {hint}" if hint else cause)
        self.cause, self.hint = cause, hint


class Catalogue(NamedTuple):
    """A catalogue holds all the exchanges and products of one compile."""

    exchanges: tuple[Exchange, ...]
    products: tuple[Product, ...]
    """The products are sorted by exchange and ticker, with the futures before the options."""
    left_out: tuple[str, ...] = ()
    """The tickers that the sources state, and that were not read since no question needs them."""

    def tickers(self, exchange: Exchange) -> dict[str, list[Product]]:
        """Return an exchange's products, grouped by ticker."""
        grouped: dict[str, list[Product]] = {}
        for product in self.products:
            if product.exchange is exchange:
                grouped.setdefault(product.ticker, []).append(product)
        return grouped

    def named(self, ticker: str) -> list[Product]:
        """Return a ticker's futures, then its options. `EXCHANGE:TICKER` picks one exchange's."""
        code, _, name = ticker.strip().upper().rpartition(":")
        found = [
            product
            for product in self.products
            if product.ticker.upper() == name and code in ("", product.exchange.code.upper())
        ]
        if not found:
            hint = suggest(name, sorted({*self.left_out, *(each.ticker for each in self.products)}))
            raise UnknownTicker(f"there is no ticker {quoted(ticker)}", hint)
        if len(spellings := {f"{p.exchange.code}:{p.ticker}" for p in found}) > 1:
            raise UnknownTicker(
                f"several exchanges have {name}", f"write {one_of(sorted(spellings))}"
            )
        return found
