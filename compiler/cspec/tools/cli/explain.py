"""`cspec explain` says what the code of a finding means."""

from textwrap import indent

import click

from cspec.diagnostics.codes import Code
from cspec.diagnostics.explanations import explanations
from cspec.diagnostics.finding import quoted, suggest
from cspec.diagnostics.terminal import fill, printable, words_of
from cspec.tools.cli.tables import report_width


@click.command("explain")
@click.argument("code", required=False)
def command(code: str | None) -> None:
    """Say what a finding's code means, with a wrong and a right example.

    Without CODE, list the codes.
    """
    known, width = explanations(), report_width()
    if code is None:
        column = max(map(len, known)) + 2
        for each, explanation in known.items():
            lines = fill(each.ljust(column), words_of(explanation.summary), width, column)
            click.echo("\n".join(lines))
        return
    if code.lower() not in known:
        hint = suggest(code, known, "`cspec explain` lists them")
        raise click.UsageError(printable(f"there is no code {quoted(code)}; {hint}"))
    found = Code(code.lower())
    text, wrong, right = known[found]
    paragraphs = (fill("", each.split(), width, indent=0) for each in text.split("\n\n"))
    text = "\n\n".join(map("\n".join, paragraphs))
    click.secho(f"{found.severity}[{found}]", bold=True)
    click.echo(
        f"\n{text}\n\nWrong:\n\n{indent(wrong, '    ')}\n\nRight:\n\n{indent(right, '    ')}"
    )
