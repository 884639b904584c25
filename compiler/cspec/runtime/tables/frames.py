"""Takes a table of Polars, pandas, Arrow or Spark, and gives the same kind back."""

import os
import sys
import warnings
from collections.abc import Mapping
from functools import partial
from typing import Any

import polars as pl

from ..columns.distinct import Column, Distinct
from ..errors import InvalidInput
from .arrow import as_arrow, column_of, from_arrow, library, or_none
from .call import Job, Package, TableCall
from .parquet import read_parquet


def _is_a(frame: object, module: str, *names: str) -> bool:
    """Say whether a frame is of a library's class, without importing that library."""
    found = sys.modules.get(module)
    return found is not None and isinstance(frame, tuple(getattr(found, n) for n in names))


def judged(package: Package, job: Job, frame: Any, once: Mapping[str, object]) -> Any:
    """Return the frame with the job's answers after its own columns."""
    call_for = partial(TableCall, package, job, once=once)
    if isinstance(frame, pl.DataFrame):
        return _of_polars(call_for(frame.columns), frame)
    if isinstance(frame, pl.LazyFrame):
        return _of_lazy(call_for(frame.collect_schema().names()), frame)
    if _is_a(frame, "pandas", "DataFrame"):
        return _of_pandas(call_for(list(frame.columns)), frame)
    if _is_a(frame, "pyspark.sql", "DataFrame"):
        from .spark import on_workers

        return on_workers(package, job, frame, once)
    if isinstance(frame, str | os.PathLike):
        table, unsure_times = read_parquet(frame)
        call = call_for(table.schema.names)
        for heading in sorted(unsure_times.intersection(call.read)):
            cause = "holds INT96 timestamps, which name no zone; they are read as exchange time"
            warnings.warn(f"{os.fspath(frame)}: the column {heading} {cause}", stacklevel=3)
        return _of_arrow(call, table)
    table = frame if _is_a(frame, "pyarrow", "Table", "RecordBatch") else _read_stream(frame)
    return _of_arrow(call_for(table.schema.names), table)


def _read_stream(frame: object) -> Any:
    kinds = "a Polars, pandas or Spark data frame, an Arrow table or stream, or a path to Parquet"
    refusal = f"the table must be {kinds}, not a {type(frame).__name__}"
    if not hasattr(frame, "__arrow_c_stream__"):
        raise InvalidInput(refusal, "frame")
    pa = library("pyarrow")
    try:
        reader = pa.RecordBatchReader.from_stream(frame)
    except pa.ArrowInvalid as error:
        raise InvalidInput(f"{refusal}: {error}", "frame") from None
    return reader.read_all()


def _from_polars(column: pl.Series) -> Column:
    if column.dtype == pl.Float16:
        return from_arrow(column.to_arrow())
    return Distinct.of(column) if column.dtype == pl.Object else column


def _of_polars(call: TableCall, frame: pl.DataFrame) -> pl.DataFrame:
    answer = call.answer(lambda name: _from_polars(frame[name]), frame.height)
    return frame.rename(call.renamed).hstack(answer)


def _of_lazy(call: TableCall, frame: pl.LazyFrame) -> pl.LazyFrame:
    schema = {**frame.rename(call.renamed).collect_schema(), **call.types}
    # Only the whole of a column tells whether it holds dates, so nothing is pushed down.
    return pl.defer(lambda: _of_polars(call, frame.collect()), schema=schema)


def _of_arrow(call: TableCall, table: Any) -> Any:
    pa = library("pyarrow")
    answer = as_arrow(call.answer(partial(column_of, table), table.num_rows))
    if call.renamed:
        table = table.rename_columns([call.renamed.get(n, n) for n in table.schema.names])
    for field, column in zip(answer.schema, answer.columns, strict=True):
        is_whole = isinstance(table, pa.Table)
        table = table.append_column(field, column if is_whole else column.combine_chunks())
    return table


def _from_pandas(column: Any) -> Column:
    """Convert a pandas column, in which NaN is a value left out."""
    pd, pa = library("pandas"), library("pyarrow")
    if isinstance(column.dtype, pd.CategoricalDtype | pd.PeriodDtype):
        named = column.astype("category").cat.remove_unused_categories().cat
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
    return found_objects._replace(values=[or_none(value) for value in found_objects.values])


def _of_pandas(call: TableCall, frame: Any) -> Any:
    pd = library("pandas")
    answer = as_arrow(call.answer(lambda name: _from_pandas(frame[name]), len(frame)))
    result = frame.rename(columns=call.renamed)
    for name, column in zip(answer.schema.names, answer.columns, strict=True):
        result[name] = column.to_numpy() if name == "ok" else pd.arrays.ArrowExtensionArray(column)
    return result
