"""Declares the arguments and options that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

F = TypeVar("F", bound=Callable[..., Any])

EXISTING_PATH = click.Path(exists=True, path_type=Path)
_USUAL_FOLDER = Path("contracts")


def or_usual_folder(paths: tuple[Path, ...], how: str = "") -> tuple[Path, ...]:
    """Return the paths that the user named, or else `contracts`. `how` says how to name one."""
    if not paths and not _USUAL_FOLDER.exists():
        raise click.UsageError(
            f"there is no folder `{_USUAL_FOLDER}` here.\n"
            f"Name a file or folder of sources{how}.\n"
            "To start a project in this folder, run `cspec init .`"
        )
    return paths or (_USUAL_FOLDER,)


paths_argument = click.argument(
    "paths",
    metavar="[PATH]...",
    nargs=-1,
    type=EXISTING_PATH,
    callback=lambda context, parameter, paths: or_usual_folder(paths),
)
specs_option = click.option(
    "--specs",
    multiple=True,
    type=EXISTING_PATH,
    callback=lambda context, parameter, paths: or_usual_folder(paths, " with --specs"),
    help=f"A file or folder of sources. Repeat it for more.  [default: {_USUAL_FOLDER}]",
)


def format_option(default: str, *others: str) -> Callable[[F], F]:
    """Declare `--format` with these choices. The command receives it as `form`."""
    choices = click.Choice([default, *others])
    return click.option("--format", "form", type=choices, default=default, show_default=True)


def _known_encoding(
    context: click.Context, parameter: click.Parameter, name: str | None
) -> str | None:
    try:
        if name is not None:
            b"    ".decode(name, "replace")
    except (LookupError, ValueError):
        raise click.BadParameter(f"{name!r} is not an encoding such as cp1250.") from None
    return name


encoding_option = click.option(
    "--encoding",
    metavar="NAME",
    callback=_known_encoding,
    help="The code page of a file that is not Unicode or Windows-1252.",
)
