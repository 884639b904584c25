"""Words a clause in plain English, for the pages, the diff, `explain` and code comments."""

import re
from collections.abc import Iterable
from datetime import date
from fractions import Fraction
from weakref import WeakKeyDictionary

from cspec.model import keys, phrases
from cspec.model.clauses import SAME_AS_FUTURES, Clause
from cspec.model.expression_text import NAMES, ExpressionText
from cspec.model.expressions import Expression, Name, names_in
from cspec.model.figures import Multiplier, Price, Quantity, Quotation, decimal_places, decimal_text
from cspec.model.formulas import Formula, FormulaStep, Given
from cspec.model.limits import PlainLimit, plain_limit
from cspec.model.phrases import listing, sentence
from cspec.model.values import (
    Adjustment,
    Average,
    Band,
    Centre,
    Parameter,
    Pricing,
    Reference,
    Session,
    Slab,
)
from cspec.model.version import Version
from cspec.runtime.sessions import DAY, SpecialDay
from cspec.runtime.settlement import SpotDay, spot_day_text
from cspec.vocabulary.names import MONTHS
from cspec.vocabulary.rows import ValueType
from cspec.vocabulary.units import PERCENT, Unit, currency_symbol

_CHOICES = {
    "compulsory": "Compulsory delivery",
    "sellers option": "Delivery at the seller's option",
    "both options": "Delivery if both sides choose it",
    "cash": "Cash settlement",
    "closing only": "Only orders that reduce a position",
    "inward": "Inward to the tick",
    "outward": "Outward to the tick",
    "nearest": "To the nearest tick, half up",
    "within a contract": "Longs and shorts offset only within one contract",
    "across months": "Longs and shorts offset across all months",
    "this exchange": "Positions on this exchange",
    "all exchanges": "Positions on all exchanges",
    "unless declined": "Automatic, unless the holder declines",
    "on instruction": "Only on the holder's instruction",
    "never": "Never; the option expires worthless",
    "pro rata": "Pro rata among short positions, the remainder by draw",
    "ends in S": "Ticker, expiry as DDMMMYY, CE or PE, strike, then S",
    "ends in F": "Ticker, expiry as DDMMMYY, CE or PE, strike, then F",
}
MARGIN_NAMES = {
    "date": "the day in question",
    "price": "the price",
    "quantity": "the position's size",
    "lots": "the number of lots",
    "value": "the position's value",
    "side": "the position",
}
"""The names that a margin has for the position and the day asked about, each with its words."""
_NIGHTS = (
    "The weekdays are those of the trade date. "
    "A night session is not held if a holiday lies between the two days"
)
_KEYED_BY_TIME = (keys.LAUNCH, keys.MOVED_EXPIRY, keys.ANNOUNCED_EXPIRY, keys.SPECIAL_DAY)
_LEAST_FIGURES = ("margin_confidence", "margin_period_of_risk")
# Each emitter asks for every clause. An entry holds its clause, so that the id stays that one's.
_TEXTS: WeakKeyDictionary[Version, dict[int, tuple[Clause, str]]] = WeakKeyDictionary()


def digit_grouping(version: Version) -> str:
    """Return how a version's figures group their digits: `indian` or `western`."""
    if version.exchange.digit_grouping:
        return version.exchange.digit_grouping
    if version.currency:
        return "indian" if version.currency == "INR" else "western"
    return "indian" if version.exchange.timezone == "Asia/Kolkata" else "western"


