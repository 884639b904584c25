"""`cspec init` starts a project from the files in `starter/`."""

import os
import shlex
from contextlib import suppress
from importlib.resources import files
from pathlib import Path

import click

from cspec.diagnostics.terminal import printable
from cspec.tools.cli.files import create_files

_CALENDARS = {"NCDEX": "exchange.cspec", "MCX": "mcx-exchange.cspec"}
_NEXT_STEPS = """\
  cspec show SAMPLE 2027-06    # read the terms of the sample contract
  cspec check                  # look for mistakes in contracts/
  cspec test                   # run the sample's example
  cspec compile -o generated   # write the Python, the schemas and the pages"""


def _starter(name: str) -> bytes:
    return files("cspec.tools.starter").joinpath(name).read_bytes()


def _for_exchange(name: str, exchange: str) -> bytes:
    """Read a starter that is written for NCDEX, and put another exchange in its place."""
    code = exchange.encode()
    return _starter(name).replace(b"NCDEX", code).replace(b"ncdex", code.lower())


def _not_ignored(path: Path) -> list[str]:
    """Return the patterns of the starter's `.gitignore` that the user's own does not have."""
    own = []
    with suppress(OSError):
        own = path.read_text("utf-8-sig", "replace").split() if path.is_file() else []
    lines = _starter("gitignore.txt").decode().splitlines()
    return [line for line in lines if line and not line.startswith("#") and line not in own]


def _show_next_steps(folder: Path) -> None:
    click.echo("\nNext:")
    if not folder.samefile("."):
        click.echo(printable(f"  cd {shlex.quote(str(folder))}"))
    click.echo(_NEXT_STEPS)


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
    # A project may have these already.
    starters = sources | {
        folder / "README.md": _for_exchange("README.md", exchange),
        folder / ".gitattributes": _starter("gitattributes.txt"),
        folder / ".gitignore": _starter("gitignore.txt"),
    }
    for path in sources:
        if os.path.lexists(path):
            raise click.ClickException(printable(f"{path} exists already. Nothing was changed."))
    paths = [path for path in starters if not os.path.lexists(path)]
    create_files({path: starters[path] for path in paths})
    for path in paths:
        click.echo(printable(f"created {path}"))
    for path in sorted(starters.keys() - set(paths)):
        click.echo(printable(f"kept your {path}"))
        if path.name == ".gitignore" and (patterns := _not_ignored(path)):
            click.echo("  To keep Python's leftovers out of Git, it may need these lines:")
            click.echo("\n".join(f"    {pattern}" for pattern in patterns))
    _show_next_steps(folder)
