"""Finds the version and the clause at a place in a file, and what that clause replaces."""

from collections.abc import Iterator
from typing import NamedTuple

from attrs import evolve

from cspec.diagnostics.source import Span
from cspec.model import months
from cspec.model.clauses import Clause
from cspec.model.overlays import Directive, Overlay
from cspec.model.product import Catalogue, Product
from cspec.model.version import Version
from cspec.tools.editor.context import context_at


class Inherited(NamedTuple):
    """A clause that another one replaces or follows, with the version that has it."""

    version: Version
    clause: Clause


def is_at(span: Span, path: str, offset: int) -> bool:
    """Return whether a span holds this offset of this file. Both of its ends count."""
    return span.file.path == path and span.start <= offset <= span.end


def version_at(catalogue: Catalogue, path: str, offset: int) -> Version | None:
    """Return the version whose heading is the last before a place.

    If the place is in a `when` block or a directive, that overlay is merged over the version.
    """
    above = [
        (each.span, product, each)
        for product in catalogue.products
        for each in _blocks(product)
        if each.span.file.path == path and each.span.start <= offset
    ]
    if not above:
        return None
    start = max(span.start for span, *_ in above)
    candidates = [(product, each) for span, product, each in above if span.start == start]
    product, block = candidates[0]
    if isinstance(block, Directive):
        # Of all that it covers, show the latest version that has the clause to replace.
        covered = [
            _under(product, version, block)
            for product, _ in candidates
            for version in reversed(product.declared)
        ]
        return next((each for each in covered if _replaced(each, path, offset)), covered[0])
    opening = context_at(block.span.file, offset).when if block.whens else None
    if opening is None:
        return block
    places = {
        span.start: when
        for when in block.whens
        for span in _spans(when)
        if span.file.path == path and span.start >= opening
    }
    return _under(product, block, places[min(places)]) if places else block


def _blocks(product: Product) -> tuple[Version | Directive, ...]:
    return *product.declared, *product.directives


def _spans(overlay: Overlay) -> Iterator[Span]:
    """Yield the span of everything that an overlay states or removes."""
    for patch in overlay.patches:
        yield from (each.span for each in patch.clauses.values())
        yield from (each.span for each in patch.removals)
        yield from (table.heading.span for table in patch.premium_tables)


def _under(product: Product, version: Version, overlay: Overlay) -> Version:
    """Return a version with an overlay merged over it, and with the plain version as its parent.

    To an author, an overlay amends the version that it merges over.
    """
    return evolve(product.merge(product.declared.index(version), (overlay,), None), parent=version)


def clause_at(version: Version, path: str, offset: int) -> Clause | None:
    """Return the version's clause that is written at a place, if there is one."""
    premiums = (clause for table in version.premium_tables for clause in table.clauses.values())
    clauses = (*version.clauses.values(), *premiums)
    return next((clause for clause in clauses if is_at(clause.span, path, offset)), None)


def _in_parent(version: Version, parent: Version, key: str) -> Clause | None:
    """Return the parent's clause for a key. A premium must be for months that the two share."""
    own = (table for table in version.premium_tables if version.states(table.heading))
    ranges = months.merged(pair for table in own for pair in table.months)
    tables = (table for table in parent.premium_tables if months.common(table.months, ranges))
    groups = (parent.clauses, *(table.clauses for table in tables))
    return next((clauses[key] for clauses in groups if key in clauses), None)


def inherited_at(catalogue: Catalogue, path: str, offset: int) -> Inherited | None:
    """Return the clause that the one at a place amends, removes, or follows in the futures."""
    version = version_at(catalogue, path, offset)
    if version is None:
        return None
    clause = clause_at(version, path, offset)
    if clause is not None and clause.follows_futures:
        met = (v for p in catalogue.products for v in p.versions if v.origin is version.origin)
        futures = next((each.futures for each in met), None)
        followed = futures.clauses.get(clause.key) if futures else None
        return Inherited(futures, followed) if futures and followed else None
    return _replaced(version, path, offset)


def _replaced(version: Version, path: str, offset: int) -> Inherited | None:
    """Return the parent's clause that the statement at a place amends or removes."""
    clause = clause_at(version, path, offset)
    removed = (removal.key for removal in version.removals if is_at(removal.span, path, offset))
    key = clause.key if clause else next(removed, "")
    amended = _in_parent(version, version.base, key) if version.base else None
    return Inherited(version.base, amended) if version.base and amended else None


def definition_at(catalogue: Catalogue, path: str, offset: int) -> Span | None:
    """Return where the version or the clause that a place inherits from is written."""
    version = version_at(catalogue, path, offset)
    if version is not None and version.base and is_at(version.span, path, offset):
        return version.base.span
    inherited = inherited_at(catalogue, path, offset)
    return inherited.clause.span if inherited else None
