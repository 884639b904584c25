"""Date rules, and the runtime call that each step of one stands for."""

from typing import NamedTuple

from cspec.model.expressions import DateStep, Expression, Name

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


def calendar_of(kind_of_day: str) -> str | None:
    """The member of an exchange that counts such days. None if every day counts."""
    return f"{kind_of_day.replace(' ', '_')}s" if kind_of_day in DAY_KINDS[1:] else None


def call_for(step: DateStep, *, of_month: bool) -> Call:
    """The checker makes this call and the rules hold it, so the two cannot differ."""
    calendar = calendar_of(step.unit)
    if step.operation == "roll":
        return Call(calendar, "on_or_after" if step.number > 0 else "on_or_before", ())
    if step.operation == "nth":
        if step.unit in DAY_KINDS:
            return Call(calendar, "day_of", (step.number,))
        return Call(None, "weekday_of", (step.number,), step.unit.upper())
    if step.unit == "month":
        function = "add_months" if of_month else "months_later"
        return Call(None, function, (step.number,))
    return Call(calendar, "add" if calendar else "add_days", (step.number,))
