"""`cspec test`"""

from pathlib import Path

import click

from cspec.cli.check import findings_format, report
from cspec.cli.options import paths_argument
from cspec.cli.sources import analyse_paths
from cspec.diagnostics.finding import has_errors, in_reading_order
from cspec.evaluation.examples import failures
from cspec.evaluation.rules import Rules


@click.command("test")
@paths_argument
@findings_format
def command(paths: tuple[Path, ...], form: str) -> None:
    """Run the sources' `example` blocks on freshly generated code."""
    analysis = analyse_paths(paths)
    if has_errors(analysis.findings):
        report(analysis.findings, form)
        raise SystemExit(1)
    rules = Rules(analysis.catalogue)
    results = [list(failures(example, rules)) for example in analysis.examples]
    report(in_reading_order(finding for found in results for finding in found), form)
    failed = sum(map(bool, results))
    count = f"{len(results)} example{'s' * (len(results) != 1)}"
    click.echo(f"{count}: {len(results) - failed} passed, {failed} failed", err=form != "text")
    if failed:
        raise SystemExit(1)
