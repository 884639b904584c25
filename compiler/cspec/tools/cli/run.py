"""`cspec run`"""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

import click

from cspec.diagnostics.finding import quoted
from cspec.diagnostics.terminal import printable
from cspec.runtime.questions import all_jobs
from cspec.tools.cli.files import STANDARD_STREAM, is_same_file, rereadable
from cspec.tools.cli.options import encoding_option, specs_option
from cspec.tools.cli.run_destination import FORMATS, chosen_format
from cspec.tools.cli.run_job import prepare
from cspec.tools.cli.run_one import judge_one
from cspec.tools.cli.run_output import Run
from cspec.tools.cli.run_summary import report_reading, report_tally
from cspec.tools.cli.run_template import write_template
from cspec.tools.desk.binding import has_some_fields, names_contracts
from cspec.tools.desk.cells import Conventions
from cspec.tools.desk.jobs import Job
from cspec.tools.desk.readers.formats import read_folder, read_table
from cspec.tools.desk.readers.table import IsHeader, NoHeader, Table, UnreadableTable
from cspec.tools.desk.set_fields import with_set_fields
from cspec.tools.evaluation.rules import LoadedRules

_DECIMAL_MARKS = {"point": ".", "comma": ","}


def _stated_columns(
    context: click.Context, parameter: click.Parameter, pairs: Sequence[str]
) -> dict[str, str]:
    stated: dict[str, str] = {}
    for field, sign, heading in (pair.partition("=") for pair in pairs):
        field, heading = field.strip(), heading.strip()
        if not (field and sign):
            raise click.BadParameter('write FIELD=HEADING, as base_price="Prev Close".')
        if field in stated or (
            heading and heading.casefold() in map(str.casefold, stated.values())
        ):
            twice = quoted(field if field in stated else heading)
            raise click.BadParameter(
                printable(f"{twice} is given twice; one column feeds one field.")
            )
        stated[field] = heading
    return stated


def _set_values(
    context: click.Context, parameter: click.Parameter, pairs: Sequence[str]
) -> dict[str, str]:
    values: dict[str, str] = {}
    for field, _, value in (map(str.strip, pair.partition("=")) for pair in pairs):
        if not (field and value and value.isprintable()):
            raise click.BadParameter("write FIELD=VALUE, as month=2021-04.")
        if field in values:
            raise click.BadParameter(printable(f"{quoted(field)} is given twice."))
        values[field] = value
    return values


