"""`cspec draft`"""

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
    click.echo(f"{blocks} block{'s' * (blocks != 1)}, {todos} to settle", err=True)
