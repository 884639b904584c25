"""Converts between the columns of Arrow and those that the rules run on."""

from importlib import import_module
from typing import Any

import polars as pl

from ..arguments import is_missing
from ..columns.distinct import OUT_OF_RANGE, Column, Distinct


def library(name: str) -> Any:
    """Import a library when its kind of table comes. A type checker then need not find it."""
    return import_module(name)


def or_none(value: object) -> object:
    """Return None for any of the values that stand for a gap, and any other value as it is."""
    return None if type(value).__name__ == "NaTType" or is_missing(value) else value


def as_arrow(answer: pl.DataFrame) -> Any:
    pa = library("pyarrow")
    table = answer.to_arrow()
    # Every reader knows these, and Spark asks for them.
    types = (
        pa.string() if t == pl.String else f.type
        for f, t in zip(table.schema, answer.dtypes, strict=True)
    )
    return table.cast(pa.schema(zip(answer.columns, types, strict=True)))


def in_utc(kind: Any, *, is_instant: bool = False) -> Any:
    """Return a type of instants, or of lists of them, with UTC as its zone. Others stay.

    With `is_instant`, a timestamp that names no zone is an instant too.
    """
    pa = library("pyarrow")
    if pa.types.is_timestamp(kind) and (kind.tz or is_instant):
        return pa.timestamp(kind.unit, "UTC")
    if pa.types.is_list(kind) or pa.types.is_large_list(kind):
        item = in_utc(kind.value_type, is_instant=is_instant)
        make = pa.list_ if pa.types.is_list(kind) else pa.large_list
        return make(kind.value_field.with_type(item))
    return kind


def _as_object(cell: Any) -> object:
    try:
        return cell.as_py()
    except (OverflowError, ValueError):
        return OUT_OF_RANGE


def _decoded(column: Any) -> Any:
    """Return the values of a dictionary column. Arrow cannot look them up among views."""
    pa = library("pyarrow")
    views = {pa.string_view(): pa.large_string(), pa.binary_view(): pa.large_binary()}
    kind = views.get(column.type.value_type, column.type.value_type)
    chunks = getattr(column, "chunks", [column])
    return pa.chunked_array([c.dictionary.cast(kind).take(c.indices) for c in chunks], kind)


def from_arrow(column: Any) -> Column:
    """Convert an Arrow column. A type that Polars would change comes as Python's objects."""
    pa = library("pyarrow")
    if pa.types.is_dictionary(column.type):
        column = _decoded(column)
    kind, is_a = in_utc(column.type), pa.types
    if kind != column.type:
        column = column.cast(kind)
    if is_a.is_float16(kind):
        return Distinct.of_objects(map(or_none, column.to_numpy(zero_copy_only=False)))
    plain = is_a.is_integer, is_a.is_floating, is_a.is_boolean, is_a.is_date32, is_a.is_timestamp
    is_text = kind in (pa.string(), pa.large_string(), pa.string_view(), pa.null())
    is_decimal = is_a.is_decimal128(kind) and 0 <= kind.scale <= kind.precision
    if is_text or is_decimal or any(is_one(kind) for is_one in plain):
        return pl.Series(column)
    return Distinct.of_objects(map(_as_object, column))


def column_of(table: Any, heading: str) -> Column:
    """Convert a column of an Arrow table. A monthly period of pandas becomes its month's text."""
    field, column = table.schema.field(heading), table[heading]
    stated = (field.metadata or {}).get(b"ARROW:extension:metadata", b"")
    if getattr(field.type, "freq", "") != "M" and b'"freq": "M"' not in stated:
        return from_arrow(column)
    counts = Distinct.of(pl.Series(column.cast("int64")))
    months = [n if n is None else f"{1970 + n // 12}-{n % 12 + 1:02}" for n in counts.values]
    return counts._replace(values=months)
