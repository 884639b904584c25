"""`cspec diff` prints what amendments change, or what has changed since a commit."""

import json
from collections.abc import Sequence
from datetime import date
from pathlib import Path

import click

from cspec.diff.amendments import amendments
from cspec.diff.comparison import HEADINGS, VersionComparison
from cspec.diff.overlays import directive_changes
from cspec.diff.revisions import revisions
from cspec.emit.markdown.changes import changes_table
from cspec.emit.markdown.text import escape
from cspec.model.clauses import Origin
from cspec.model.product import Catalogue
from cspec.runtime.arguments import FIRST_MONTH, LAST_MONTH
from cspec.semantics.analysis import analyse
from cspec.tools.cli.git import sources_at
from cspec.tools.cli.options import format_option, specs_option
from cspec.tools.cli.sources import load, products_of, refuse_errors
from cspec.tools.cli.tables import say, show_table


@click.command("diff")
@click.argument("ticker", required=False)
@specs_option
@click.option("--against", metavar="GIT_REF", help="Compare the sources with those of a commit.")
@format_option("text", "markdown", "json")
def command(ticker: str | None, specs: tuple[Path, ...], against: str | None, form: str) -> None:
    """Print each amendment and directive of TICKER as a circular's Annexure I.

    With --against, print what has changed since a commit, with the contracts and dates whose
    answers change. TICKER is then optional.
    """
    if against is not None:
        comparisons = _since(against, specs, ticker)
        nothing = f"No answer differs from {against}."
    elif ticker is not None:
        products = products_of(load(specs, show_warnings=False).catalogue, ticker)
        comparisons = [each for product in products for each in amendments(product)]
        comparisons += [each for product in products for each in directive_changes(product)]
        nothing = f"{products[0].ticker} has no amendment."
    else:
        raise click.UsageError("Give a TICKER, or --against GIT_REF.")

    if form == "json":
        click.echo(
            json.dumps([_document(each) for each in comparisons], indent=2, ensure_ascii=False)
        )
    elif form == "markdown":
        parts = [f"## {escape(_title(each))}\n\n{changes_table(each)}" for each in comparisons]
        click.echo("\n\n".join(parts) or escape(nothing))
    elif comparisons:
        _show_text(comparisons)
    else:
        say(nothing)


def _since(ref: str, specs: Sequence[Path], ticker: str | None) -> list[VersionComparison]:
    """Compare the sources as they are with those of a git commit."""
    sources = {
        tree.file.path: (tree, findings)
        for path in specs
        for tree, findings in sources_at(ref, path)
    }
    new = load(specs, show_warnings=False).catalogue
    old = refuse_errors(analyse(list(sources.values()))).catalogue
    if ticker is not None:
        wanted = products_of(Catalogue(new.exchanges, old.products + new.products), ticker)
        old, new = (
            side._replace(products=tuple(p for p in side.products if p in wanted))
            for side in (old, new)
        )
    return list(revisions(old, new))


def _title(comparison: VersionComparison) -> str:
    product, modified = comparison.product, comparison.modified
    title = f"{product.exchange.code} {product.ticker} {product.kind}"
    return f"{title}: {comparison.title} ({modified.circular})" if modified else title


def _show_text(comparisons: Sequence[VersionComparison]) -> None:
    for comparison in comparisons:
        if comparison is not comparisons[0]:
            click.echo()
        say(_title(comparison), bold=True)
        say(f"Contracts: {comparison.contracts}")
        click.echo()
        if comparison.changes:
            rows = [
                (change.parameter, change.existing, change.modified, change.rationale)
                for change in comparison.changes
            ]
            show_table(HEADINGS, rows)
        else:
            click.echo("No term changes.")


def _version(origin: Origin | None) -> dict[str, str] | None:
    return origin and {"circular": origin.circular, "annexure": origin.annexure}


def _document(comparison: VersionComparison) -> dict[str, object]:
    """Return a comparison as the object that `--format json` prints."""
    return {
        "exchange": comparison.product.exchange.code,
        "ticker": comparison.product.ticker,
        "kind": comparison.product.kind,
        "existing_version": _version(comparison.existing),
        "modified_version": _version(comparison.modified),
        "applies": [
            {
                "first_month": max(rule.first_month, FIRST_MONTH),
                "last_month": None if rule.last_month == LAST_MONTH else rule.last_month,
                "from": None if rule.start == date.min else str(rule.start),
                "until": None if rule.until == date.max else str(rule.until),
            }
            for rule in comparison.applies
        ],
        "changes": [change._asdict() for change in comparison.changes],
        **({"recurs": True} if comparison.recurs else {}),
    }
