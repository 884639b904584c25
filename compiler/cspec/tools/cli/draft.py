"""Defines `cspec draft`, which prints a first source for a circular."""

import re
from pathlib import Path

import click

from cspec.tools.circulars.draft import draft
from cspec.tools.cli.circulars import circular_argument, load_circular
from cspec.tools.cli.options import encoding_option


@click.command("draft")
@circular_argument
@encoding_option
def command(path: Path, encoding: str | None) -> None:
    """Print a source for a circular, given as extracted text or a PDF.

    What cannot be read, or looks misprinted, becomes a `todo`, which fails `cspec check`.
    """
    circular = load_circular(path, encoding)
    source = draft(circular)
    click.echo(source, nl=False)
    blocks, todos = len(circular.annexures), len(re.findall(r'(?m)^ *todo:|: todo "', source))
    noun = "block" if blocks == 1 else "blocks"
    click.echo(f"{blocks} {noun}, {todos} to settle", err=True)
