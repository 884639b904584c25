"""Reads Parquet. Its cells become text, so that they are read as any others are."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

from cspec.runtime.columns.distinct import Distinct
from cspec.runtime.tables.frames import from_arrow
from cspec.tools.desk.readers.batches import Batch, numbers_from
from cspec.tools.desk.readers.header import no_header
from cspec.tools.desk.readers.table import (
    BATCH_ROWS,
    IsHeader,
    Opener,
    Rows,
    Table,
    UnreadableTable,
    check_width,
    is_blank,
)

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
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    return "" if value is None else str(value)


def _months(ordinals: Any) -> pl.Series:
    """Return the text of pandas' monthly periods, which it counts from January 1970."""
    start = pl.date(pl.first() // 12 + 1970, pl.first() % 12 + 1, 1)
    counts = pl.Series(getattr(ordinals, "storage", ordinals)).to_frame()
    return counts.select(start.dt.to_string("%Y-%m")).to_series()


def _texts(column: Any, field: Any) -> pl.Series:
    """Return an Arrow column as a column of text."""
    stated = (field.metadata or {}).get(b"ARROW:extension:metadata", b"")
    if getattr(field.type, "freq", "") == "M" or b'"freq": "M"' in stated:
        return _months(column)
    found = from_arrow(column)
    if isinstance(found, pl.Series) and not found.dtype.is_temporal():
        texts = found.cast(pl.String)
        # A column of flags or counts is of floats if it has a gap.
        return texts.str.strip_suffix(".0") if found.dtype.is_float() else texts
    found = Distinct.of(found)
    texts = found.spread(pl.Series(list(map(_text, found.values)), dtype=pl.String))
    return texts if len(texts) == len(column) else texts.new_from_index(0, len(column))


def read_parquet(opener: Opener, is_header: IsHeader) -> Table:
    """Read a table whose headings are the names of the file's columns."""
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
                part.validate(full=True)
                found = (
                    map(_texts, part.columns, schema)
                    if count
                    else (pl.Series(dtype=pl.String) for _ in schema)
                )
                texts = {str(place): each.fill_null("") for place, each in enumerate(found)}
                yield Batch(numbers_from(first, len(part)), pl.DataFrame(texts), {}, literals, part)
                first += len(part)

    def rows() -> Rows:
        for batch in batches():
            every = batch.rows(numbers_from(0, len(batch.cells)))
            yield from ((number, cells) for number, cells in every if not is_blank(cells))

    headings = [name.strip() or f"column_{place}" for place, name in enumerate(schema.names, 1)]
    return Table(headings, rows, count, batches=batches, has_types=True)
