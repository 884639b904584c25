"""Words the values of a working with their units, and the rules that were not checked."""

from contextlib import suppress
from datetime import date, datetime, time
from decimal import Decimal
from fractions import Fraction

from cspec.model.phrases import date_text, listing, number_text
from cspec.model.wording import digit_grouping
from cspec.runtime.declaration import ValueKind
from cspec.runtime.errors import NotSpecified
from cspec.runtime.verdicts import Verdict
from cspec.tools.desk.binding import Bound
from cspec.tools.desk.cells import Below
from cspec.vocabulary.units import currency_symbol

PROVISIONAL = "The answer rests on a provisional holiday list, which the exchange may change."
_UNCHECKED = {
    "time": "The time was not checked in full, as that needs a date and a time of day.",
    "price_band": "The daily price limit was not checked, as no base price was given.",
    "variety": "The variety was not checked, as none was given.",
    "near_month": "The near-month limit was not checked, as no near-month position was given.",
    "quantity_variation": "The weight was not checked, as this lot's net weight is not known.",
    "holidays": PROVISIONAL,
}
_UNSTATED = {
    "tick": "tick size",
    "lot": "unit of trading",
    "max_order": "maximum order size",
    "time": "trading hours",
    "price_band": "daily price limit",
    "position": "position limit for this participant",
}
_UNIT_MEMBERS = {
    ValueKind.PRICE: "price_unit",
    ValueKind.QUANTITY: "quantity_unit",
    ValueKind.MONEY: "currency",
}


def key_words(key: str) -> str:
    return key.replace("_", " ")


def not_checked(verdict: Verdict, free_from: tuple[str, ...]) -> list[str]:
    """Say in sentences which rules a verdict did not apply, and why."""
    sentences = []
    if unasked := [key_words(key) for key in verdict.unchecked if key in free_from]:
        things = listing(unasked, "or")
        sentences.append(f"The lot was not checked for {things}, as no finding was given.")
    for rule in verdict.unchecked:
        if rule not in free_from:
            sentences.append(_UNCHECKED.get(rule, f"The rule `{rule}` was not checked."))
    for rule in verdict.unstated:
        words = _UNSTATED.get(rule, key_words(rule))
        sentences.append(f"The terms state no {words}, so none was applied.")
    return sentences


class ValueWords:
    """Words values in the units and the digit grouping of one contract."""

    def __init__(self, bound: Bound) -> None:
        self._contract, self._currency = bound.contract, bound.terms.currency
        self._grouping = digit_grouping(bound.terms)

    def of_kind(self, value: object, kind: ValueKind) -> str:
        """Word an input or an output. A figure stands alone if the terms state no unit for it."""
        unit = "%" if kind is ValueKind.PERCENT else ""
        if kind in _UNIT_MEMBERS:
            with suppress(NotSpecified):
                unit = getattr(self._contract, _UNIT_MEMBERS[kind])
        return self.in_unit(value, unit)

    def in_unit(self, value: object, unit: str = "") -> str:
        """Word any value. `unit` is as the runtime writes it: `%`, `MT` or `INR/quintal`."""
        match value:
            case bool():
                return "yes" if value else "no"
            case Below():
                bound = self._figure(value, unit)
                return f"at most {bound}" if value.is_included else f"below {bound}"
            case Decimal() | int():
                return self._figure(Decimal(value), unit)
            case datetime():
                return f"{date_text(value)}, {self.in_unit(value.timetz())}"
            case date():
                return date_text(value)
            case time():
                return value.isoformat("auto" if value.second or value.microsecond else "minutes")
            case list() | tuple():
                return "; ".join(self.in_unit(each, unit) for each in value)
        return str(value)

    def money(self, amount: Decimal, like: Decimal) -> str:
        """Word an amount with at least the decimal places of another, and round nothing."""
        return self._money(amount, len(f"{like:f}".partition(".")[2]))

    def _figure(self, figure: Decimal, unit: str) -> str:
        currency, _, per = unit.strip().partition("/")
        if currency != self._currency:
            space = "" if currency in ("", "%") else " "
            return f"{number_text(Fraction(figure), self._grouping)}{space}{unit.strip()}"
        money = self._money(figure, 2 if "." in f"{figure:f}" else 0)
        return f"{money} per {per}" if per else money

    def _money(self, amount: Decimal, places: int) -> str:
        digits = number_text(Fraction(amount.copy_abs()), self._grouping)
        whole, _, decimals = digits.partition(".")
        digits = f"{whole}.{decimals.ljust(places, '0')}".removesuffix(".")
        return f"{'-' if amount < 0 else ''}{currency_symbol(self._currency or '')} {digits}"
