"""Judges a batch of rows in columns, and gives the very texts that `judging` does row by row."""

from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from functools import cache, lru_cache, partial
from itertools import pairwise
from typing import Any

import polars as pl

from cspec.runtime.breaches import Breach
from cspec.runtime.columns import answers
from cspec.runtime.columns.distinct import FAILED, Column, Distinct, each, together
from cspec.runtime.columns.inputs import Outcome, Shown
from cspec.runtime.columns.judging import Judging
from cspec.runtime.columns.numbers import NumberColumn
from cspec.runtime.columns.plan import Flag, Unfit, where_any
from cspec.runtime.columns.reading import floats_of, floats_of_text
from cspec.runtime.columns.rows import Rows
from cspec.runtime.contract import Contract
from cspec.runtime.sessions import for_look_up
from cspec.tools.desk import output
from cspec.tools.desk.binding import BadRow, Binding, Bound, FieldColumn
from cspec.tools.desk.cells import Below
from cspec.tools.desk.fields import FIGURES, CellKind
from cspec.tools.desk.jobs import Job
from cspec.tools.desk.judging import judge
from cspec.tools.desk.readers.batches import Batch, text_frame
from cspec.tools.desk.readers.table import is_blank
from cspec.tools.desk.tally import Tally

# Beside the job's own columns. It is null for a row that is skipped.
_IS_COUNTED = "is counted"
_UNWORDED = ""


def judge_batches(
    job: Job, binding: Binding, batches: Iterable[Batch], tally: Tally
) -> Iterator[tuple[Batch, pl.DataFrame]]:
    """Yield each batch without its skipped rows, with the job's own columns for it."""
    for batch in batches:
        found = _BatchJudge(job, binding, batch, tally).answers()
        fresh = found.filter(~pl.col(_IS_COUNTED)).group_by("ok", "unchecked").len()
        for ok, unchecked, count in fresh.iter_rows():
            tally.add(count, is_broken=ok == "false", unchecked=tuple(unchecked.split()))
        if found[_IS_COUNTED].has_nulls():
            kept = found[_IS_COUNTED].is_not_null()
            original = batch.original and _without(batch.original, (~kept).arg_true())
            cells, numbers = batch.cells.filter(kept), batch.numbers.filter(kept)
            batch = batch._replace(cells=cells, numbers=numbers, original=original)
            found = found.filter(kept)
        yield batch, found.drop(_IS_COUNTED)


def _without(original: Any, places: pl.Series) -> Any:
    """Drop some rows of an Arrow batch. It is sliced, since Arrow cannot filter every type."""
    import pyarrow as pa

    ends = pairwise([-1, *places, len(original)])
    return pa.Table.from_batches([original.slice(a + 1, b - a - 1) for a, b in ends])


def _exact(value: Any) -> Any:
    if isinstance(value, Below):
        raise ValueError("only the scalar rule tries each value below a bound")
    return value


