"""Date rules, and the runtime call that each step of one stands for."""

from collections.abc import Callable, Iterator
from datetime import date
from typing import NamedTuple

from cspec.model.expressions import DateStep, Expression, Literal, Name
from cspec.runtime import days
from cspec.runtime.exchange import Exchange

MONTH_NAMES = ("contract_month", "launch_month")
DAY_KINDS = ("day", "trading day", "working day")


class Call(NamedTuple):
    """A function of `runtime.days`, or a method of one of the exchange's calendars."""

    calendar: str | None
    function: str
    arguments: tuple[int, ...]
    weekday: str | None = None


def is_month(rule: Expression) -> bool:
    if isinstance(rule, DateStep):
        return rule.operation == "add" and is_month(rule.operand)
    return isinstance(rule, Name) and rule.name in MONTH_NAMES


def names_in(rule: Expression) -> Iterator[str]:
    while isinstance(rule, DateStep):
        rule = rule.operand
    if isinstance(rule, Name):
        yield rule.name


def call_for(step: DateStep) -> Call:
    """The checker makes this call and the Python emitter writes it, so the two cannot differ."""
    calendar = f"{step.unit.replace(' ', '_')}s" if step.unit in DAY_KINDS[1:] else None
    if step.operation == "roll":
        return Call(calendar, "on_or_after" if step.number > 0 else "on_or_before", ())
    if step.operation == "nth":
        if step.unit in DAY_KINDS:
            return Call(calendar, "day_of", (step.number,))
        return Call(None, "weekday_of", (step.number,), step.unit.upper())
    if step.unit == "month":
        function = "add_months" if is_month(step.operand) else "months_later"
        return Call(None, function, (step.number,))
    return Call(calendar, "add" if calendar else "add_days", (step.number,))


def evaluate(
    rule: Expression, exchange: Exchange, look_up: Callable[[str], date | str]
) -> date | str:
    if isinstance(rule, Literal):
        return rule.value
    if isinstance(rule, Name):
        return look_up(rule.name)
    call = call_for(rule)
    function = getattr(getattr(exchange, call.calendar) if call.calendar else days, call.function)
    weekday = (getattr(days, call.weekday),) if call.weekday else ()
    result: date | str = function(
        evaluate(rule.operand, exchange, look_up), *call.arguments, *weekday
    )
    return result
