"""Takes a table of Polars, pandas, Arrow or Spark, and gives the same kind back."""

import sys
from collections.abc import Mapping
from importlib import import_module
from typing import Any

import polars as pl

from ..arguments import is_missing
from ..columns.distinct import OUT_OF_RANGE, Column, Distinct
from ..errors import InvalidInput
from .call import Job, Package, TableCall


def _library(name: str) -> Any:
    """Import a library when its kind of table comes. A type checker then need not find it."""
    return import_module(name)


def _is_a(frame: object, module: str, *names: str) -> bool:
    """Say whether a frame is of a library's class, without importing that library."""
    library = sys.modules.get(module)
    return library is not None and isinstance(frame, tuple(getattr(library, n) for n in names))


def judged(package: Package, job: Job, frame: Any, once: Mapping[str, object]) -> Any:
    """Return the frame with the job's answers after its own columns."""
    if isinstance(frame, pl.DataFrame):
        call = TableCall(package, job, frame.columns, once)
        answer = call.answer(frame.get_column, frame.height)
        return pl.concat([frame.rename(call.renamed), answer], how="horizontal")
    if _is_a(frame, "pandas", "DataFrame"):
        return _of_pandas(TableCall(package, job, list(frame.columns), once), frame)
    if _is_a(frame, "pyarrow", "Table", "RecordBatch"):
        return _of_arrow(TableCall(package, job, frame.schema.names, once), frame)
    if _is_a(frame, "pyspark.sql", "DataFrame"):
        from .spark import on_workers

        call = TableCall(package, job, frame.columns, once)
        return on_workers(package, call, job, frame, once)
    kinds = "a Polars, pandas or Spark data frame or an Arrow table"
    hint = "; collect it first" if isinstance(frame, pl.LazyFrame) else ""
    raise InvalidInput(f"the table must be {kinds}, not a {type(frame).__name__}{hint}", "frame")


def as_arrow(answer: pl.DataFrame) -> Any:
    pa = _library("pyarrow")
    table = answer.to_arrow()
    # Every reader knows these, and Spark asks for them.
    types = (
        pa.string() if t == pl.String else f.type
        for f, t in zip(table.schema, answer.dtypes, strict=True)
    )
    return table.cast(pa.schema(zip(answer.columns, types, strict=True)))


def _as_object(cell: Any) -> object:
    try:
        return cell.as_py()
    except (OverflowError, ValueError):
        return OUT_OF_RANGE


def from_arrow(column: Any) -> Column:
    """Convert an Arrow column. A type that Polars would change comes as Python's objects."""
    pa = _library("pyarrow")
    if pa.types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    kind, is_a = column.type, pa.types
    if is_a.is_timestamp(kind) and kind.tz:
        return pl.Series(column.cast(pa.timestamp(kind.unit, "UTC")))
    if is_a.is_float16(kind):
        return Distinct.of_objects(map(_or_none, column.to_numpy(zero_copy_only=False)))
    plain = is_a.is_integer, is_a.is_floating, is_a.is_boolean, is_a.is_date32, is_a.is_timestamp
    is_text = kind in (pa.string(), pa.large_string(), pa.string_view(), pa.null())
    is_decimal = is_a.is_decimal128(kind) and 0 <= kind.scale <= kind.precision
    if is_text or is_decimal or any(is_one(kind) for is_one in plain):
        return pl.Series(column)
    return Distinct.of_objects(map(_as_object, column))


def _of_arrow(call: TableCall, table: Any) -> Any:
    pa = _library("pyarrow")
    answer = as_arrow(call.answer(lambda name: from_arrow(table[name]), table.num_rows))
    if call.renamed:
        table = table.rename_columns([call.renamed.get(n, n) for n in table.schema.names])
    for field, column in zip(answer.schema, answer.columns, strict=True):
        is_whole = isinstance(table, pa.Table)
        table = table.append_column(field, column if is_whole else column.combine_chunks())
    return table


def _or_none(value: object) -> object:
    return None if type(value).__name__ == "NaTType" or is_missing(value) else value


def _from_pandas(column: Any) -> Column:
    """Convert a pandas column, in which NaN is a value left out."""
    pd, pa = _library("pandas"), _library("pyarrow")
    if isinstance(column.dtype, pd.CategoricalDtype | pd.PeriodDtype):
        named = column.astype("category").cat
        values = [*named.categories.array, None]
        codes = pl.Series(named.codes.to_numpy("int64") % len(values), dtype=pl.UInt32)
        return Distinct(values, codes if len(values) > 1 else None)
    # Arrow would make one type of mixed objects: a day of a time, a figure of a flag.
    if column.dtype != object or pd.api.types.infer_dtype(column) == "string":
        try:
            found = from_arrow(pa.array(column, from_pandas=True))
            is_float = isinstance(found, pl.Series) and found.dtype.is_float()
            return found.fill_nan(None) if is_float and isinstance(found, pl.Series) else found
        except (pa.ArrowException, TypeError, UnicodeError):
            pass
    found_objects = Distinct.of_objects(column.array)
    return found_objects._replace(values=[_or_none(value) for value in found_objects.values])


def _of_pandas(call: TableCall, frame: Any) -> Any:
    pd = _library("pandas")
    answer = as_arrow(call.answer(lambda name: _from_pandas(frame[name]), len(frame)))
    result = frame.rename(columns=call.renamed)
    for name, column in zip(answer.schema.names, answer.columns, strict=True):
        result[name] = column.to_numpy() if name == "ok" else pd.arrays.ArrowExtensionArray(column)
    return result
