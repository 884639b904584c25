"""What several checks share."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Label, Mistake
from cspec.model.clauses import Clause, Key
from cspec.model.version import Version
from cspec.rules.types import DependsOn
from cspec.semantics.doubts import in_doubt

T = TypeVar("T")


def is_unsure(version: Version, key: str) -> bool:
    return in_doubt(key, version.doubts, version.clauses)


def lacks(version: Version, key: str) -> bool:
    return key not in version.clauses and not is_unsure(version, key)


def sure_clause(version: Version, key: Key[T]) -> Clause[T] | None:
    """The clause, unless it is absent or stands in for one that could not be read."""
    return None if is_unsure(version, key) else version.clauses.get(key)


def reportable(version: Version, mistakes: Iterable[Mistake]) -> Iterator[Finding]:
    """Without those that may only follow from a clause that could not be read."""
    for mistake in mistakes:
        if not (
            isinstance(mistake, DependsOn) and is_unsure(mistake.owner or version, mistake.key)
        ):
            yield mistake.finding


def conflict(
    code: Code, message: str, one: tuple[Clause, str], other: tuple[Clause, str], hint: str
) -> Finding:
    """A finding on two clauses, each with its label."""
    related = (Label(other[0].value_span, other[1]),)
    return Finding(code, message, one[0].value_span, one[1], hint, related)


def stated_first(
    version: Version, one: tuple[Clause, str], other: tuple[Clause, str]
) -> tuple[tuple[Clause, str], tuple[Clause, str]]:
    """Where an amendment clashes with what it inherits, the finding belongs on the amendment."""
    is_inherited = version.states(other[0]) and not version.states(one[0])
    return (other, one) if is_inherited else (one, other)


def needs(clause: Clause, needed: str, hint: str) -> Finding:
    message = f"`{clause.key}` needs `{needed}`, which this version does not have"
    return Finding(Code.MISSING_CLAUSE, message, clause.span, hint=hint)
