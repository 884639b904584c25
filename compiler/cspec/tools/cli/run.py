"""`cspec run`"""

import re
import shutil
import sys
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from io import TextIOWrapper
from pathlib import Path
from tempfile import TemporaryFile

import click

from cspec.diagnostics.finding import closest, quoted, suggest
from cspec.diagnostics.terminal import printable
from cspec.runtime.questions import all_jobs
from cspec.tools.cli.files import STANDARD_STREAM, is_same_file, replacing, rereadable
from cspec.tools.cli.options import encoding_option, specs_option
from cspec.tools.cli.run_output import Run
from cspec.tools.cli.run_summary import report_reading, report_tally
from cspec.tools.cli.sources import find_sources, load, load_tickers
from cspec.tools.cli.tables import say, screen_width
from cspec.tools.desk.binding import Binding, has_some_fields, names_contracts, ticker_cells
from cspec.tools.desk.cells import Conventions
from cspec.tools.desk.jobs import Job, formula_job, formula_names, question_job
from cspec.tools.desk.judging import warn_of_fractions
from cspec.tools.desk.readers.formats import (
    NEEDS_TABLES_EXTRA,
    has_tables_extra,
    read_folder,
    read_table,
)
from cspec.tools.desk.readers.table import IsHeader, NoHeader, Table, UnreadableTable
from cspec.tools.desk.set_fields import with_set_fields
from cspec.tools.desk.tally import Tally
from cspec.tools.evaluation.rules import LoadedRules
from cspec.tools.selection import SourceIndex
from cspec.tools.source_files import SUFFIX
from cspec.vocabulary.names import JOB_NAMES

_FORMATS = ("table", "csv", "jsonl", "tsv", "json", "xlsx", "parquet")
_FORMATS_BY_SUFFIX = {f".{form}": form for form in _FORMATS[1:]} | {".ndjson": "jsonl"}
_CONTROLS = re.compile(r"[\0-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
# Past this, one more pass over the rows costs more than reading a large catalogue whole.
_MOST_ROWS_SCANNED = 200_000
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
@click.argument("file", type=click.Path(exists=True, allow_dash=True, path_type=Path))
@specs_option
@click.option(
    "--format",
    "form",
    type=click.Choice(_FORMATS),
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
    help="A field's value in every row, where no column has it. Repeat it for more.",
)
@click.option("--strict", is_flag=True, help="Exit with 1 also if a row was not fully checked.")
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
    columns: dict[str, str],
    values: dict[str, str],
    strict: bool,
) -> None:
    """Judge each row of FILE: CSV, TSV, XLSX, XLS, ODS, Parquet, JSON Lines, or - for stdin.

    JOB is one of the jobs below, or a formula's name. FILE may be a folder of Parquet files.

    The columns are ticker, month, optionally on, and the API's argument names, assay keys or the
    formula's inputs. Others pass through. Exits with 1 if any row is bad or breaks a rule.
    """
    suffix = target.suffix.lower()
    if target != STANDARD_STREAM and is_same_file(file, target):
        raise click.UsageError(f"{target} is the input; write to another file.")
    if STANDARD_STREAM not in (file, target) and file.resolve() in target.resolve().parents:
        raise click.UsageError(f"{target} would become part of the input; write outside {file}.")
    form = form or _FORMATS_BY_SUFFIX.get(suffix, "table")
    if suffix in (".xls", ".ods", SUFFIX) or (
        suffix in (".xlsx", ".parquet") and f".{form}" != suffix
    ):
        raise click.UsageError(f"{target} would not be a {suffix} file; write to .xlsx or .csv.")
    if form == "xlsx" and target == STANDARD_STREAM:
        raise click.UsageError("a workbook needs a file: give -o NAME.xlsx.")
    if form == "parquet" and target == STANDARD_STREAM:
        raise click.UsageError("Parquet needs a file: give -o NAME.parquet.")
    if form == "parquet" and not has_tables_extra():
        raise click.UsageError(NEEDS_TABLES_EXTRA)
    for field in filter(columns.get, values):
        raise click.UsageError(printable(f"{quoted(field)} is given by --set and by --column."))
    conventions = Conventions(date_order, _DECIMAL_MARKS.get(decimal or ""), columns)
    name, tally = "standard input" if file == STANDARD_STREAM else str(file), Tally()
    try:
        with _reader(file, encoding, sheet) as read:
            try:
                found = read(names_contracts(columns, values))
            except NoHeader:
                found = None
            job, rules = _prepare(job_name, specs, found, columns, values)
            table = found or _read_by_fields(read, job, columns, values)
            table = with_set_fields(table, values, columns)
            binding = Binding(job, table, rules, conventions)
            warn_of_fractions(binding, table.rows() if job.assays else iter(()))
            run = Run(job, table, binding, tally)
            with _destination(target) as stream:
                run.write(form, stream, screen_width() if target == STANDARD_STREAM else None)
    except UnreadableTable as error:
        raise click.ClickException(printable(f"{name}: {error}")) from None
    report_reading(name, table, binding, run.warnings)
    grouping = job.question.grouping
    report_tally(tally, name, grouping.noun if grouping else "row")
    is_partial = tally.unchecked or (tally.left_out and not tally.count)
    if tally.bad or tally.broken or (strict and is_partial):
        raise SystemExit(1)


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


