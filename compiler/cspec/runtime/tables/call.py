"""One call of `tables`: it finds each row's inputs and contract, and asks the question."""

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from datetime import date, time
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import polars as pl

from ..arguments import Subject, choice, day_or_moment, shown
from ..columns import answers
from ..columns.distinct import ABSENT, FAILED, Column, Distinct, each, python_values
from ..columns.judging import Judging
from ..columns.reading import stretches
from ..contract import Contract
from ..declaration import Given, Input, Question, ValueKind
from ..errors import InvalidInput, NoSuchContract, NotInForce, NotSpecified, SpecError
from ..exchange_names import exchange_code
from ..names import unused_name
from ..questions import all_questions
from ..questions.formula import formula_question, stated_formula
from ..register import Register
from ..series import Series
from ..sessions import for_look_up
from .midnights import as_days, has_times_of_day

_NAMING = ("ticker", "month", "kind", "on", "exchange")
_TIMES = ("on", "at")
_BESIDE_A_FORMULA = {"on": "as_on", "kind": "contract_kind", "exchange": "contract_exchange"}

Job: TypeAlias = tuple[str, object]
"""`("question", NAME)` or `("formula", NAME)`. A plain tuple can be sent to Spark's workers."""


class Package(NamedTuple):
    """What `tables` needs to know of the package that it is in."""

    register: Register
    module: str
    """The name of the package's `tables` module."""
    assay_keys: Collection[str]
    formulas: Mapping[str, tuple[Sequence[str], Mapping[str, str]]]
    """For each formula, the inputs of all its versions, and the kind of each of their steps."""

    def question(self, job: Job) -> tuple[Question, Collection[str]]:
        """Return a job's question, and every key that any contract gives to its bundles."""
        sort, name = job
        if sort == "question":
            return all_questions()[str(name)], self.assay_keys
        for known, (inputs, steps) in self.formulas.items():
            if isinstance(name, str) and name.casefold() == known.casefold():
                return formula_question(known, steps), inputs
        formulas = ", ".join(self.formulas) or "none"
        raise NotSpecified(f"there is no formula {shown(name)}; this package has {formulas}")


