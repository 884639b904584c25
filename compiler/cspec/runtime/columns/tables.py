"""One call of `tables` on some columns: it finds each row's inputs and contract, and judges it."""

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from datetime import date, time
from functools import partial
from typing import Any, NamedTuple

import polars as pl

from ..arguments import choice, day_or_moment, shown
from ..contract import Contract
from ..errors import InvalidInput, NotInForce, SpecError
from ..names import unused_name
from ..questions import (
    ASSAYS,
    QUESTIONS,
    Answer,
    Given,
    formula_question,
    spelling,
    step_headings,
)
from ..register import Register
from ..series import Series
from ..sessions import for_look_up
from . import answers, jobs
from .distinct import ABSENT, FAILED, Column, Distinct, each, python_values
from .judging import Judging
from .reading import stretches

_NAMING = ("ticker", "month", "kind", "on")
_BESIDE_A_FORMULA = {"on": "as_on", "kind": "contract_kind"}


class Package(NamedTuple):
    register: Register
    module: str
    """The name of the package's `tables`."""
    assay_keys: Collection[str]
    formulas: Mapping[str, tuple[Sequence[str], Mapping[str, str]]]
    """The inputs of all of a formula's versions, and the kind of each of their steps."""


class TableCall:
    """It refuses at once what would make every row bad."""

    def __init__(
        self, catalogue: Package, job: str, headings: Sequence[str], once: Mapping[str, object]
    ) -> None:
        self._register, self._job, self._once = catalogue.register, job, once
        spellings: dict[str, Sequence[str]] = {name: [name] for name in _NAMING}
        if question := QUESTIONS.get(job):
            self._ask: Callable[[Contract, Given], Answer] = question.ask
            self._in_columns, needs = jobs.JOBS[job], question.needs
            self._steps, self.types = list(question.figures), answers.schema(question.figures)
            spellings |= {name: [name] for name in (*needs, *question.takes)}
            for which in ASSAYS.get(job, ()):
                for key in catalogue.assay_keys:
                    is_free = key not in spellings and which != "retest"
                    spellings[f"{which}.{key}"] = [f"{which}_{key}", *[key] * is_free]
        else:
            given, steps = catalogue.formulas[job]
            self._steps, self.types = list(steps), answers.schema(step_headings(steps))
            self._ask, self._in_columns, needs = formula_question(job, steps), jobs.formula(job), ()
            for name in given:
                is_ours = name in ("ticker", "month")
                spellings[f"input.{name}"] = [f"input_{name}", *[name] * (not is_ours)]
                if name in _BESIDE_A_FORMULA and f"input_{name}" not in (*headings, *once):
                    spellings[name] = [_BESIDE_A_FORMULA[name]]
        self.sources = self._sources(spellings, headings, ("ticker", "month", *needs))
        """The column or keyword that feeds each field."""
        taken = {*self.types, *headings}
        self.renamed = {h: unused_name(f"input_{h}", taken) for h in headings if h in self.types}

    def _sources(
        self, spellings: Mapping[str, Sequence[str]], headings: Sequence[str], needs: Sequence[str]
    ) -> dict[str, str]:
        known = {name for names in spellings.values() for name in names}
        if unknown := [name for name in self._once if name not in known]:
            raise InvalidInput(f"{self._job} takes no {', '.join(unknown)}")
        given = [*headings, *self._once]
        if twice := sorted(name for name in known if given.count(name) > 1):
            raise InvalidInput(
                f"{', '.join(twice)} must be given once: as one column, or a keyword"
            )
        found = {
            field: name
            for field, names in spellings.items()
            for name in names[::-1]
            if name in given
        }
        if lacking := [field for field in needs if field not in found]:
            raise InvalidInput(f"{self._job} needs {', '.join(lacking)}, as a column or a keyword")
        return found

    def answer(self, column: Callable[[str], Column], size: int) -> pl.DataFrame:
        columns = {
            field: Distinct([self._keyword(name)]) if name in self._once else column(name)
            for field, name in self.sources.items()
        }
        ticker, month, kind = (Distinct.of(columns.get(name, ABSENT)) for name in _NAMING[:3])
        series = each(self._series, ticker, kind)
        known = [one for one in series.values if one is not FAILED]
        times = {
            name: stretches(columns.get(name, ABSENT), self._register._exchange, known)
            for name in ("on", "at")
        }
        contracts = each(_contract, series, month, times["on"], times["at"])

        def inputs(contract: Contract) -> dict[str, Column]:
            fields = self._fields(contract)
            return {n: times.get(f, columns[f]) for f, n in fields.items() if f in columns}

        judging = Judging(
            self._in_columns,
            inputs,
            partial(answers.of_outcome, types=self.types, steps=self._steps),
            lambda places: self._one_by_one(columns, places),
        )
        return judging.of(contracts, size)

    def _keyword(self, name: str) -> object:
        value = self._once[name]
        return None if type(value).__name__ in ("NAType", "NaTType") else value

    def _series(self, ticker: Any, kind: object) -> Series[Any]:
        name = "futures" if kind is None else choice(kind, ("futures", "options"), "kind")
        return self._register.series(ticker, name)

    def _fields(self, contract: Contract) -> dict[str, str]:
        """Those that its terms read, and what the job calls each."""
        if (question := QUESTIONS.get(self._job)) is None:
            stated = contract._FORMULAS.get(spelling(contract, self._job))
            return {f"input.{name}": name for name in (stated.given if stated else ())}
        names = [*question.needs, *question.takes]
        if "quality" in contract._CLAUSES:
            keys = *contract.measured_keys, *contract.free_from_keys
            names += [f"{which}.{key}" for which in ASSAYS.get(self._job, ()) for key in keys]
        return {name: name for name in names}

    def _one_by_one(self, columns: Mapping[str, Column], places: pl.Series) -> pl.DataFrame:
        values = (_values(column, places) for column in columns.values())
        rows = (dict(zip(columns, row, strict=True)) for row in zip(*values, strict=True))
        return pl.DataFrame(list(map(self._row, rows)), self.types, orient="row")

    def _row(self, row: Given) -> tuple[object, ...]:
        version = None
        try:
            series = self._series(row["ticker"], row.get("kind"))
            on, at = (_moment(row.get(name), name) for name in ("on", "at"))
            contract = _contract(series, row["month"], on, at)
            version = str(contract.version)
            verdict, figures = self._ask(contract, self._given(contract, row | {"at": at}))
            types = list(self.types.items())[1:]
            figures = tuple(answers.fitted(f, *t) for f, t in zip(figures, types, strict=False))
        except SpecError as error:
            cause = str(error).encode(errors="backslashreplace").decode()
            return False, *[None] * len(self._steps), "", "", version, cause
        codes = [breach[0] for breach in verdict._broken] if verdict is not None else []
        unchecked = verdict.unchecked if verdict is not None else ()
        return not codes, *figures, " ".join(codes), " ".join(unchecked), version, None

    def _given(self, contract: Contract, row: Given) -> Given:
        question = QUESTIONS.get(self._job)
        given: Given = {which: {} for which in ASSAYS.get(self._job, ())}
        for field, name in self._fields(contract).items():
            which, _, key = name.rpartition(".")
            if row.get(field) is not None:
                (given[which] if which else given)[key] = row[field]
            elif question and name in question.needs:
                raise InvalidInput(f"{name} is needed, but was left out")
        if question and "hits" in given:
            given["hits"] = _hits(given["hits"])
        return given


