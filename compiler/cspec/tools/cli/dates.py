"""Reads dates and months on the command line, in the forms that a table may have them."""

from collections.abc import Iterable
from datetime import date, datetime

import click

from cspec.diagnostics.finding import quoted
from cspec.diagnostics.terminal import printable
from cspec.model.product import Product
from cspec.runtime.errors import SpecError
from cspec.tools.desk.instants import clock_of
from cspec.tools.desk.readers.dates import AmbiguousDate, Dates
from cspec.tools.desk.readers.table import BadCell


def _refusal(error: BadCell) -> click.BadParameter:
    cause = str(error)
    if isinstance(error, AmbiguousDate):
        # Its own message advises --date-order, which is only for tables.
        cause = f"{quoted(error.text)} is ambiguous; write it as 2021-04-15"
    return click.BadParameter(printable(cause))


def _is_instant(when: date | None) -> bool:
    return isinstance(when, datetime) and when.tzinfo is not None


def day_at(when: date, products: Iterable[Product]) -> date:
    """Return the date that a parameter has at the exchanges of some products."""
    if not _is_instant(when):
        return when
    try:
        days = {clock_of(each.exchange).day(when, str(when)) for each in products}
    except SpecError as error:
        raise click.UsageError(printable(str(error))) from None
    if len(days) != 1:
        raise click.UsageError(f"{when} is not the same date at each exchange; give a date alone.")
    return days.pop()


def read_day(context: click.Context, parameter: click.Parameter, text: str | None) -> date | None:
    """Read a parameter as a date, for click. An instant stays one, until `day_at` is asked."""
    try:
        day = None if text is None else Dates().moment(text)
    except BadCell as error:
        raise _refusal(error) from None
    return day.date() if isinstance(day, datetime) and not _is_instant(day) else day


def read_month(
    context: click.Context, parameter: click.Parameter, text: str | None
) -> date | str | None:
    """Read a parameter as a month such as `2021-04`, for click. An instant stays one."""
    if text is None:
        return None
    try:
        month = Dates().month(text)
    except BadCell as error:
        raise _refusal(error) from None
    return month.day if _is_instant(month.day) else month.candidates[0]
