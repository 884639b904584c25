"""`cspec test` runs the `example` blocks of sources."""

from pathlib import Path

import click

from cspec.diagnostics.finding import has_errors, in_reading_order
from cspec.tools.cli.check import findings_format, report
from cspec.tools.cli.options import paths_argument
from cspec.tools.cli.sources import analyse_paths
from cspec.tools.evaluation.examples import failures
from cspec.tools.evaluation.rules import LoadedRules


@click.command("test")
@paths_argument
@findings_format
def command(paths: tuple[Path, ...], form: str) -> None:
    """Run the sources' `example` blocks on freshly generated code.

    Without PATH, test the folder `contracts`.
    """
    analysis = analyse_paths(paths)
    if has_errors(analysis.findings):
        report(analysis.findings, form)
        raise SystemExit(1)
    rules = LoadedRules(analysis.catalogue)
    results = [list(failures(example, rules)) for example in analysis.examples]
    report(in_reading_order(finding for found in results for finding in found), form)
    failed = sum(map(bool, results))
    count = f"{len(results)} example{'' if len(results) == 1 else 's'}"
    click.echo(f"{count}: {len(results) - failed} passed, {failed} failed", err=form != "text")
    if failed:
        raise SystemExit(1)
