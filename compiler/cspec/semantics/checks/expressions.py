"""Checks that formulas and general position limits are well typed, and round what may not end."""

from collections.abc import Iterator

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Mistake, quoted
from cspec.model import keys
from cspec.model.expressions import Expression, LiteralExpression, parts_of
from cspec.model.figures import Quantity
from cspec.model.version import Version
from cspec.rules.expressions import limit_value
from cspec.rules.formulas import Working
from cspec.rules.margins import MarginWorking
from cspec.rules.readings import quality_mistakes
from cspec.semantics.checks.support import reportable
from cspec.vocabulary.rows import ValueType


def check_formulas(version: Version) -> Iterator[Finding]:
    for clause in version.clauses.of_row(keys.FORMULA):
        yield from reportable(version, Working(version, clause.value).mistakes)


def check_margins(version: Version) -> Iterator[Finding]:
    if version.clauses.of_row(keys.MARGIN) and not _lost_any(version, "margins", "min_initial"):
        yield from reportable(version, MarginWorking(version).mistakes)


def check_quality_expressions(version: Version) -> Iterator[Finding]:
    if not _lost_any(version, "quality"):
        yield from reportable(version, quality_mistakes(version))


def _lost_any(version: Version, *prefixes: str) -> bool:
    """Return whether an entry that the expressions might name could not be read."""
    return any(key.startswith(prefixes) for key in version.lost_keys)


def _check_figures(limit: Expression) -> Iterator[Finding]:
    """Report a figure in a limit that is zero or above 100%. Only a formula may have one."""
    for part in parts_of(limit):
        if isinstance(part, LiteralExpression) and isinstance(part.value, Quantity) and part.span:
            figure, hint = quoted(part.span.text), "check the digits"
            if not part.value.amount:
                yield Finding(
                    Code.NOT_POSITIVE, f"{figure} is not above zero", part.span, hint=hint
                )
            elif part.value.is_percent and part.value.amount > 100:
                message = f"{figure} is more than the whole"
                yield Finding(Code.PERCENT_OVER_100, message, part.span, hint=hint)


def check_general_limits(version: Version) -> Iterator[Finding]:
    for clause in version.clauses.values():
        if clause.row.type is ValueType.LIMIT and isinstance(clause.value, Expression):
            try:
                limit_value(version, clause.holding(Expression))
                yield from _check_figures(clause.value)
            except Mistake as mistake:
                yield from reportable(version, [mistake])
