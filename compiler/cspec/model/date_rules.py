"""Relates the steps of a date rule to the calendars and runtime calls that work them out."""

from typing import NamedTuple

from cspec.model.expressions import DateStep, DayCount, Expression, Name, parts_of

MONTH_NAMES = ("contract_month", "launch_month")
DAY_KINDS = ("day", "trading day", "working day")


class DateCall(NamedTuple):
    """A call of a function of `runtime.days`, or of a method of one of the exchange's calendars."""

    calendar: str | None
    function: str
    arguments: tuple[int, ...]
    weekday: str | None = None


def is_month(rule: Expression) -> bool:
    """Return whether a date rule gives a month, and not a day."""
    if isinstance(rule, DateStep):
        return rule.operation == "add" and is_month(rule.operand)
    return isinstance(rule, Name) and rule.name in MONTH_NAMES


def calendar_of(kind_of_day: str) -> str | None:
    """Return the calendar that a kind of day counts by, or None if every day counts.

    The calendar is `trading`, `working`, or the name of a `calendar` block.
    """
    return kind_of_day.removesuffix(" day") if kind_of_day.endswith(" day") else None


def calendars_in(expression: Expression) -> set[str]:
    """Return the names of the calendars that an expression counts days by."""
    units = (p.unit for p in parts_of(expression) if isinstance(p, DateStep | DayCount))
    return set(filter(None, map(calendar_of, units)))


def call_for(step: DateStep, *, of_month: bool) -> DateCall:
    """Return the runtime call that works out one step of a date rule.

    The checker makes this call and the rules hold it, so the two cannot differ.
    """
    calendar = calendar_of(step.unit)
    if step.operation == "roll":
        return DateCall(calendar, "on_or_after" if step.number > 0 else "on_or_before", ())
    if step.operation == "nth":
        if calendar or step.unit == "day":
            return DateCall(calendar, "day_of", (step.number,))
        return DateCall(None, "weekday_of", (step.number,), step.unit.upper())
    if step.unit == "month":
        function = "add_months" if of_month else "months_later"
        return DateCall(None, function, (step.number,))
    return DateCall(calendar, "add" if calendar else "add_days", (step.number,))
