"""Reads dates and months on the command line, in the forms that a table may have them."""

from datetime import date, datetime

import click

from cspec.diagnostics.finding import quoted
from cspec.diagnostics.terminal import printable
from cspec.tools.desk.readers.dates import AmbiguousDate, Dates
from cspec.tools.desk.readers.table import BadCell


def _refusal(error: BadCell) -> click.BadParameter:
    cause = str(error)
    if isinstance(error, AmbiguousDate):
        # Its own message advises --date-order, which is only for tables.
        cause = f"{quoted(error.text)} is ambiguous; write it as 2021-04-15"
    return click.BadParameter(printable(cause))


def read_day(context: click.Context, parameter: click.Parameter, text: str | None) -> date | None:
    """Read a parameter as a date, for click."""
    try:
        day = None if text is None else Dates().moment(text)
    except BadCell as error:
        raise _refusal(error) from None
    return day.date() if isinstance(day, datetime) else day


def read_month(context: click.Context, parameter: click.Parameter, text: str | None) -> str | None:
    """Read a parameter as a month such as `2021-04`, for click."""
    if text is None:
        return None
    try:
        return Dates().month(text).candidates[0]
    except BadCell as error:
        raise _refusal(error) from None
