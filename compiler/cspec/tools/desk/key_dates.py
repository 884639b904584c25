"""Works out a contract's key dates, and a calendar of them."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta
from typing import NamedTuple

from cspec.model import keys
from cspec.model.phrases import month_text
from cspec.model.product import Product
from cspec.runtime.arguments import LAST_MONTH
from cspec.runtime.contract import Contract
from cspec.runtime.days import month_of
from cspec.runtime.errors import CalendarNotCovered, NotSpecified
from cspec.runtime.unsure import sure
from cspec.tools.evaluation.rules import LoadedRules

EVENTS = {
    "opening_date": "Opens",
    "near_month_start": "Near-month limits start",
    "tender_start": "Tender starts",
    "expiry_date": "Expires",
    "last_pay_in": "Last pay-in",
}
_TENDER_END, _TENDER_ENDS = "dates.tender_end", "Tender ends"
_PAY_IN = "dates.pay_in"


def _further_dates(product: Product) -> dict[str, str]:
    """Return the heading of each date that is an event only where it is stated, by its name."""
    return {
        clause.name: clause.label or (_TENDER_ENDS if clause.key == _TENDER_END else clause.heading)
        for terms in product.datings
        for clause in terms.clauses.of_block("dates")
        if clause.row.key in (keys.DATE_RULE, _TENDER_END)
    }


def events_of(products: Iterable[Product]) -> dict[str, str]:
    """Return the heading of each key date by its name, with the authors' own dates last."""
    own = {name: label for product in products for name, label in _further_dates(product).items()}
    return EVENTS | {_event(name): label for name, label in own.items()}


def _event(name: str) -> str:
    """Return the name of an author's own date, with a prefix if a built-in column has that name."""
    is_taken = name in (*EVENTS, "exchange", "ticker", "kind", "month")
    return f"dates.{name}" if is_taken else name


class KeyDates(NamedTuple):
    """The key dates of one contract, by the names of their events."""

    product: Product
    month: str
    days: dict[str, date]
    """The dates that the terms state and the holiday lists cover."""
    uncovered: dict[str, CalendarNotCovered]
    """For each date that needs a missing holiday list, the error that says which."""
    provisional: list[str]
    """The events whose dates rest on a provisional holiday list."""

    @property
    def underlying(self) -> str:
        """The month of the futures that options are on at expiry. It is empty for futures."""
        return self.product.life(self.month)[-1].futures_month


def key_dates(rules: LoadedRules, product: Product, month: str) -> KeyDates:
    """Work out a contract's key dates, each under the terms in force when it comes."""
    ticker = f"{product.exchange.code}:{product.ticker}"

    def under(event: str) -> Contract:
        on = product.life(month)[0].start if event == "opening_date" else None
        return rules.contract(ticker, product.kind, month, on)

    def last_pay_in(contract: Contract) -> date:
        # It is read in any case, so that a provisional end makes the pay-in provisional.
        end = contract.tender_end
        if "dates.tender_start" in rules.version_of(contract).clauses and contract.tender_days:
            day = contract.tender_days[-1]
            return rules.on_day(contract, day).pay_in_date(day)
        return sure(contract._date_pay_in(end))

    def day_of(event: str, contract: Contract) -> date:
        if event == "last_pay_in":
            if _PAY_IN not in rules.version_of(contract).clauses:
                raise contract._lacks(_PAY_IN)
            return last_pay_in(contract)
        if event == "tender_end" and "dates.tender_start" in rules.version_of(contract).clauses:
            return contract.tender_end
        day: date = getattr(contract, event) if event in EVENTS else contract.dates[own[event]]
        return day

    found = KeyDates(product, month, {}, {}, [])
    own = {_event(name): name for name in _further_dates(product)}
    has_pay_in = any(_PAY_IN in terms.clauses for terms in product.datings)
    for event in (*EVENTS, *own):
        if event == "last_pay_in" and not has_pay_in:
            continue  # Even finding the contract's terms may need a missing holiday list.
        try:
            with suppress(NotSpecified, KeyError):
                contract = under(event)
                found.days[event] = day_of(event, contract)
                if contract._is_provisional(("key date", event), day_of, event, contract):
                    found.provisional.append(event)
        except CalendarNotCovered as error:
            found.uncovered[event] = error
    return found


def calendar(
    rules: LoadedRules, products: Sequence[Product], first: date, last: date
) -> Iterator[KeyDates]:
    """Yield the contracts that have a key date in the range, or an unsure one that may be in it."""
    for product in products:
        months = set(product.months)
        if last < date.max:
            months.update(product.schedule.months(min(month_of(last), LAST_MONTH)))
        for month in sorted(months):
            dates = key_dates(rules, product, month)
            unsure = (error.day for error in dates.uncovered.values())
            if any(first <= day <= last for day in (*dates.days.values(), *unsure)):
                yield dates


def icalendar_text(contracts: Sequence[KeyDates], first: date, last: date, now: datetime) -> str:
    """Write the key dates in the range as iCalendar events.

    A moved event keeps its UID and has a later stamp, so a second import updates it. A provisional
    date is tentative, and says so in its summary too, since few calendars show the status.
    """
    from icalendar import Calendar, Event, vText

    class ExactText(vText):
        """Text that is escaped here, since the library takes a backslash and N for a new line."""

        def to_ical(self) -> bytes:
            escaped = re.sub(r"[\\;,]", r"\\\g<0>", str(self))
            return re.sub(r"\r\n?|\n", r"\\n", escaped).encode()

    document = Calendar()
    document.add("prodid", "-//cspec//calendar//EN")
    document.add("version", "2.0")
    for dates in contracts:
        product, month = dates.product, dates.month
        labels = {
            name: label.lower() if name in EVENTS or label == _TENDER_ENDS else label
            for name, label in events_of([product]).items()
        }
        for name, day in dates.days.items():
            if first <= day <= last:
                event = Event()
                event.add(
                    "uid",
                    f"{product.exchange.code}-{product.ticker}-{product.kind}-{month}-{name}@cspec",
                )
                event.add("dtstamp", now)
                event.add("dtstart", day)
                event.add("dtend", day + timedelta(days=1))
                summary = f"{product.ticker} {month_text(month)} {product.kind}: {labels[name]}"
                if name in dates.provisional:
                    summary += " (provisional)"
                    event.add("status", "TENTATIVE")
                event["summary"] = ExactText(summary)
                if dates.underlying not in ("", month):
                    event.add("description", f"On the {month_text(dates.underlying)} futures.")
                event.add("transp", "TRANSPARENT")
                document.add_component(event)
    return str(document.to_ical(), "utf-8")
