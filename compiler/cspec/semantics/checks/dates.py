"""Checks that date rules and the settlement rule refer only to what exists, and form no cycle."""

from collections.abc import Iterator

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Label, Mistake, suggest
from cspec.model import keys
from cspec.model.clauses import Clause
from cspec.model.expressions import Expression, names_in
from cspec.model.version import AS_ANNOUNCED, Version
from cspec.rules.dates import date_value
from cspec.rules.types import DependsOn
from cspec.runtime.settlement import spot_day_text
from cspec.semantics.checks.support import conflict, lacks, reportable, sure_clause
from cspec.semantics.exchanges import missing


def check_rules(version: Version) -> Iterator[Finding]:
    if lacks(version, "dates.expiry") and not _inherits_the_lack(version):
        yield missing(version.kind, "dates.expiry", version.span)
    rules = {clause.name: clause for clause in version.dates}
    for clause in rules.values():
        if clause.row.key_form and not clause.label and not version.lost_keys:
            message = f"`dates` has no key `{clause.name}`, and this version gives it no label"
            hint = f'a date of your own needs one: `{clause.name} "Label": ...`'
            yield Finding(Code.UNKNOWN_KEY, message, clause.span, hint=hint)
        try:
            if clause.value != AS_ANNOUNCED:
                date_value(version, clause)
        except Mistake as mistake:
            yield from _in_date_rule(mistake, clause, version)
    yield from _check_cycles(rules)


def _inherits_the_lack(version: Version) -> bool:
    """Return whether the version's base has no expiry either, and so has the finding."""
    base = version.base
    if base is None or "dates.expiry" in base.clauses:
        return False
    return not ("dates" in base.clauses and base.clauses["dates"].follows_futures)


def _in_date_rule(mistake: Mistake, clause: Clause, version: Version) -> Iterator[Finding]:
    for finding in reportable(version, [mistake]):
        if not (isinstance(mistake, DependsOn) and finding.code is Code.UNKNOWN_REFERENCE):
            yield finding
        elif mistake.key != "dates.expiry":
            # A missing expiry is reported as such, and any other date for the whole rule.
            yield finding._replace(span=clause.value_span, related=())


def _check_cycles(rules: dict[str, Clause[Expression]]) -> Iterator[Finding]:
    needs = {name: names_in(rule.value) for name, rule in sorted(rules.items())}
    reported: set[str] = set()
    for start in needs:
        paths = [[start]]
        for path in paths:
            if start in needs[path[-1]] and reported.isdisjoint(path):
                reported.update(path)
                chain = " needs ".join(f"`{name}`" for name in [*path, start])
                related = tuple(Label(rules[other].span, "part of the cycle") for other in path[1:])
                hint = "count one of them from `contract_month`"
                message = f"these dates form a cycle: {chain}"
                yield Finding(Code.DATE_CYCLE, message, rules[start].span, "", hint, related)
            paths += [[*path, n] for n in needs[path[-1]] if n in needs and n not in path]


def check_required_days(version: Version) -> Iterator[Finding]:
    """Report a required day of spot prices that is not among the days to average."""
    required = sure_clause(version, keys.SETTLEMENT_REQUIRES)
    average = sure_clause(version, keys.SETTLEMENT_PRICE)
    if required and average and (extra := set(required.value) - set(average.value.days)):
        first = spot_day_text(min(extra, key=required.value.index))
        message = f"{first} is required, but is not among the days to average"
        labelled = average, "the days to average"
        yield conflict(
            Code.UNKNOWN_REFERENCE, message, (required, ""), labelled, "name one of them"
        )


def check_named_days(version: Version) -> Iterator[Finding]:
    """Report a day of spot prices that is named by a key which `dates` does not have."""
    average = sure_clause(version, keys.SETTLEMENT_PRICE)
    for day in average.value.days if average else ():
        if average and isinstance(day, str) and lacks(version, keys.DATE_RULE.named(day)):
            message = f"`{day}` is a day to average, but the {version.kind} have no `dates.{day}`"
            stated = [clause.name for clause in version.dates if clause.name != "pay_in"]
            hint = suggest(day, stated, f"add `{day}` to `dates`")
            yield Finding(Code.UNKNOWN_REFERENCE, message, average.value_span, hint=hint)
