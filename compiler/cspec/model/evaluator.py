"""Works out a well-typed expression while compiling, to the answer that generated code gives."""

import math
import operator
from collections.abc import Callable
from datetime import date
from fractions import Fraction
from typing import TypeAlias, TypeVar

from cspec.model import expressions as ex
from cspec.model.date_rules import calendar_of, call_for
from cspec.model.exchange import Exchange
from cspec.model.figures import Money, Price, Quantity
from cspec.runtime import days
from cspec.runtime.errors import NotSpecified

Value: TypeAlias = Fraction | date | str | bool
"""The value of an expression. Text is a month. A figure is in its dimension's reference unit, and
5% is 1/20.
"""
T = TypeVar("T")

_OPERATORS: dict[str, Callable[..., Value]] = {
    "+": operator.add,
    "-": operator.sub,
    "×": operator.mul,
    "divided by": operator.truediv,
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    ">=": operator.ge,
    ">": operator.gt,
}


class Evaluator:
    """Works out expressions on an exchange's calendars, and asks `look_up` for each name.

    As in generated code, a part that cannot change the answer is not worked out.
    """

    def __init__(self, exchange: Exchange, look_up: Callable[[str], Value]) -> None:
        self._exchange = exchange
        self._look_up = look_up

    def as_a(self, kind: type[T], expression: ex.Expression) -> T:
        """Work out an expression whose type the caller knows."""
        value = self.value(expression)
        assert isinstance(value, kind)
        return value

    def value(self, expression: ex.Expression) -> Value:
        """Work out an expression. It raises `NotSpecified` if there is no answer."""
        value = self.value
        match expression:
            case ex.Name(name):
                return self._look_up(name)
            case ex.DateStep():
                return self._date_step(expression)
            case ex.LiteralExpression(literal):
                return _plain(literal)
            case ex.PartOf(part, whole):
                return self.as_a(Fraction, part) * self.as_a(Fraction, whole)
            case ex.Negation(operand):
                return -self.as_a(Fraction, operand)
            case ex.Arithmetic(sign, left, right) | ex.Comparison(sign, left, right):
                try:
                    return _OPERATORS[sign](value(left), value(right))
                except ZeroDivisionError:
                    raise NotSpecified("it divides by zero") from None
            case ex.Extreme(takes_higher, left, right):
                one, other = value(left), value(right)
                if isinstance(one, date) and isinstance(other, date):
                    return (days.later_of if takes_higher else days.earlier_of)(one, other)
                return one if _OPERATORS[">" if takes_higher else "<"](one, other) else other
            case ex.Mean(items, count, takes_highest):
                figures = sorted((self.as_a(Fraction, i) for i in items), reverse=takes_highest)
                return sum(figures[:count], Fraction()) / len(figures[:count])
            case ex.Rounding(operand, step, mode):
                size = self.as_a(Fraction, step)
                return _whole(self.as_a(Fraction, operand) / size, mode) * size
            case ex.Within(subject, low, high):
                found, at_most = value(subject), _OPERATORS["<="]
                return at_most(value(low), found) and at_most(found, value(high))
            case ex.InSeason(subject, months):
                when = value(subject)
                assert isinstance(when, date | str)
                return days.in_months(when, months)
            case ex.NotExpression(operand):
                return not value(operand)
            case ex.LogicExpression("and", left, right):
                return value(left) and value(right)
            case ex.LogicExpression(_, left, right):
                return value(left) or value(right)
            case ex.CaseExpression(chosen, condition, otherwise):
                return value(chosen if value(condition) else otherwise)
        assert isinstance(expression, ex.DayCount)
        after, up_to = self.as_a(date, expression.after), self.as_a(date, expression.up_to)
        calendar = calendar_of(expression.unit)
        counted = self._exchange.days(calendar).count if calendar else days.days_after
        return Fraction(counted(after, up_to))

    def _date_step(self, step: ex.DateStep) -> Value:
        operand = self.value(step.operand)
        call = call_for(step, of_month=isinstance(operand, str))
        owner = self._exchange.days(call.calendar) if call.calendar else days
        weekday = (getattr(days, call.weekday),) if call.weekday else ()
        result: Value = getattr(owner, call.function)(operand, *call.arguments, *weekday)
        return result


def _plain(literal: Fraction | Quantity | Price | Money | date) -> Value:
    """Return a literal without its unit, as `Value` describes."""
    match literal:
        case Quantity(amount, unit):
            if literal.is_percent:
                return amount / 100
            return amount if unit.dimension == "time" else amount * unit.size
        case Price(amount, quotation):
            return amount / quotation.per.amount / quotation.per.unit.size if quotation else amount
        case Money(amount, _):
            return amount
    return literal


def _whole(steps: Fraction, mode: str) -> int:
    """Round to a whole number. To the nearest, halves go away from zero."""
    if mode == "nearest":
        return math.floor(abs(steps) + Fraction(1, 2)) * (1 if steps > 0 else -1)
    return math.ceil(steps) if mode == "up" else math.floor(steps)
