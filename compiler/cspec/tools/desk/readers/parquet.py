"""Reads Parquet. Its cells become text, so that they are read as any others are."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from itertools import zip_longest
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple, NoReturn
from urllib.parse import unquote

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

from cspec.diagnostics.finding import quoted
from cspec.runtime.columns.distinct import Distinct
from cspec.runtime.tables.arrow import from_arrow
from cspec.tools.desk.readers.batches import Batch, numbers_from, text_frame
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
_SPARK_FOOTER = b"org.apache.spark."
_NO_PARTITION = "__HIVE_DEFAULT_PARTITION__"
_UNCONVERTIBLE = (
    pa.ArrowException,
    pl.exceptions.PolarsError,
    pl.exceptions.PanicException,
    ArithmeticError,
    LookupError,
    TypeError,
    ValueError,
)


class _Part(NamedTuple):
    """One Parquet file of a table."""

    opener: Opener
    name: str = "it"
    """What a message calls it."""
    partitions: Mapping[str, str | None] = {}
    """The columns that the names of its folders give, as `day=2021-03-15` does."""


class _Footer(NamedTuple):
    """What a file says of itself."""

    schema: Any
    """Its own columns, and then those of its partitions."""
    count_of_rows: int
    zoneless: Sequence[str]
    """The names of the INT96 columns whose time zone is not known."""


@contextmanager
def _opened(part: _Part) -> Iterator[Any]:
    try:
        with part.opener() as file:
            # In nanoseconds, an INT96 after the year 2262 would wrap around.
            yield pq.ParquetFile(
                file, pre_buffer=False, buffer_size=1 << 20, coerce_int96_timestamp_unit="us"
            )
    except (pa.ArrowException, OSError, UnicodeError, pl.exceptions.PolarsError) as error:
        cause = str(error).partition("\n")[0]
        raise UnreadableTable(f"{part.name} cannot be read as Parquet: {cause}") from None


def _in_utc(kind: Any) -> Any:
    """Return a type of times, or of lists of them, with UTC where it has no time zone."""
    if pa.types.is_list(kind):
        return pa.list_(kind.value_field.with_type(_in_utc(kind.value_type)))
    return pa.timestamp(kind.unit, kind.tz or "UTC") if pa.types.is_timestamp(kind) else kind


def _footer(part: _Part) -> _Footer:
    """Read a file's footer. INT96 has no time zone, but in Spark's files it is always UTC."""
    with _opened(part) as file:
        schema, metadata = file.schema_arrow, file.metadata
        paths = [leaf.path for leaf in file.schema if leaf.physical_type == "INT96"]
    is_sparks = any(key.startswith(_SPARK_FOOTER) for key in metadata.metadata or ())
    fields, zoneless = [], []
    for field in schema:
        is_int96 = any(path == field.name or path.startswith(f"{field.name}.") for path in paths)
        kind = _in_utc(field.type) if is_int96 else field.type
        if kind != field.type and not is_sparks:
            zoneless.append(field.name)
        fields.append(field.with_type(kind) if is_sparks else field)
    fields += [pa.field(key, pa.string()) for key in part.partitions if key not in schema.names]
    return _Footer(pa.schema(fields), metadata.num_rows, zoneless)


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


def _cell_text(cell: Any) -> str:
    with suppress(*_UNCONVERTIBLE):
        return _text(cell.as_py())
    return "unreadable"


def _texts(column: Any, field: Any) -> pl.Series:
    """Return an Arrow column as text. It never fails, since the job may not read the column."""
    with suppress(*_UNCONVERTIBLE):
        column.validate(full=True)
        return _converted(column, field).fill_null("")
    return pl.Series(list(map(_cell_text, column)), dtype=pl.String)


def _converted(column: Any, field: Any) -> pl.Series:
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


def _arrow_batches(part: _Part, schema: Any) -> Iterator[Any]:
    """Yield a file's rows with the columns and types of the whole table."""
    with _opened(part) as file:
        size = min(BATCH_ROWS, _CELLS_IN_A_BATCH // len(schema))
        for found in file.iter_batches(size) if file.metadata.num_rows else ():
            columns = [
                column if column.type == kind else column.cast(kind)
                for column, kind in zip(found.columns, schema.types, strict=False)
            ]
            values = (part.partitions[name] for name in schema.names[len(columns) :])
            columns += [pa.repeat(pa.scalar(value, pa.string()), len(found)) for value in values]
            yield pa.RecordBatch.from_arrays(columns, schema=schema)


def _common_schema(parts: Sequence[_Part], footers: Sequence[_Footer]) -> Any:
    """Return the columns that every file has, or refuse files that differ."""

    def described(field: Any) -> str:
        return "nothing" if field is None else f"{quoted(field.name)} ({field.type})"

    schema = footers[0].schema
    for part, footer in zip(parts, footers, strict=True):
        for place, (one, other) in enumerate(zip_longest(schema, footer.schema), 1):
            if one is None or other is None or (one.name, one.type) != (other.name, other.type):
                raise UnreadableTable(
                    f"its files differ: column {place} is {described(one)} in {parts[0].name}, "
                    f"but {described(other)} in {part.name}; run them one by one"
                )
    return pa.schema(field.with_nullable(True) for field in schema)


def _read(parts: Sequence[_Part], is_header: IsHeader) -> Table:
    footers = list(map(_footer, parts))
    schema, count = _common_schema(parts, footers), sum(each.count_of_rows for each in footers)
    check_width(len(schema), 1)
    if not is_header(schema.names):
        raise no_header(",".join(schema.names))
    is_figure = pa.types.is_integer, pa.types.is_floating, pa.types.is_decimal
    literals = {place for place, f in enumerate(schema) if any(is_a(f.type) for is_a in is_figure)}

    def batches() -> Iterator[Batch]:
        if not count:
            empty = pa.table([pa.nulls(0, kind) for kind in schema.types], schema=schema)
            yield Batch(numbers_from(1, 0), text_frame([], len(schema)), {}, literals, empty)
        first = 1
        for found in (each for part in parts for each in _arrow_batches(part, schema)):
            texts = {str(p): each for p, each in enumerate(map(_texts, found.columns, schema))}
            yield Batch(numbers_from(first, len(found)), pl.DataFrame(texts), {}, literals, found)
            first += len(found)

    def rows() -> Rows:
        for batch in batches():
            every = batch.rows(numbers_from(0, len(batch.cells)))
            yield from ((number, cells) for number, cells in every if not is_blank(cells))

    headings = [name.strip() or f"column_{place}" for place, name in enumerate(schema.names, 1)]
    warnings = tuple(
        f"the column {quoted(name)} is INT96, which has no time zone, and Spark did not write it; "
        "unless its heading names a zone, it is read as exchange time, though it may be UTC"
        for name in dict.fromkeys(name for each in footers for name in each.zoneless)
    )
    return Table(headings, rows, count, warnings=warnings, batches=batches, has_types=True)


def read_parquet(opener: Opener, is_header: IsHeader) -> Table:
    """Read a table whose headings are the names of the file's columns."""
    return _read([_Part(opener)], is_header)


def _is_data(name: str) -> bool:
    """Say whether a file or a folder holds rows, which `_SUCCESS` and checksums do not."""
    return not name.startswith(".") and (not name.startswith("_") or "=" in name)


def _in_binary(path: Path) -> BinaryIO:
    return path.open("rb")


def _parts_in(folder: Path) -> Iterator[_Part]:
    def refuse(error: OSError) -> NoReturn:
        raise UnreadableTable(f"{quoted(str(error.filename))} cannot be read: {error.strerror}")

    for parent, folders, files in os.walk(folder, onerror=refuse, followlinks=True):
        if {"_delta_log", ".hoodie"} & set(folders):
            raise UnreadableTable(
                "it is a Delta or Hudi table, whose files may hold deleted rows; "
                "write it as plain Parquet"
            )
        folders[:] = sorted(filter(_is_data, folders))
        within = Path(parent).relative_to(folder)
        pairs = (name.split("=", 1) for name in within.parts if "=" in name)
        partitions = {unquote(k): None if v == _NO_PARTITION else unquote(v) for k, v in pairs}
        for name in sorted(filter(_is_data, files)):
            opener = partial(_in_binary, Path(parent, name))
            yield _Part(opener, f"`{(within / name).as_posix()}`", partitions)


def read_parquet_folder(path: Path, is_header: IsHeader) -> Table:
    """Read a folder of Parquet files as one table, in the order of their names.

    A folder such as `day=2021-03-15` gives its files a column. Rows are numbered through them all.
    """
    if not (parts := list(_parts_in(path))):
        raise UnreadableTable("it is a folder with no Parquet file")
    return _read(parts, is_header)
