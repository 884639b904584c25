"""`cspec fmt` gives sources the canonical layout."""

from pathlib import Path

import click

from cspec.diagnostics.finding import Finding, in_reading_order
from cspec.diagnostics.terminal import printable
from cspec.syntax.formatter import formatted
from cspec.tools.cli.files import replacing
from cspec.tools.cli.options import EXISTING_PATH, or_usual_folder
from cspec.tools.cli.sources import find_sources, show_findings
from cspec.tools.source_files import read_source


@click.command("fmt")
@click.argument("paths", metavar="[PATH]...", nargs=-1, type=EXISTING_PATH)
@click.option("--check", is_flag=True, help="Write nothing, and exit 1 if a file would change.")
def command(paths: tuple[Path, ...], check: bool) -> None:
    """Give sources the canonical layout, in UTF-8. A file with a syntax error is left untouched.

    Only files and folders that you name are rewritten. Without PATH, --check reads `contracts`.
    """
    # A hook or a script whose list of files is empty must not rewrite every source.
    if not paths and not check:
        raise click.UsageError("name what to rewrite, as in `cspec fmt contracts`.")
    errors: list[Finding] = []
    changed = 0
    for path in find_sources(or_usual_folder(paths)):
        document, findings = read_source(path)
        errors += findings
        if findings:
            continue
        # Git on Windows checks files out with CRLF, which is no fault of their layout.
        text, saved = formatted(document.file), path.read_bytes()
        if text.encode() == (saved.replace(b"\r\n", b"\n") if check else saved):
            continue
        if not check:
            with replacing(path) as file:
                file.write(text)
        click.echo(printable(f"{'would format' if check else 'formatted'}: {path}"))
        changed += 1
    show_findings(in_reading_order(errors))
    if errors or (check and changed):
        raise SystemExit(1)
