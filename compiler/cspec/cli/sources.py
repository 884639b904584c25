"""Finds and reads the sources that a command is given."""

import os
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import click

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, has_errors
from cspec.diagnostics.terminal import printable, render_finding, summary
from cspec.model.product import Catalogue, Product
from cspec.runtime.errors import NoSuchContract
from cspec.semantics.analysis import Analysis, analyse
from cspec.syntax.limits import MAX_FILE_BYTES
from cspec.syntax.parser import Parsed, parse_bytes, unread

SUFFIX = ".cspec"


def is_source_name(name: str) -> bool:
    """Hidden files are editors' locks and backups."""
    return name.lower().endswith(SUFFIX) and not name.startswith(".")


def _refuse(error: OSError) -> None:
    raise error


def sources_under(folder: Path) -> Iterator[Path]:
    visited = set()
    for parent, folders, names in os.walk(folder, onerror=_refuse, followlinks=True):
        is_new = os.path.realpath(parent) not in visited
        visited.add(os.path.realpath(parent))
        folders[:] = sorted(name for name in folders if is_new and not name.startswith("."))
        yield from (Path(parent, name) for name in sorted(names) if is_source_name(name))


def find_sources(paths: Iterable[Path]) -> list[Path]:
    """Each file once, however many ways it is named."""
    found: dict[str, Path] = {}
    for path in paths:
        files = list(sources_under(path)) if path.is_dir() else [path]
        if not files:
            raise click.UsageError(f"{path} holds no {SUFFIX} file.")
        for file in files:
            found.setdefault(os.path.realpath(file), file)
    return sorted(found.values())


def read_source(path: Path) -> Parsed:
    name = path.as_posix()
    try:
        # Opening a pipe that nobody writes to would wait for ever.
        if path.exists() and not path.is_file():
            raise OSError(0, "it is not a regular file")
        with path.open("rb") as file:
            return parse_bytes(name, file.read(MAX_FILE_BYTES + 1))
    except OSError as error:
        message = f"this file cannot be read: {error.strerror}"
        return unread(name, Code.UNREADABLE_FILE, message, "check the file and its permissions")


def analyse_paths(paths: Iterable[Path]) -> Analysis:
    return analyse([read_source(path) for path in find_sources(paths)])


def show_findings(findings: Sequence[Finding], *, err: bool = True) -> None:
    for finding in findings:
        click.echo(render_finding(finding, lambda t, c: click.style(t, fg=c, bold=True)), err=err)
    if findings:
        click.echo(summary(findings), err=err)


def refuse_errors(analysis: Analysis) -> Analysis:
    if has_errors(analysis.findings):
        show_findings(analysis.findings)
        raise SystemExit(1)
    return analysis


def load(paths: Iterable[Path], *, show_warnings: bool = True) -> Analysis:
    """Sources that are fit to use. Errors are shown, and end the command."""
    analysis = refuse_errors(analyse_paths(paths))
    if show_warnings:
        show_findings(analysis.findings)
    if not analysis.catalogue.exchanges:
        raise click.ClickException("these sources declare no exchange and no contract.")
    return analysis


def products_of(catalogue: Catalogue, ticker: str) -> list[Product]:
    try:
        return catalogue.named(ticker)
    except NoSuchContract as error:
        raise click.UsageError(printable(str(error))) from None
