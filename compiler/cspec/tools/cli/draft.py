"""Defines `cspec draft`, which writes a first source for a circular."""

import os
import re
from pathlib import Path

import click

from cspec.diagnostics.terminal import printable
from cspec.tools.circulars.draft import draft
from cspec.tools.cli.circulars import circular_argument, load_circular
from cspec.tools.cli.files import STANDARD_STREAM, create_files
from cspec.tools.cli.options import encoding_option
from cspec.tools.cli.tables import say
from cspec.tools.source_files import SUFFIX, is_source_name


@click.command("draft")
@circular_argument
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    default=STANDARD_STREAM,
    type=click.Path(dir_okay=False, allow_dash=True, readable=False, path_type=Path),
    help="Write the draft to this new file. Without it, the draft is printed.",
)
@encoding_option
def command(path: Path, output: Path, encoding: str | None) -> None:
    """Draft a source for a circular, given as extracted text or a PDF.

    What cannot be read, or looks misprinted, becomes a `todo`, which fails `cspec check`.
    """
    if output != STANDARD_STREAM and os.path.lexists(output):
        raise click.ClickException(
            printable(f"{output} exists already. Choose another name. Nothing was changed.")
        )
    circular = load_circular(path, encoding)
    source = draft(circular)
    if output == STANDARD_STREAM:
        click.echo(source, nl=False)
    else:
        create_files({output: source.encode()})
        click.echo(printable(f"created {output}"), err=True)
        if not is_source_name(output.name):
            cause = f"only if its name ends in {SUFFIX} and does not start with a dot"
            say(f"warning: a source in a folder is read {cause}", err=True)
    blocks, todos = len(circular.annexures), len(re.findall(r'(?m)^ *todo:|: todo "', source))
    noun = "block" if blocks == 1 else "blocks"
    click.echo(f"{blocks} {noun}, {todos} to settle", err=True)
