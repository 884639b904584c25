"""Parquet. Its cells become text, so that they are read as any others are."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

from cspec.desk.sheets.batches import Batch, numbers_from
from cspec.desk.sheets.header import no_header
from cspec.desk.sheets.table import (
    BATCH_ROWS,
    IsHeader,
    Opener,
    Rows,
    Table,
    UnreadableTable,
    check_width,
)
from cspec.runtime.columns.distinct import python_values

_CELLS_IN_A_BATCH = 1_000_000


@contextmanager
def _opened(opener: Opener) -> Iterator[Any]:
    with opener() as file:
        try:
            yield pq.ParquetFile(file, pre_buffer=False, buffer_size=1 << 20)
        except (pa.ArrowException, OSError, UnicodeError, pl.exceptions.PolarsError) as error:
            cause = str(error).partition("\n")[0]
            raise UnreadableTable(f"it cannot be read as Parquet: {cause}") from None


def _text(value: object) -> str:
    if isinstance(value, list):
        return "; ".join(map(_text, value))
    return (
        value.decode(errors="replace")
        if isinstance(value, bytes)
        else str("" if value is None else value)
    )


def _texts(column: Any) -> pl.Series:
    kind = column.type
    if pa.types.is_nested(kind) or isinstance(kind, pa.BaseExtensionType) or "binary" in str(kind):
        return pl.Series(list(map(_text, column.to_pylist())), dtype=pl.String)
    if pa.types.is_decimal(kind) or pa.types.is_duration(kind):
        column = column.cast(pa.string())
    if pa.types.is_timestamp(kind) and kind.tz:
        column = column.cast(pa.timestamp(kind.unit, "UTC"))
    series = pl.Series(column)
    if series.dtype in (pl.Date, pl.Datetime):
        known = series.drop_nulls().unique()
        return series.replace_strict(
            known, list(map(str, python_values(known))), default=None, return_dtype=pl.String
        )
    return series.cast(pl.String)


def read_parquet(opener: Opener, is_header: IsHeader) -> Table:
    with _opened(opener) as file:
        schema, count = file.schema_arrow, file.metadata.num_rows
    check_width(len(schema), 1)
    if not is_header(schema.names):
        raise no_header(",".join(schema.names))
    is_figure = pa.types.is_integer, pa.types.is_floating, pa.types.is_decimal
    literals = {place for place, f in enumerate(schema) if any(is_a(f.type) for is_a in is_figure)}

    def batches() -> Iterator[Batch]:
        with _opened(opener) as file:
            size, first = min(BATCH_ROWS, _CELLS_IN_A_BATCH // len(schema)), 1
            for part in file.iter_batches(size) if count else [schema.empty_table()]:
                texts = {str(n): _texts(c).fill_null("") for n, c in enumerate(part.columns)}
                yield Batch(numbers_from(first, len(part)), pl.DataFrame(texts), {}, literals, part)
                first += len(part)

    def rows() -> Rows:
        for batch in batches():
            every = batch.rows(numbers_from(0, len(batch.cells)))
            yield from (row for row in every if "".join(row[1]).strip())

    headings = [name.strip() or f"column_{place}" for place, name in enumerate(schema.names, 1)]
    return Table(headings, rows, count, batches=batches, has_types=True)