class Wording:
    """Words the clauses of one version."""

    def __init__(self, version: Version) -> None:
        self._version = version
        self._grouping = digit_grouping(version)
        self._texts = _TEXTS.setdefault(version, {})

    def text(self, clause: Clause) -> str:
        """Word a clause's value. The text is empty for the heading of a block."""
        if id(clause) not in self._texts:
            self._texts[id(clause)] = clause, self._text(clause)
        _, text = self._texts[id(clause)]
        return text

    def in_full(self, clause: Clause) -> str:
        """Word a clause's value at more length, for a reader who has no vocabulary at hand."""
        text = self.text(clause)
        if clause.key in _LEAST_FIGURES and isinstance(clause.value, Quantity):
            return f"At least {text}"
        sessions = self._version.clauses.value(keys.HOURS) if clause.key == keys.HOURS else None
        if isinstance(sessions, tuple) and any(each.follows_trading_day for each in sessions):
            return f"{text}. {_NIGHTS}"
        if clause.row.type is not ValueType.BANDS or not isinstance(clause.value, tuple):
            return text
        sizes = [self._bands([band]) for band in clause.value]
        waits = [_wait(band.wait_seconds) for band in clause.value]
        steps = zip(sizes, sizes[1:], waits[1:], strict=False)
        widenings = "".join(
            f". Once {a} is reached, it widens to {b} {wait}" for a, b, wait in steps
        )
        text = sizes[0] + widenings
        if clause.key == "price_limit.after_limit_close":
            return f"On the day after any contract closes at its limit, in all of them: {text}"
        return text

    def _text(self, clause: Clause) -> str:
        if clause.follows_futures and clause.value in (
            SAME_AS_FUTURES,
            Name(f"futures_{clause.name}"),
        ):
            return sentence(SAME_AS_FUTURES)
        text = self._value_text(clause)
        if clause.row.type is ValueType.TOLERANCE and self.is_relative(clause):
            return f"{text} of the certificate's figure"
        return text

    def _value_text(self, clause: Clause) -> str:
        """Word a value by its class, or by its row where one class serves several rows."""
        value = clause.value
        match clause.row.type, value:
            case ValueType.BLOCK, _:
                return ""
            case ValueType.TEXT, str(text):
                return text
            case ValueType.CHOICE, str(choice):
                return _CHOICES.get(choice, sentence(choice))
            case ValueType.VARIATION | ValueType.TOLERANCE, Quantity() as tolerance:
                return f"±{self.quantity(tolerance)}"
            case ValueType.TOLERANCE, None:
                return "None"
            case ValueType.PREMIUM, Price() as premium:
                return sentence(self.price(premium, signed=True))
            case ValueType.ROUNDING, Price() as step:
                return f"To the nearest {self.price(step)}, half up"
            case ValueType.CENTRE_NAMES, str():
                return "Accepted at all centres"
            case ValueType.STRIKE_COUNT, int(count):
                return _close_to_money(count)
            case ValueType.UNDERLYING, Expression() as month:
                return f"The first futures contract in or after {self.expression(month)}"
            case ValueType.MARGIN, Expression() as margin:
                return self._margin(margin)
        match value:
            case Fraction():
                return self.number(value)
            case Quantity():
                return self.quantity(value)
            case Price():
                return self.price(value)
            case Quotation():
                return self.quotation(value)
            case Multiplier(money, per):
                return self.price(Price(money.amount, Quotation(money.currency, per)))
            case date():
                return phrases.date_text(value)
            case Expression():
                limit = plain_limit(value)
                return self._limit(limit) if limit else sentence(self.expression(value))
            case Formula():
                return self._formula(value)
            case Parameter():
                return self._parameter(value)
            case SpecialDay():
                return sentence(value.text)
            case Centre():
                return self._centre(value)
            case Average():
                return self._average(value)
        assert isinstance(value, tuple)
        match clause.row.type:
            case ValueType.HOURS:
                return _hours(value)
            case ValueType.APPLIES:
                return phrases.applies_text(value)
            case ValueType.MONTH_CYCLE:
                return listing(MONTHS[number - 1] for number in value)
            case ValueType.CONTRACT_MONTHS:
                return listing(map(phrases.month_text, value)) if value else "No launch"
            case ValueType.ASSAY_KEYS:
                return sentence(
                    listing(re.sub(r"\bnon ", "non-", k.replace("_", " ")) for k in value)
                )
            case ValueType.TICKERS:
                return listing(value)
            case ValueType.CENTRE_NAMES:
                return f"Accepted at {listing(value)}" if value else "Not accepted"
            case ValueType.BANDS:
                return self._bands(value)
            case ValueType.SPOT_DAYS:
                return sentence(listing(map(self.spot_day, value)))
            case ValueType.LADDER:
                below, above = value
                return f"{below}-1-{above}"
        return _note(value)

    def heading(self, clause: Clause) -> str:
        """Return a clause's title. A tolerance takes that of its quality parameter."""
        if clause.label is None:
            parameter = self._version.parameter_named(clause.name)
            if parameter and clause.row.type is ValueType.TOLERANCE:
                return parameter.heading
            if clause.row.key in _KEYED_BY_TIME:
                return phrases.launch_text(clause.when)
        elif clause.row.key in _KEYED_BY_TIME:
            return f"{phrases.launch_text(clause.when)} ({clause.label})"
        elif clause.row.type is ValueType.CENTRE:
            return f"{clause.name} ({clause.label})"
        return clause.heading

    def notes(self, *clauses: Clause) -> tuple[str, ...]:
        """Word clauses and their annotations, as the lines of a comment in generated code."""
        lines = []
        for clause in clauses:
            heading, text = self.heading(clause), self.text(clause)
            is_copied = clause.follows_futures and text.lower() != SAME_AS_FUTURES
            followed = " (same as futures)" if is_copied else ""
            lines.append(f"{heading}{followed}: {text}" if text else heading + followed)
            lines += _readings(clause)
        return tuple(lines)

    def is_relative(self, tolerance: Clause) -> bool:
        """Return whether a tolerance is a percentage of the certificate's figure."""
        parameter = self._version.parameter_named(tolerance.name)
        is_percent = isinstance(tolerance.value, Quantity) and tolerance.value.is_percent
        return is_percent and parameter is not None and parameter.value.unit is not PERCENT

    def number(self, value: Fraction) -> str:
        return phrases.number_text(value, self._grouping)

    def quantity(self, quantity: Quantity) -> str:
        return phrases.quantity_text(quantity, self._grouping)

    def reading(self, amount: Fraction, unit: Unit) -> str:
        return self.quantity(Quantity(amount, unit))

    def price(self, price: Price, *, signed: bool = False) -> str:
        return phrases.price_text(price, self._grouping, signed=signed) if price.amount else "par"

    def quotation(self, quotation: Quotation) -> str:
        per = phrases.per_text(quotation, self._grouping)
        money = quotation.coin or currency_symbol(quotation.currency)
        return f"{money} per {per}" if money else per

    def _parameter(self, parameter: Parameter) -> str:
        figures = {"basis": parameter.basis, "min": parameter.minimum, "max": parameter.maximum}
        unit = parameter.unit
        limits = [f"{name} {self.reading(n, unit)}" for name, n in figures.items() if n is not None]
        if parameter.equals:
            limits.insert(0, f"equals {self.of_readings(parameter.equals)}")
        if parameter.part_of:
            limits.append(f"part of {parameter.part_of.replace('_', ' ')}")
        return sentence("; ".join(filter(None, [", ".join(limits), *self.pricing(parameter)])))

    def pricing(self, parameter: Parameter) -> list[str]:
        """Return a phrase for each premium, discount and slab of a quality parameter."""
        return [
            *(self.adjustment(adjustment, parameter.unit) for adjustment in parameter.adjustments),
            *(self.slab(slab, parameter.unit) for slab in parameter.slabs),
            *map(self._worked_out, parameter.pricings),
        ]

    def _worked_out(self, pricing: Pricing) -> str:
        kind = "discount" if pricing.is_discount else "premium"
        return f"a {kind} of {self.of_readings(pricing.expression)}"

    def of_readings(self, expression: Expression) -> str:
        """Word an expression of `quality`, in which the assay keys stay as written."""
        return ExpressionText(self._grouping, names_in(expression)).of(expression)

    def _margin(self, expression: Expression) -> str:
        """Word a margin, in which the names of the other margins stay as written."""
        own = [each.name for each in self._version.clauses.of_row(keys.MARGIN)]
        text = ExpressionText(self._grouping, own, MARGIN_NAMES).of(expression)
        return sentence(text) if text.startswith("the ") else text

    def spot_day(self, day: SpotDay) -> str:
        """Name a day of spot prices within a sentence. An author's own date goes by its label."""
        if isinstance(day, int):
            return spot_day_text(day)
        rule = self._version.clauses.get(keys.DATE_RULE.named(day))
        return f'"{rule.label}"' if rule and rule.label else NAMES.get(day, day)

    def _average(self, average: Average) -> str:
        days, count = listing(map(self.spot_day, average.days)), average.first_available
        if count is not None:
            return f"The average of the first {count} spot prices available among {days}"
        if len(average.days) > 1:
            return f"The average of the spot prices of {days}"
        return f"The spot price of {days}"

    def adjustment(self, adjustment: Adjustment, unit: Unit) -> str:
        each = "point" if unit is PERCENT else unit.symbol or "unit"
        points = adjustment.rate
        if adjustment.step is not None:
            step = self.reading(adjustment.step, unit)
            each = f"{step} or part of it" if adjustment.rounds_up else f"whole {step}"
            points *= adjustment.step
        effect = {"premium": "on the price", "discount": "off the price"}
        change = f"{self.number(points)}% {effect.get(adjustment.kind, 'off the weight')}"
        return f"{change} for each {each} {adjustment.side} the basis"

    def slab(self, slab: Slab, unit: Unit) -> str:
        bounds = []
        if slab.low is not None:
            bounds.append(
                f"{'from' if slab.includes_low else 'above'} {self.reading(slab.low, unit)}"
            )
        if slab.high is not None:
            word = "up to" if slab.includes_high else "below"
            bounds.append(f"{word} {self.reading(slab.high, unit)}")
        if slab.pricing:
            return f"{' and '.join(bounds)}: {self._worked_out(slab.pricing)}"
        effect = f"{self.number(abs(slab.points))}% {'on' if slab.points > 0 else 'off'} the price"
        if price := slab.differential:
            size = self.price(Price(abs(price.amount), price.quotation))
            effect = f"{size} {'on' if price.amount > 0 else 'off'} the price"
        return f"{' and '.join(bounds)}: {effect if slab.points or price else 'par'}"

    def _centre(self, centre: Centre) -> str:
        role = "Basis centre" if centre.is_basis else "Additional centre"
        return f"{role}, within {self.quantity(centre.radius)}" if centre.radius else role

    def _bands(self, bands: Iterable[Band]) -> str:
        steps: list[str] = []
        for width, seconds in bands:
            size = self.price(width) if isinstance(width, Price) else f"{self.number(width)}%"
            steps.append(f"±{size} {_wait(seconds)}" if steps else f"±{size}")
        return ", then ".join(steps)

    def expression(self, expression: Expression, within: Formula | None = None) -> str:
        """Word an expression. The names of the formula that it is `within` stay as written."""
        own = {line.name for line in within.lines} if within else set()
        own.update(choice for given in (within.given if within else ()) for choice in given.choices)
        return ExpressionText(self._grouping, own).of(expression)

    def line(self, line: Given | FormulaStep, within: Formula) -> str:
        """Word a line of a formula: an input's type, or how a step is worked out."""
        if isinstance(line, Given):
            return line.type_text
        return self.expression(line.expression, within)

    def step_notes(self, step: FormulaStep, within: Formula) -> tuple[str, ...]:
        """Word a formula's step and its annotations, as comment lines for generated code."""
        return (f"{step.heading}: {self.line(step, within)}", *_readings(step))

    def _formula(self, formula: Formula) -> str:
        given = listing(f"{each.name} ({each.type_text})" for each in formula.given)
        steps = [f"{step.name} = {self.line(step, formula)}" for step in formula.steps]
        return ". ".join([f"Given {given}", *steps] if formula.given else steps)

    def _limit(self, limit: PlainLimit) -> str:
        sides = [self.quantity(limit.fixed)] if limit.fixed else []
        sides += [_share(fraction, whole) for fraction, whole in limit.shares]
        if len(sides) == 1:
            return sides[0]
        return f"The {'higher' if limit.takes_higher else 'lower'} of {listing(sides)}"


