"""Finds the columns of timestamps that hold dates, since pandas stores a date as its midnight."""

from contextlib import suppress
from datetime import date, datetime

import polars as pl

from ..columns.distinct import OUT_OF_RANGE, Column, Distinct, python_values
from ..errors import SpecError
from ..exchange import Exchange


def _as_day(value: object, exchange: Exchange) -> object:
    """Return the date of a midnight, and any other value as it is."""
    if isinstance(value, datetime):
        with suppress(SpecError):
            return exchange.day_of_midnight(value) or value
    return value


def has_times_of_day(column: Column, exchange: Exchange) -> bool:
    """Say whether a column holds anything besides dates, midnights and gaps."""

    def is_time(value: object) -> bool:
        if value is None or value is OUT_OF_RANGE:
            return False
        return not isinstance(value, date) or isinstance(_as_day(value, exchange), datetime)

    if isinstance(column, pl.Series):
        if not isinstance(column.dtype, pl.Datetime):
            return column.dtype != pl.Date
        # The first row settles most columns.
        if any(map(is_time, python_values(column.drop_nulls().head(1)))):
            return True
    return any(map(is_time, Distinct.of(column).values))


def as_days(column: Column, exchange: Exchange) -> Distinct:
    """Return a column with a date in place of each midnight."""
    found = Distinct.of(column)
    return found._replace(values=[_as_day(value, exchange) for value in found.values])
