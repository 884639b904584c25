"""`cspec check` reports the findings in sources."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

import click

from cspec.diagnostics.finding import Finding, has_errors
from cspec.tools.cli.options import format_option, paths_argument
from cspec.tools.cli.sources import analyse_paths, show_findings

findings_format = format_option("text", "json", "github", "sarif")


def report(findings: Sequence[Finding], form: str) -> None:
    """Print findings to standard output, for people or in a format for programs."""
    if form == "text":
        show_findings(findings, err=False)
    else:
        from cspec.diagnostics.machine import RENDERERS
        from cspec.tools.cli.git import path_in_repository

        click.echo(RENDERERS[form](findings, cache(path_in_repository)), nl=False)


@click.command("check")
@paths_argument
@findings_format
@click.option("--strict", is_flag=True, help="Exit 1 on warnings too.")
def command(paths: tuple[Path, ...], form: str, strict: bool) -> None:
    """Report every problem in files or folders of sources.

    Without PATH, check the folder `contracts`. `cspec explain CODE` says more about a finding.
    """
    findings = analyse_paths(paths).findings
    report(findings, form)
    if form == "text" and not findings:
        click.echo("no findings")
    if has_errors(findings) or (strict and findings):
        raise SystemExit(1)
