"""Binds a job's fields to a table's columns, and finds each row's contract."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import date, datetime
from operator import itemgetter
from typing import Any, NamedTuple

from cspec.desk.cells import Cells, Conventions, Remembered
from cspec.desk.fields import FIGURES, MONTH, TICKER, Field, assay_fields
from cspec.desk.jobs import Job
from cspec.desk.sheets.headings import Column, Headings, folded
from cspec.desk.sheets.numbers import tidied
from cspec.desk.sheets.table import BadCell, Table, UnreadableTable
from cspec.diagnostics.finding import quoted
from cspec.evaluation.rules import Rules
from cspec.model.keys import HOURS
from cspec.model.version import Version
from cspec.runtime.contract import Contract
from cspec.runtime.errors import NoSuchContract, NotInForce, SpecError
from cspec.vocabulary.own_names import OwnNames, in_scope
from cspec.vocabulary.units import PERCENT

_MOST_REMEMBERED = 20_000


class BadRow(Exception):
    """The message starts with the column, where one is to blame."""


def is_header(cells: Sequence[str]) -> bool:
    headings = Headings(cells)
    return headings.has(TICKER.spellings) and headings.has(MONTH.spellings)


def _in_column(column: Column, cause: object) -> str:
    return f"column {quoted(column.heading)}: {cause}"


class Arguments:
    """Reads some fields of a row."""

    def __init__(self, bound: Sequence[tuple[Field, Column, Remembered]], lacking: str) -> None:
        self.columns = {field.name: column for field, column, _ in bound}
        self._readers = [(field.name, column.place, values) for field, column, values in bound]
        self._optional = [field.name for field, *_ in bound if not field.is_required]
        self._lacking = lacking

    def read(self, cells: Sequence[str]) -> dict[str, Any]:
        try:
            found = {name: values[cells[place]] for name, place, values in self._readers}
        except BadCell:
            raise BadRow(self._faults(cells)) from None
        if self._lacking:
            raise BadRow(self._lacking)
        for name in self._optional:
            if found[name] is None:
                del found[name]
        return found

    def _faults(self, cells: Sequence[str]) -> str:
        faults = []
        for name, place, values in self._readers:
            try:
                values[cells[place]]
            except BadCell as error:
                faults.append(_in_column(self.columns[name], error))
        return "; ".join(filter(None, [*faults, self._lacking]))


class Bound(NamedTuple):
    """A contract, and how to read a row of it."""

    contract: Contract
    version: str
    arguments: Arguments
    assays: dict[str, Arguments]
    is_formula: bool

    def blame(self, error: SpecError) -> str:
        """The API's message names the argument at fault, as a rule before any other."""
        message = str(error)
        if self.is_formula:
            # An input may have any word for its name, so only the first word tells.
            blamed = self.arguments.columns.get(message.partition(" ")[0].strip("`"))
            return _in_column(blamed, message) if blamed else message
        which = re.match(r"in the (\w+), ", message)
        assays = [self.assays[which[1]]] if which else self.assays.values()
        columns = {
            name: c for part in (self.arguments, *assays) for name, c in part.columns.items()
        }
        blamed = next((columns[w] for w in re.findall(r"\w+", message) if w in columns), None)
        if blamed is None and "premium" in message:
            blamed = columns.get("centre")
        return _in_column(blamed, message) if blamed else message


