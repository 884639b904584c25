"""Judges the rows of `cspec run`, one by one or in columns, and writes them."""

import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from io import TextIOWrapper
from itertools import chain
from pathlib import Path
from typing import Any, BinaryIO, TypeVar, cast

import click

from cspec.tools.cli.files import STANDARD_STREAM
from cspec.tools.cli.run_destination import destination
from cspec.tools.cli.run_table import verdict_lines
from cspec.tools.cli.tables import screen_width
from cspec.tools.desk import output
from cspec.tools.desk.answering import Answering
from cspec.tools.desk.binding import Binding
from cspec.tools.desk.cells import Conventions
from cspec.tools.desk.jobs import Job
from cspec.tools.desk.judging import Result, warn_of_fractions
from cspec.tools.desk.readers.formats import has_tables_extra
from cspec.tools.desk.readers.table import Rows, Table
from cspec.tools.desk.tally import Tally
from cspec.tools.evaluation.rules import LoadedRules

T = TypeVar("T")

# Below this, importing Polars takes longer than it saves.
LEAST_ROWS_FOR_COLUMNS = 20_000
_ROWS_BETWEEN_UPDATES = 2000
DELIMITERS = {"csv": ",", "tsv": "\t"}


def _with_progress(items: Iterator[T], number: Callable[[T], int], last: int) -> Iterator[T]:
    shown = 0
    with click.progressbar(length=last, label="Judging", file=sys.stderr) as bar:
        for item in items:
            if number(item) - shown >= _ROWS_BETWEEN_UPDATES:
                bar.update(number(item) - shown)
                shown = number(item)
            yield item
        bar.update(last - shown)


def _one_ahead(items: Iterator[T]) -> Iterator[T]:
    """Yield the items, while another thread makes the next. Polars leaves Python free for that."""
    with ThreadPoolExecutor(1) as pool:
        coming = pool.submit(next, items, None)
        while (item := coming.result()) is not None:
            coming = pool.submit(next, items, None)
            yield item


class Run:
    """One job over one table. It chooses how the rows are judged, and writes the results."""

    def __init__(
        self, job: Job, table: Table, rules: LoadedRules, conventions: Conventions
    ) -> None:
        self._job, self._table, self.tally = job, table, Tally()
        self.binding = binding = Binding(job, table, rules, conventions)
        warn_of_fractions(binding, table.rows() if job.assays else iter(()))
        self._answering = answering = Answering(job, table.headings, binding)
        self._passed, self._own = answering.passed, answering.own
        self.warnings = answering.warnings
        self._last_read = 0

    def write(self, form: str, target: Path) -> None:
        """Judge every row and write the results. A table on standard output fits the screen."""
        with destination(target) as stream:
            self._write(form, stream, screen_width() if target == STANDARD_STREAM else None)

    def _write(self, form: str, stream: TextIOWrapper, width: int | None) -> None:
        job, table, names = self._job, self._table, [*self._passed, *self._own]
        is_large = table.has_types or table.last_row >= LEAST_ROWS_FOR_COLUMNS
        can_gain = job.question.ask and table.batches and is_large and form not in ("json", "jsonl")
        in_columns = bool(can_gain) and has_tables_extra()
        binary = cast(BinaryIO, stream.buffer)
        if form == "jsonl":
            records = output.json_records(self._passed, job, self._results())
            stream.writelines(f"{each}\n" for each in records)
        elif form == "json":
            output.write_json(output.json_records(self._passed, job, self._results()), stream)
        elif form == "xlsx":
            from cspec.tools.desk.workbook_output import write_workbook

            figures = {names.index(name) for name in ("ok", *job.figures)}
            write_workbook(chain([names], self._rows(in_columns)), figures, binary)
        elif form == "table":
            stream.writelines(f"{line}\n" for line in self._lines(in_columns, width))
        elif form == "parquet":
            from cspec.tools.desk.column_output import write_parquet

            write_parquet(self._parts(in_columns), self._passed, job.figures, binary)
        elif in_columns:
            from cspec.tools.desk.column_output import side_by_side, write_csv

            output.write_csv(names, (), stream, DELIMITERS[form])
            stream.flush()
            for batch, own in self._batches():
                write_csv(side_by_side(batch.cells, own), binary, DELIMITERS[form])
        else:
            output.write_csv(names, self._rows(in_columns), stream, DELIMITERS[form])

    def _lines(self, in_columns: bool, width: int | None) -> Iterator[str]:
        return verdict_lines(self._answering, self._numbered_rows(in_columns), width)

    def _numbered_rows(self, in_columns: bool) -> Rows:
        """Yield each row of text after its number in the input. A group's number means nothing."""
        if in_columns:
            for batch, own in self._batches():
                parts = batch.numbers, batch.cells.iter_rows(), own.iter_rows()
                yield from ((n, [*cells, *answer]) for n, cells, answer in zip(*parts, strict=True))
        else:
            # A row is answered before the next is read.
            results = self._results(self._noting_numbers())
            yield from ((self._last_read, row) for row in output.as_text(self._job, results))

    def _noting_numbers(self) -> Rows:
        for row in self._table.rows():
            self._last_read = row[0]
            yield row

    def _results(self, rows: Rows | None = None) -> Iterator[Result]:
        rows = rows or self._table.rows()
        if sys.stderr.isatty():
            rows = _with_progress(rows, lambda row: row[0], self._table.last_row)
        return self._answering.results(rows, self.tally)

    def _batches(self) -> Iterator[tuple[Any, Any]]:
        """Yield each batch of the input, with the job's own columns for it as text."""
        from cspec.tools.desk.in_columns import judge_batches

        assert self._table.batches is not None
        batches = _one_ahead(self._table.batches())
        if sys.stderr.isatty():
            batches = _with_progress(batches, lambda b: b.numbers.last() or 0, self._table.last_row)
        return _one_ahead(judge_batches(self._job, self.binding, batches, self.tally))

    def _rows(self, in_columns: bool) -> Iterator[list[str]]:
        if not in_columns:
            return output.as_text(self._job, self._results())
        return (
            [*cells, *answer]
            for batch, own in self._batches()
            for cells, answer in zip(batch.cells.iter_rows(), own.iter_rows(), strict=True)
        )

    def _parts(self, in_columns: bool) -> Iterator[tuple[Any, Any]]:
        """Yield the parts that `write_parquet` takes. There is at least one, which may be empty."""
        from cspec.tools.desk.readers.batches import in_batches, text_frame

        def split(rows: Sequence[list[str]]) -> tuple[Any, Any]:
            frame = text_frame(rows, len(self._passed) + len(self._own))
            own = frame[:, len(self._passed) :]
            own.columns = self._own
            return frame[:, : len(self._passed)], own

        if in_columns:
            parts = ((b.cells if b.original is None else b.original, a) for b, a in self._batches())
        else:
            parts = (split(rows) for rows in in_batches(self._rows(in_columns), list))
        return chain([next(parts, None) or split([])], parts)
