"""The ways in which a rule can be broken, each with the wording of its message."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple


class Breach(NamedTuple):
    """A broken rule, before it is put in words. A verdict words it when its violations are read."""

    code: str
    clause: str
    """The key of the clause that states the rule."""
    wording: str
    """A format string. It takes `figures` by number, and the fields of the `Clause` by name."""
    figures: tuple[object, ...]


def off_tick(price: Decimal, tick: Decimal) -> Breach:
    return Breach("tick", "tick", "price {0} is not a multiple of the tick, {text}", (price, tick))


def not_whole_lots(quantity: Decimal, lot: Decimal) -> Breach:
    wording = "quantity {0}{unit} is not a whole number of lots of {1}{unit}"
    return Breach("lot", "trading_unit", wording, (quantity, lot))


def order_too_large(quantity: Decimal, largest: Decimal) -> Breach:
    wording = "quantity {0}{unit} is above the maximum order of {1}{unit}"
    return Breach("max_order", "max_order", wording, (quantity, largest))


def not_open(day: date, opening: date) -> Breach:
    wording = "the contract is not open on {0}; it does not trade before {1}"
    return Breach("not_open", "dates.opening", wording, (day, opening))


def expired(day: date, expiry: date) -> Breach:
    return Breach(
        "expired", "dates.expiry", "the contract expired on {1}, before {0}", (day, expiry)
    )


def closed_day(day: date) -> Breach:
    return Breach("closed", "hours", "{0} is not a trading day", (day,))


def outside_hours(when: date) -> Breach:
    return Breach("closed", "hours", "{0} is outside the trading hours, {text}", (when,))


def outside_special_hours(when: date, day: date, text: str) -> Breach:
    wording = "{0} is outside the hours of {1}, a special day: {2}"
    return Breach("closed", "hours", wording, (when, day, text))


def outside_band(price: Decimal, lower: Decimal, upper: Decimal) -> Breach:
    wording = "price {0} is outside the band of {1} to {2}"
    return Breach("price_band", "price_limit.bands", wording, (price, lower, upper))


def halted() -> Breach:
    return Breach(
        "halted", "price_limit.during_wait", "trading is halted until the band widens", ()
    )


def closing_only() -> Breach:
    return Breach("closing_only", "trading", "only an order that reduces a position is allowed", ())


def over_limit(participant: str, size: Decimal, limit: Decimal) -> Breach:
    wording = "the position of {0}{unit} is above the {2} limit of {1}{unit}"
    return Breach("overall", f"position_limits.{participant}", wording, (size, limit, participant))


def over_near_month_limit(participant: str, size: Decimal, limit: Decimal) -> Breach:
    wording = "the near-month position of {0}{unit} is above the {2} limit of {1}{unit}"
    clause = f"position_limits.near_month.{participant}"
    return Breach("near_month", clause, wording, (size, limit, participant))


def in_unit(breach: Breach, symbol: str) -> Breach:
    """Word a breach whose figures are in another unit than its clause's."""
    unit = f" {symbol}" if symbol else ""
    return breach._replace(wording=breach.wording.replace("{unit}", unit))


def held_after_expiry(contract: str, day: date, expiry: date) -> Breach:
    wording = "the holding in {0} is left out, since it expired on {2}, before {1}"
    return Breach("expired", "dates.expiry", wording, (contract, day, expiry))


def off_strike(strike: Decimal) -> Breach:
    wording = "strike {0} is not a multiple of the strike interval, {text}"
    return Breach("strike", "strike_interval", wording, (strike,))


_NEEDED_TO_CHECK = {
    "time": "a time of day in `at`",
    "price_band": "`base_price` or `band`",
    "position": "`holdings`, and the open interest if the position is large",
    "near_month": "`near_month_start` in the source",
    "holidays": "the year's final holiday list in the source",
}


def not_checked(rules: Sequence[str]) -> Breach:
    wording = "not checked: {0}; to trade without a check, name it in allow_unchecked"
    named = "; ".join(f"{rule} (it needs {_NEEDED_TO_CHECK[rule]})" for rule in rules)
    return Breach("unchecked", "applies", wording, (named,))


def above_maximum(key: str, value: Decimal, limit: Decimal) -> Breach:
    wording = "{heading}: {0}{unit} is above the maximum of {1}{unit}"
    return Breach(key, "quality." + key, wording, (value, limit))


def below_minimum(key: str, value: Decimal, limit: Decimal) -> Breach:
    wording = "{heading}: {0}{unit} is below the minimum of {1}{unit}"
    return Breach(key, "quality." + key, wording, (value, limit))


def not_free_from(key: str) -> Breach:
    return Breach(
        key, "quality.free_from", "the lot must be free from {0}", (key.replace("_", " "),)
    )


def variety_refused(variety: str, centre: str | None) -> Breach:
    wording = "the variety {0} is not accepted at {1}"
    return Breach("variety", f"varieties.{variety}", wording, (variety, centre or "any centre"))


def beyond_tolerance(key: str, change: Decimal, tolerance: Decimal) -> Breach:
    wording = "{heading}: a change of {0}{unit} is beyond the tolerance of {1}{unit}"
    return Breach(key, f"outbound_tolerance.{key}", wording, (change, tolerance))


def weight_out_of_range(weight: Decimal, least: Decimal, most: Decimal, unit: str) -> Breach:
    wording = "the net weight of {0} {3} is outside {1} to {2} {3}"
    return Breach("quantity_variation", "quantity_variation", wording, (weight, least, most, unit))
