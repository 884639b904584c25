"""The command `cspec compile`, which writes the output folder or checks that it is fresh."""

from collections.abc import Iterator
from itertools import count
from pathlib import Path

import click

from cspec.emit.outputs import emit_all
from cspec.emit.rendering import File
from cspec.model.product import Catalogue
from cspec.tools.cli.options import paths_argument
from cspec.tools.cli.output_folder import MANIFEST, ForeignFile, OutputFolder
from cspec.tools.cli.sources import load
from cspec.tools.cli.status_line import StatusLine

_WAITING = "Waiting for another compile of this folder"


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
def command(paths: tuple[Path, ...], output: Path, check: bool) -> None:
    """Compile files or folders of sources.

    Any error leaves DIR as it was. Files that an earlier compile wrote and this one does not are
    removed; no other file is touched.
    """
    catalogue = load(paths).catalogue
    if check:
        _report_stale(catalogue, output)
    else:
        _write(catalogue, output)


def _files(catalogue: Catalogue, status: StatusLine) -> Iterator[File]:
    """Yield the compile's files, and keep the status line up to date."""
    total = sum(len(catalogue.tickers(exchange)) for exchange in catalogue.exchanges)
    numbers = count(1)

    def show(ticker: str) -> None:
        status.text = f"Compiling ticker {next(numbers)} of {total}"

    status.text = "Compiling"
    yield from emit_all(catalogue, show)
    status.text = "Finishing"


def _write(catalogue: Catalogue, output: Path) -> None:
    try:
        with StatusLine(_WAITING) as status:
            changes = OutputFolder(output).update(_files(catalogue, status))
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


def _report_stale(catalogue: Catalogue, output: Path) -> None:
    with StatusLine(_WAITING) as status:
        changes = OutputFolder(output).compare(_files(catalogue, status))
    for path, state in changes.outdated.items():
        click.echo(f"{state}: {output / path}")
    for path in changes.left_over:
        click.echo(f"left over: {output / path}")
    if changes.outdated or changes.left_over:
        raise click.ClickException(f"{output} is stale. Compile again without --check.")
    click.echo(f"{output} is up to date")
