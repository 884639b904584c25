"""`cspec init` starts a project from the files in `starter/`."""

import os
from contextlib import ExitStack, suppress
from importlib.resources import files
from pathlib import Path

import click

from cspec.diagnostics.terminal import printable
from cspec.tools.cli.stop_signals import stopping_cleanly

_CALENDARS = {"NCDEX": "exchange.cspec", "MCX": "mcx-exchange.cspec"}


def _starter(name: str) -> bytes:
    return files("cspec.tools.starter").joinpath(name).read_bytes()


def _for_exchange(name: str, exchange: str) -> bytes:
    """Read a starter that is written for NCDEX, and put another exchange in its place."""
    code = exchange.encode()
    return _starter(name).replace(b"NCDEX", code).replace(b"ncdex", code.lower())


def _remove(path: Path) -> None:
    with suppress(OSError):
        if path.is_dir():
            path.rmdir()
        else:
            path.unlink()


@click.command("init")
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
@click.option(
    "--exchange",
    type=click.Choice(list(_CALENDARS), case_sensitive=False),
    default="NCDEX",
    help="Whose calendar to start with. Without it, NCDEX's.",
)
def command(folder: Path, exchange: str) -> None:
    """Start a project with an exchange's calendar and a small contract. Nothing is overwritten."""
    contracts = folder / "contracts" / exchange.lower()
    sources = {
        contracts / "exchange.cspec": _starter(_CALENDARS[exchange]),
        contracts / "sample.cspec": _for_exchange("sample.cspec", exchange),
    }
    # A project may have these two already.
    starters = sources | {
        folder / "README.md": _for_exchange("README.md", exchange),
        folder / ".gitattributes": _starter("gitattributes.txt"),
    }
    for path in sources:
        if os.path.lexists(path):
            raise click.ClickException(printable(f"{path} exists already. Nothing was changed."))
    paths = [path for path in starters if not os.path.lexists(path)]
    with stopping_cleanly(at_once=False) as stop_if_asked, ExitStack() as undo:
        for path in paths:
            for parent in reversed(path.parents):
                if not parent.is_dir():
                    parent.mkdir()
                    undo.callback(_remove, parent)
            with path.open("xb") as file:
                undo.callback(_remove, path)
                file.write(starters[path])
        stop_if_asked()
        undo.pop_all()
    for path in paths:
        click.echo(printable(f"created {path}"))
    for path in sorted(starters.keys() - set(paths)):
        click.echo(printable(f"kept your {path}"))
    click.echo("Next, in that folder: cspec test contracts")
