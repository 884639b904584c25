"""`cspec run`"""

import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryFile
from typing import TextIO

import click

from cspec.cli.files import STANDARD_STREAM, is_same_file, replacing, rereadable
from cspec.cli.options import encoding_option, specs_option
from cspec.cli.sources import load
from cspec.cli.tables import aligned
from cspec.desk import output
from cspec.desk.binding import Binding, is_header
from cspec.desk.cells import Conventions
from cspec.desk.formulas import formula_job, formula_names
from cspec.desk.jobs import JOBS, Job
from cspec.desk.judging import Result, judge, settle
from cspec.desk.sheets.formats import read_table
from cspec.desk.sheets.table import Rows, Table, UnreadableTable
from cspec.diagnostics.finding import closest, quoted
from cspec.diagnostics.terminal import printable
from cspec.evaluation.rules import Rules
from cspec.source_files import SUFFIX

_FORMATS_BY_SUFFIX = {".csv": "csv", ".jsonl": "jsonl", ".ndjson": "jsonl"}
_DECIMAL_MARKS = {"point": ".", "comma": ","}
_MOST_ERRORS_SHOWN = 50
_ROWS_BETWEEN_UPDATES = 2000


@click.command("run")
@click.argument("job_name", metavar="JOB")
@click.argument(
    "file", type=click.Path(exists=True, dir_okay=False, allow_dash=True, path_type=Path)
)
@specs_option
@click.option(
    "--format",
    "form",
    type=click.Choice(["table", "csv", "jsonl"]),
    help="By default a table, or what the name of the output file ends in.",
)
@click.option(
    "-o",
    "--output",
    "target",
    metavar="FILE",
    default="-",
    type=click.Path(dir_okay=False, allow_dash=True, path_type=Path),
    help="Write here, not to standard output.",
)
@click.option("--date-order", type=click.Choice(["dmy", "mdy"]), help="How to read 04/05/2021.")
@click.option("--decimal", type=click.Choice(list(_DECIMAL_MARKS)), help="How to read 1,250.")
@click.option("--sheet", metavar="NAME", help="The sheet to read, in a workbook of several tables.")
@encoding_option
def command(
    job_name: str,
    file: Path,
    specs: tuple[Path, ...],
    form: str | None,
    target: Path,
    date_order: str | None,
    decimal: str | None,
    sheet: str | None,
    encoding: str | None,
) -> None:
    """Judge each row of FILE: CSV, TSV, XLSX, JSON Lines, or - for standard input.

    JOB is assess, orders, positions, deliveries, outbound, settlement, or a formula's name.

    The columns are ticker, month, optionally on, and the API's argument names, assay keys or the
    formula's inputs. Others pass through. Exits with 1 if any row is bad or breaks a rule.
    """
    suffix = target.suffix.lower()
    if target != STANDARD_STREAM and is_same_file(file, target):
        raise click.UsageError(f"{target} is the input; write to another file.")
    if suffix in (".xlsx", ".xls", SUFFIX):
        raise click.UsageError(f"{target} would not be a {suffix} file; write to a .csv file.")
    rules = Rules(load(specs, show_warnings=False).catalogue)
    formula = "" if job_name in JOBS else _formula_named(job_name, rules)
    conventions = Conventions(date_order, _DECIMAL_MARKS.get(decimal or ""))
    name, tally = "standard input" if file == STANDARD_STREAM else str(file), _Tally()
    try:
        with rereadable(file) as path:
            table = read_table(lambda: path.open("rb"), is_header, encoding=encoding, sheet=sheet)
            job = formula_job(formula, rules, table.headings) if formula else JOBS[job_name]
            binding = Binding(job, table, rules, conventions)
            with _destination(target) as stream:
                form = form or _FORMATS_BY_SUFFIX.get(suffix, "table")
                renamed = _write(job, table, binding, tally, form, stream)
    except UnreadableTable as error:
        raise click.ClickException(printable(f"{name}: {error}")) from None
    for warning in *table.warnings, *binding.warnings, *renamed:
        click.echo(printable(f"warning: {name}: {warning}"), err=True)
    tally.report(name, "row" if job.ask else "contract")
    if tally.bad or tally.broken:
        raise SystemExit(1)


def _formula_named(name: str, rules: Rules) -> str:
    known, wanted = formula_names(rules.catalogue), name.casefold()
    for each in known:
        if each.casefold() == wanted:
            return each
    near = closest(wanted, [*JOBS, *known])
    lines = [
        f"there is no job or formula {quoted(name)}" + (f"; is `{near}` meant?" if near else "."),
        f"Jobs: {', '.join(JOBS)}",
        f"Formulas: {', '.join(known) or 'none in these sources'}",
    ]
    raise click.UsageError("\n".join(map(printable, lines)))


class _Tally:
    def __init__(self) -> None:
        self.count = self.broken = self.bad = 0
        self._errors: list[str] = []

    def counting(self, results: Iterable[Result]) -> Iterator[Result]:
        for self.count, result in enumerate(results, 1):
            if result.violations:
                self.broken += 1
            elif result.error:
                self.bad += 1
                self._errors += [result.error] * (self.bad <= _MOST_ERRORS_SHOWN)
            yield result

    def report(self, name: str, noun: str) -> None:
        for error in self._errors:
            click.echo(printable(f"error: {name}: {error}"), err=True)
        if unshown := self.bad - len(self._errors):
            click.echo(f"and {unshown:,} more, each in the output's `error` column", err=True)
        fine = self.count - self.broken - self.bad
        counts = f"{fine:,} ok, {self.broken:,} with violations, {self.bad:,} bad"
        click.echo(f"{self.count:,} {noun}{'s' * (self.count != 1)}: {counts}", err=True)


@contextmanager
def _destination(target: Path) -> Iterator[TextIO]:
    if target != STANDARD_STREAM:
        with replacing(target) as file:
            yield file
    else:
        # Held back, so that a fault late in the input leaves no half of an answer in a pipe.
        with TemporaryFile("w+", encoding="utf-8", errors="backslashreplace", newline="") as held:
            yield held
            held.seek(0)
            shutil.copyfileobj(held, sys.stdout)
            sys.stdout.flush()


def _with_progress(table: Table) -> Rows:
    shown = 0
    with click.progressbar(length=table.last_row, label="Judging", file=sys.stderr) as bar:
        for row in table.rows():
            if row[0] - shown >= _ROWS_BETWEEN_UPDATES:
                bar.update(row[0] - shown)
                shown = row[0]
            yield row
        bar.update(table.last_row - shown)


def _write(
    job: Job, table: Table, binding: Binding, tally: _Tally, form: str, stream: TextIO
) -> list[str]:
    """Gives a warning for each column that had to be renamed."""
    rows, headings = _with_progress(table) if sys.stderr.isatty() else table.rows(), table.headings
    if job.ask is None:
        kept = sorted(set(range(len(headings))) - binding.places_of(job.fields))
        headings, results = [headings[place] for place in kept], settle(binding, rows, kept)
    else:
        results = judge(job, binding, rows)
    own, results = output.own_headings(job), tally.counting(results)
    passed = output.passed_headings(headings, own)
    if form == "jsonl":
        output.write_json_lines(passed, job.figures, results, stream)
    elif form == "csv":
        output.write_csv([*passed, *own], output.as_text(job, results), stream)
    else:
        stream.writelines(
            f"{line}\n" for line in aligned([*passed, *own], output.as_text(job, results))
        )
    pairs = zip(headings, passed, strict=True)
    return [f"the column `{old}` passes through as `{new}`" for old, new in pairs if old != new]
