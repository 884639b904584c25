"""Judges a table: the rows of each set of terms together, and the doubtful ones one by one."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

import polars as pl

from ..contract import Contract
from ..errors import SpecError
from .distinct import FAILED, Column, Distinct, each
from .jobs import Inputs, Job, Outcome
from .objects import ObjectColumn
from .plan import Plan, Unfit, where_any
from .rows import Rows

# Rows that were left for their rarer figures get a scale of their own, if there are this many.
_WORTH_ANOTHER_TRY = 200
Part = tuple[pl.Series | None, pl.DataFrame]
"""The places of some rows, or None for all, and their answers."""


class Judging(NamedTuple):
    job: Job
    inputs: Callable[[Contract], Mapping[str, Column]]
    """The whole columns that a contract's terms read. It may raise `Unfit`."""
    answers: Callable[[Outcome, str], Mapping[str, pl.Expr]]
    """Of an outcome under a version."""
    one_by_one: Callable[[pl.Series], pl.DataFrame]
    """The same columns, for the rows at some places."""

    def of(self, contracts: Distinct, size: int) -> pl.DataFrame:
        """A row whose contract is `FAILED` is judged by itself."""
        parts: list[Part] = []
        left: list[pl.Series] = []
        for places in _groups(contracts) if size else ():
            self._settle(contracts, places, size, parts, left)
        if left or not size:
            places = pl.concat([pl.Series(dtype=pl.UInt32), *left]).sort()
            parts.append((places, self.one_by_one(places)))
        if parts[0][0] is None or not size:
            return parts[0][1]
        places = pl.concat([own for own, _ in parts if own is not None])
        order = pl.zeros(size, pl.UInt32, eager=True).scatter(places, _all(size))
        return pl.concat([answers for _, answers in parts]).rechunk()[order]

    def _settle(
        self,
        contracts: Distinct,
        places: pl.Series | None,
        size: int,
        parts: list[Part],
        left: list[pl.Series],
    ) -> None:
        try:
            answers, is_left = self._in_columns(contracts, places, size)
        except (Unfit, SpecError):
            left.append(_all(size) if places is None else places)
            return
        if not is_left.any():
            parts.append((places, answers))
            return
        places = _all(size) if places is None else places
        parts.append((places.filter(~is_left), answers.filter(~is_left)))
        rest = places.filter(is_left)
        if _WORTH_ANOTHER_TRY <= len(rest) <= len(places) * 0.75:
            self._settle(contracts, rest, size, parts, left)
        else:
            left.append(rest)

    def _in_columns(
        self, contracts: Distinct, places: pl.Series | None, size: int
    ) -> tuple[pl.DataFrame, pl.Series]:
        if places is not None:
            contracts, size = contracts.gather(places), len(places)
        if contracts.values[0] is FAILED:
            raise Unfit
        columns = self.inputs(contracts.values[0])
        if places is not None:
            columns = {name: column.gather(places) for name, column in columns.items()}
        rows = Rows(ObjectColumn(Plan(size), contracts))
        outcome = self.job(rows, Inputs(rows, columns))
        answers = self.answers(outcome, str(rows.terms.version))
        found = rows.plan.collect([where_any(outcome.rows.doubts), *answers.values()])
        found.columns = ["", *answers]
        return found.drop(""), found[""]


def _all(size: int) -> pl.Series:
    return pl.int_range(size, dtype=pl.UInt32, eager=True)


def _groups(contracts: Distinct) -> Iterator[pl.Series | None] | Sequence[None]:
    codes = each(type, contracts).codes
    if codes is None:
        return [None]
    return iter(codes.to_frame("terms").with_row_index().group_by("terms").agg("index")["index"])
