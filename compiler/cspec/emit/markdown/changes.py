"""Writes a table of changes, for a ticker's page or a pull request."""

from collections.abc import Callable, Sequence

from cspec.diff.comparison import HEADINGS, VersionComparison
from cspec.emit.markdown.text import escape, table


def changes_table(
    comparison: VersionComparison,
    lay_out: Callable[[Sequence[str], Sequence[Sequence[str]]], str] = table,
) -> str:
    """Write the contracts that a comparison covers, then a row for each changed term."""
    rows = [
        [escape(cell) for cell in (each.parameter, each.existing, each.modified, each.rationale)]
        for each in comparison.changes
    ]
    body = lay_out(HEADINGS, rows) if rows else "No term changes."
    return f"Contracts: {comparison.contracts}.\n\n{body}"
