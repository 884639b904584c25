"""Date rules, and the runtime call that each step of one stands for."""

from collections.abc import Callable, Iterator
from datetime import date
from typing import NamedTuple, TypeAlias

from cspec.runtime import days
from cspec.runtime.exchange import Exchange

MONTH_NAMES = ("contract_month", "launch_month")
DAY_KINDS = ("day", "trading day", "working day")


class Name(NamedTuple):
    """A month, another date clause, `tender_date`, or a date of the futures: `futures_expiry`."""

    name: str


class Step(NamedTuple):
    """One operation on a month or a date."""

    operation: str
    """`nth` (of a month; -1 is the last), `add`, or `roll` (1 to the next, -1 to the previous)."""
    operand: "DateRule"
    number: int
    unit: str
    """One of DAY_KINDS, `month`, or a weekday's full name."""


DateRule: TypeAlias = Name | Step | date


class Call(NamedTuple):
    """A function of `runtime.days`, or a method of one of the exchange's calendars."""

    calendar: str | None
    function: str
    arguments: tuple[int, ...]
    weekday: str | None = None


def is_month(rule: DateRule) -> bool:
    if isinstance(rule, Step):
        return rule.operation == "add" and is_month(rule.operand)
    return isinstance(rule, Name) and rule.name in MONTH_NAMES


def names_in(rule: DateRule) -> Iterator[str]:
    while isinstance(rule, Step):
        rule = rule.operand
    if isinstance(rule, Name):
        yield rule.name


def call_for(step: Step) -> Call:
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
    rule: DateRule, exchange: Exchange, look_up: Callable[[str], date | str]
) -> date | str:
    if isinstance(rule, date):
        return rule
    if isinstance(rule, Name):
        return look_up(rule.name)
    call = call_for(rule)
    function = getattr(getattr(exchange, call.calendar) if call.calendar else days, call.function)
    weekday = (getattr(days, call.weekday),) if call.weekday else ()
    result: date | str = function(
        evaluate(rule.operand, exchange, look_up), *call.arguments, *weekday
    )
    return result
