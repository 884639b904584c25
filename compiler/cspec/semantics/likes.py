"""Reports a mistake once, though every contract that is `like` the one that has it inherits it."""

from collections.abc import Iterator, Mapping, Sequence

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Label
from cspec.diagnostics.source import Span
from cspec.model.product import Product


def without_echoes(found: Mapping[Product, Sequence[Finding]]) -> Iterator[Finding]:
    """Yield each product's findings, except those that it only shares with what it is like."""
    seen: set[tuple[Code, Span]] = set()
    for product in sorted(found, key=_steps_of_like):
        for finding in found[product]:
            if not _steps_of_like(product):
                yield finding
            elif (finding.code, finding.span) not in seen:
                yield _naming_the_heir(finding, product)
        seen.update((finding.code, finding.span) for finding in found[product])


def _steps_of_like(product: Product) -> int:
    """Return the longest chain of `like` from one of the product's versions to other tickers."""
    longest = 0
    for version in product.declared:
        steps, heir = 0, version
        while base := heir.base:
            if base.ticker != heir.ticker:
                steps += 1
            heir = base
        longest = max(longest, steps)
    return longest


def _naming_the_heir(finding: Finding, product: Product) -> Finding:
    """Point to the heir too, if a finding stands on a clause that is wrong only for the heir."""
    for version in product.declared:
        inherited = version.like.clauses.values() if version.like else ()
        if not finding.related and any(each.span.contains(finding.span) for each in inherited):
            return finding._replace(related=(Label(version.span, "this inherits it"),))
    return finding
