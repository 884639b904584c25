"""Helps the checks to look clauses up and to word their findings."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Label, Mistake
from cspec.model.clauses import Clause, Key
from cspec.model.overlays import Directive
from cspec.model.version import Version
from cspec.rules.types import DependsOn
from cspec.semantics.lost_keys import may_be_lost

T = TypeVar("T")


def may_have_lost(version: Version, key: str) -> bool:
    """Return whether a reported mistake may have cost the version this clause."""
    return may_be_lost(key, version.lost_keys, version.clauses)


def lacks(version: Version, key: str) -> bool:
    """Return whether a clause is missing, and not because of a reported mistake."""
    return key not in version.clauses and not may_have_lost(version, key)


def sure_clause(version: Version, key: Key[T]) -> Clause[T] | None:
    """Return a clause, unless it is absent or stands in for one that could not be read."""
    return None if may_have_lost(version, key) else version.clauses.get(key)


def reportable(version: Version, mistakes: Iterable[Mistake]) -> Iterator[Finding]:
    """Yield the findings of mistakes, except those that may follow from a lost clause."""
    for mistake in mistakes:
        if not isinstance(mistake, DependsOn):
            yield mistake.finding
        elif not may_have_lost(mistake.owner or version, mistake.key):
            yield _naming_ticker(mistake.finding, version)


def _naming_ticker(finding: Finding, version: Version) -> Finding:
    """Say which ticker a finding in a directive is about, since a directive covers many."""
    files = [each.span.file for each in version.overlays if isinstance(each, Directive)]
    if finding.label or finding.span.file not in files:
        return finding
    return finding._replace(label=f"as it applies to {version.ticker} {version.kind}")


def conflict(
    code: Code, message: str, one: tuple[Clause, str], other: tuple[Clause, str], hint: str
) -> Finding:
    """Return a finding on two clauses, each given with its label. It points at the first."""
    (clause, label), (other_clause, other_label) = one, other
    related = (Label(other_clause.value_span, other_label),)
    return Finding(code, message, clause.value_span, label, hint, related)


def stated_first(
    version: Version, one: tuple[Clause, str], other: tuple[Clause, str]
) -> tuple[tuple[Clause, str], tuple[Clause, str]]:
    """Order two labelled clauses so that one the version itself states comes first.

    Where an amendment clashes with what it inherits, the finding belongs on the amendment.
    """
    (clause, _), (other_clause, _) = one, other
    is_inherited = version.states(other_clause) and not version.states(clause)
    return (other, one) if is_inherited else (one, other)


def layer(clause: Clause, terms: Version) -> int:
    """Return a number that is higher the later a clause was merged in.

    Overlays count up from 1, the version itself is 0, and what it inherits is negative.
    """
    for place, overlay in enumerate(terms.overlays, start=1):
        if overlay.sets(clause):
            return place
    depth, version = 0, terms
    while clause.origin is not version.origin and version.base:
        depth, version = depth - 1, version.base
    return depth if clause.origin is version.origin else depth - 1


def needs(clause: Clause, needed: str, hint: str) -> Finding:
    """Return the finding for a clause that needs another, which is missing."""
    message = f"`{clause.key}` needs `{needed}`, which this version does not have"
    return Finding(Code.MISSING_CLAUSE, message, clause.span, hint=hint)
