"""Some rows under one version's terms, as a printed rule sees them."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from typing import Any, NamedTuple, TypeVar

from ..breaches import Breach
from ..contract import Contract
from ..options import Options
from ..rules import Rules
from .distinct import Distinct
from .numbers import NumberColumn
from .objects import ObjectColumn, apply
from .plan import SURE, Flag, Unfit, Value

V = TypeVar("V", bound=Value)


class ColumnCheck(NamedTuple):
    code: str
    is_broken: Flag
    breach: Callable[..., Breach]
    figures: Sequence[NumberColumn | ObjectColumn]


def _printed(contract: Contract, name: str) -> Callable[..., None] | None:
    """The rule that stands in `_tables` for the contract's method of this name."""
    method = getattr(type(contract), name, None)
    if method is None or method is getattr(Options, name, None) or method is vars(Rules).get(name):
        return None
    package, _, ticker = method.__module__.rpartition(".")
    rule: Callable[..., None] = import_module(f"{package}._tables.{ticker}").RULES[
        method.__qualname__
    ]
    return rule


class Rows:
    """A statement counts only in the rows that reach it."""

    def __init__(self, contracts: ObjectColumn) -> None:
        self.contracts, self.plan = contracts, contracts.plan
        self.terms: Contract = contracts.distinct.values[0]
        """Any of the contracts. They differ only in their months."""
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
        """One that the version states."""
        return NumberColumn.of(self.plan, getattr(self.terms, member))

    def look_up(
        self, member: str, *arguments: ObjectColumn, of_futures: bool = False
    ) -> ObjectColumn:
        def found(contract: Any, *values: object) -> object:
            value = getattr(contract.futures if of_futures else contract, member)
            return value(*values) if values else value

        return apply(found, self.contracts, *arguments)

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
        """To the scalar rule."""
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
        if not self.has(name) and isinstance(self.terms, Options) and name in vars(Options):
            inner = Rows(self.look_up("futures"))
        if (rule := _printed(inner.terms, name)) is None:
            raise Unfit
        rule(inner, *arguments)
        return inner

    def judge(self, name: str, *arguments: object) -> None:
        """Takes over the checks of a rule."""
        inner = self._run(name, arguments)
        self.doubts |= self._reached.within(inner.doubts)
        self.checks += [c._replace(is_broken=self._reached & c.is_broken) for c in inner.checks]

    def outputs(self, name: str, *arguments: object) -> list[Any]:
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
