"""Words an expression in plain English, with brackets wherever it could be read two ways."""

from collections.abc import Container, Mapping
from datetime import date
from enum import IntEnum, auto
from fractions import Fraction

from cspec.model import expressions as ex
from cspec.model import phrases
from cspec.model.date_rules import is_month
from cspec.model.figures import Money, Price, Quantity
from cspec.model.phrases import listing, ordinal
from cspec.vocabulary.names import MONTHS

NAMES = {
    "contract_month": "the contract month",
    "launch_month": "the launch month",
    "tender_date": "the tender date",
    "opening": "the opening day",
    "expiry": "the expiry date",
    "tender_start": "the first tender day",
    "tender_end": "the last tender day",
    "announced expiry": "the day announced for each contract",
    "near_month_start": "the start of near-month limits",
    "open_interest": "market-wide open interest",
    "near_month_open_interest": "near-month open interest",
    "overall_limit": "the overall limit",
}
_ROUNDINGS = {"nearest": "to the nearest", "up": "up to a multiple of"}


class _Level(IntEnum):
    """A level says how tightly a phrase binds. They are listed from the loosest."""

    CASES = auto()
    LOGIC = auto()
    ROUNDING = auto()
    COMPARISON = auto()
    CHOICE = auto()
    SHIFT = auto()
    SUM = auto()
    PRODUCT = auto()
    PART = auto()
    ATOM = auto()


class ExpressionText:
    """Words expressions, with figures in one style of digit grouping.

    `own` has the names of a formula's inputs, choices and steps, which stay as written.
    `meanings` has the words for names that exist only where the expression stands.
    """

    def __init__(
        self, grouping: str, own: Container[str] = (), meanings: Mapping[str, str] | None = None
    ) -> None:
        self._meanings = meanings or {}
        self._grouping = grouping
        self._own = own

    def of(self, expression: ex.Expression, least: int = _Level.CASES) -> str:
        """Word an expression, in brackets if it binds more loosely than the level `least`."""
        text, level = self._worded(expression)
        return text if level >= least else f"({text})"

    def _worded(self, expression: ex.Expression) -> tuple[str, _Level]:
        """Return the words for an expression, and how tightly they bind."""
        of = self.of
        match expression:
            case ex.LiteralExpression(value):
                return self._literal(value), _Level.ATOM
            case ex.Name(name):
                return self._name(name), _Level.ATOM
            case ex.PartOf(part, whole):
                return f"{of(part, _Level.ATOM)} of {of(whole, _Level.PART)}", _Level.PART
            case ex.Negation(operand):
                return f"-{of(operand, _Level.ATOM)}", _Level.PRODUCT
            case ex.Arithmetic(operator, left, right):
                level = _Level.SUM if operator in "+-" else _Level.PRODUCT
                return f"{of(left, level)} {operator} {of(right, level + 1)}", level
            case ex.Extreme(takes_higher, left, right):
                sides = listing(of(side, _Level.PRODUCT) for side in (left, right))
                return f"the {'higher' if takes_higher else 'lower'} of {sides}", _Level.CHOICE
            case ex.Mean(items, count, takes_highest):
                end = "highest" if takes_highest else "lowest"
                among = f"the {end} {count} of " if count else ""
                listed = ", ".join(of(item, _Level.CHOICE) for item in items)
                return f"the average of {among}({listed})", _Level.PART
            case ex.Rounding(operand, step, mode):
                how = _ROUNDINGS.get(mode, "down to a multiple of")
                text = f"{of(operand, _Level.SUM)}, rounded {how} {of(step, _Level.ATOM)}"
                return text, _Level.ROUNDING
            case ex.Comparison("=", ex.Name(name) as left, right) if name in self._meanings:
                return f"{of(left)} is {of(right, _Level.SHIFT)}", _Level.COMPARISON
            case ex.Comparison(operator, left, right):
                text = f"{of(left, _Level.SHIFT)} {operator} {of(right, _Level.SHIFT)}"
                return text, _Level.COMPARISON
            case ex.Within(subject, low, high):
                sides = " to ".join(of(side, _Level.SUM) for side in (low, high))
                return f"{of(subject, _Level.SHIFT)} is from {sides}", _Level.COMPARISON
            case ex.InSeason(subject, months):
                season = listing((MONTHS[number - 1] for number in months), "or")
                return f"{of(subject, _Level.SHIFT)} is in {season}", _Level.COMPARISON
            case ex.NotExpression(operand):
                return f"not {of(operand, _Level.ATOM)}", _Level.COMPARISON
            case ex.LogicExpression(operator, left, right):
                is_run = isinstance(left, ex.LogicExpression) and left.operator == operator
                first = of(left, _Level.LOGIC if is_run else _Level.COMPARISON)
                return f"{first} {operator} {of(right, _Level.COMPARISON)}", _Level.LOGIC
            case ex.CaseExpression(value, condition, otherwise):
                first = f"{of(value, _Level.COMPARISON)} when {of(condition, _Level.LOGIC)}"
                if isinstance(otherwise, ex.CaseExpression):
                    return f"{first}; {of(otherwise)}", _Level.CASES
                return f"{first}; otherwise {of(otherwise, _Level.COMPARISON)}", _Level.CASES
            case ex.DayCount(unit, after, up_to):
                span = f"after {of(after, _Level.SUM)} up to {of(up_to, _Level.SUM)}"
                return f"the number of {_kind_of_day(unit)}s {span}", _Level.CHOICE
        assert isinstance(expression, ex.DateStep)
        return self._date_step(expression)

    def _literal(self, value: Fraction | Quantity | Price | Money | date) -> str:
        match value:
            case date():
                return phrases.date_text(value)
            case Quantity():
                return phrases.quantity_text(value, self._grouping)
            case Money():
                return phrases.money_text(value, self._grouping)
            case Price():
                return phrases.price_text(value, self._grouping)
        return phrases.number_text(value, self._grouping)

    def _name(self, name: str) -> str:
        own = name.removeprefix("futures_")
        if name in self._own:
            return name
        if own not in NAMES:
            return self._meanings.get(name, name)
        return NAMES[own] + (" of the futures" if own != name else "")

    def _date_step(self, step: ex.DateStep) -> tuple[str, _Level]:
        count = abs(step.number)
        if step.operation == "roll":
            is_run = isinstance(step.operand, ex.DateStep)
            operand = self.of(step.operand, _Level.CASES if is_run else _Level.SHIFT)
            side = "next" if step.number > 0 else "previous"
            return f"{operand}; if that is not a {step.unit}, the {side} {step.unit}", _Level.CASES
        operand = self.of(step.operand, _Level.SHIFT)
        if step.operation == "nth":
            last = "last" if count == 1 else f"{ordinal(count)} last"
            position = ordinal(count) if step.number > 0 else last
            return f"the {position} {step.unit} of {operand}", _Level.SHIFT
        distance = f"{count} {_kind_of_day(step.unit)}{'' if count == 1 else 's'}"
        if is_month(step):
            distance = "the month" if count == 1 else f"the month {distance}"
        return f"{distance} {'after' if step.number > 0 else 'before'} {operand}", _Level.SHIFT


def _kind_of_day(unit: str) -> str:
    return "calendar day" if unit == "day" else unit
