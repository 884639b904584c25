"""Finds the version and the clause at a place in a file, and what that clause replaces."""

from typing import NamedTuple

from cspec.diagnostics.source import Span
from cspec.model import months
from cspec.model.clauses import Clause
from cspec.model.product import Catalogue
from cspec.model.version import Version


class Inherited(NamedTuple):
    version: Version
    clause: Clause


def is_at(span: Span, name: str, offset: int) -> bool:
    return span.file.path == name and span.start <= offset <= span.end


def version_at(catalogue: Catalogue, name: str, offset: int) -> Version | None:
    """The last whose heading stands before the place."""
    versions = (version for product in catalogue.products for version in product.declared)
    above = [v for v in versions if v.span.file.path == name and v.span.start <= offset]
    return max(above, key=lambda version: version.span.start, default=None)


def clause_at(version: Version, name: str, offset: int) -> Clause | None:
    premiums = (clause for table in version.premium_tables for clause in table.clauses.values())
    clauses = (*version.clauses.values(), *premiums)
    return next((clause for clause in clauses if is_at(clause.span, name, offset)), None)


def _in_parent(version: Version, parent: Version, key: str) -> Clause | None:
    own = (table for table in version.premium_tables if version.states(table.heading))
    ranges = months.merged(pair for table in own for pair in table.months)
    tables = (table for table in parent.premium_tables if months.common(table.months, ranges))
    groups = (parent.clauses, *(table.clauses for table in tables))
    return next((clauses[key] for clauses in groups if key in clauses), None)


def inherited_at(catalogue: Catalogue, name: str, offset: int) -> Inherited | None:
    """The clause that the one here amends or removes, or follows in the futures."""
    version = version_at(catalogue, name, offset)
    if version is None:
        return None
    clause = clause_at(version, name, offset)
    if clause is not None and clause.follows_futures:
        met = (v for p in catalogue.products for v in p.versions if v.origin is version.origin)
        futures = next((each.futures for each in met), None)
        followed = futures.clauses.get(clause.key) if futures else None
        return Inherited(futures, followed) if futures and followed else None
    removed = (removal.key for removal in version.removals if is_at(removal.span, name, offset))
    key = clause.key if clause else next(removed, "")
    amended = _in_parent(version, version.parent, key) if version.parent else None
    return Inherited(version.parent, amended) if version.parent and amended else None


def definition_at(catalogue: Catalogue, name: str, offset: int) -> Span | None:
    version = version_at(catalogue, name, offset)
    if version is not None and version.parent and is_at(version.span, name, offset):
        return version.parent.span
    inherited = inherited_at(catalogue, name, offset)
    return inherited.clause.span if inherited else None