def _ticker_texts(
    table: Table | None, columns: dict[str, str], values: dict[str, str], *, is_list: bool
) -> set[str] | None:
    """Return the texts that may name the rows' tickers, or None if they are not worth finding."""
    if given := {values[field] for field in ("ticker", "trading_symbol") if field in values}:
        return given
    if table is None or table.last_row > _MOST_ROWS_SCANNED:
        return None
    return ticker_cells(table, columns, is_list=is_list)


def _prepare(
    name: str,
    specs: Sequence[Path],
    table: Table | None,
    columns: dict[str, str],
    values: dict[str, str],
) -> tuple[Job, LoadedRules]:
    """Return the job, and the rules of at least the tickers that the table names."""
    index = SourceIndex(find_sources(specs))
    with_formula = index.with_formula(name)
    question, fields = all_jobs().get(name), [*columns, *values]
    is_list = question is not None and question.comparing is not None
    texts = _ticker_texts(table, columns, values, is_list=is_list)
    if texts is not None and with_formula is not None:
        is_grouped = question is not None and question.grouping is not None
        tickers = index.named_by(texts) | with_formula
        rules = LoadedRules(load_tickers(specs, index, tickers, with_counted=is_grouped))
        # A name that these tickers lack may be another's, or needs a hint from all of them.
        with suppress(click.UsageError):
            return _job_named(name, rules, fields), rules
    rules = LoadedRules(load(specs, show_warnings=False).catalogue)
    return _job_named(name, rules, fields), rules


def _job_named(name: str, rules: LoadedRules, given: Collection[str]) -> Job:
    is_hidden = name not in JOB_NAMES and name in map(str.casefold, formula_names(rules.term_sets))
    if name in all_jobs() and is_hidden:
        advice = "to run the job, rename the formula"
        say(f"warning: the formula {quoted(name)} hides the job of that name; {advice}", err=True)
    if name in all_jobs() and not is_hidden:
        job = question_job(all_jobs()[name], rules.term_sets)
    else:
        job = formula_job(_formula_named(name, rules), rules.term_sets)
    fields = (*job.common, *job.of_any_version)
    known = sorted({each for field in fields for each in (field.name, field.marked) if each})
    for field in sorted(set(given) - set(known)):
        hint = suggest(field, known, f"it has {', '.join(each.name for each in job.common)}")
        raise click.UsageError(printable(f"{name} has no field {quoted(field)}; {hint}"))
    return job


def _formula_named(name: str, rules: LoadedRules) -> str:
    known, wanted = formula_names(rules.term_sets), name.casefold()
    for each in known:
        if each.casefold() == wanted:
            return each
    near = closest(wanted, [*all_jobs(), *known])
    lines = [
        f"there is no job or formula {quoted(name)}" + (f"; is `{near}` meant?" if near else "."),
        f"Jobs: {', '.join(all_jobs())}",
        f"Formulas: {', '.join(known) or 'none in these sources'}",
    ]
    raise click.UsageError("\n".join(map(printable, lines)))


@contextmanager
def _destination(target: Path) -> Iterator[TextIOWrapper]:
    if target != STANDARD_STREAM:
        with replacing(target) as file:
            yield file
    else:
        # Held back, so that a fault late in the input leaves no half of an answer in a pipe.
        with TemporaryFile("w+", encoding="utf-8", errors="backslashreplace", newline="") as held:
            yield held
            held.seek(0)
            if sys.stdout.isatty():
                sys.stdout.writelines(_CONTROLS.sub("\ufffd", line) for line in held)
            else:
                shutil.copyfileobj(held, sys.stdout)
            sys.stdout.flush()
