"""Judges the one row that the `--set` flags of `cspec run` give, when there is no file."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import click

from cspec.diagnostics.finding import quoted
from cspec.diagnostics.terminal import printable
from cspec.tools.cli.run_job import prepare
from cspec.tools.cli.run_output import Run
from cspec.tools.cli.run_summary import report_difference
from cspec.tools.cli.run_table import one_verdict
from cspec.tools.cli.tables import say
from cspec.tools.desk import output
from cspec.tools.desk.cells import Conventions
from cspec.tools.desk.columns import NO_COLUMN
from cspec.tools.desk.judging import Result
from cspec.tools.desk.readers.table import Rows, UnreadableTable
from cspec.tools.desk.set_fields import table_of_values
from cspec.tools.desk.tally import Tally

_LACKING = re.compile(rf"{NO_COLUMN} (.+?); give --column .*? --set \w+=VALUE")
_REWORDINGS = [
    (re.compile(words), instead)
    for words, instead in (
        (r"\brow 1[,:] | of row 1\b", ""),
        (r"(?:the )?column `([^`]+)`", r"--set \1"),
        (r"a row with no `on` is judged", "with no --set on, it is judged"),
        (r"\bthe row has\b", "--set gives"),
        (r"\bno row; a day with no row\b", "no price; such a day"),
        (r": give (\w+)$", r": give --set \1"),
    )
]


def in_flags(message: str) -> str:
    """Reword a message about a file's rows and columns, so that it speaks of `--set`."""

    def missing(match: re.Match[str]) -> str:
        first, *others = names = re.findall(r"`([^`]+)`(?: \(is .*? meant\?\))?", match[1])
        advice = "give each with --set FIELD=VALUE" if others else f"give --set {first}=VALUE"
        return f"missing {', '.join(map(quoted, names))}; {advice}"

    message = _LACKING.sub(missing, message)
    for words, instead in _REWORDINGS:
        message = words.sub(instead, message)
    return message


class _OneRow(Run):
    """A run over a table that has only the row of `--set`."""

    errors: Sequence[str] = ()

    def _results(self, rows: Rows | None = None) -> Iterator[Result]:
        results = list(self._answering.results(self._table.rows(), self.tally))
        for ticker in self.tally.left_out:
            raise UnreadableTable(f"--set ticker: the sources have no {quoted(ticker)}")
        self.errors = [in_flags(each.error) for each in results if each.error]
        return (each._replace(error=in_flags(each.error)) for each in results)

    def _lines(self, in_columns: bool, width: int | None) -> Iterator[str]:
        rows = list(output.as_text(self._job, self._results()))
        if self.errors:
            # There is no verdict to show, and a person needs the error only once.
            raise UnreadableTable("; ".join(self.errors))
        return (line for row in rows for line in one_verdict(self._answering, row, width))


def judge_one(
    job_name: str,
    specs: Sequence[Path],
    values: Mapping[str, str],
    conventions: Conventions,
    form: str,
    target: Path,
) -> Tally:
    """Judge the row, write its result, and print any error or warning."""
    job, rules = prepare(job_name, specs, None, {}, dict(values))
    try:
        run = _OneRow(job, table_of_values(values), rules, conventions)
        run.write(form, target)
    except UnreadableTable as error:
        raise click.ClickException(printable(in_flags(str(error)))) from None
    binding = run.binding
    warnings = [*binding.cells.notes, *map(in_flags, sorted(binding.warnings))]
    if cell := binding.names.unread_exchange:
        warnings.append(f"--set exchange: {quoted(cell)} names no exchange, and is passed over")
    for place, field in enumerate(values):
        if place not in binding.read_as and not run.errors:
            warnings.append(f"--set {field} was not used")
    for warning in warnings:
        say(f"warning: {warning}", err=True)
    for difference in run.tally.differences:
        report_difference(f"difference: {difference}")
    for cause in run.errors:
        say(f"error: {cause}", err=True)
    return run.tally
