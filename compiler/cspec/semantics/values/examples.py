"""Reads the values that only examples have."""

from datetime import date, datetime, time, timedelta

from cspec.model.examples import ContractName, Refusal
from cspec.model.figures import Money, Price, Quantity
from cspec.semantics.values import figures, times, words
from cspec.semantics.values.cursor import Cursor, Items, distinct, is_just
from cspec.vocabulary.examples import REFUSALS
from cspec.vocabulary.rows import CONTRACTS


def contract(cursor: Cursor) -> ContractName:
    return ContractName(words.code(cursor), cursor.expect(*CONTRACTS), times.month(cursor))


def moment(cursor: Cursor) -> date:
    day = times.day(cursor)
    if cursor.is_done:
        return day
    return datetime.combine(day, time()) + timedelta(minutes=times.clock(cursor))


def signed(cursor: Cursor) -> Quantity:
    sign = -1 if cursor.accept_any("-", "+") == "-" else 1
    size = figures.quantity(cursor, may_be_zero=True)
    return Quantity(sign * size.amount, size.unit)


def money(cursor: Cursor) -> Money:
    currency = figures.currency(cursor)
    return Money(figures.ending(figures.number(cursor), cursor.span), currency)


def reading(cursor: Cursor) -> Quantity | bool:
    word = cursor.accept_any("found", "absent")
    return word == "found" if word else figures.quantity(cursor, may_be_zero=True)


def spot(cursor: Cursor) -> Price | None:
    return None if cursor.accept("none") else figures.price(cursor)


def verdict(items: Items) -> tuple[str, ...]:
    """The codes of the broken rules."""
    if is_just(items, "accepted"):
        return ()
    if not items[0].accept("rejected for"):
        raise items[0].unexpected("`accepted`, or `rejected for` and the codes,")
    return distinct(words.key, items)


def refusal(items: Items) -> Refusal | None:
    return next((Refusal(phrase) for phrase in REFUSALS.values() if is_just(items, phrase)), None)
