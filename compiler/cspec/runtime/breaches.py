"""Broken rules, as cheap tuples. A verdict words them only when someone reads its violations."""

from datetime import date
from decimal import Decimal
from typing import TypeAlias

Breach: TypeAlias = tuple[str, str, str, tuple[object, ...]]
"""The code, the clause, the wording, and the figures for it."""


def off_tick(price: Decimal, tick: Decimal) -> Breach:
    return "tick", "tick", "price {0} is not a multiple of the tick, {text}", (price, tick)


def not_whole_lots(quantity: Decimal, lot: Decimal) -> Breach:
    wording = "quantity {0}{unit} is not a whole number of lots of {1}{unit}"
    return "lot", "trading_unit", wording, (quantity, lot)


def order_too_large(quantity: Decimal, largest: Decimal) -> Breach:
    wording = "quantity {0}{unit} is above the maximum order of {1}{unit}"
    return "max_order", "max_order", wording, (quantity, largest)


def not_open(day: date, opening: date) -> Breach:
    wording = "the contract is not open on {0}; it does not trade before {1}"
    return "not_open", "dates.opening", wording, (day, opening)


def expired(day: date, expiry: date) -> Breach:
    return "expired", "dates.expiry", "the contract expired on {1}, before {0}", (day, expiry)


def closed_day(day: date) -> Breach:
    return "closed", "hours", "{0} is not a trading day", (day,)


def outside_hours(when: date) -> Breach:
    return "closed", "hours", "{0} is outside the trading hours, {text}", (when,)


def outside_special_hours(when: date, day: date, text: str) -> Breach:
    return (
        "closed",
        "hours",
        "{0} is outside the hours of {1}, a special day: {2}",
        (when, day, text),
    )


def outside_band(price: Decimal, lower: Decimal, upper: Decimal) -> Breach:
    wording = "price {0} is outside the band of {1} to {2}"
    return "price_band", "price_limit.bands", wording, (price, lower, upper)


def halted() -> Breach:
    return "halted", "price_limit.during_wait", "trading is halted until the band widens", ()


def closing_only() -> Breach:
    return "closing_only", "trading", "only an order that reduces a position is allowed", ()


def over_limit(participant: str, size: Decimal, limit: Decimal) -> Breach:
    wording = "the position of {0}{unit} is above the {2} limit of {1}{unit}"
    return "overall", f"position_limits.{participant}", wording, (size, limit, participant)


def over_near_month_limit(participant: str, size: Decimal, limit: Decimal) -> Breach:
    wording = "the near-month position of {0}{unit} is above the {2} limit of {1}{unit}"
    clause = f"position_limits.near_month.{participant}"
    return "near_month", clause, wording, (size, limit, participant)


def above_maximum(key: str, value: Decimal, limit: Decimal) -> Breach:
    wording = "{heading}: {0}{unit} is above the maximum of {1}{unit}"
    return key, "quality." + key, wording, (value, limit)


def below_minimum(key: str, value: Decimal, limit: Decimal) -> Breach:
    wording = "{heading}: {0}{unit} is below the minimum of {1}{unit}"
    return key, "quality." + key, wording, (value, limit)


def not_free_from(key: str) -> Breach:
    return key, "quality.free_from", "the lot must be free from {0}", (key.replace("_", " "),)


def variety_refused(variety: str, centre: str | None) -> Breach:
    wording = "the variety {0} is not accepted at {1}"
    return "variety", f"varieties.{variety}", wording, (variety, centre or "any centre")


def beyond_tolerance(key: str, change: Decimal, tolerance: Decimal) -> Breach:
    wording = "{heading}: a change of {0}{unit} is beyond the tolerance of {1}{unit}"
    return key, f"outbound_tolerance.{key}", wording, (change, tolerance)


def weight_out_of_range(weight: Decimal, least: Decimal, most: Decimal, unit: str) -> Breach:
    wording = "the net weight of {0} {3} is outside {1} to {2} {3}"
    return "quantity_variation", "quantity_variation", wording, (weight, least, most, unit)
