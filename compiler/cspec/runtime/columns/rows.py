"""The rows of a table that share one set of terms, as a printed rule sees them."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from functools import partial
from importlib import import_module
from typing import Any, NamedTuple, TypeVar

import polars as pl

from ..breaches import Breach
from .distinct import Distinct
from .numbers import NumberColumn
from .objects import ObjectColumn, apply
from .plan import SURE, Flag, Unfit, Value

V = TypeVar("V", bound=Value)
_RUNTIME = __name__.rsplit(".", 2)[0]


class ColumnCheck(NamedTuple):
    """One check of a rule: the rows that break it, and what its breach is made from."""

    code: str
    is_broken: Flag
    breach: Callable[..., Breach]
    figures: Sequence[NumberColumn | ObjectColumn]


def _printed(contract: object, name: str) -> Callable[..., None] | None:
    """Return the column form of a generated method. The runtime's own methods have none."""
    method = getattr(type(contract), name, None)
    if method is None or method.__module__.startswith(f"{_RUNTIME}."):
        return None
    package, _, ticker = method.__module__.rpartition(".")
    rules = import_module(f"{package}._tables.{ticker}").RULES
    rule: Callable[..., None] = rules[method.__qualname__]
    return rule


def _has_breach(place: int, code: str, broken: Sequence[Breach]) -> bool:
    return place < len(broken) and broken[place].code == code


def _breach_at(place: int, broken: Sequence[Breach]) -> Breach:
    if any(isinstance(figure, datetime) for figure in broken[place].figures):
        raise ValueError("its time is the start of a stretch, and not the order's own")
    return broken[place]


class Rows:
    """Runs rules on some rows. A statement counts only in the rows that reach it."""

    def __init__(self, contracts: ObjectColumn) -> None:
        self.contracts, self.plan = contracts, contracts.plan
        self.terms: Any = contracts.distinct.values[0]
        """One of the rows' contracts. They differ only in their months."""
        self.doubts = SURE
        self.checks: list[ColumnCheck] = []
        self._reached = self._unanswered = Flag(self.plan, True)
        self._answers: list[tuple[Flag, tuple[Any, ...]]] = []

    # Values

    def number(self, value: int | str) -> NumberColumn:
        return NumberColumn.of(self.plan, value)

    def flag(self, value: bool) -> Flag:
        return Flag(self.plan, value)

    def term(self, value: object) -> ObjectColumn:
        return ObjectColumn(self.plan, Distinct([value]))

    def figure(self, member: str) -> NumberColumn:
        """Return a figure that the version states."""
        return NumberColumn.of(self.plan, getattr(self.terms, member))

    def look_up(
        self, member: str, *arguments: ObjectColumn, of_futures: bool = False
    ) -> ObjectColumn:
        """Read a member of each row's contract, or call it if there are arguments."""

        def found(contract: Any, *values: object) -> object:
            value = getattr(contract.futures if of_futures else contract, member)
            return value(*values) if values else value

        return apply(found, self.contracts, *arguments)

    def apply(
        self, function: Callable[..., object], first: ObjectColumn, *others: object
    ) -> ObjectColumn:
        """Call scalar code once for each distinct set of arguments."""
        return apply(function, first, *others)

    def is_ok(self) -> Flag:
        """Mark the rows that have broken no check so far."""
        broken = [check.is_broken.expression for check in self.checks]
        return Flag(self.plan, ~pl.any_horizontal(broken) if broken else True).kept()

    def is_given(self, figure: NumberColumn) -> Flag:
        return self.flag(True) if figure.is_given is None else figure.is_given

    def needed(self, figure: NumberColumn) -> NumberColumn:
        return figure.doubting((~self.is_given(figure)).as_doubts(is_refusal=True))

    def cases(self, *branches: tuple[Flag, V], otherwise: V) -> V:
        for condition, value in reversed(branches):
            otherwise = value.where(condition, otherwise)
        return otherwise

    # Statements

    def step(self, value: V) -> V:
        self.doubts |= self._reached.within(value.doubts - self.doubts)
        return value.kept()

    def leave(self, rows: Flag) -> None:
        """Leave some rows to the scalar rule."""
        self.doubts |= (self._reached & rows).as_doubts()

    @contextmanager
    def where(self, condition: Flag) -> Iterator[None]:
        outer = self._reached
        self._reached = outer & Flag(self.plan, self.step(condition).holds)
        yield
        self._reached = outer & self._unanswered

    def check(
        self,
        code: str,
        is_broken: Flag,
        breach: Callable[..., Breach],
        *figures: NumberColumn | ObjectColumn,
    ) -> None:
        is_broken = self._reached & Flag(self.plan, self.step(is_broken).holds)
        if is_broken.holds is not False:
            self.checks.append(ColumnCheck(code, is_broken.kept(), breach, figures))

    def take_breaches(self, found: ObjectColumn) -> None:
        """Make checks of the breaches that scalar code found, given as a tuple for each row."""
        tuples = [each for each in self.step(found).distinct.values if isinstance(each, tuple)]
        codes = {(place, breach.code) for each in tuples for place, breach in enumerate(each)}
        for place, code in sorted(codes):
            is_broken = found.flag(partial(_has_breach, place, code))
            self.check(code, is_broken, partial(_breach_at, place), found)

    def fail(self) -> None:
        self.doubts |= self._reached.as_doubts(is_refusal=True)

    def answer(self, *values: Value) -> None:
        self._answers.append((self._reached, tuple(map(self.step, values))))
        self._unanswered &= ~self._reached

    # Other rules

    def has(self, rule: str) -> bool:
        return _printed(self.terms, rule) is not None

    def _run(self, name: str, arguments: Sequence[object]) -> "Rows":
        inner = Rows(self.contracts)
        if not self.has(name) and name in self.terms._RULES_OF_THE_FUTURES:
            inner = Rows(self.look_up("futures"))
        if (rule := _printed(inner.terms, name)) is None:
            raise Unfit
        rule(inner, *arguments)
        return inner

    def judge(self, name: str, *arguments: object) -> None:
        """Run another rule, and take over its checks."""
        inner = self._run(name, arguments)
        self.doubts |= self._reached.within(inner.doubts)
        self.checks += [c._replace(is_broken=self._reached & c.is_broken) for c in inner.checks]

    def outputs(self, name: str, *arguments: object) -> list[Any]:
        """Run another rule, and return its outputs."""
        inner = self._run(name, arguments)
        *earlier, (_, last) = inner._answers
        return [
            self.cases(*((rows, own[place]) for rows, own in earlier), otherwise=value).doubting(
                inner.doubts
            )
            for place, value in enumerate(last)
        ]

    def output(self, name: str, *arguments: object) -> NumberColumn:
        figure: NumberColumn = self.outputs(name, *arguments)[0]
        return figure
