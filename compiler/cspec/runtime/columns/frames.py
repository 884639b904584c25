"""Takes a table of Polars, pandas, Arrow or Spark, and gives the same kind back."""

import sys
from collections.abc import Mapping
from importlib import import_module
from typing import Any

import polars as pl

from ..arguments import is_missing, shown
from ..errors import InvalidInput, NotSpecified
from .distinct import Column, Distinct
from .tables import Call, Catalogue


def _library(name: str) -> Any:
    """Imported only for its own kind of table. A type checker need not find it."""
    return import_module(name)


def _is_a(frame: object, module: str, *names: str) -> bool:
    """A library that is not imported has made no frame."""
    library = sys.modules.get(module)
    return library is not None and isinstance(frame, tuple(getattr(library, n) for n in names))


def judged(catalogue: Catalogue, job: str, frame: Any, once: Mapping[str, object]) -> Any:
    if isinstance(frame, pl.DataFrame):
        call = Call(catalogue, job, frame.columns, once)
        answer = call.answer(frame.get_column, frame.height)
        return pl.concat([frame.rename(call.renamed), answer], how="horizontal")
    if _is_a(frame, "pandas", "DataFrame"):
        return _of_pandas(Call(catalogue, job, list(frame.columns), once), frame)
    if _is_a(frame, "pyarrow", "Table", "RecordBatch"):
        return _of_arrow(Call(catalogue, job, frame.schema.names, once), frame)
    if _is_a(frame, "pyspark.sql", "DataFrame"):
        from .spark import on_workers

        call = Call(catalogue, job, frame.columns, once)
        return on_workers(catalogue, call, job, frame, once)
    kinds = "a Polars, pandas or Spark data frame or an Arrow table"
    hint = "; collect it first" * isinstance(frame, pl.LazyFrame)
    raise InvalidInput(f"the table must be {kinds}, not a {type(frame).__name__}{hint}")


def formula_named(catalogue: Catalogue, name: object) -> str:
    for known in catalogue.formulas:
        if isinstance(name, str) and name.casefold() == known.casefold():
            return known
    formulas = ", ".join(catalogue.formulas) or "none"
    raise NotSpecified(f"there is no formula {shown(name)}; this package has {formulas}")


def as_arrow(answer: pl.DataFrame) -> Any:
    pa = _library("pyarrow")
    table = answer.to_arrow()
    # Every reader knows these, and Spark asks for them.
    types = (
        pa.string() if t == pl.String else f.type
        for f, t in zip(table.schema, answer.dtypes, strict=True)
    )
    return table.cast(pa.schema(zip(answer.columns, types, strict=True)))


def _from_arrow(column: Any) -> Column:
    pa = _library("pyarrow")
    if pa.types.is_decimal(column.type) and column.type.bit_width != 128:
        column = column.cast(pa.string())
    if pa.types.is_timestamp(column.type) and column.type.tz:
        column = column.cast(pa.timestamp(column.type.unit, "UTC"))
    if pa.types.is_float16(column.type):
        return Distinct.of_objects(_or_none(each) for each in column.to_numpy(zero_copy_only=False))
    return pl.Series(column)


def _of_arrow(call: Call, table: Any) -> Any:
    pa = _library("pyarrow")
    answer = as_arrow(call.answer(lambda name: _from_arrow(table[name]), table.num_rows))
    if call.renamed:
        table = table.rename_columns([call.renamed.get(n, n) for n in table.schema.names])
    for field, column in zip(answer.schema, answer.columns, strict=True):
        is_whole = isinstance(table, pa.Table)
        table = table.append_column(field, column if is_whole else column.combine_chunks())
    return table


def _or_none(value: object) -> object:
    return None if type(value).__name__ == "NaTType" or is_missing(value) else value


def _from_pandas(column: Any) -> Column:
    """To pandas, NaN is a value left out."""
    pd, pa = _library("pandas"), _library("pyarrow")
    if isinstance(column.dtype, pd.CategoricalDtype | pd.PeriodDtype):
        named = column.astype("category").cat
        values = [*named.categories.array, None]
        codes = pl.Series(named.codes.to_numpy("int64") % len(values), dtype=pl.UInt32)
        return Distinct(values, codes if len(values) > 1 else None)
    # Arrow would make one type of mixed objects: a day of a time, a figure of a flag.
    if column.dtype != object or pd.api.types.infer_dtype(column) == "string":
        try:
            return _from_arrow(pa.array(column, from_pandas=True))
        except (pa.ArrowException, TypeError, UnicodeError):
            pass
    found_objects = Distinct.of_objects(column.array)
    return found_objects._replace(values=[_or_none(value) for value in found_objects.values])


def _of_pandas(call: Call, frame: Any) -> Any:
    pd = _library("pandas")
    answer = as_arrow(call.answer(lambda name: _from_pandas(frame[name]), len(frame)))
    result = frame.rename(columns=call.renamed)
    for name, column in zip(answer.schema.names, answer.columns, strict=True):
        result[name] = column.to_numpy() if name == "ok" else pd.arrays.ArrowExtensionArray(column)
    return result
