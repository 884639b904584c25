"""Analyses the sources that a command is given."""

import os
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path

import click

from cspec.diagnostics.finding import Finding, has_errors
from cspec.diagnostics.terminal import printable, render_finding, summary
from cspec.model.product import Catalogue, Product
from cspec.runtime.errors import NoSuchContract
from cspec.semantics.analysis import Analysis, analyse
from cspec.tools.cli.status_line import StatusLine
from cspec.tools.cli.tables import report_width
from cspec.tools.selection import SourceIndex
from cspec.tools.source_files import SUFFIX, read_source, sources_under


def find_sources(paths: Iterable[Path]) -> list[Path]:
    """List the sources in some files and folders, each once however many ways it is named."""
    found: dict[str, Path] = {}
    for path in paths:
        files = list(sources_under(path)) if path.is_dir() else [path]
        if not files:
            raise click.UsageError(printable(f"{path} holds no {SUFFIX} file."))
        for file in files:
            found.setdefault(os.path.realpath(file), file)
    return sorted(found.values())


def analyse_paths(paths: Iterable[Path]) -> Analysis:
    """Read and check the sources in some files and folders."""
    with StatusLine("Checking the sources"):
        return analyse([read_source(path) for path in find_sources(paths)])


def paint(text: str, colour: str) -> str:
    """Colour a part of a finding for the terminal."""
    return click.style(text, fg=colour, bold=True)


def show_findings(findings: Sequence[Finding], *, err: bool = True) -> None:
    """Print findings and their count, on standard error unless `err` is false."""
    width = report_width(err=err)
    for finding in findings:
        click.echo(render_finding(finding, paint, width), err=err)
    if findings:
        click.echo(summary(findings), err=err)


def refuse_errors(analysis: Analysis) -> Analysis:
    """Return an analysis that has no error. Otherwise show its findings, and exit with 1."""
    if has_errors(analysis.findings):
        show_findings(analysis.findings)
        raise SystemExit(1)
    return analysis


def load(paths: Iterable[Path], *, show_warnings: bool = True) -> Analysis:
    """Analyse sources that must be fit to use. Errors are shown, and end the command."""
    analysis = refuse_errors(analyse_paths(paths))
    if show_warnings:
        show_findings(analysis.findings)
    if not analysis.catalogue.exchanges:
        raise click.ClickException("these sources declare no exchange and no contract.")
    return analysis


def load_tickers(
    paths: Sequence[Path], index: SourceIndex, tickers: Collection[str], *, with_counted: bool
) -> Catalogue:
    """Return a catalogue that has at least these tickers. Others may be neither read nor checked.

    If that finds an error, all the sources are analysed, so the findings are those of `check`.
    """
    if tickers:
        selection = index.select(tickers, with_counted=with_counted)
        analysis = analyse(selection.parsed, selection.left_out)
        if not has_errors(analysis.findings):
            return analysis.catalogue
    return load(paths, show_warnings=False).catalogue


def load_ticker(paths: Sequence[Path], ticker: str) -> Catalogue:
    """Return a catalogue that has at least the ticker that the user named, if any source has."""
    index = SourceIndex(find_sources(paths))
    return load_tickers(paths, index, index.named_by([ticker]), with_counted=False)


def products_of(catalogue: Catalogue, ticker: str) -> list[Product]:
    """Return the futures and options of a ticker that the user named, or refuse the name."""
    try:
        return catalogue.named(ticker)
    except NoSuchContract as error:
        raise click.UsageError(printable(str(error))) from None
