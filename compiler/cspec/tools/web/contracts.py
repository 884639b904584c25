"""Finds the contracts that the service lists and shows."""

from contextlib import suppress
from datetime import UTC, date, datetime
from http import HTTPStatus
from typing import NamedTuple

from cspec.model.exchange import Exchange
from cspec.model.product import Product
from cspec.runtime.arguments import day_or_moment
from cspec.runtime.contract import Contract
from cspec.runtime.errors import InvalidInput, SpecError
from cspec.runtime.holdings import KINDS
from cspec.runtime.series import Series
from cspec.tools.desk.key_dates import KeyDates, key_dates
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


def listing(rules: LoadedRules, on: date | None) -> Listing:
    """List the futures and options that are open on a day, or today."""
    found = Listing([], {})
    for product in rules.catalogue.products:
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