class Binding:
    def __init__(self, job: Job, table: Table, rules: Rules, conventions: Conventions) -> None:
        self.warnings = dict.fromkeys(job.warnings)
        self._job, self._rules = job, rules
        units = {n: unit for each in rules.catalogue.exchanges for n, unit in each.units.items()}
        with in_scope(OwnNames(units=units)):
            self._headings = Headings(table.headings)
        versions = [terms for p in rules.catalogue.products for terms in p.timeline.term_sets]
        self._has_nights = any(s.opens < 0 for v in versions for s in v.clauses.value(HOURS) or ())
        of_assays = {f for v in versions for which in job.assays for f in assay_fields(v, which)}
        inputs = [field for fields in job.inputs.values() for field in fields]
        known = [*job.naming, job.on, *job.fields, *of_assays, *inputs]
        self._known = {place for field in known for place in self._places(field)}
        figures = {
            place: field.unit is PERCENT
            for field in known
            if field.kind in FIGURES
            for place in self._places(field)
        }
        self._cells = Cells(table, figures, conventions)
        if lacking := self._lacking([job.on, *job.fields]):
            raise UnreadableTable(lacking)
        if lacking := min(map(self._lacking, job.inputs.values()), key=len, default=""):
            raise UnreadableTable(lacking)

        dated = [field for field in job.fields if field.name == "at"]
        self._naming = self._bind([*job.naming, job.on], None)
        self._dating = self._bind(dated, None)
        self._key = itemgetter(*(column.place for column in self._naming.columns.values()))
        self._by_cells: dict[object, Bound] = {}
        self._by_version: dict[Version, tuple[Arguments, dict[str, Arguments]]] = {}

    @property
    def columns(self) -> dict[str, Column]:
        """Those that name the contract."""
        return self._naming.columns

    def places_of(self, fields: Iterable[Field]) -> set[int]:
        return {column.place for column in map(self._column, fields) if column}

    def _places(self, field: Field) -> set[int]:
        if field.columns is not None:
            return {column.place for column in field.columns}
        return self._headings.places(field.spellings)

    def _column(self, field: Field) -> Column | None:
        if field.columns is not None:
            return next(iter(field.columns), None)
        column = self._headings.find(field.spellings)
        # A label may itself end in brackets, which are then no unit.
        if column and folded(column.heading) in map(folded, field.spellings):
            return column if column.unit in ("%", "₹", "$", "€", "£") else column._replace(unit="")
        return column

    def _lacking(self, fields: Iterable[Field]) -> str:
        faults = []
        for field in fields:
            if field.is_required and self._column(field) is None:
                near = self._headings.near_misses(field.spellings[0], self._known)
                hint = f" (is {quoted(near[0])} meant?)" if near else ""
                faults.append(f"`{field.spellings[0]}`{hint}")
        return f"there is no column {', '.join(faults)}" if faults else ""

    def _bind(self, fields: Sequence[Field], version: Version | None) -> Arguments:
        bound = []
        for field in fields:
            if column := self._column(field):
                bound.append((field, column, self._cells.reader(field, column, version)))
            if field.spellings and not field.is_required:
                self._warn_of_near_misses(field, () if column else field.lookalikes)
        return Arguments(bound, self._lacking(fields))

    def _warn_of_near_misses(self, field: Field, lookalikes: Sequence[str]) -> None:
        name = field.spellings[0]
        for heading in self._headings.near_misses(name, self._known, lookalikes):
            self.warnings[f"the column {quoted(heading)} is not used; is `{name}` meant?"] = None

    def bound(self, cells: Sequence[str]) -> Bound:
        key, at = self._key(cells), None
        if self._dating.columns:
            at = self._dating.read(cells).get("at")
            is_plain = isinstance(at, datetime) and not at.tzinfo and not self._has_nights
            key = key, at.date() if is_plain and isinstance(at, datetime) else at
        found = self._by_cells.get(key)
        if found is None:
            if len(self._by_cells) == _MOST_REMEMBERED:
                self._by_cells.clear()
            found = self._by_cells[key] = self._bind_contract(self._contract(cells, at))
        return found

    def _bind_contract(self, contract: Contract) -> Bound:
        version = self._rules.version_of(contract)
        if version not in self._by_version:
            assays = {
                w: self._bind(list(assay_fields(version, w)), version) for w in self._job.assays
            }
            self._by_version[version] = self._arguments(version), assays
        is_formula = bool(self._job.formula)
        return Bound(contract, str(contract.version), *self._by_version[version], is_formula)

    def _arguments(self, version: Version) -> Arguments:
        job = self._job
        if job.formula and version not in job.inputs:
            terms = f"these terms of {version.ticker} {version.kind}"
            return Arguments((), f"{terms} have no formula {quoted(job.formula)}")
        return self._bind(job.inputs.get(version, job.arguments), version)

    def _contract(self, cells: Sequence[str], at: date | None) -> Contract:
        named, columns = self._naming.read(cells), self.columns
        kind = named.get("kind", "futures").casefold().removesuffix("s") + "s"
        blamed = columns["ticker"]
        try:
            self._rules.catalogue.named(named["ticker"])
            if kind not in ("futures", "options"):
                blamed = columns["kind"]
                raise BadCell(f"{quoted(named['kind'])} is neither `futures` nor `options`")
            blamed = columns["month"]
            month = self._month(cells[blamed.place], named["ticker"], kind)
            contract = self._rules.contract(named["ticker"], kind, month, named.get("on", at))
            if at is None and "on" not in named:
                self._warn_of_no_day(contract)
            return contract if at is None else self._rules.on_day(contract, at)
        except NotInForce as error:
            blamed = columns["on"] if "on" in named else self._dating.columns["at"]
            raise BadRow(_in_column(blamed, error)) from None
        except (BadCell, SpecError) as error:
            raise BadRow(_in_column(blamed, error)) from None

    def _warn_of_no_day(self, contract: Contract) -> None:
        if self._job.on.spellings and self._rules.varies_by_day(contract):
            cause = f"the terms of {contract.ticker} {contract.kind} vary by day"
            self.warnings[f"{cause}; a row with no `on` is judged as on its expiry day"] = None

    def _month(self, cell: str, ticker: str, kind: str) -> str:
        months = self._cells.dates(self.columns["month"].place).months(cell)
        launched = []
        for month in months if len(months) > 1 else ():
            with suppress(NoSuchContract):
                launched.append(self._rules.contract(ticker, kind, month).month)
        if len(launched) > 1:
            raise BadCell(
                f"{quoted(tidied(cell))} is shown with no year, and may stand for "
                f"{' or '.join(months)}; write the month as text"
            )
        return (launched or months)[0]
