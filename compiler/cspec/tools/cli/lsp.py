"""Defines `cspec lsp`, which runs the language server."""

from importlib.util import find_spec

import click


@click.command("lsp")
@click.option("--stdio", is_flag=True, hidden=True, help="Some clients add it.")
def command(stdio: bool) -> None:
    """Run the language server on standard input and output."""
    if find_spec("pygls") is None:
        raise click.UsageError(
            'The language server needs pygls: run `pip install ".[lsp]"` in your clone of cspec.'
        )
    from cspec.tools.editor.server import server

    server.start_io()
