"""A table of changes, for a ticker's page or a pull request."""

from cspec.diff.comparison import HEADINGS, VersionComparison
from cspec.emit.markdown.text import escape, table


def changes_table(comparison: VersionComparison) -> str:
    rows = [[escape(cell) for cell in change[1:]] for change in comparison.changes]
    body = table(HEADINGS, rows) if rows else "No term changes."
    return f"Contracts: {comparison.contracts}.\n\n{body}"
