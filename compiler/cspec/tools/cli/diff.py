"""`cspec diff` prints what amendments change, or what has changed since a commit."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import click

from cspec.diagnostics.terminal import printable
from cspec.diff.amendments import amendments
from cspec.diff.breaks import Break, changes_for_programs
from cspec.diff.interface import Interfaces
from cspec.diff.overlays import directive_changes
from cspec.diff.revisions import revisions
from cspec.emit.python import project_name
from cspec.model.product import Catalogue
from cspec.semantics.analysis import analyse
from cspec.tools.cli.diff_output import Report, Section, show_json, show_markdown, show_text
from cspec.tools.cli.git import sources_at
from cspec.tools.cli.options import format_option, specs_option
from cspec.tools.cli.sources import load, products_of, refuse_errors
from cspec.tools.cli.tables import say


@click.command("diff")
@click.argument("ticker", required=False)
@specs_option
@click.option("--against", metavar="GIT_REF", help="Compare the sources with those of a commit.")
@click.option(
    "--breaking",
    is_flag=True,
    help="With --against, exit 1 if a program written for the old package would break.",
)
@format_option("text", "markdown", "json")
def command(
    ticker: str | None, specs: tuple[Path, ...], against: str | None, breaking: bool, form: str
) -> None:
    """Print each amendment and directive of TICKER as a circular's Annexure I.

    With --against, print what has changed since a commit, with the contracts and dates whose
    answers change. TICKER is then optional.
    """
    if against is not None:
        report = _since(against, specs, ticker, breaking)
    elif breaking:
        raise click.UsageError("--breaking needs --against GIT_REF, the commit to compare with.")
    elif ticker is not None:
        report = _of_amendments(specs, ticker)
    else:
        raise click.UsageError("Give a TICKER, or --against GIT_REF.")

    {"text": show_text, "markdown": show_markdown, "json": show_json}[form](report)
    if report.is_broken:
        raise click.ClickException(
            f"a program written for the package of {printable(against or '')} would break."
        )


def _of_amendments(specs: Sequence[Path], ticker: str) -> Report:
    """Compare each amendment and directive of a ticker with the terms before it."""
    catalogue = load(specs, show_warnings=False).catalogue
    products, interfaces = products_of(catalogue, ticker), Interfaces(catalogue)
    comparisons = [each for product in products for each in amendments(product)]
    comparisons += [each for product in products for each in directive_changes(product)]
    sections = []
    for comparison in comparisons:
        pairs = (map(interfaces.of, pair) for pair in comparison.compared)
        found = (change for pair in pairs for change in changes_for_programs(*pair))
        sections.append(Section(comparison, tuple(dict.fromkeys(found))))
    return Report(sections, f"{products[0].ticker} has no amendment.")


def _since(ref: str, specs: Sequence[Path], ticker: str | None, breaking: bool) -> Report:
    """Compare the sources as they are with those of a git commit."""
    sources = {
        tree.file.path: (tree, findings)
        for path in specs
        for tree, findings in sources_at(ref, path)
    }
    new = load(specs, show_warnings=False).catalogue
    old = refuse_errors(analyse(list(sources.values()))).catalogue
    only = None
    if ticker is not None:
        only = products_of(Catalogue(new.exchanges, old.products + new.products), ticker)
    else:
        _warn_of_new_name(old, new)
    sections = [Section(each) for each in revisions(old, new, only=only, with_breaks=breaking)]
    of_package = tuple(_package_breaks(old, new)) if breaking and ticker is None else ()
    return Report(sections, f"No answer differs from {ref}.", breaking, of_package)


def _package_breaks(old: Catalogue, new: Catalogue) -> Iterator[Break]:
    """Yield the breaks that belong to no ticker."""
    kept = {exchange.code for exchange in new.exchanges}
    for exchange in old.exchanges:
        if exchange.code not in kept and not old.tickers(exchange):
            yield Break("exchange", f"The exchange '{exchange.code}' is removed.")


def _warn_of_new_name(old: Catalogue, new: Catalogue) -> None:
    """Warn if pip will know the package by another name. No import changes, so it is no break."""
    before, after = project_name(old), project_name(new)
    if old.exchanges and new.exchanges and before != after:
        advice = "Uninstall the old package, and install the new one by its name."
        say(f"warning: the package '{before}' is renamed '{after}'. {advice}", err=True)
