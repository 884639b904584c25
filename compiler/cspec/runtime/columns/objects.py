"""Holds dates, months, names and contracts in columns, for scalar code to work on."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

import polars as pl

from ..exact import multiply, tidy
from .distinct import FAILED, Distinct, each
from .numbers import NumberColumn, places_of
from .plan import SURE, Doubts, Flag, Plan, Unfit, Value


class ObjectColumn(Value):
    """A Python object for each row. A row whose object is `FAILED` gets a doubt."""

    def __init__(self, plan: Plan, distinct: Distinct, doubts: Doubts = SURE) -> None:
        self.plan, self.doubts = plan, doubts
        if any(value is FAILED for value in distinct.values):
            self.doubts |= _flag(plan, distinct, lambda value: value is FAILED).as_doubts()
        self.distinct = distinct

    @classmethod
    def of_flag(cls, flag: Flag) -> "ObjectColumn":
        if isinstance(flag.holds, bool):
            return cls(flag.plan, Distinct([flag.holds]), flag.doubts)
        column = flag.plan.collect([flag.expression]).to_series()
        return cls(flag.plan, Distinct([False, True], column.cast(pl.UInt32)), flag.doubts)

    def column(self, dtype: Any, convert: Callable[[Any], object] = lambda x: x) -> pl.Expr:
        """Return the objects as a Polars column, with a null for None and for `FAILED`."""
        values = [None if v is FAILED or v is None else convert(v) for v in self.distinct.values]
        return self.plan.keep(self.distinct.spread(pl.Series(values, dtype=dtype)))

    def flag(self, holds: Callable[[Any], object] = bool) -> Flag:
        """Return the flag of the rows whose object passes a test."""
        found = _flag(self.plan, self.distinct, lambda value: value is not FAILED and holds(value))
        return found.doubting(self.doubts)

    def figure(self) -> NumberColumn:
        """Return a column of Decimals as a `NumberColumn`. None counts as zero."""
        known = [tidy(v) if isinstance(v, Decimal) else Decimal(0) for v in self.distinct.values]
        if len(set(known)) == 1:
            return NumberColumn.of(self.plan, known[0]).doubting(self.doubts)
        scale = max(map(places_of, known))
        units = [int(multiply(value, 10**scale)) for value in known]
        if (bound := max(map(abs, units))) >= 2**62:
            raise Unfit
        column = self.plan.keep(self.distinct.spread(pl.Series(units, dtype=pl.Int64)))
        return NumberColumn(self.plan, column, scale, bound, self.doubts)

    def _where(self, condition: Flag, otherwise: "ObjectColumn") -> "ObjectColumn":
        # A value that is not chosen may have failed, so it is passed on in a box.
        boxed = (
            side.distinct._replace(values=[[value] for value in side.distinct.values])
            for side in (self, otherwise)
        )
        holds = ObjectColumn.of_flag(condition).distinct
        return ObjectColumn(
            self.plan, each(lambda first, a, b: (a if first else b)[0], holds, *boxed)
        )

    def _compare(self, holds: Callable[[Any, Any], Any], other: "ObjectColumn") -> Flag:
        return apply(holds, self, other).flag()


def _flag(plan: Plan, distinct: Distinct, holds: Callable[[Any], object]) -> Flag:
    answers = [bool(holds(value)) for value in distinct.values]
    if len(set(answers)) == 1:
        return Flag(plan, answers[0])
    return Flag(plan, plan.keep(distinct.spread(pl.Series(answers))))


def apply(function: Callable[..., object], first: ObjectColumn, *others: object) -> ObjectColumn:
    """Call a function once for each distinct row of its arguments.

    An argument that is not an `ObjectColumn` is the same in each row.
    """
    columns = [
        other if isinstance(other, ObjectColumn) else ObjectColumn(first.plan, Distinct([other]))
        for other in others
    ]
    found = each(function, first.distinct, *(column.distinct for column in columns))
    doubts = first.doubts.union(*(column.doubts for column in columns))
    return ObjectColumn(first.plan, found, doubts)
