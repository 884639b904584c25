"""Formulas and general position limits are well typed, and round whatever may not end."""

from collections.abc import Iterator

from cspec.diagnostics.finding import Finding, Mistake
from cspec.model import keys
from cspec.model.expressions import Expression
from cspec.model.version import Version
from cspec.rules.expressions import limit_value
from cspec.rules.formulas import Working
from cspec.semantics.checks.support import reportable
from cspec.vocabulary.rows import ValueType


def check_formulas(version: Version) -> Iterator[Finding]:
    for clause in version.clauses.of_row(keys.FORMULA):
        yield from reportable(version, Working(version, clause.value).mistakes)


def check_general_limits(version: Version) -> Iterator[Finding]:
    for clause in version.clauses.values():
        if clause.row.type is ValueType.LIMIT and isinstance(clause.value, Expression):
            try:
                limit_value(version, clause.holding(Expression))
            except Mistake as mistake:
                yield from reportable(version, [mistake])
