"""Defines the `cspec` command. Each subcommand is the `command` in the module of its name."""

import atexit
import gc
import io
import os
import sys
from importlib import import_module

import click

# Each command's module is imported only when it runs.
_COMMANDS = (
    *("audit", "calendar", "check", "compile", "diff", "draft", "explain"),
    *("fmt", "holidays", "init", "lsp", "run", "serve", "show", "test"),
)
_OBJECTS_BETWEEN_COLLECTIONS = 300_000
_DEBUG_VARIABLE = "CSPEC_DEBUG"


class _Commands(click.Group):
    """Imports a subcommand only when it runs, and wraps its errors to fit the screen."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = import_module(f"cspec.tools.cli.{cmd_name}").command
        return command

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except click.ClickException as error:
            from cspec.tools.cli.tables import screen_width, wrapped

            if (width := screen_width(err=True)) is None:
                raise
            lines = error.format_message().split("\n")
            text = "\n".join(p for line in lines for p in wrapped(line, width - len("Error: ")))
            if isinstance(error, click.UsageError):
                raise click.UsageError(text, error.ctx) from None
            raise click.ClickException(text) from None


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="cspec")
def cli() -> None:
    """A compiler for commodity contract specifications.

    Exit codes: 0 fine, 1 findings, 2 wrong use.
    """


def _flush_output() -> None:
    """Write what standard output still holds. If that fails, Python must not retry at the exit."""
    try:
        if sys.stdout is not None and not sys.stdout.closed:
            sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise


def main() -> None:
    """Run the command. An unexpected error gives a short message, and no traceback."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")
    # A compile makes many objects and little garbage, and none need be swept at the exit.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
    try:
        try:
            cli(prog_name="cspec")
        finally:
            _flush_output()
    except Exception as error:
        if os.environ.get(_DEBUG_VARIABLE):
            raise
        if isinstance(error, OSError):
            sys.exit(f"Error: {error.filename or 'output'}: {error.strerror or error}")
        sys.exit(
            f"internal error: {type(error).__name__}: {error}\nThis is a bug in cspec, not in "
            f"your files. Please report it, with the output under {_DEBUG_VARIABLE}=1."
        )
