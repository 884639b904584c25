"""Words figures, months and dates in plain English."""

from collections.abc import Iterable, Sequence
from datetime import date
from fractions import Fraction
from itertools import groupby

from cspec.model.figures import Money, Price, Quantity, Quotation, decimal_text
from cspec.model.months import MonthRanges
from cspec.runtime.arguments import FIRST_MONTH, LAST_MONTH
from cspec.runtime.schedule import Applies, Launch
from cspec.vocabulary.names import MONTHS, WEEKDAYS
from cspec.vocabulary.units import NUMBER, PERCENT, Unit, currency_symbol


def listing(words: Iterable[str], last: str = "and") -> str:
    """Join words as `a, b and c`. An empty list is `none`."""
    *others, final = list(words) or ["none"]
    return f"{', '.join(others)} {last} {final}" if others else final


def sentence(text: str) -> str:
    """Return a text with its first letter in capitals."""
    return text[:1].upper() + text[1:]


def number_text(value: Fraction, grouping: str = "western") -> str:
    """Write a number with commas, in `western` or `indian` groups."""
    text = decimal_text(value).removeprefix("-")
    whole, point, decimals = text.partition(".")
    if whole.isdigit():
        groups, rest, size = [whole[-3:]], whole[:-3], 2 if grouping == "indian" else 3
        while rest:
            groups, rest = [rest[-size:], *groups], rest[:-size]
        text = ",".join(groups) + point + decimals
    return f"-{text}" if value.numerator < 0 else text


def unit_suffix(unit: Unit | None, amount: Fraction | int = 2) -> str:
    """Return what follows a figure in a unit: `%`, a space and the unit, or nothing."""
    if unit is None or unit is NUMBER:
        return ""
    return "%" if unit is PERCENT else f" {unit.symbol if amount == 1 else unit.plural}"


def quantity_text(quantity: Quantity, grouping: str = "western") -> str:
    return number_text(quantity.amount, grouping) + unit_suffix(quantity.unit, quantity.amount)


def per_text(quotation: Quotation, grouping: str = "western") -> str:
    """Word the quantity that a price is for: `quintal`, or `10 kg`."""
    per = Quantity(quotation.per.amount / (100 if quotation.coin else 1), quotation.per.unit)
    return per.unit.symbol if per.amount == 1 else quantity_text(per, grouping)


def kind_of(quotation: Quotation) -> str:
    """Name the kind of a quotation, such as `INR by mass`. Prices of one kind convert."""
    dimension = quotation.per.unit.dimension
    return f"{quotation.currency} by {dimension}" if quotation.currency else dimension


def price_unit(quotation: Quotation) -> str:
    """Write the unit of a price: `INR/quintal`, `cents/lb`, or for an index `mm`."""
    money = quotation.coin or quotation.currency
    return f"{money}/{per_text(quotation)}" if money else per_text(quotation)


def money_text(money: Money, grouping: str = "western", *, signed: bool = False) -> str:
    amount = number_text(abs(money.amount), grouping)
    if amount[-2:-1] == ".":
        amount += "0"
    sign = "-" if money.amount < 0 else "+" if signed else ""
    return f"{sign}{currency_symbol(money.currency)} {amount}"


def price_text(price: Price, grouping: str = "western", *, signed: bool = False) -> str:
    quotation, amount = price.quotation, price.amount
    if quotation is None:
        return "par"
    if quotation.currency and not quotation.coin:
        money = money_text(Money(amount, quotation.currency), grouping, signed=signed)
        return f"{money} per {per_text(quotation, grouping)}"
    sign = "+" if signed and amount > 0 else ""
    if quotation.coin:
        return f"{sign}{number_text(amount, grouping)} {quotation.coin} per {per_text(quotation)}"
    return sign + quantity_text(Quantity(amount, quotation.per.unit), grouping)


def month_text(month: str) -> str:
    return f"{MONTHS[int(month[5:]) - 1]} {month[:4]}"


def short_month_text(month: str) -> str:
    """Write a month such as `2021-04` as `Apr 2021`."""
    name, year = month_text(month).split()
    return f"{name[:3]} {year}"


def date_text(day: date) -> str:
    return f"{day.day} {MONTHS[day.month - 1]} {day.year}"


def launch_text(launch: Launch) -> str:
    return date_text(launch) if isinstance(launch, date) else month_text(launch)


def months_text(ranges: MonthRanges) -> str:
    """Word a set of contract months: `Jan 2021 to Mar 2021 and Jun 2021 onwards`."""
    if len(ranges) == 1:
        [(first, last)] = ranges
        if first <= FIRST_MONTH and last == LAST_MONTH:
            return "all months"
    return listing(_range_text(first, last) for first, last in ranges)


def _range_text(first: str, last: str) -> str:
    if first == last:
        return month_text(first)
    if last == LAST_MONTH:
        return f"{month_text(first)} onwards"
    return f"{month_text(first)} to {month_text(last)}"


def dates_text(start: date, until: date) -> str:
    """Word a range of dates as `from ... until ...`. It is empty if neither end is bounded."""
    bounds = [f"from {date_text(start)}"] if start > date.min else []
    return " ".join([*bounds, f"until {date_text(until)}"] if until < date.max else bounds)


def applies_text(rules: Sequence[Applies]) -> str:
    """Word the contract months and dates of an `applies` clause."""
    texts = []
    for rule in rules:
        months = months_text(((rule.first_month, rule.last_month),))
        dates = dates_text(rule.start, rule.until)
        texts.append(f"{months}, {dates}" if dates else months)
    return "; ".join(texts)


def weekdays_text(weekdays: Sequence[int]) -> str:
    """Word days of the week, with each run of days as a range."""
    runs = [
        [WEEKDAYS[day] for _, day in run]
        for _, run in groupby(enumerate(weekdays), lambda pair: pair[1] - pair[0])
    ]
    return listing(run[0] if len(run) == 1 else f"{run[0]} to {run[-1]}" for run in runs)


def clock_text(minutes: int) -> str:
    """Write minutes after midnight as a time of day. Below zero, it is on the day before."""
    if minutes < 0:
        return f"{clock_text(minutes + 24 * 60)} the day before"
    return f"{minutes // 60:02}:{minutes % 60:02}"


def ordinal(number: int) -> str:
    is_teen = 11 <= number % 100 <= 13
    return f"{number}{'th' if is_teen else {1: 'st', 2: 'nd', 3: 'rd'}.get(number % 10, 'th')}"
