"""Prints the summary of `cspec run` on standard error."""

from collections.abc import Iterable, Iterator, Sequence

import click

from cspec.diagnostics.finding import quoted
from cspec.diagnostics.terminal import printable
from cspec.tools.cli.run_table import shortened
from cspec.tools.cli.tables import say
from cspec.tools.desk.binding import Binding
from cspec.tools.desk.blank_sheet import ID_HEADING
from cspec.tools.desk.jobs import Job
from cspec.tools.desk.readers.table import Table
from cspec.tools.desk.tally import Tally

_MOST_NAMED = 40


def _some(names: Iterable[object]) -> str:
    """List the first few names, and count the rest."""
    texts = list(map(str, names))
    listed = ", ".join(texts[:_MOST_NAMED])
    if len(texts) > _MOST_NAMED:
        listed += f", and {len(texts) - _MOST_NAMED:,} more"
    return listed


def _say(line: str) -> None:
    say(line, err=True)


def _rows(count: int) -> str:
    return f"{count:,} row{'' if count == 1 else 's'}"


def report_difference(text: str) -> None:
    """Print a difference from a master. Its second line, if it has one, is source to paste."""
    words, _, line_to_paste = text.partition("\n")
    _say(words)
    if line_to_paste:
        # Wrapping could break it inside its quotes.
        click.echo(f"    {printable(line_to_paste)}", err=True)


def report_tally(tally: Tally, name: str, noun: str) -> None:
    """Print the first errors and the counts. `noun` says what one row of the output is."""
    for lacking, count in tally.lacking.items():
        _say(f"error: {name}: {_rows(count)}: {lacking}")
    for error in tally.errors:
        _say(f"error: {name}: {shortened(error)}")
    if unshown := tally.unshown:
        _say(f"and {unshown:,} more, each in the output's `error` column")
    if count := tally.left_out.total():
        names = _some(map(quoted, sorted(tally.left_out)))
        _say(f"{_rows(count)} left out, of tickers that the sources lack: {names}")
        if not tally.count:
            _say(f"warning: {name}: no row was compared; check --specs and the ticker column")
    for difference, count in tally.differences.items():
        report_difference(f"difference in {_rows(count)}: {difference}")
    if partly := tally.unchecked.total():
        rules = _some(sorted({rule for rules in tally.unchecked for rule in rules}))
        _say(f"{partly:,} {noun}{'s were' if partly != 1 else ' was'} not fully checked: {rules}")
    fine = tally.count - tally.broken - tally.bad
    counts = f"{fine:,} ok, {tally.broken:,} with violations, {tally.bad:,} bad"
    _say(f"{tally.count:,} {noun}{'' if tally.count == 1 else 's'}: {counts}")


def _renamed(job: Job, headings: Sequence[str], binding: Binding) -> Iterator[str]:
    """Word each column that was read under another name than its heading, or in another unit.

    A field's marked name, such as `input_month`, is its own name too.
    """
    unmarked = {field.marked: field.name for field in job.of_any_version}
    for place, heading in enumerate(headings):
        if names := " or ".join(sorted(binding.read_as.get(place, ()))):
            name = heading.partition(" (")[0] if place in binding.cells.in_own_unit else heading
            if unit := binding.cells.converted.get(place):
                yield f"{quoted(heading)} as {names} (converted from {unit})"
            elif names not in (name, unmarked.get(name)):
                yield f"{quoted(heading)} as {names}"


def report_reading(
    name: str, job: Job, table: Table, binding: Binding, warnings: Iterable[str]
) -> None:
    """Print how the table was read: which columns were used, and what was passed over."""
    headings, read_as = table.own_headings, binding.read_as
    if renamed := list(_renamed(job, headings, binding)):
        _say(f"columns read: {_some(renamed)}")
    unread = (text for place, text in enumerate(headings) if place not in read_as)
    if unused := [quoted(text) for text in unread if text != ID_HEADING]:
        _say(f"columns not used: {_some(unused)}")
    if table.set_fields:
        _say(f"set for every row: {_some(table.set_fields)}")
    for place, field in enumerate(table.set_fields, len(headings)):
        if place not in read_as:
            _say(f"warning: {name}: no row used --set {field}")
    if table.unused_sheets:
        _say(f"sheets not used: {_some(map(quoted, table.unused_sheets))}")
    for what, numbers in sorted(binding.skipped.items()):
        _say(f"note: {name}: skipped as {what}: row {_some(sorted(numbers))}")
    for note in binding.cells.notes:
        _say(f"note: {name}: {note}")
    if cell := binding.names.unread_exchange:
        _say(
            f"warning: {name}: a cell that names no exchange is passed over, as {quoted(cell)} was"
        )
    for warning in *table.warnings, *sorted(binding.warnings), *warnings:
        _say(f"warning: {name}: {warning}")
