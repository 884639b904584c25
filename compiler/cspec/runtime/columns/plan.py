"""The columns that are worked out for some rows, and the simplest values in them."""

import operator
from collections.abc import Callable, Iterable, Sequence
from copy import copy
from functools import reduce
from itertools import count
from typing import Any, NamedTuple, Self, TypeAlias

import polars as pl

# Polars recurses over a plan, so a long one is run in parts.
_MOST_STAGES = 100


class Unfit(Exception):
    """No row of these can be settled in columns."""


class Doubt(NamedTuple):
    """Marks the rows in which a value is not to be trusted."""

    column: str
    is_refusal: bool = False
    """Whether the scalar rule is known to have no answer there."""


Doubts: TypeAlias = frozenset[Doubt]
SURE: Doubts = frozenset()


class Plan:
    """Expressions wait until something is asked for, and then run as one plan."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._frame = pl.DataFrame(height=size)
        self._stages: list[list[pl.Expr]] = []
        self._stage_of: dict[str, int] = {}
        """Of each column that waits. Those of one stage are worked out side by side."""
        self._names = map(str, count())

    def keep(self, values: pl.Expr | pl.Series) -> pl.Expr:
        """As a column, so that it is worked out once however often it is used."""
        name = next(self._names)
        if isinstance(values, pl.Series):
            if len(values) != self.size:
                return self.keep(pl.lit(values[0], values.dtype))
            self._frame = self._frame.hstack([values.alias(name)])
            return pl.col(name)
        if values.meta.is_column():
            return values
        used = values.meta.root_names()
        stage = self._stage_of[name] = max((self._stage_of.get(n, -1) + 1 for n in used), default=0)
        self._stages += [[]] * (stage == len(self._stages))
        self._stages[stage].append(values.alias(name))
        if len(self._stages) > _MOST_STAGES:
            self._frame, self._stages, self._stage_of = self._run(self._plan()), [], {}
        return pl.col(name)

    def _plan(self) -> pl.LazyFrame:
        return reduce(pl.LazyFrame.with_columns, self._stages, self._frame.lazy())

    def _run(self, plan: pl.LazyFrame) -> pl.DataFrame:
        return plan.collect(engine="streaming" if self.size > 100_000 else "in-memory")

    def collect(self, wanted: Sequence[pl.Expr]) -> pl.DataFrame:
        """What is the same in all rows is held once."""
        named = {f"wanted {number}": each for number, each in enumerate(wanted)}
        varying = {name: each for name, each in named.items() if each.meta.root_names()}
        found = pl.DataFrame(height=self.size)
        if varying:
            found = self._run(self._plan().select(**varying))
        return found.with_columns(**{n: named[n] for n in named if n not in varying}).select(*named)


def where_any(doubts: Iterable[Doubt]) -> pl.Expr:
    names = sorted(doubt.column for doubt in doubts)
    return pl.any_horizontal(names) if names else pl.lit(False)


class Value:
    """A column of a rule. Nothing in it is null: a row with no value has a doubt."""

    plan: Plan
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
        chosen = self._where(condition.kept(), otherwise)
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

    def __init__(self, plan: Plan, holds: pl.Expr | bool, doubts: Doubts = SURE) -> None:
        self.plan, self.doubts = plan, doubts
        self.holds = holds

    @property
    def expression(self) -> pl.Expr:
        return pl.lit(self.holds) if isinstance(self.holds, bool) else self.holds

    def kept(self) -> "Flag":
        if not isinstance(self.holds, bool):
            self.holds = self.plan.keep(self.holds)
        return self

    def as_doubts(self, *, is_refusal: bool = False) -> Doubts:
        if self.holds is False:
            return self.doubts
        name = self.plan.keep(self.expression).meta.output_name()
        return self.doubts | {Doubt(name, is_refusal)}

    def within(self, doubts: Doubts) -> Doubts:
        """Those doubts, in the rows where it holds."""
        if isinstance(self.holds, bool):
            return doubts if self.holds else SURE
        found = SURE
        for is_refusal in False, True:
            if alike := [doubt for doubt in doubts if doubt.is_refusal == is_refusal]:
                marked = Flag(self.plan, self.kept().expression & where_any(alike))
                found |= marked.as_doubts(is_refusal=is_refusal)
        return found

    def __invert__(self) -> "Flag":
        holds = not self.holds if isinstance(self.holds, bool) else ~self.expression
        return Flag(self.plan, holds, self.doubts)

    def __and__(self, other: "Flag") -> "Flag":
        return self._joined(other, operator.and_, deciding=False)

    def __or__(self, other: "Flag") -> "Flag":
        return self._joined(other, operator.or_, deciding=True)

    def _joined(self, other: "Flag", join: Callable[[Any, Any], Any], *, deciding: bool) -> "Flag":
        doubts = self.doubts
        if more := other.doubts - doubts:
            doubts |= (~self.kept() if deciding else self).within(more)
        if self.holds is deciding or other.holds is deciding:
            return Flag(self.plan, deciding, doubts)
        open_ = [each.holds for each in (self, other) if not isinstance(each.holds, bool)]
        return Flag(self.plan, reduce(join, open_) if open_ else not deciding, doubts)

    def _where(self, condition: "Flag", otherwise: "Flag") -> "Flag":
        chosen = pl.when(condition.expression).then(self.expression)
        return Flag(self.plan, chosen.otherwise(otherwise.expression))

    def _compare(self, holds: Callable[[Any, Any], Any], other: "Flag") -> "Flag":
        return Flag(self.plan, holds(self.expression, other.expression), self.doubts | other.doubts)