@click.command("run", epilog=f"The jobs are {', '.join(all_jobs())}.")
@click.argument("job_name", metavar="JOB")
@click.argument(
    "file", required=False, type=click.Path(exists=True, allow_dash=True, path_type=Path)
)
@specs_option
@click.option(
    "--format",
    "form",
    type=click.Choice(FORMATS),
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
@click.option(
    "--column",
    "columns",
    metavar="FIELD=HEADING",
    multiple=True,
    callback=_stated_columns,
    help="The column that holds a field; with no heading, none does. Repeat it for more.",
)
@click.option(
    "--set",
    "values",
    metavar="FIELD=VALUE",
    multiple=True,
    callback=_set_values,
    help="A field's value in every row of FILE, or else in the one row to judge. Repeat it.",
)
@click.option("--strict", is_flag=True, help="Exit with 1 also if a row was not fully checked.")
@click.option(
    "--template",
    is_flag=True,
    help="Write a blank sheet for the contract that --set names. A terminal lists its columns.",
)
def command(
    job_name: str,
    file: Path | None,
    specs: tuple[Path, ...],
    form: str | None,
    target: Path,
    date_order: str | None,
    decimal: str | None,
    sheet: str | None,
    encoding: str | None,
    columns: dict[str, str],
    values: dict[str, str],
    strict: bool,
    template: bool,
) -> None:
    """Judge each row of FILE: CSV, TSV, XLSX, XLS, ODS, Parquet, JSON Lines, or - for stdin.

    JOB is one of the jobs below, or a formula's name. FILE may be a folder of Parquet files.

    The columns are ticker, month, optionally on, and the API's argument names, assay keys or the
    formula's inputs. Others pass through. With no FILE, --set gives the fields of one row.
    Exits with 1 if any row is bad or breaks a rule.

    \b
    Get a blank sheet, judge it once it is filled in, or judge one order:
      cspec run assess --template -o lots.csv \\
        --set ticker=CHANA --set month=2021-04
      cspec run assess lots.csv
      cspec run orders --set ticker=CHANA --set month=2021-04 \\
        --set price=5000 --set quantity=10
    """
    is_on_screen = target == STANDARD_STREAM and sys.stdout.isatty()
    form = chosen_format(form, target, "csv" if template and not is_on_screen else "table")
    conventions = Conventions(date_order, _DECIMAL_MARKS.get(decimal or ""), columns)
    if file is None:
        for flag, value in ("--column", columns), ("--sheet", sheet), ("--encoding", encoding):
            if value:
                raise click.UsageError(f"{flag} says how to read a FILE, and none is given.")
    if template:
        if file is not None:
            raise click.UsageError(f"--template reads no FILE; to write one, give -o {file}.")
        write_template(job_name, specs, values, conventions, form, target)
        return
    if file is not None:
        _refuse_clashes(file, target, columns, values)
        name = "standard input" if file == STANDARD_STREAM else str(file)
        try:
            with _reader(file, encoding, sheet) as read:
                job, rules, table = _job_and_table(job_name, specs, read, columns, values)
                run = Run(job, table, rules, conventions)
                run.write(form, target)
        except UnreadableTable as error:
            raise click.ClickException(printable(f"{name}: {error}")) from None
        report_reading(name, job, table, run.binding, run.warnings)
        tally, grouping = run.tally, job.question.grouping
        report_tally(tally, name, grouping.noun if grouping else "row")
    elif values:
        tally = judge_one(job_name, specs, values, conventions, form, target)
    else:
        raise click.UsageError(
            "give a FILE to judge, or the fields of one row with --set FIELD=VALUE.\n"
            "For a blank sheet to fill in, give --template."
        )
    is_partial = tally.unchecked or (tally.left_out and not tally.count)
    if tally.bad or tally.broken or (strict and is_partial):
        raise SystemExit(1)


def _refuse_clashes(
    file: Path, target: Path, columns: dict[str, str], values: dict[str, str]
) -> None:
    """Refuse an output that would harm the input, and a field that two flags give."""
    if target != STANDARD_STREAM and is_same_file(file, target):
        raise click.UsageError(f"{target} is the input; write to another file.")
    if STANDARD_STREAM not in (file, target) and file.resolve() in target.resolve().parents:
        raise click.UsageError(f"{target} would become part of the input; write outside {file}.")
    for field in filter(columns.get, values):
        raise click.UsageError(printable(f"{quoted(field)} is given by --set and by --column."))


def _job_and_table(
    job_name: str,
    specs: Sequence[Path],
    read: Callable[[IsHeader], Table],
    columns: dict[str, str],
    values: dict[str, str],
) -> tuple[Job, LoadedRules, Table]:
    """Read the table, and compile the job for the tickers that it names."""
    try:
        found = read(names_contracts(columns, values))
    except NoHeader:
        found = None
    job, rules = prepare(job_name, specs, found, columns, values)
    table = found or _read_by_fields(read, job, columns, values)
    return job, rules, with_set_fields(table, values, columns)


@contextmanager
def _reader(
    file: Path, encoding: str | None, sheet: str | None
) -> Iterator[Callable[[IsHeader], Table]]:
    """Give a function that reads the input as a table, as often as is needed."""
    if file != STANDARD_STREAM and file.is_dir():
        yield partial(read_folder, file)
        return
    with rereadable(file) as path:
        yield partial(read_table, lambda: path.open("rb"), encoding=encoding, sheet=sheet)


def _read_by_fields(
    read: Callable[[IsHeader], Table], job: Job, columns: dict[str, str], values: dict[str, str]
) -> Table:
    """Read a table whose header does not name the contracts, by the job's other fields."""
    if not values:
        return read(has_some_fields(job, columns))
    for least in (2, 1):
        with suppress(NoHeader):
            return read(has_some_fields(job, columns, least))
    raise UnreadableTable(
        f"no row near its top is a header with a column that `{job.question.name}` reads; "
        "give --column FIELD=HEADING"
    )
