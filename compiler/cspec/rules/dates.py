"""Lowers the `dates` block to a rule for each of a contract's dates."""

from cspec.model import keys
from cspec.model.clauses import Clause
from cspec.model.expressions import Expression
from cspec.model.version import Version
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
    """Return a rule for each date of a version. The expiry's rule tries moved expiries first."""
    wording, rules = Wording(version), []
    for clause in version.dates:
        name = clause.name.lower()
        moved = [
            form.When(
                form.Compare("==", form.Lookup("month"), form.Literal(each.name)),
                (form.Answer((form.Literal(each.value),), wording.notes(each)),),
            )
            for each in version.clauses.of_row(keys.MOVED_EXPIRY)
            if name == "expiry"
        ]
        answer = form.Answer((date_value(version, clause),), wording.notes(clause))
        output = form.Port(name, form.DATE)
        rules.append(form.Rule(f"_date_{name}", _inputs(clause), (*moved, answer), (output,)))
    return rules
