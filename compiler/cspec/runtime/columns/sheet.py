"""The columns that are worked out for some rows, and the simplest values in them."""

import operator
from collections.abc import Callable, Iterable
from copy import copy
from typing import Any, NamedTuple, Self, TypeAlias

import polars as pl

# Polars recurses over a plan, so a long one is run in parts.
_MOST_PENDING = 200


class Unfit(Exception):
    """No row of these can be settled in columns."""


class Doubt(NamedTuple):
    """Marks the rows in which a value is not to be trusted."""

    column: str
    is_refusal: bool = False
    """Whether the scalar rule is known to have no answer there."""


Doubts: TypeAlias = frozenset[Doubt]
SURE: Doubts = frozenset()


class Sheet:
    """Expressions wait until something is asked for, and then run as one plan."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._columns = [pl.repeat(None, size, eager=True).alias("0")]
        self._pending: list[pl.Expr] = []

    def keep(self, values: pl.Expr | pl.Series) -> pl.Expr:
        """As a column, so that it is worked out once however often it is used."""
        name = str(len(self._columns) + len(self._pending))
        if isinstance(values, pl.Series):
            if len(values) != self.size:
                return self.keep(pl.lit(values[0], values.dtype))
            self._columns.append(values.alias(name))
        elif values.meta.is_column():
            return values
        else:
            self._pending.append(values.alias(name))
            if len(self._pending) > _MOST_PENDING:
                self._columns, self._pending = self._run(self._plan()).get_columns(), []
        return pl.col(name)

    def _plan(self) -> pl.LazyFrame:
        plan = pl.LazyFrame(self._columns)
        for step in self._pending:
            plan = plan.with_columns(step)
        return plan

    def _run(self, plan: pl.LazyFrame) -> pl.DataFrame:
        return plan.collect(engine="streaming" if self.size > 100_000 else "in-memory")

    def collect(self, *wanted: pl.Expr) -> list[pl.Series]:
        named = {f"wanted {number}": each for number, each in enumerate(wanted)}
        return self._run(self._plan().with_columns(**named).select(*named)).get_columns()


def where_any(doubts: Iterable[Doubt]) -> pl.Expr:
    return pl.any_horizontal(pl.lit(False), *sorted(doubt.column for doubt in doubts))


class Value:
    """A column of a rule. Nothing in it is null: a row with no value has a doubt."""

    sheet: Sheet
    doubts: Doubts

    def doubting(self, doubts: Doubts) -> Self:
        if doubts <= self.doubts:
            return self
        other = copy(self)
        other.doubts = self.doubts | doubts
        return other

    def kept(self) -> Self:
        return self

    def where(self, condition: "Flag", otherwise: Self) -> Self:
        """Only the value that is chosen brings its doubts."""
        if isinstance(condition.holds, bool):
            return (self if condition.holds else otherwise).doubting(condition.doubts)
        chosen = self._where(condition, otherwise)
        both = self.doubts & otherwise.doubts
        own, other = condition.within(self.doubts - both), otherwise.doubts - both
        return chosen.doubting(condition.doubts | both | own | (~condition).within(other))

    def _where(self, condition: "Flag", otherwise: Self) -> Self:
        raise NotImplementedError

    def _compare(self, holds: Callable[[Any, Any], Any], other: Self) -> "Flag":
        raise NotImplementedError

    def __lt__(self, other: Self) -> "Flag":
        return self._compare(operator.lt, other)

    def __le__(self, other: Self) -> "Flag":
        return self._compare(operator.le, other)

    def __gt__(self, other: Self) -> "Flag":
        return self._compare(operator.gt, other)

    def __ge__(self, other: Self) -> "Flag":
        return self._compare(operator.ge, other)

    def __eq__(self, other: Self) -> "Flag":  # type: ignore[override]
        return self._compare(operator.eq, other)

    def __ne__(self, other: Self) -> "Flag":  # type: ignore[override]
        return self._compare(operator.ne, other)


class Flag(Value):
    """As with `and` and `or`, the second operand counts only where the first leaves it open."""

    def __init__(self, sheet: Sheet, holds: pl.Expr | bool, doubts: Doubts = SURE) -> None:
        self.sheet, self.doubts = sheet, doubts
        self.holds = holds

    @property
    def expression(self) -> pl.Expr:
        if isinstance(self.holds, bool):
            return pl.lit(self.holds)
        self.holds = self.sheet.keep(self.holds)
        return self.holds

    def as_doubts(self, *, is_refusal: bool = False) -> Doubts:
        if self.holds is False:
            return self.doubts
        name = self.sheet.keep(self.expression).meta.output_name()
        return self.doubts | {Doubt(name, is_refusal)}

    def within(self, doubts: Doubts) -> Doubts:
        """Those doubts, in the rows where it holds."""
        if isinstance(self.holds, bool):
            return doubts if self.holds else SURE
        found = SURE
        for is_refusal in False, True:
            if alike := [doubt for doubt in doubts if doubt.is_refusal == is_refusal]:
                marked = Flag(self.sheet, self.expression & where_any(alike))
                found |= marked.as_doubts(is_refusal=is_refusal)
        return found

    def __invert__(self) -> "Flag":
        holds = not self.holds if isinstance(self.holds, bool) else ~self.expression
        return Flag(self.sheet, holds, self.doubts)

    def __and__(self, other: "Flag") -> "Flag":
        doubts = self.doubts | self.within(other.doubts - self.doubts)
        if self.holds is True or other.holds is False:
            return Flag(self.sheet, other.holds, doubts)
        if self.holds is False or other.holds is True:
            return Flag(self.sheet, self.holds, doubts)
        return Flag(self.sheet, self.expression & other.expression, doubts)

    def __or__(self, other: "Flag") -> "Flag":
        return ~(~self & ~other)

    def _where(self, condition: "Flag", otherwise: "Flag") -> "Flag":
        chosen = pl.when(condition.expression).then(self.expression)
        return Flag(self.sheet, chosen.otherwise(otherwise.expression))

    def _compare(self, holds: Callable[[Any, Any], Any], other: "Flag") -> "Flag":
        return Flag(
            self.sheet, holds(self.expression, other.expression), self.doubts | other.doubts
        )
