"""Holds a column as its distinct Python values, so that scalar code runs once for each."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from typing import Any, NamedTuple, TypeAlias

import polars as pl

from ..errors import SpecError

FAILED = object()
"""Stands for a value that scalar code refused to give."""
OUT_OF_RANGE = "out of range"
_MOST_SLOTS = 1 << 22
_EPOCH = date(1970, 1, 1)
_DAYS = (date.min - _EPOCH).days, (date.max - _EPOCH).days
TICKS_IN_A_SECOND = {"ms": 10**3, "us": 10**6, "ns": 10**9}


class Distinct(NamedTuple):
    """A column, stored as its distinct values and a code for each row."""

    values: Sequence[Any]
    codes: pl.Series | None = None
    """Each row's place among the values. None if there is one value."""

    @classmethod
    def of(cls, column: "Column") -> "Distinct":
        """Find the distinct values of a Polars column. A `Distinct` is returned as it is."""
        if isinstance(column, Distinct):
            return column
        if column.dtype.is_nested() or column.dtype == pl.Object:
            return cls.of_objects(column.to_list())
        if column.null_count() == len(column):
            return cls([None])
        if column.dtype.is_temporal():
            ticks, codes = _numbered(column.to_physical())
            return cls(python_values(ticks.cast(column.dtype)), codes)
        is_text = column.dtype in (pl.Categorical, pl.Enum)
        values, codes = _numbered(column.cast(pl.String) if is_text else column)
        return cls(values.to_list(), codes)

    @classmethod
    def of_objects(cls, objects: Iterable[object]) -> "Distinct":
        """Find the distinct ones among Python objects. Those with no hash all count as distinct."""
        values: list[object] = []
        places: dict[object, int] = {}
        codes = []
        for value in objects:
            try:
                # True is not 1 to a rule.
                place = places.setdefault((type(value), value), len(values))
            except TypeError:
                place = len(values)
            if place == len(values):
                values.append(value)
            codes.append(place)
        if len(values) < 2:
            return cls(values or [None])
        return cls(values, pl.Series(codes, dtype=pl.UInt32))

    def gather(self, rows: pl.Series) -> "Distinct":
        """Return the column of only these rows."""
        if self.codes is None:
            return self
        places, codes = _numbered(self.codes.gather(rows))
        return Distinct([self.values[place] for place in places], codes)

    def spread(self, values: pl.Series) -> pl.Series:
        """Turn a result for each distinct value into a result for each row.

        If all rows have the same value, its one result is returned.
        """
        return values if self.codes is None else values.gather(self.codes)

    def at(self, rows: pl.Series) -> list[Any]:
        """Return the values in these rows."""
        if self.codes is None:
            return [self.values[0]] * len(rows)
        return [self.values[code] for code in self.codes.gather(rows).to_list()]


Column: TypeAlias = pl.Series | Distinct
ABSENT = Distinct([None])


def python_values(column: pl.Series) -> list[Any]:
    """Return a column as Python values. Times with a zone are in UTC.

    A date that Python cannot hold becomes `OUT_OF_RANGE`, which no rule accepts.
    """
    if column.dtype not in (pl.Date, pl.Datetime):
        return column.to_list()
    days = column.to_physical()
    if isinstance(column.dtype, pl.Datetime):
        days = days // (TICKS_IN_A_SECOND[column.dtype.time_unit] * 86_400)
        column = column.dt.convert_time_zone("UTC") if column.dtype.time_zone else column
    beyond = (~days.is_between(*_DAYS)).arg_true()
    values = column.clone().scatter(beyond, None).to_list()
    for place in beyond:
        values[place] = OUT_OF_RANGE
    return values


def _numbered(column: pl.Series) -> tuple[pl.Series, pl.Series | None]:
    """Return a column's distinct values, and each row's place among them if there are several."""
    values = column.unique()
    if len(values) < 2:
        return values, None
    places = pl.int_range(len(values), dtype=pl.UInt32, eager=True)
    if column.dtype == pl.String:
        words = values.drop_nulls()
        codes = column.cast(pl.Enum(words)).to_physical().cast(pl.UInt32).fill_null(len(words))
        return words.extend_constant(None, len(values) - len(words)), codes
    if column.dtype.is_integer() and not column.has_nulls():
        least, most = values.sort()[[0, -1]]
        if 0 <= least <= most < _MOST_SLOTS:
            slots = pl.zeros(most + 1, pl.UInt32, eager=True).scatter(values, places)
            return values, slots.gather(column)
    return values, column.replace_strict(values, places)


def together(*columns: Distinct) -> Distinct:
    """Combine columns into one, whose values are tuples of theirs."""
    found = Distinct([()])
    for column in columns:
        if found.codes is None or column.codes is None:
            tuples = [(*before, own) for before in found.values for own in column.values]
            found = Distinct(tuples, column.codes if found.codes is None else found.codes)
        else:
            count = len(column.values)
            pairs, codes = _numbered(found.codes.cast(pl.Int64) * count + column.codes)
            places = (divmod(pair, count) for pair in pairs.to_list())
            found = Distinct([(*found.values[a], column.values[b]) for a, b in places], codes)
    return found


def each(function: Callable[..., object], *columns: Distinct) -> Distinct:
    """Call a function once for each distinct row of the columns, and return the results.

    A result is `FAILED` where an argument is, or where the function refuses its arguments.
    """

    def result(arguments: tuple[object, ...]) -> object:
        for argument in arguments:
            if argument is FAILED:
                return FAILED
        try:
            return function(*arguments)
        except (SpecError, OverflowError, ValueError):
            return FAILED

    rows = together(*columns)
    found = Distinct.of_objects(map(result, rows.values))
    return found if found.codes is None else Distinct(found.values, rows.spread(found.codes))
