"""`cspec init` starts a project from the files in `starter/`."""

import os
from contextlib import ExitStack, suppress
from importlib.resources import files
from pathlib import Path

import click

from cspec.diagnostics.terminal import printable

_SOURCES = {f"contracts/ncdex/{name}": name for name in ("exchange.cspec", "sample.cspec")}
# A project may have these already.
_OTHERS = {"README.md": "README.md", ".gitattributes": "gitattributes.txt"}


def _remove(path: Path) -> None:
    with suppress(OSError):
        if path.is_dir():
            path.rmdir()
        else:
            path.unlink()


@click.command("init")
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
def command(folder: Path) -> None:
    """Start a project with the NCDEX calendar and a small contract. Nothing is overwritten."""
    starters = {folder / path: name for path, name in (_SOURCES | _OTHERS).items()}
    for path in (folder / name for name in _SOURCES):
        if os.path.lexists(path):
            raise click.ClickException(printable(f"{path} exists already. Nothing was changed."))
    paths = [path for path in starters if not os.path.lexists(path)]
    with ExitStack() as undo:
        for path in paths:
            for parent in reversed(path.parents):
                if not parent.is_dir():
                    parent.mkdir()
                    undo.callback(_remove, parent)
            with path.open("xb") as file:
                undo.callback(_remove, path)
                file.write(files("cspec.tools.starter").joinpath(starters[path]).read_bytes())
        undo.pop_all()
    for path in paths:
        click.echo(printable(f"created {path}"))
    for path in sorted(starters.keys() - set(paths)):
        click.echo(printable(f"kept your {path}"))
    click.echo("Next, in that folder: cspec test contracts")
