"""`cspec explain` says what the code of a finding means."""

from textwrap import indent

import click

from cspec.diagnostics.codes import Code
from cspec.diagnostics.explanations import explanations
from cspec.diagnostics.finding import quoted, suggest
from cspec.diagnostics.terminal import printable


@click.command("explain")
@click.argument("code", required=False)
def command(code: str | None) -> None:
    """Say what a finding's code means, with a wrong and a right example.

    Without CODE, list the codes.
    """
    known = explanations()
    if code is None:
        for each, explanation in known.items():
            click.echo(f"{each:29}{explanation.summary}")
        return
    if code.lower() not in known:
        hint = suggest(code, known, "`cspec explain` lists them")
        raise click.UsageError(printable(f"there is no code {quoted(code)}; {hint}"))
    found = Code(code.lower())
    text, wrong, right = known[found]
    click.secho(f"{found.severity}[{found}]", bold=True)
    click.echo(
        f"\n{text}\n\nWrong:\n\n{indent(wrong, '    ')}\n\nRight:\n\n{indent(right, '    ')}"
    )
