"""Finds the contracts that the service lists and shows."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, date, datetime
from http import HTTPStatus
from typing import NamedTuple

from cspec.model.coverage import notices
from cspec.model.exchange import Exchange
from cspec.model.keys import COMMODITY
from cspec.model.product import Catalogue, Product
from cspec.model.provenance import second_hand_notes
from cspec.model.version import Version
from cspec.runtime.arguments import day_or_moment
from cspec.runtime.contract import Contract
from cspec.runtime.errors import InvalidInput, SpecError
from cspec.runtime.holdings import KINDS
from cspec.runtime.series import Series
from cspec.tools.desk.key_dates import KeyDates, events_of, key_dates
from cspec.tools.evaluation.rules import LoadedRules
from cspec.tools.web.refusals import Refusal, bad_field


class Listed(NamedTuple):
    """A contract that is open on some day, with its key dates."""

    contract: Contract
    dates: KeyDates


class Listing(NamedTuple):
    """The contracts that are open on a day."""

    contracts: list[Listed]
    unknown: dict[Product, str]
    """The products of which that cannot be told, each with the cause."""


def read_day(text: str | None) -> date | None:
    """Read the parameter `on`. An empty one is no day."""
    with suppress(InvalidInput):
        return day_or_moment(text, "on") if text else None
    raise bad_field("on", "it must be a date such as 2021-04-20")


def day_at(rules: LoadedRules, exchange: Exchange, on: date | None) -> date:
    """Return the exchange's own date at a time, or today if none is given."""
    when: date = rules.package(exchange)._REGISTER.exchange.local(on or datetime.now(UTC), "on")
    return when.date() if isinstance(when, datetime) else when


def listing(rules: LoadedRules, on: date | None, only: Sequence[Product] = ()) -> Listing:
    """List the futures and options that are open on a day, or today."""
    found = Listing([], {})
    for product in only or rules.catalogue.products:
        register = rules.package(product.exchange)._REGISTER
        series: Series[Contract] = register.series(product.ticker, product.kind)
        try:
            for contract in series.open_on(day_at(rules, product.exchange, on)):
                found.contracts.append(Listed(contract, key_dates(rules, product, contract.month)))
        except SpecError as error:
            found.unknown[product] = str(error)
    return found


def find(
    rules: LoadedRules, exchange: str, ticker: str, month: str, kind: str | None, on: date | None
) -> Listed:
    """Look up the contract that an address names, or raise `Refusal`."""
    name, kind = f"{exchange}:{ticker}", kind or "futures"
    if kind not in KINDS:
        raise bad_field("kind", "it must be `futures` or `options`")
    try:
        contract = rules.contract(name, kind, month, on)
    except SpecError as error:
        raise Refusal(HTTPStatus.NOT_FOUND, str(error)) from None
    product = next(each for each in rules.catalogue.named(name) if each.kind == kind)
    return Listed(contract, key_dates(rules, product, contract.month))


class KeyDate(NamedTuple):
    """One event in a contract's life, as a page shows it."""

    name: str
    label: str
    day: date | None
    is_provisional: bool
    why_unknown: str


def events(dates: KeyDates) -> list[KeyDate]:
    """List a contract's key dates in order of time, with those that cannot be known last."""
    found = []
    for name, label in events_of([dates.product]).items():
        error = dates.uncovered.get(name)
        cause = f"{error._calendar} has no holiday list for {error.day.year}" if error else ""
        if cause or name in dates.days:
            day, is_provisional = dates.days.get(name), name in dates.provisional
            found.append(KeyDate(name, label, day, is_provisional, cause))
    return sorted(found, key=lambda each: each.day or date.max)


def full_name(product: Product) -> str:
    return f"{product.exchange.code}:{product.ticker}"


def commodity_of(terms: Version) -> str:
    return terms.clauses.value(COMMODITY) or ""


def tickers(catalogue: Catalogue) -> dict[str, str]:
    """Return the words for each ticker, by its full name."""
    return {full_name(each): f"{each.exchange.code} {each.ticker}" for each in catalogue.products}


class Overview(NamedTuple):
    """What the first page says of one product on one day."""

    product: Product
    full_name: str
    commodity: str
    day: date
    open: list[KeyDates]
    others: list[KeyDates]
    """Its other contracts, the latest first. They are listed only if its ticker was chosen."""
    why_unknown: str
    """Why more of its contracts may be open than are listed."""
    notices: list[str]
    second_hand: list[str]

    @property
    def has_provisional_dates(self) -> bool:
        return any(each.provisional for each in (*self.open, *self.others))


def overviews(rules: LoadedRules, chosen: Sequence[Product], on: date | None) -> list[Overview]:
    """Describe the chosen products on a day, or all of them if none is chosen."""
    listed, found = listing(rules, on, chosen), []
    for product in chosen or rules.catalogue.products:
        open_now = {e.dates.month: e.dates for e in listed.contracts if e.dates.product is product}
        months = [month for month in product.months if month not in open_now] if chosen else []
        found.append(
            Overview(
                product,
                full_name(product),
                commodity_of(product.declared[-1]),
                day_at(rules, product.exchange, on),
                list(open_now.values()),
                [key_dates(rules, product, month) for month in reversed(months)],
                listed.unknown.get(product, ""),
                notices([product]),
                second_hand_notes([product]),
            )
        )
    return found