class _BatchJudge:
    """Reads the cells of one batch as columns, and words the answers as text."""

    def __init__(self, job: Job, binding: Binding, batch: Batch, tally: Tally) -> None:
        self._job, self._binding, self._batch, self._tally = job, binding, batch, tally
        self._headings = output.own_headings(job)
        self._bounds: dict[type[Contract], Bound] = {}
        self._columns: dict[object, Column] = {}
        self._texts = cache(lambda place: Distinct.of(batch.cells.to_series(place)))

    def answers(self) -> pl.DataFrame:
        job, size = self._job, len(self._batch.cells)
        judging = Judging(job.question.in_columns, self._inputs, self._as_text, self._one_by_one)
        return judging.of(self._contracts() if size else Distinct([]), size)

    def _contracts(self) -> Distinct:
        """Find each row's contract, by binding the first of the rows that name theirs alike."""
        binding, batch = self._binding, self._batch
        keys = [self._texts(place) for source in binding.naming.sources for place in source.places]
        day = partial(for_look_up, has_nights=binding.has_nights)
        keys += [each(day, self._values(source)) for source in binding.dating.sources]
        if batch.broken:
            is_broken = pl.zeros(len(batch.cells), pl.UInt32, eager=True)
            keys.append(Distinct([False, True], is_broken.scatter(list(batch.broken), 1)))
        kinds = together(*keys)
        firsts = pl.Series([0]) if kinds.codes is None else kinds.codes.arg_unique().sort()
        contracts: list[object] = [FAILED] * len(kinds.values)
        codes = [0] if kinds.codes is None else kinds.codes.gather(firsts)
        for place, code, (_, cells) in zip(firsts, codes, batch.rows(firsts), strict=True):
            try:
                if place not in batch.broken:
                    bound = binding.bound(cells)
                    self._bounds[type(bound.contract)], contracts[code] = bound, bound.contract
            except BadRow:
                continue
        return each(lambda contract: contract, Distinct(contracts, kinds.codes))

    def _inputs(self, contract: Contract) -> dict[str, Column]:
        bound = self._bounds[type(contract)]
        columns: dict[str, Column] = {}
        parts = {"": bound.arguments} | {f"{which}.": part for which, part in bound.bundles.items()}
        for prefix, arguments in parts.items():
            if arguments.lacking:
                raise Unfit
            columns |= {prefix + s.field.name: self._column(s) for s in arguments.sources}
        return columns

    def _reader(self, source: FieldColumn) -> Callable[..., Any]:
        def read(text: str, *beside: str) -> Any:
            text = self._batch.as_read(source.column.place, text)
            return _exact(source.values[(text, beside[0]) if beside else text])

        return read

    def _values(self, source: FieldColumn) -> Distinct:
        key = "values", id(source.values)
        if key not in self._columns:
            self._columns[key] = each(self._reader(source), *map(self._texts, source.places))
        return Distinct.of(self._columns[key])

    def _column(self, source: FieldColumn) -> Column:
        if source.field.kind not in FIGURES or source.field.kind is CellKind.FINDING:
            return self._values(source)
        if (key := id(source.values)) not in self._columns:
            texts = self._batch.cells.to_series(source.column.place)
            if plain := source.values.plain:
                is_plain = texts.str.contains(f"^(?:{plain.pattern})$")
                floats = floats_of_text(texts, is_plain, self._reader(source))
            else:
                floats = floats_of(self._values(source), lambda figure: figure)
            self._columns[key] = (
                floats.new_from_index(0, len(texts)) if len(floats) == 1 else floats
            )
        return self._columns[key]

    def _as_text(self, outcome: Outcome, version: str) -> dict[str, pl.Expr]:
        rows, empty = outcome.rows, pl.lit("")
        figures = {name: outcome.figures.get(name) for name in self._job.figures}
        columns = {
            "ok": rows.is_ok().expression.cast(pl.String),
            **{name: _figure(rows, shown) if shown else empty for name, shown in figures.items()},
            "violations": answers.violation_codes(rows),
            "version": pl.lit(version),
            "error": empty,
            "messages": _messages(rows),
            "unchecked": answers.spaced(rows, outcome.unchecked),
        }
        return {name: columns[name] for name in self._headings} | {_IS_COUNTED: pl.lit(False)}

    def _one_by_one(self, places: pl.Series) -> pl.DataFrame:
        job, width = self._job, len(self._headings)
        texts, counted = [], []
        for row in self._batch.rows(places):
            results = judge(job, self._binding, iter([] if is_blank(row[1]) else [row]))
            found = next(output.as_text(job, self._tally.counting(results)), None)
            texts.append(found[-width:] if found else [""] * width)
            counted.append(True if found else None)
        frame = text_frame(texts, width)
        frame.columns = self._headings
        return frame.with_columns(pl.Series(_IS_COUNTED, counted, pl.Boolean))


def _figure(rows: Rows, shown: Shown) -> pl.Expr:
    with rows.where(shown.rows):
        value = rows.step(
            shown.value.exactly() if isinstance(shown.value, NumberColumn) else shown.value
        )
        if isinstance(value, NumberColumn) and shown.keeps_zeros:
            # The scalar rule may write a zero with a sign.
            rows.leave(value == rows.number(0))
            return answers.as_decimal(value, shown.rows).cast(pl.String).fill_null("")
    return answers.only_where(shown.rows, answers.as_text(value)).fill_null("")


def _messages(rows: Rows) -> pl.Expr:
    """Return the messages of the broken rows. The scalar code words each distinct one once."""
    wanted, exact = [], []
    for check in rows.checks:
        with rows.where(check.is_broken):
            exact.append(
                [rows.step(f.exactly()) for f in check.figures if isinstance(f, NumberColumn)]
            )
    # What a doubtful row seems to break need not even be a clause of these terms.
    is_sure = rows.plan.keep(~where_any(rows.doubts))
    for check, figures in zip(rows.checks, exact, strict=True):
        wanted += [check.is_broken.expression & is_sure, *(figure.units for figure in figures)]
    found, messages = iter(rows.plan.collect(wanted)), []
    for check in rows.checks:
        places = next(found).arg_true()
        columns = [
            _decimals(next(found).gather(places), f.scale)
            if isinstance(f, NumberColumn)
            else f.distinct.gather(places)
            for f in check.figures
        ]
        if len(places):
            texts = each(partial(_worded, rows.terms, check.breach), *columns)
            own = texts.spread(pl.Series([_UNWORDED if t is FAILED else t for t in texts.values]))
            column = pl.repeat(None, rows.plan.size, dtype=pl.String, eager=True)
            messages.append(rows.plan.keep(column.scatter(places, own)))
            if FAILED in texts.values:
                rows.leave(Flag(rows.plan, messages[-1].eq_missing(_UNWORDED)))
    return pl.concat_str(messages or [pl.lit("")], separator="; ", ignore_nulls=True)


def _decimals(units: pl.Series, scale: int) -> Distinct:
    found = Distinct.of(units)
    return found._replace(values=[Decimal(f"{each or 0}e-{scale}") for each in found.values])


@lru_cache(maxsize=20_000)
def _worded(contract: Contract, breach: Callable[..., Breach], *figures: object) -> str:
    return contract._violation(breach(*figures)).message
