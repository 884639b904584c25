"""Writes batches of results: as the same CSV that `output` writes, or as Parquet."""

import io
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any, BinaryIO

import polars as pl

from cspec.runtime.columns import answers
from cspec.runtime.errors import InvalidInput
from cspec.runtime.tables.arrow import as_arrow
from cspec.tools.desk.output import as_data
from cspec.tools.desk.readers.batches import text_frame
from cspec.tools.desk.readers.table import UnreadableTable

# These find every cell for which `as_data` may change a row, and a few more.
_SUSPECT_START = r"^[\s\x1c-\x1f=@＝＋－＠+]|^-(?:[0-9.]*[^0-9.]|$)"
_SUSPECT = rf"{_SUSPECT_START}|[\r\x00]"


def side_by_side(cells: pl.DataFrame, own: pl.DataFrame) -> pl.DataFrame:
    """Join the input's columns and the job's own in one frame, named by their places."""
    return pl.DataFrame({str(place): column for place, column in enumerate([*cells, *own])})


def _guarded(frame: pl.DataFrame, suspect: str, names: Sequence[str]) -> pl.DataFrame:
    """Pass through `as_data` each row in which one of the named columns matches `suspect`."""
    is_suspect = pl.any_horizontal(False, pl.col(names).str.contains(suspect))
    if (places := frame.select(is_suspect.arg_true()).to_series()).is_empty():
        return frame
    safe = text_frame([list(as_data(row)) for row in frame[places].iter_rows()], frame.width)
    return pl.DataFrame(
        [old.clone().scatter(places, new) for old, new in zip(frame, safe, strict=True)]
    )


def _csv(frame: pl.DataFrame, delimiter: str) -> bytes:
    held = io.BytesIO()
    _without_empty(frame).write_csv(held, include_header=False, separator=delimiter)
    return held.getvalue()


def _without_empty(frame: pl.DataFrame) -> pl.DataFrame:
    """Turn empty text into nulls, since Polars puts quotes around empty text."""
    return frame.select(pl.when(pl.all() != "").then(pl.all()))


def write_csv(frame: pl.DataFrame, file: BinaryIO, delimiter: str) -> None:
    """Write a frame of text as CSV that is safe to open in a spreadsheet, with no header."""
    filled = _without_empty(frame)
    ends = zip(frame.columns, filled.min().row(0), filled.max().row(0), strict=True)
    # In most columns every cell starts with a digit, or every one with a letter.
    mixed = [
        name
        for name, least, most in ends
        if least and not ("0" <= least <= most < ":" or "A" <= least <= most < "{")
    ]
    text = _csv(_guarded(frame, _SUSPECT_START, mixed), delimiter)
    if b"\r" in text or b"\0" in text:
        text = _csv(_guarded(frame, _SUSPECT, frame.columns), delimiter)
    file.write(text)


def _typed(texts: pl.Series, kind: str) -> pl.Series:
    """Convert a column of results from text to the type that it has in Parquet."""
    if kind == "words":
        return texts
    texts = texts.replace("", None)
    if kind == "flag":
        return texts == "true"
    if kind == "date":
        return texts.str.to_date("%Y-%m-%d")
    if kind != "decimal":
        return texts
    places = texts.str.contains(r"\.[0-9]{13}|[0-9]{26}|e").arg_true()
    try:
        long = [
            answers.fitted(Decimal(t), texts.name, answers.DECIMAL) for t in texts.gather(places)
        ]
    except InvalidInput as error:
        raise UnreadableTable(f"{error}; write CSV instead") from None
    return texts.scatter(places, pl.Series([f"{n:f}" for n in long], dtype=pl.String)).cast(
        answers.DECIMAL
    )


def write_parquet(
    parts: Iterable[tuple[Any, pl.DataFrame]],
    passed: Sequence[str],
    figures: Mapping[str, str],
    file: BinaryIO,
) -> None:
    """Write results as one Parquet file.

    Each part is a pair: the columns that pass through, as text or as Arrow, and the job's own.
    """
    import pyarrow as pa
    import pyarrow.parquet as pq

    kinds, writer = {"ok": "flag", "version": "text", "error": "text", **figures}, None
    try:
        for cells, own in parts:
            cells = as_arrow(cells) if isinstance(cells, pl.DataFrame) else cells
            typed = as_arrow(pl.DataFrame([_typed(c, kinds.get(c.name, "words")) for c in own]))
            table = pa.table([*cells.columns, *typed.columns], [*passed, *own.columns])
            writer = writer or pq.ParquetWriter(file, table.schema)
            writer.write_table(table)
    finally:
        if writer:
            writer.close()
