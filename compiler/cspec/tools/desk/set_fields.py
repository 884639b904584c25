"""Adds a constant column to a table for each field that `--set` gives."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from cspec.tools.desk.asides import LABELS, RepeatedHeader, is_footer, is_labelled_total
from cspec.tools.desk.binding import has_naming_column
from cspec.tools.desk.readers.table import BrokenRow, Rows, Table, is_blank


def table_of_values(values: Mapping[str, str]) -> Table:
    """Return a table of one row, which has nothing but these values."""
    row = 1, list(values.values())
    return Table(
        list(values), lambda: iter([row]), 1, may_have_asides=False, set_fields=tuple(values)
    )


def with_set_fields(table: Table, values: Mapping[str, str], stated: Mapping[str, str]) -> Table:
    """Return the table with one more column for each of the values, headed by its field's name.

    `stated` has the headings that `--column` gives.
    """
    if not values:
        return table
    texts, blanks = list(values.values()), [""] * len(values)
    header = RepeatedHeader(table.headings)
    # An aside is told by its naming no contract, so it must not be given one.
    spares_asides = not has_naming_column(table, stated)

    def is_spared(cells: Sequence[str]) -> bool:
        return spares_asides and (
            is_labelled_total(cells) or is_footer(cells) or header.matches(cells)
        )

    def widened(cells: list[str]) -> list[str]:
        wide = [*cells, *(blanks if is_spared(cells) else texts)]
        return BrokenRow(wide, cells.cause) if isinstance(cells, BrokenRow) else wide

    def rows() -> Rows:
        return ((number, widened(cells)) for number, cells in table.rows())

    def batches() -> Iterator[Any]:
        assert table.batches is not None
        for batch in table.batches():
            broken = {place: widened(cells) for place, cells in batch.broken.items()}
            yield _widened_batch(batch, texts, is_spared)._replace(broken=broken)

    return table._replace(
        headings=[*table.headings, *values],
        rows=rows,
        batches=batches if table.batches else None,
        set_fields=tuple(values),
    )


def _widened_batch(
    batch: Any, texts: Sequence[str], is_spared: Callable[[Sequence[str]], bool]
) -> Any:
    """Add the constant columns to a batch. They are empty in a blank row, and in a spared one."""
    import polars as pl

    # Only the rows that could be blank or an aside are looked at one by one.
    has_figure = pl.any_horizontal(pl.all().str.contains(r"^-?[0-9][0-9.]*$"))
    has_label = pl.any_horizontal(pl.all().str.contains(LABELS))
    doubtful = batch.cells.select((has_label | ~has_figure).arg_true()).to_series()
    rows = zip(doubtful, batch.cells[doubtful].iter_rows(), strict=True)
    spared = pl.Series([p for p, row in rows if is_blank(row) or is_spared(row)], dtype=pl.UInt32)
    added = [
        pl.repeat(text, len(batch.cells), eager=True).scatter(spared, "").alias(f"set {place}")
        for place, text in enumerate(texts)
    ]
    original = batch.original
    if original is not None:
        import pyarrow as pa

        columns = [*original.columns, *(pa.repeat(text, len(original)) for text in texts)]
        original = type(original).from_arrays(columns, names=list(map(str, range(len(columns)))))
    return batch._replace(cells=batch.cells.hstack(added), original=original)
