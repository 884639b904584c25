"""Defines the plan that works out columns for some rows, and the base of the values in it."""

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
    """The column engine cannot settle any of these rows, so the scalar rule must answer them."""


class Doubt(NamedTuple):
    """Names a column of booleans that marks the rows in which a value is not to be trusted."""

    column: str
    is_refusal: bool = False
    """Whether the scalar rule is known to have no answer there."""


Doubts: TypeAlias = frozenset[Doubt]
SURE: Doubts = frozenset()


class Plan:
    """Gathers the Polars expressions of a rule over `size` rows, and runs them when asked.

    >>> plan = Plan(3)
    >>> moisture = plan.keep(pl.Series([5, 7, 6]))
    >>> is_wet = Flag(plan, moisture > 6)
    >>> plan.collect([is_wet.expression]).to_series().to_list()
    [False, True, False]
    """

    def __init__(self, size: int) -> None:
        self.size = size
        self._frame = pl.DataFrame(height=size)
        self._stages: list[list[pl.Expr]] = []
        self._stage_of: dict[str, int] = {}
        """The stage of each column that waits. The columns of a stage run side by side."""
        self._names = map(str, count())

    def keep(self, values: pl.Expr | pl.Series) -> pl.Expr:
        """Store values as a column, so that they are worked out once however often used."""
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
        if stage == len(self._stages):
            self._stages.append([])
        self._stages[stage].append(values.alias(name))
        if len(self._stages) > _MOST_STAGES:
            self._frame, self._stages, self._stage_of = self._run(self._plan()), [], {}
        return pl.col(name)

    def _plan(self) -> pl.LazyFrame:
        return reduce(pl.LazyFrame.with_columns, self._stages, self._frame.lazy())

    def _run(self, plan: pl.LazyFrame) -> pl.DataFrame:
        return plan.collect(engine="streaming" if self.size > 100_000 else "in-memory")

    def collect(self, wanted: Sequence[pl.Expr]) -> pl.DataFrame:
        """Run the plan and return the wanted columns. One that is a constant is held once."""
        named = {f"wanted {number}": each for number, each in enumerate(wanted)}
        varying = {name: each for name, each in named.items() if each.meta.root_names()}
        found = pl.DataFrame(height=self.size)
        if varying:
            found = self._run(self._plan().select(**varying))
        return found.with_columns(**{n: named[n] for n in named if n not in varying}).select(*named)


def where_any(doubts: Iterable[Doubt]) -> pl.Expr:
    """Return the expression that is true in the rows that have any of these doubts."""
    names = sorted(doubt.column for doubt in doubts)
    return pl.any_horizontal(names) if names else pl.lit(False)


class Value:
    """The base of a rule's columns. Nothing in one is null: a row with no value has a doubt."""

    plan: Plan
    doubts: Doubts

    def doubting(self, doubts: Doubts) -> Self:
        """Return the same value with these doubts added."""
        if doubts <= self.doubts:
            return self
        other = copy(self)
        other.doubts = self.doubts | doubts
        return other

    def kept(self) -> Self:
        """Store the value in the plan, so that using it again costs nothing, and return it."""
        return self

    def where(self, condition: "Flag", otherwise: Self) -> Self:
        """Return this value where the condition holds, and `otherwise` in the other rows.

        Only the value that is chosen brings its doubts.
        """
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
    """True or false for each row. `holds` is a plain bool if all rows agree.

    As with `and` and `or`, the second operand of `&` and `|` brings its doubts only in the rows
    that the first leaves open.
    """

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
        """Return the flag's own doubts, and a new one for the rows where it holds."""
        if self.holds is False:
            return self.doubts
        name = self.plan.keep(self.expression).meta.output_name()
        return self.doubts | {Doubt(name, is_refusal)}

    def within(self, doubts: Doubts) -> Doubts:
        """Narrow doubts to the rows where this flag holds."""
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
        """Join two flags. `deciding` is the value of one that settles the result alone."""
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
