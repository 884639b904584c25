"""Answers a job for rows that come as JSON, with the code that `cspec run` reads a file with."""

from collections.abc import Mapping, Sequence
from http import HTTPStatus
from threading import Lock
from typing import NamedTuple

from cspec.diagnostics.finding import quoted
from cspec.tools.desk import output
from cspec.tools.desk.answering import Answering
from cspec.tools.desk.binding import Binding, MissingColumns
from cspec.tools.desk.cells import Conventions
from cspec.tools.desk.jobs import Job
from cspec.tools.desk.judging import Result, bad_result, judge, warn_of_fractions
from cspec.tools.desk.readers.headings import Headings
from cspec.tools.desk.readers.json_lines import cells_of
from cspec.tools.desk.readers.table import (
    MAX_COLUMNS,
    BrokenRow,
    Fault,
    JsonCell,
    Table,
    UnreadableTable,
)
from cspec.tools.desk.tally import Tally
from cspec.tools.evaluation.rules import LoadedRules
from cspec.tools.web.refusals import Refusal, bad_fields, without_flags

_UNREADABLE = HTTPStatus.UNPROCESSABLE_ENTITY
_NULL = JsonCell("")
_MOST_REMEMBERED = 64
# Rows with different keys make a table that is far larger than their JSON.
_MOST_CELLS = 2_000_000


class Answers(NamedTuple):
    """The JSON text of an answer, and what `cspec run` would have warned of."""

    text: str
    warnings: Sequence[str] = ()


def table_of(records: Sequence[Mapping[str, str] | None]) -> Table:
    """Make a table with a column for each key that any record has. None is a row that is bad."""
    keys = list(dict.fromkeys(key for record in records for key in record or ()))
    if len(keys) > MAX_COLUMNS or len(keys) * len(records) > _MOST_CELLS:
        raise Refusal(_UNREADABLE, f"the rows have too many different keys: {len(keys):,}")
    rows = [
        BrokenRow([_NULL] * len(keys), "it is not an object")
        if record is None
        else [record.get(key, _NULL) for key in keys]
        for record in records
    ]
    return Table(keys, lambda: enumerate(rows, 1), len(rows), may_have_asides=False)


def _record(row: dict[str, object]) -> dict[str, str]:
    try:
        return dict(cells_of(row))
    except RecursionError:
        raise Refusal(_UNREADABLE, "a row is nested too deep") from None


def warnings_of(binding: Binding) -> list[str]:
    """List what the reading of some rows gave cause to warn of."""
    warnings = sorted(map(without_flags, binding.warnings))
    if cell := binding.names.unread_exchange:
        warnings.append(f"{quoted(cell)} names no exchange, and is passed over")
    return warnings


class JobService:
    """Answers the requests for one job."""

    def __init__(self, job: Job, rules: LoadedRules) -> None:
        self.job, self.rules = job, rules
        self._by_headings: dict[tuple[str, ...], Answering | None] = {}
        self._in_use = Lock()

    def bind(self, table: Table) -> Answering:
        """Find the job's fields among a table's headings, or raise `UnreadableTable`."""
        binding = Binding(self.job, table, self.rules, Conventions())
        warn_of_fractions(binding, table.rows() if self.job.assays else iter(()))
        return Answering(self.job, table.headings, binding)

    def answer(self, body: object) -> Answers:
        """Answer for one row or for a list of rows, or raise `Refusal`."""
        if isinstance(body, list):
            return self._answer_list([_record(r) if isinstance(r, dict) else None for r in body])
        if self.job.question.grouping:
            cause = f"`{self.job.question.name}` answers for several rows, so it takes a list"
            raise Refusal(_UNREADABLE, cause)
        if not isinstance(body, dict):
            raise Refusal(_UNREADABLE, "the body must be a JSON object, or a list of them")
        record = _record(body)
        return self._answer_as_before(record) or self._answer_one(record)

    def _answer_as_before(self, record: Mapping[str, str]) -> Answers | None:
        """Answer with the binding of an earlier request, which saves most of the time.

        That binding has seen no cells, so it serves only where there is nothing to work out from
        them and nothing to warn of. Otherwise the result is None.
        """
        if self.job.question.ask is None or self.job.assays or not self._in_use.acquire(False):
            return None
        try:
            headings = tuple(record)
            if (answering := self._remembered(headings)) is None:
                return None
            binding = answering.binding
            (result,) = judge(self.job, binding, iter([(1, list(record.values()))]))
            if warnings_of(binding):
                del self._by_headings[headings]
                return None
            return None if result.error else Answers(_json(answering, result), answering.warnings)
        finally:
            self._in_use.release()

    def _remembered(self, headings: tuple[str, ...]) -> Answering | None:
        if headings not in self._by_headings:
            if len(self._by_headings) == _MOST_REMEMBERED:
                self._by_headings.clear()
            self._by_headings[headings] = self._bind_by_headings(headings)
        return self._by_headings[headings]

    def _bind_by_headings(self, headings: Sequence[str]) -> Answering | None:
        """Bind a table that has no rows, unless a column's cells could decide what it is."""
        table = Table(list(headings), lambda: iter(()), 0, may_have_asides=False)
        if len(headings) > MAX_COLUMNS:
            return None
        own = {name for field in self.job.common for name in field.spellings}
        aliases = [name for field in self.job.common for name in field.aliases]
        if Headings([each for each in headings if each not in own]).has(aliases):
            return None
        try:
            return self.bind(table)
        except UnreadableTable:
            return None

    def _answer_one(self, record: Mapping[str, str]) -> Answers:
        table, tally = table_of([record]), Tally()
        try:
            answering = self.bind(table)
            result = next(answering.results(table.rows(), tally), None)
        except MissingColumns as error:
            raise bad_fields(error.faults) from None
        except UnreadableTable as error:
            raise Refusal(_UNREADABLE, str(error)) from None
        if result is None:
            (ticker,) = tally.left_out
            raise bad_fields([Fault("ticker", f"the sources have no ticker {quoted(ticker)}")])
        if result.faults:
            raise bad_fields(result.faults)
        if result.error:
            raise Refusal(_UNREADABLE, result.error.removeprefix("row 1: "))
        warnings = [*warnings_of(answering.binding), *answering.warnings]
        return Answers(_json(answering, result), warnings)

    def _answer_list(self, records: Sequence[Mapping[str, str] | None]) -> Answers:
        table, tally, warnings = table_of(records), Tally(), []
        try:
            answering = self.bind(table)
            passed, results = answering.passed, list(answering.results(table.rows(), tally))
            warnings = [*warnings_of(answering.binding), *answering.warnings]
        except UnreadableTable as error:
            cause = bad_fields(error.faults) if isinstance(error, MissingColumns) else error
            passed = output.passed_headings(table.headings, output.own_headings(self.job))
            results = [
                bad_result(self.job, number, cells, "", cause) for number, cells in table.rows()
            ]
        if left_out := ", ".join(map(quoted, sorted(tally.left_out))):
            warnings.insert(0, f"rows are left out, of tickers that the sources lack: {left_out}")
        results = [each._replace(error=without_flags(each.error)) for each in results]
        return Answers(f"[{', '.join(output.json_records(passed, self.job, results))}]", warnings)


def _json(answering: Answering, result: Result) -> str:
    return next(output.json_records(answering.passed, answering.job, [result]))
