"""Reads a Parquet file, or a folder of them such as Spark writes, as one Arrow table."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote

from ..errors import InvalidInput
from .arrow import in_utc, library

_PARTITION_VALUES = {"__HIVE_DEFAULT_PARTITION__": None, "true": True, "false": False}


class Stored(NamedTuple):
    """What was read from Parquet."""

    table: Any
    unsure_times: set[str]
    """The columns of INT96 timestamps whose writer does not say which clock they follow."""


def _files(path: Path) -> Iterator[Path]:
    if not path.is_dir():
        yield path
        return
    for entry in sorted(path.iterdir()):
        if entry.name in ("_delta_log", ".hoodie"):
            raise ValueError("it is a Delta or Hudi table, whose files may hold deleted rows")
        # Such as `_SUCCESS`, `_temporary` and checksums. `_day=1` is a partition.
        if not entry.name.startswith((".", "_")) or ("=" in entry.name and entry.is_dir()):
            yield from _files(entry)


def _read_file(path: Path, folders: Sequence[str]) -> Stored:
    """Read one file, with a column for each of its folders that is named `KEY=VALUE`."""
    pa, pq = library("pyarrow"), library("pyarrow.parquet")
    # An open file, so that no path is taken for the address of a remote store.
    with path.open("rb") as source:
        file = pq.ParquetFile(source, coerce_int96_timestamp_unit="us")
        table, unsure = file.read(), set()
    is_sparks = any(key.startswith(b"org.apache.spark.") for key in file.metadata.metadata or ())
    old = [f"{leaf.path}." for leaf in file.schema if leaf.physical_type == "INT96"]
    for place, field in enumerate(table.schema):
        kind = in_utc(field.type, is_instant=True)
        if kind != field.type and any(leaf.startswith(f"{field.name}.") for leaf in old):
            if is_sparks:
                table = table.set_column(place, field.with_type(kind), table[place].cast(kind))
            else:
                unsure.add(field.name)
    for folder in folders:
        key, is_partition, text = map(unquote, folder.partition("="))
        if is_partition and key not in table.schema.names:
            value = _PARTITION_VALUES.get(text, text)
            table = table.append_column(key, pa.repeat(value, table.num_rows))
    return Stored(table, unsure)


def _stacked(columns: Sequence[Any]) -> Any:
    """Join one column's parts. If no one type holds them all, each keeps its own in a union."""
    pa = library("pyarrow")
    kinds = {column.type for column in columns} - {pa.null()}
    # A wider float would have another shortest repr.
    if len(kinds) < 2 or not kinds & {pa.float16(), pa.float32()}:
        with suppress(pa.ArrowException):
            parts = [pa.table([column], [""]) for column in columns]
            return pa.concat_tables(parts, promote_options="permissive")[0]
    members = list(dict.fromkeys(column.type for column in columns))
    chunks = []
    for chunk in (chunk for column in columns for chunk in column.chunks):
        codes = pa.repeat(pa.scalar(members.index(chunk.type), pa.int8()), len(chunk))
        sides = [chunk if kind == chunk.type else pa.nulls(len(chunk), kind) for kind in members]
        chunks.append(pa.UnionArray.from_sparse(codes, sides))
    return pa.chunked_array(chunks)


def _joined(tables: Sequence[Any]) -> Any:
    """Put tables one below another. A column that one of them lacks is null in its rows."""
    pa = library("pyarrow")
    if all(table.schema == tables[0].schema for table in tables):
        return pa.concat_tables(tables)
    parts: dict[tuple[str, int], list[Any]] = {}
    for number, table in enumerate(tables):
        seen: Counter[str] = Counter()
        for name, column in zip(table.schema.names, table.columns, strict=True):
            seen[name] += 1
            if (key := (name, seen[name])) not in parts:
                parts[key] = [pa.chunked_array([pa.nulls(len(each))]) for each in tables]
            parts[key][number] = column
    return pa.table([_stacked(columns) for columns in parts.values()], [name for name, _ in parts])


def read_parquet(place: str | os.PathLike[str]) -> Stored:
    """Read a file, or all the files under a folder in the order of their paths."""
    root = path = Path(place)
    found = []
    try:
        for path in _files(root):
            found.append(_read_file(path, path.relative_to(root).parts[:-1]))
    except (OSError, ValueError, library("pyarrow").ArrowException) as error:
        where = getattr(error, "filename", None) or path
        cause = getattr(error, "strerror", None) or str(error).partition("\n")[0]
        raise InvalidInput(f"{where} cannot be read as Parquet: {cause}", "frame") from None
    if not found:
        raise InvalidInput(f"the folder {root} has no Parquet files", "frame")
    unsure = {name for each in found for name in each.unsure_times}
    return Stored(_joined([each.table for each in found]), unsure)
