"""What `cspec run` says of a run, on standard error."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import click

from cspec.desk.binding import Binding
from cspec.desk.judging import Result
from cspec.desk.sheets.table import Table
from cspec.diagnostics.finding import quoted
from cspec.diagnostics.terminal import printable

MOST_ERRORS_SHOWN = 50
_MOST_NAMED = 40


def _some(names: Iterable[object]) -> str:
    texts = list(map(str, names))
    return ", ".join(texts[:_MOST_NAMED]) + f", and {len(texts) - _MOST_NAMED:,} more" * (
        len(texts) > _MOST_NAMED
    )


def _say(line: str) -> None:
    click.echo(printable(line), err=True)


class Tally:
    def __init__(self) -> None:
        self.count = self.broken = self.bad = 0
        self.errors: list[str] = []
        self.unchecked = Counter[Sequence[str]]()
        """Rows, by the rules that they left."""

    def counting(self, results: Iterable[Result]) -> Iterator[Result]:
        for result in results:
            self.count += 1
            if result.unchecked:
                self.unchecked[result.unchecked] += 1
            if result.violations:
                self.broken += 1
            elif result.error:
                self.bad += 1
                self.errors += [result.error] * (self.bad <= MOST_ERRORS_SHOWN)
            yield result

    def report(self, name: str, noun: str) -> None:
        for error in self.errors:
            _say(f"error: {name}: {error}")
        if unshown := self.bad - len(self.errors):
            _say(f"and {unshown:,} more, each in the output's `error` column")
        if partly := self.unchecked.total():
            rules = _some(sorted({rule for rules in self.unchecked for rule in rules}))
            _say(
                f"{partly:,} {noun}{'s were' if partly != 1 else ' was'} not fully checked: {rules}"
            )
        fine = self.count - self.broken - self.bad
        counts = f"{fine:,} ok, {self.broken:,} with violations, {self.bad:,} bad"
        _say(f"{self.count:,} {noun}{'s' * (self.count != 1)}: {counts}")


def report_reading(name: str, table: Table, binding: Binding, warnings: Iterable[str]) -> None:
    headings, read_as = table.headings, binding.read_as
    pairs = (f"{quoted(headings[p])} as {' or '.join(sorted(read_as[p]))}" for p in sorted(read_as))
    _say(f"columns read: {_some(pairs)}")
    if unused := [quoted(text) for place, text in enumerate(headings) if place not in read_as]:
        _say(f"columns not used: {_some(unused)}")
    if table.unused_sheets:
        _say(f"sheets not used: {_some(map(quoted, table.unused_sheets))}")
    if binding.skipped:
        _say(f"note: {name}: skipped as totals: row {_some(sorted(binding.skipped))}")
    for warning in *table.warnings, *sorted(binding.warnings), *warnings:
        _say(f"warning: {name}: {warning}")