class TableCall:
    """Answers a job for the rows of a table. It refuses at once what would make every row bad.

    A field is an input's name, or for the key of a bundle a name such as `retest.moisture`.
    """

    def __init__(
        self,
        package: Package,
        job: Job,
        headings: Sequence[object],
        once: Mapping[str, object],
        *,
        ignores_case: bool = False,
    ) -> None:
        names = [heading for heading in headings if isinstance(heading, str)]
        self._register, self._once = package.register, once
        self._question, keys = package.question(job)
        self.types = answers.schema(self._question.column_kinds)
        self._sources = self._find_sources(self._spellings(keys, [*names, *once]), names)
        self.read = [name for name in dict.fromkeys(self._sources.values()) if name not in once]
        """The headings of the columns that the job reads."""
        self.times = [name for name in map(self._sources.get, _TIMES) if name and name in self.read]
        """Those of them in which a midnight and a date differ."""
        self.renamed = _new_names(names, self.types, str.lower if ignores_case else str)
        """The new name of each column that has the name of a column of the answer."""

    def _spellings(self, keys: Collection[str], given: Collection[str]) -> dict[str, list[str]]:
        """Return the names under which each field may be given, the most exact first."""
        plain = [*_NAMING, *(declared.name for declared in self._question.plain_inputs)]
        spellings = {name: [name] for name in plain}
        for place, bundle in enumerate(self._question.bundles):
            for key in keys:
                names = spellings[f"{bundle.name}.{key}"] = [f"{bundle.name}_{key}"]
                if bundle.kind is ValueKind.FORMULA_INPUTS and key in _BESIDE_A_FORMULA:
                    # The formula's input takes the name, unless it is given under its longer one.
                    if names[0] not in given:
                        spellings[key] = [_BESIDE_A_FORMULA[key]]
                    names.append(key)
                elif place == 0 and key == "exchange":
                    # An assay key had that name before the contract's exchange did.
                    spellings[key] = [_BESIDE_A_FORMULA[key]]
                    names.append(key)
                elif place == 0 and key not in plain:
                    names.append(key)
        return spellings

    def _find_sources(
        self, spellings: Mapping[str, Sequence[str]], headings: Sequence[str]
    ) -> dict[str, str]:
        """Return the column or keyword that feeds each field."""
        job, known = self._question.name, {name for names in spellings.values() for name in names}
        if unknown := [name for name in self._once if name not in known]:
            raise InvalidInput(f"{job} takes no {', '.join(unknown)}", unknown[0])
        given = [*headings, *self._once]
        if twice := sorted(name for name in known if given.count(name) > 1):
            cause = f"{', '.join(twice)} must be given once: as one column, or a keyword"
            raise InvalidInput(cause, twice[0])
        found = {
            field: name
            for field, names in spellings.items()
            for name in reversed(names)
            if name in given
        }
        needed = [declared.name for declared in self._question.plain_inputs if declared.is_needed]
        if lacking := [field for field in ("ticker", "month", *needed) if field not in found]:
            cause = f"{job} needs {', '.join(lacking)}, as a column or a keyword"
            raise InvalidInput(cause, lacking[0])
        return found

    def answer(
        self, column: Callable[[str], Column], size: int, with_times: Collection[str] = ()
    ) -> pl.DataFrame:
        """Return the columns of the answer. `column` gives a column of the table by its heading.

        For a part of a table, `with_times` names the columns that have times of day elsewhere.
        """
        if not size:
            return pl.DataFrame(schema=self.types)

        def read(name: str) -> Column:
            if name in self._once:
                return Distinct([self._keyword(name)])
            found, clock = column(name), self._register.exchange
            may_be_days = name in self.times and name not in with_times
            is_days = may_be_days and not has_times_of_day(found, clock)
            return as_days(found, clock) if is_days else found

        columns = {field: read(name) for field, name in self._sources.items()}
        ticker, month, kind, exchange = (
            Distinct.of(columns.get(name, ABSENT))
            for name in ("ticker", "month", "kind", "exchange")
        )
        series = each(self._series, ticker, kind, exchange)
        known = [one for one in series.values if one is not FAILED]
        times = {
            name: stretches(columns.get(name, ABSENT), self._register.exchange, known)
            for name in _TIMES
        }
        contracts = each(_contract, series, month, times["on"], times["at"])

        def inputs(contract: Contract) -> dict[str, Column]:
            fields = [declared.name for declared in self._question.plain_inputs]
            for bundle in self._question.bundles:
                fields += [f"{bundle.name}.{key}" for key in self._keys(bundle, contract)]
            return {field: times.get(field, columns[field]) for field in fields if field in columns}

        judging = Judging(
            self._question.in_columns,
            inputs,
            partial(answers.of_outcome, types=self.types),
            partial(self._one_by_one, columns),
        )
        return judging.of(contracts, size)

    def _keyword(self, name: str) -> object:
        value = self._once[name]
        return None if type(value).__name__ in ("NAType", "NaTType") else value

    def _series(self, ticker: Any, kind: object, exchange: object) -> Series[Any]:
        own = self._register.exchange.code
        code = exchange_code(exchange, [own]) if isinstance(exchange, str) else None
        if code not in (None, own.upper()):
            raise NoSuchContract(f"the exchange is {shown(exchange)}, but this package is {own}'s")
        name = "futures" if kind is None else choice(kind, ("futures", "options"), "kind")
        return self._register.series(ticker, name)

    def _keys(self, bundle: Input, contract: Contract) -> Collection[str]:
        """Return the keys of a bundle that one contract reads."""
        if bundle.kind is ValueKind.FORMULA_INPUTS:
            stated = stated_formula(contract, self._question.name)
            return stated.given if stated else ()
        if "quality" in contract._CLAUSES:
            return *contract.measured_keys, *contract.free_from_keys
        return ()

    def _one_by_one(self, columns: Mapping[str, Column], places: pl.Series) -> pl.DataFrame:
        values = (_values(column, places) for column in columns.values())
        rows = (dict(zip(columns, row, strict=True)) for row in zip(*values, strict=True))
        return pl.DataFrame(list(map(self._row, rows)), self.types, orient="row")

    def _row(self, row: Given) -> tuple[object, ...]:
        """Answer for one row by the scalar rule."""
        question, version = self._question, None
        assert question.ask is not None
        try:
            series = self._series(row["ticker"], row.get("kind"), row.get("exchange"))
            on, at = (_moment(row.get(name), name) for name in _TIMES)
            contract = _contract(series, row["month"], on, at)
            version = str(contract.version)
            verdict, figures = question.ask(contract, self._given(contract, row | {"at": at}))
            figures = tuple(
                answers.fitted(figure, output.name, self.types[output.name])
                for figure, output in zip(figures, question.outputs, strict=True)
            )
        except SpecError as error:
            cause = str(error).encode(errors="backslashreplace").decode()
            return False, *(None for _ in question.outputs), "", "", version, cause
        if verdict is None:
            return True, *figures, "", "", version, None
        codes = " ".join(breach.code for breach in verdict._broken)
        return verdict.ok, *figures, codes, " ".join(verdict.unchecked), version, None

    def _given(self, contract: Contract, row: Given) -> Given:
        given: Given = {}
        for declared in self._question.plain_inputs:
            if (value := row.get(declared.name)) is not None:
                given[declared.name] = value
            elif declared.is_needed:
                raise InvalidInput(f"{declared.name} is needed, but was left out", declared.name)
            if value is not None and declared.kind is ValueKind.MOMENTS:
                given[declared.name] = _moments(value, declared.name)
        for bundle in self._question.bundles:
            values = {key: row.get(f"{bundle.name}.{key}") for key in self._keys(bundle, contract)}
            given[bundle.name] = {key: value for key, value in values.items() if value is not None}
        return given