def _share(fraction: Fraction, whole: str) -> str:
    percent = fraction * 100
    is_plain_fraction = whole == "overall_limit" and fraction.numerator == 1
    if is_plain_fraction or decimal_places(percent) is None:
        return f"{fraction} of {NAMES[whole]}"
    return f"{decimal_text(percent)}% of {NAMES[whole]}"


def _wait(seconds: int) -> str:
    count, unit = (seconds, "second") if seconds % 60 else (seconds // 60, "minute")
    return f"after {count} {unit}{'' if count == 1 else 's'}" if seconds else "at once"


def _readings(annotated: Clause | FormulaStep) -> list[str]:
    """Word the `assuming` and `printed` annotations of a clause or a step."""
    assumed = [f"Assuming {text}" for text in annotated.assumptions]
    return assumed + [f"Printed as {text}" for text in annotated.misprints]


def _hours(sessions: Iterable[Session]) -> str:
    days_by_times: dict[str, list[int]] = {}
    for session in sessions:
        days_by_times.setdefault(_session_times(session), []).append(session.weekday)
    return "; ".join(
        f"{phrases.weekdays_text(days)}, {times}" for times, days in days_by_times.items()
    )


def _session_times(session: Session) -> str:
    if not session.follows_trading_day:
        return f"{phrases.clock_text(session.opens)} to {phrases.clock_text(session.closes)}"
    opens, closes = map(phrases.clock_text, (session.opens % DAY, session.closes % DAY or DAY))
    if session.closes > 0:
        return f"{opens} on the trading day before to {closes} that night"
    return f"{opens} to {closes} on the trading day before"


def _close_to_money(count: int) -> str:
    return (
        f"The strike nearest the settlement price and {count} on each side; "
        f"exactly midway between two strikes, {count} above and {count} below"
    )


def _note(parts: Iterable[str | Reference]) -> str:
    return " ".join(
        part
        if isinstance(part, str)
        else f"See {part.document}{f' of {phrases.date_text(part.dated)}' if part.dated else ''}."
        for part in parts
    )
