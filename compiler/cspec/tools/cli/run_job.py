"""Finds the job that `cspec run` is asked for, and compiles the rules that it needs."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from pathlib import Path

import click

from cspec.diagnostics.finding import closest, quoted, suggest
from cspec.diagnostics.terminal import printable
from cspec.runtime.questions import all_jobs
from cspec.tools.cli.sources import find_sources, load, load_tickers
from cspec.tools.cli.tables import say
from cspec.tools.desk.binding import ticker_cells
from cspec.tools.desk.jobs import Job, formula_job, formula_names, question_job
from cspec.tools.desk.readers.table import Table
from cspec.tools.evaluation.rules import LoadedRules
from cspec.tools.selection import SourceIndex
from cspec.vocabulary.names import JOB_NAMES

# Past this, one more pass over the rows costs more than reading a large catalogue whole.
_MOST_ROWS_SCANNED = 200_000


def _ticker_texts(
    table: Table | None, columns: dict[str, str], values: dict[str, str], *, is_list: bool
) -> set[str] | None:
    """Return the texts that may name the rows' tickers, or None if they are not worth finding."""
    if given := {values[field] for field in ("ticker", "trading_symbol") if field in values}:
        return given
    if table is None or table.last_row > _MOST_ROWS_SCANNED:
        return None
    return ticker_cells(table, columns, is_list=is_list)


def prepare(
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
