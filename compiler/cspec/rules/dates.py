"""Lowers the `dates` block to a rule for each of a contract's dates."""

from collections.abc import Iterator

from cspec.model import keys
from cspec.model.clauses import Clause
from cspec.model.expressions import Expression
from cspec.model.version import AS_ANNOUNCED, Version
from cspec.model.wording import Wording
from cspec.rules import form
from cspec.rules.expressions import Lowering
from cspec.rules.types import Scope, Sort, Typed


def date_value(version: Version, clause: Clause[Expression]) -> form.Node:
    """Lower one date's expression. It raises a `Mistake` if the types are wrong."""
    given = {port.name: Typed(form.Ref(port.name), Sort.DATE) for port in _inputs(clause)}
    return Lowering(Scope(version, given).with_dates(), clause.value_span).date(clause.value)


def _inputs(clause: Clause[Expression]) -> tuple[form.Port, ...]:
    return (form.Port("tender_date", form.DATE),) if clause.row.name == "pay_in" else ()


def date_rules(version: Version) -> list[form.Rule]:
    """Return a rule for each date of a version."""
    rules = []
    for clause in version.dates:
        name, last = clause.name.lower(), _last_statement(version, clause)
        body = (*_fixed_expiries(version), last) if name == "expiry" else (last,)
        output = form.Port(name, form.DATE)
        rules.append(form.Rule(f"_date_{name}", _inputs(clause), body, (output,)))
    return rules


def _last_statement(version: Version, clause: Clause[Expression]) -> form.Statement:
    if clause.value == AS_ANNOUNCED:
        return form.Fail(None, "its expiry in `expiries`")
    return form.Answer((date_value(version, clause),), Wording(version).notes(clause))


def _fixed_expiries(version: Version) -> Iterator[form.When]:
    """Yield the answer for each month whose expiry is a stated day. A moved one comes first."""
    for row in keys.MOVED_EXPIRY, keys.ANNOUNCED_EXPIRY:
        for each in version.clauses.of_row(row):
            answer = form.Answer((form.Literal(each.value),), Wording(version).notes(each))
            is_month = form.Compare("==", form.Lookup("month"), form.Literal(each.name))
            yield form.When(is_month, (answer,))
