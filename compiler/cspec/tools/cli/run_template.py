"""Writes the blank sheet of `cspec run --template`, and says how to fill it in."""

import shlex
from collections.abc import Mapping, Sequence
from io import TextIOWrapper
from pathlib import Path
from typing import BinaryIO, cast

import click

from cspec.diagnostics.terminal import printable
from cspec.runtime.questions import all_jobs
from cspec.tools.cli.files import STANDARD_STREAM
from cspec.tools.cli.run_destination import destination
from cspec.tools.cli.run_job import prepare
from cspec.tools.cli.run_one import in_flags
from cspec.tools.cli.run_output import DELIMITERS
from cspec.tools.cli.tables import aligned, say, screen_width
from cspec.tools.desk import output
from cspec.tools.desk.binding import BadRow
from cspec.tools.desk.blank_sheet import BlankColumn, NoContractNamed, NoSheet, blank_columns
from cspec.tools.desk.cells import Conventions
from cspec.tools.desk.readers.json_lines import plain_json
from cspec.tools.desk.readers.table import UnreadableTable


def write_template(
    job_name: str,
    specs: Sequence[Path],
    values: Mapping[str, str],
    conventions: Conventions,
    form: str,
    target: Path,
) -> None:
    """Write the sheet for the contract that the values name. Its first row has those values."""
    if target != STANDARD_STREAM and target.is_file() and target.stat().st_size:
        raise click.UsageError(f"{target} exists, and may be filled in; write to another file.")
    question = all_jobs().get(job_name)
    if question and question.comparing:
        # A list of contracts has an expiry in each row, so its sheet is the same for every month.
        values = {field: value for field, value in values.items() if field != "month"}
    job, rules = prepare(job_name, specs, None, {}, dict(values))
    try:
        columns = blank_columns(job, rules, values, conventions)
    except NoContractNamed:
        raise click.UsageError(
            f"name the contract that the sheet for `{job.question.name}` is for, with "
            "--set ticker=TICKER and --set month=YYYY-MM."
        ) from None
    except (BadRow, NoSheet, UnreadableTable) as error:
        raise click.ClickException(printable(in_flags(str(error)))) from None
    with destination(target) as stream:
        _write(columns, form, stream, screen_width() if target == STANDARD_STREAM else None)
    if form == "table":
        say("to save this sheet, add -o NAME.xlsx or -o NAME.csv", err=True)
    elif form != "json":
        _advise(columns, job_name, target)


def _write(
    columns: Sequence[BlankColumn], form: str, stream: TextIOWrapper, width: int | None
) -> None:
    cells = {each.heading: each.value for each in columns}
    headings, rows = list(cells), [list(cells.values())] if any(cells.values()) else []
    binary = cast(BinaryIO, stream.buffer)
    if form == "table":
        listed = (
            [c.heading, "yes" if c.is_needed else "no", c.value or ", ".join(c.choices)]
            for c in columns
        )
        lines = aligned(["column", "always needed", "value or choices"], listed, width)
        stream.writelines(f"{line}\n" for line in lines)
    elif form == "jsonl":
        stream.write(f"{plain_json(cells)}\n")
    elif form == "json":
        output.write_json([plain_json(cells)], stream)
    elif form == "xlsx":
        from cspec.tools.desk.workbook_output import write_workbook

        write_workbook([headings, *rows], (), binary)
    elif form == "parquet":
        from cspec.tools.desk.readers.batches import text_frame

        frame = text_frame(rows, len(headings))
        frame.columns = headings
        frame.write_parquet(binary)
    else:
        output.write_csv(headings, rows, stream, DELIMITERS[form])


def _advise(columns: Sequence[BlankColumn], job_name: str, target: Path) -> None:
    """Say on standard error what a sheet cannot: which cells are optional, and what they take."""
    if optional := [each.heading for each in columns if not each.is_needed and not each.value]:
        say(f"may be left empty, unless a rule needs them: {', '.join(optional)}", err=True)
    by_choices: dict[Sequence[str], list[str]] = {}
    for each in columns:
        if each.choices and not each.value:
            by_choices.setdefault(each.choices, []).append(each.heading)
    for choices, headings in by_choices.items():
        say(f"choices for {', '.join(headings)}: {', '.join(choices)}", err=True)
    if preset := [each.heading for each in columns if each.value]:
        say(f"copy into each row that you add: {', '.join(preset)}", err=True)
    name = "FILE" if target == STANDARD_STREAM else shlex.quote(str(target))
    say(f"once it is filled in: cspec run {job_name} {name}", err=True)
