"""Checks that formulas, margins, quality expressions and general position limits are well typed."""

from collections.abc import Iterator

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Mistake, quoted
from cspec.model import keys
from cspec.model.expressions import Expression, LiteralExpression, parts_of
from cspec.model.figures import Quantity
from cspec.model.version import Version
from cspec.rules.expressions import limit_value
from cspec.rules.formulas import Cycle, Waits, Working
from cspec.rules.margins import MarginWorking
from cspec.rules.readings import ReadingWorking
from cspec.rules.types import UnknownName
from cspec.runtime.questions import all_jobs
from cspec.semantics.checks.support import may_have_lost, reportable
from cspec.vocabulary.names import OTHER_JOB_NAMES
from cspec.vocabulary.rows import ValueType

_CYCLE_WORDS = {
    "margins": ("margins", "work one of them out from the position, or from other margins"),
    "quality": ("computed parameters", "compute one of them from measured readings"),
}


def check_formulas(version: Version) -> Iterator[Finding]:
    for clause in version.clauses.of_row(keys.FORMULA):
        yield from reportable(version, Working(version, clause.value).mistakes)


def check_formula_names(version: Version) -> Iterator[Finding]:
    """Warn of a formula that takes the name of a job. The oldest jobs' names are errors."""
    for clause in version.clauses.of_row(keys.FORMULA):
        if (job := clause.name.lower()) in {*all_jobs(), *OTHER_JOB_NAMES}:
            message = f"this formula has the name of the job `{job}`, and hides it in `cspec run`"
            hint = "give the formula another name, if you need the job too"
            yield Finding(Code.FORMULA_HIDES_JOB, message, clause.span, hint=hint)


def check_margins(version: Version) -> Iterator[Finding]:
    entries = version.clauses.of_row(keys.MARGIN)
    mistakes = MarginWorking(version).mistakes if entries else []
    for finding in _in_entries(version, "margins", mistakes):
        # A directive may cover many contracts, and fit only some.
        if any(each.origin.is_directive and each.span.contains(finding.span) for each in entries):
            finding = finding._replace(label=f"for {version.ticker} {version.kind}")
        yield finding


def check_quality_expressions(version: Version) -> Iterator[Finding]:
    if not any(clause.value.expressions for clause in version.parameters):
        return
    working = ReadingWorking(version)
    mistakes = list(working.mistakes)
    for clause in version.parameters:
        for pricing in clause.value.all_pricings:
            try:
                working.priced(clause, pricing)
            except Waits:
                pass  # It names a computed parameter whose own mistake is reported.
            except Mistake as mistake:
                mistakes.append(mistake)
    yield from _in_entries(version, "quality", mistakes)


def _in_entries(version: Version, block: str, mistakes: list[Mistake]) -> Iterator[Finding]:
    """Yield the findings in a block whose entries name each other, in the words of that block."""
    for mistake in mistakes:
        if isinstance(mistake, Cycle):
            entries, hint = _CYCLE_WORDS[block]
            message = f"these {entries} form a cycle: {mistake.chain}"
            yield mistake.finding._replace(message=message, hint=hint)
        elif not (isinstance(mistake, UnknownName) and _may_be_lost(version, block, mistake.name)):
            yield from reportable(version, [mistake])


def _may_be_lost(version: Version, block: str, name: str) -> bool:
    """Return whether an unknown name may be that of an entry which could not be read."""
    is_minimum = (block, name) == ("margins", "initial")
    return may_have_lost(version, f"{block}.{name.casefold()}") or (
        is_minimum and may_have_lost(version, keys.MIN_INITIAL_MARGIN)
    )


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
