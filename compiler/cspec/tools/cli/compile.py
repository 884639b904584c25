"""`cspec compile`"""

from pathlib import Path

import click

from cspec.emit.outputs import emit_all
from cspec.tools.cli.options import paths_argument
from cspec.tools.cli.output_folder import ForeignFile, OutputFolder
from cspec.tools.cli.sources import load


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
    files = emit_all(load(paths).catalogue)
    folder = OutputFolder(output, files)
    if check:
        _report_stale(folder, output)
        return
    try:
        folder.update()
    except ForeignFile as error:
        raise click.ClickException(
            f"{error} is in the way, and cspec did not write it. Move it, or choose another "
            "folder. Nothing was changed."
        ) from None
    except OSError as error:
        message = f"cannot write to {output}: {error.strerror}. Nothing was changed."
        raise click.ClickException(message) from None
    written = len(files.keys() & folder.outdated)
    click.echo(f"{output}: {len(files)} files, {written} written, {len(folder.left_over)} removed")


def _report_stale(folder: OutputFolder, output: Path) -> None:
    for path in folder.outdated:
        click.echo(f"{'stale' if (output / path).exists() else 'missing'}: {output / path}")
    for path in folder.left_over:
        click.echo(f"left over: {output / path}")
    if folder.outdated or folder.left_over:
        raise click.ClickException(f"{output} is stale. Compile again without --check.")
    click.echo(f"{output} is up to date")
