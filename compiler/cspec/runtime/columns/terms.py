"""Dates, months, names and contracts in columns. Scalar code works on each distinct one."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

import polars as pl

from ..exact import multiply, tidy
from .distinct import FAILED, Distinct, each
from .figures import Figure, places_of
from .sheet import SURE, Doubts, Flag, Sheet, Unfit, Value


class Term(Value):
    def __init__(self, sheet: Sheet, distinct: Distinct, doubts: Doubts = SURE) -> None:
        self.sheet, self.doubts = sheet, doubts
        if any(value is FAILED for value in distinct.values):
            self.doubts |= _flag(sheet, distinct, lambda value: value is FAILED).as_doubts()
        self.distinct = distinct

    @classmethod
    def of_flag(cls, flag: Flag) -> "Term":
        if isinstance(flag.holds, bool):
            return cls(flag.sheet, Distinct([flag.holds]), flag.doubts)
        column = flag.sheet.collect([flag.expression]).to_series()
        return cls(flag.sheet, Distinct([False, True], column.cast(pl.UInt32)), flag.doubts)

    def column(self, dtype: Any, convert: Callable[[Any], object] = lambda x: x) -> pl.Expr:
        values = [None if v is FAILED or v is None else convert(v) for v in self.distinct.values]
        return self.sheet.keep(self.distinct.spread(pl.Series(values, dtype=dtype)))

    def flag(self, holds: Callable[[Any], object] = bool) -> Flag:
        found = _flag(self.sheet, self.distinct, lambda value: value is not FAILED and holds(value))
        return found.doubting(self.doubts)

    def figure(self) -> Figure:
        """None counts as zero."""
        known = [tidy(v) if isinstance(v, Decimal) else Decimal(0) for v in self.distinct.values]
        if len(set(known)) == 1:
            return Figure.of(self.sheet, known[0]).doubting(self.doubts)
        scale = max(map(places_of, known))
        units = [int(multiply(value, 10**scale)) for value in known]
        if (bound := max(map(abs, units))) >= 2**62:
            raise Unfit
        column = self.sheet.keep(self.distinct.spread(pl.Series(units, dtype=pl.Int64)))
        return Figure(self.sheet, column, scale, bound, self.doubts)

    def _where(self, condition: Flag, otherwise: "Term") -> "Term":
        # A value that is not chosen may have failed, so it is passed on in a box.
        boxed = (
            t.distinct._replace(values=[[v] for v in t.distinct.values]) for t in (self, otherwise)
        )
        holds = Term.of_flag(condition).distinct
        return Term(self.sheet, each(lambda first, a, b: (a if first else b)[0], holds, *boxed))

    def _compare(self, holds: Callable[[Any, Any], Any], other: "Term") -> Flag:
        return apply(holds, self, other).flag()


def _flag(sheet: Sheet, distinct: Distinct, holds: Callable[[Any], object]) -> Flag:
    answers = [bool(holds(value)) for value in distinct.values]
    if len(set(answers)) == 1:
        return Flag(sheet, answers[0])
    return Flag(sheet, sheet.keep(distinct.spread(pl.Series(answers))))


def apply(function: Callable[..., object], first: Term, *others: object) -> Term:
    """An argument that is no term is the same in each row."""
    terms = [t if isinstance(t, Term) else Term(first.sheet, Distinct([t])) for t in others]
    found = each(function, first.distinct, *(term.distinct for term in terms))
    return Term(first.sheet, found, first.doubts.union(*(term.doubts for term in terms)))
