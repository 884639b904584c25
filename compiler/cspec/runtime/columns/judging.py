"""Judges a table: the rows of each set of terms together, and the doubtful ones one by one."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import polars as pl

from ..errors import SpecError
from .distinct import FAILED, Column, Distinct, each
from .inputs import Inputs, Outcome
from .objects import ObjectColumn
from .plan import Plan, Unfit, where_any
from .rows import Rows

# Rows that were left for their rarer figures get a scale of their own, if there are this many.
_WORTH_ANOTHER_TRY = 200


class _Part(NamedTuple):
    """The answers for some of a table's rows."""

    places: pl.Series | None
    """Where the rows stand, or None if they are all the rows."""
    answers: pl.DataFrame


class Judging(NamedTuple):
    """All that is needed to answer one question for the rows of a table."""

    in_columns: Callable[[Inputs], Outcome] | None
    """The question's column steps. Without them, every row is judged by itself."""
    inputs: Callable[[Any], Mapping[str, Column]]
    """Gives the whole columns that a contract's terms read. It may raise `Unfit`."""
    answers: Callable[[Outcome, str], Mapping[str, pl.Expr]]
    """Gives the columns of the answer, from an outcome and the name of its version."""
    one_by_one: Callable[[pl.Series], pl.DataFrame]
    """Gives the same columns from the scalar rule, for the rows at some places."""

    def of(self, contracts: Distinct, size: int) -> pl.DataFrame:
        """Answer for all rows. One whose contract is `FAILED` is judged by itself."""
        parts: list[_Part] = []
        left: list[pl.Series] = []
        for places in _groups(contracts) if size else ():
            self._settle(contracts, places, size, parts, left)
        if left or not size:
            places = pl.concat([pl.Series(dtype=pl.UInt32), *left]).sort()
            parts.append(_Part(places, self.one_by_one(places)))
        if parts[0].places is None or not size:
            return parts[0].answers
        places = pl.concat([own for own, _ in parts if own is not None])
        order = pl.zeros(size, pl.UInt32, eager=True).scatter(places, _all(size))
        return pl.concat([answers for _, answers in parts]).rechunk()[order]

    def _settle(
        self,
        contracts: Distinct,
        places: pl.Series | None,
        size: int,
        parts: list[_Part],
        left: list[pl.Series],
    ) -> None:
        try:
            answers, is_left = self._in_columns(contracts, places, size)
        except (Unfit, SpecError):
            left.append(_all(size) if places is None else places)
            return
        if not is_left.any():
            parts.append(_Part(places, answers))
            return
        places = _all(size) if places is None else places
        parts.append(_Part(places.filter(~is_left), answers.filter(~is_left)))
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
        if self.in_columns is None or contracts.values[0] is FAILED:
            raise Unfit
        columns = self.inputs(contracts.values[0])
        if places is not None:
            columns = {name: column.gather(places) for name, column in columns.items()}
        rows = Rows(ObjectColumn(Plan(size), contracts))
        outcome = self.in_columns(Inputs(rows, columns))
        answers = self.answers(outcome, str(rows.terms.version))
        found = rows.plan.collect([where_any(outcome.rows.doubts), *answers.values()])
        found.columns = ["", *answers]
        return found.drop(""), found[""]


def _all(size: int) -> pl.Series:
    return pl.int_range(size, dtype=pl.UInt32, eager=True)


def _groups(contracts: Distinct) -> Iterator[pl.Series | None] | Sequence[None]:
    """Return the places of the rows under each set of terms."""
    codes = each(type, contracts).codes
    if codes is None:
        return [None]
    return iter(codes.to_frame("terms").with_row_index().group_by("terms").agg("index")["index"])