def _new_names(
    headings: Sequence[str], own: Collection[str], fold: Callable[[str], str]
) -> dict[str, str]:
    """Rename the headings that clash with the answer's own. `fold` gives a name as it compares."""
    clashing, taken = set(map(fold, own)), set(map(fold, [*own, *headings]))
    renamed = {}
    for heading in dict.fromkeys(headings):
        if fold(heading) in clashing:
            wanted = fold(f"input_{heading}")
            number = unused_name(wanted, taken).removeprefix(wanted)
            renamed[heading] = f"input_{heading}{number}"
    return renamed


def _values(column: Column, places: pl.Series) -> list[Any]:
    if isinstance(column, Distinct):
        return column.at(places)
    column = column.gather(places)
    if column.dtype == pl.Float32:
        column = column.cast(pl.String).cast(pl.Float64)
    return python_values(column)


def _moment(value: object, name: str) -> date | None:
    return None if value is None else day_or_moment(value, name)


def _moments(value: object, name: str) -> list[date | time]:
    """Read a list of times, or text with `;` between them. A time may come without its day."""
    items = filter(str.strip, value.split(";")) if isinstance(value, str) else value
    if not hasattr(items, "__iter__"):
        raise InvalidInput(f"{name} must be a list of times, not {shown(value)}", name)
    subject = Subject(f"a {name.removesuffix('s')}", name)

    def read(item: object) -> date | time:
        if isinstance(item, str) and ":" in item.strip()[:3]:
            with suppress(ValueError):
                item = time.fromisoformat(item.strip().zfill(5))
        return item if isinstance(item, time) and not item.tzinfo else day_or_moment(item, subject)

    return [read(item) for item in items]


def _contract(series: Series[Any], month: Any, on: date | None, at: date | None) -> Contract:
    """Look up a row's contract. With both days, `on` picks the annexure and `at` the overlays."""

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
