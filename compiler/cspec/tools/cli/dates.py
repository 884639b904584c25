"""Dates and months on the command line, in the forms that a table may have them."""

from datetime import date, datetime

import click

from cspec.diagnostics.terminal import printable
from cspec.tools.desk.readers.dates import Dates
from cspec.tools.desk.readers.table import BadCell


def _refusal(error: BadCell) -> click.BadParameter:
    cause, ambiguous, _ = str(error).partition(" is ambiguous")
    return click.BadParameter(
        printable(cause + " is ambiguous; write it as 2021-04-15" * bool(ambiguous))
    )


def read_day(context: click.Context, parameter: click.Parameter, text: str | None) -> date | None:
    try:
        day = None if text is None else Dates().moment(text)
    except BadCell as error:
        raise _refusal(error) from None
    return day.date() if isinstance(day, datetime) else day


def read_month(context: click.Context, parameter: click.Parameter, text: str | None) -> str | None:
    if text is None:
        return None
    try:
        return Dates().month(text).candidates[0]
    except BadCell as error:
        raise _refusal(error) from None
