"""The command `cspec compile`, which writes the output folder or checks that it is fresh."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path

import click

from cspec.emit.outputs import PROJECT_FILE, emit_all
from cspec.emit.rendering import File
from cspec.model.product import Catalogue
from cspec.tools.cli.options import paths_argument
from cspec.tools.cli.output_folder import MANIFEST, ForeignFile, OutputFolder
from cspec.tools.cli.sources import load
from cspec.tools.cli.status_line import StatusLine

_WAITING = "Waiting for another compile of this folder"


def _read_version(context: click.Context, option: click.Parameter, text: str | None) -> str | None:
    """Return a version in the normal form of PEP 440, which has no sign that TOML must escape."""
    if text is None:
        return None
    from packaging.version import Version

    if text.isascii():
        with suppress(ValueError):
            return str(Version(text))
    raise click.BadParameter(
        f"{text!r} is not a version that pip can read (PEP 440). Write one like 2027.1 or 1.4.0."
    )


@click.command("compile")
@paths_argument
@click.option(
    "-o",
    "--output",
    metavar="DIR",
    required=True,
    type=click.Path(file_okay=False, path_type=Path),
    help="The folder for the Python, JSON Schema and Markdown.",
)
@click.option("--check", is_flag=True, help="Write nothing, and exit 1 if DIR is stale.")
@click.option(
    "--package-version",
    "version",
    metavar="VERSION",
    callback=_read_version,
    help="The Python package's version. Raise it each time, so that `pip install -U` upgrades.",
)
def command(paths: tuple[Path, ...], output: Path, check: bool, version: str | None) -> None:
    """Compile files or folders of sources.

    Any error leaves DIR as it was. Files that an earlier compile wrote and this one does not are
    removed; no other file is touched.
    """
    catalogue = load(paths).catalogue
    if check:
        _report_stale(catalogue, output, version)
    else:
        _write(catalogue, output, version)


def _files(catalogue: Catalogue, status: StatusLine, version: str | None) -> Iterator[File]:
    """Yield the compile's files, and keep the status line up to date."""
    total = sum(len(catalogue.tickers(exchange)) for exchange in catalogue.exchanges)
    numbers = count(1)

    def show(ticker: str) -> None:
        status.text = f"Compiling ticker {next(numbers)} of {total}"

    status.text = "Compiling"
    yield from emit_all(catalogue, show, version)
    status.text = "Finishing"


def _write(catalogue: Catalogue, output: Path, version: str | None) -> None:
    try:
        with StatusLine(_WAITING) as status:
            changes = OutputFolder(output).update(_files(catalogue, status, version))
    except ForeignFile as error:
        raise click.ClickException(
            f"{error} is in the way, and cspec did not write it. Move it, or choose another "
            "folder. Nothing was changed."
        ) from None
    except OSError as error:
        message = f"cannot write to {output}: {error.strerror}. Nothing was changed."
        raise click.ClickException(message) from None
    written = sum(path != MANIFEST for path in changes.outdated)
    removed = len(changes.left_over)
    click.echo(f"{output}: {len(changes.paths)} files, {written} written, {removed} removed")


def _report_stale(catalogue: Catalogue, output: Path, version: str | None) -> None:
    with StatusLine(_WAITING) as status:
        changes = OutputFolder(output).compare(_files(catalogue, status, version))
    for path, state in changes.outdated.items():
        click.echo(f"{state}: {output / path}")
    for path in changes.left_over:
        click.echo(f"left over: {output / path}")
    if changes.outdated or changes.left_over:
        advice = "Compile again without --check."
        if changes.outdated == {PROJECT_FILE: "stale"}:
            advice += " If it was compiled with --package-version, give the same version here."
        raise click.ClickException(f"{output} is stale. {advice}")
    click.echo(f"{output} is up to date")
