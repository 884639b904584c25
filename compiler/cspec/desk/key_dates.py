"""A contract's key dates, and a calendar of them."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from typing import NamedTuple

from cspec.evaluation.rules import Rules
from cspec.model.phrases import month_text
from cspec.model.product import Product
from cspec.runtime.arguments import LAST_MONTH
from cspec.runtime.contract import Contract
from cspec.runtime.days import month_of
from cspec.runtime.errors import CalendarNotCovered, NotSpecified
from cspec.runtime.unsure import sure

EVENTS = {
    "opening_date": "Opens",
    "near_month_start": "Near-month limits start",
    "tender_start": "Tender starts",
    "expiry_date": "Expires",
    "last_pay_in": "Last pay-in",
}


class KeyDates(NamedTuple):
    product: Product
    month: str
    days: dict[str, date]
    """Those that the terms state and the holiday lists cover."""
    uncovered: dict[str, date]
    """For each of the others that the terms state, the day that could not be judged."""


def key_dates(rules: Rules, product: Product, month: str) -> KeyDates:
    """Each date is under the terms in force when it comes."""
    ticker = f"{product.exchange.code}:{product.ticker}"

    def under(event: str) -> Contract:
        on = product.life(month)[0].start if event == "opening_date" else None
        return rules.contract(ticker, product.kind, month, on)

    def last_pay_in(contract: Contract) -> date:
        if "dates.tender_start" in rules.version_of(contract).clauses and contract.tender_days:
            day = contract.tender_days[-1]
            return rules.on_day(contract, day).pay_in_date(day)
        return sure(contract._date_pay_in(contract.expiry_date))

    found = KeyDates(product, month, {}, {})
    for event in EVENTS:
        try:
            with suppress(NotSpecified):
                contract = under(event)
                found.days[event] = (
                    last_pay_in(contract) if event == "last_pay_in" else getattr(contract, event)
                )
        except CalendarNotCovered as error:
            found.uncovered[event] = error.day
    return found


def calendar(
    rules: Rules, products: Sequence[Product], first: date, last: date
) -> Iterator[KeyDates]:
    """The contracts with a key date in the range, or one that may be but cannot be computed."""
    for product in products:
        months = set(product.months)
        if last < date.max:
            months.update(product.schedule.months(min(month_of(last), LAST_MONTH)))
        for month in sorted(months):
            dates = key_dates(rules, product, month)
            if any(
                first <= day <= last for day in (*dates.days.values(), *dates.uncovered.values())
            ):
                yield dates


def icalendar_text(contracts: Sequence[KeyDates], first: date, last: date) -> str:
    """An event keeps its UID when its date moves, so a second import updates it."""
    from icalendar import Calendar, Event

    document = Calendar()
    document.add("prodid", "-//cspec//calendar//EN")
    document.add("version", "2.0")
    for product, month, days, _ in contracts:
        for name, day in days.items():
            if first <= day <= last:
                event = Event()
                event.add(
                    "uid",
                    f"{product.exchange.code}-{product.ticker}-{product.kind}-{month}-{name}@cspec",
                )
                # The stamp is required, and the clock would make each run differ.
                event.add("dtstamp", datetime.combine(day, time(), UTC))
                event.add("dtstart", day)
                event.add("dtend", day + timedelta(days=1))
                event.add(
                    "summary",
                    f"{product.ticker} {month_text(month)} {product.kind}: {EVENTS[name].lower()}",
                )
                event.add("transp", "TRANSPARENT")
                document.add_component(event)
    return str(document.to_ical(), "utf-8")