def _values(column: Column, places: pl.Series) -> list[Any]:
    if isinstance(column, Distinct):
        return column.at(places)
    column = column.gather(places)
    if column.dtype == pl.Float32:
        column = column.cast(pl.String).cast(pl.Float64)
    return python_values(column)


def _moment(value: object, name: str) -> date | None:
    return None if value is None else day_or_moment(value, name)


def _hits(value: object) -> list[date | time]:
    """A list, or text with `;` between them. Each is a moment, or a time of the order's day."""
    items = filter(str.strip, value.split(";")) if isinstance(value, str) else value
    if not hasattr(items, "__iter__"):
        raise InvalidInput(f"hits must be a list of times, not {shown(value)}")

    def hit(item: object) -> date | time:
        if isinstance(item, str) and ":" in item.strip()[:3]:
            with suppress(ValueError):
                item = time.fromisoformat(item.strip().zfill(5))
        return item if isinstance(item, time) and not item.tzinfo else day_or_moment(item, "a hit")

    return [hit(item) for item in items]


def _contract(series: Series[Any], month: Any, on: date | None, at: date | None) -> Contract:
    """With both, `on` picks the annexure, and `at` the `when` blocks and directives."""

    def look_up(when: date | None) -> Any:
        return series.contract(month, for_look_up(when, has_nights=series._has_nights))

    contract: Contract = look_up(on or at)
    if on and at:
        with suppress(NotInForce):
            other: Contract = look_up(at)
            return other if _annexures(other) == _annexures(contract) else contract
    return contract


def _annexures(contract: Contract) -> tuple[object, object]:
    return contract.version, getattr(contract, "futures", contract).version
