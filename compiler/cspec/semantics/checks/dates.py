"""Date rules and the settlement rule refer only to what there is, and not in a cycle."""

from collections.abc import Iterator

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Label
from cspec.model.clauses import Clause
from cspec.model.date_rules import names_in
from cspec.model.phrases import spot_day_text
from cspec.model.version import Version
from cspec.semantics.checks.support import conflict, lacks, sure_clause
from cspec.semantics.exchanges import missing


def check_rules(version: Version) -> Iterator[Finding]:
    if lacks(version, "dates.expiry") and not _inherits_the_lack(version):
        yield missing(version.kind, "dates.expiry", version.span)
    rules = {c.name: c for c in version.clauses.values() if c.row.block == "dates"}
    for clause in rules.values():
        yield from _check_references(clause, version)
    yield from _check_cycles(rules)
    yield from _check_required_days(version)


def _inherits_the_lack(version: Version) -> bool:
    parent = version.parent
    if parent is None or "dates.expiry" in parent.clauses:
        return False
    return not ("dates" in parent.clauses and parent.clauses["dates"].follows_futures)


def _check_references(clause: Clause, version: Version) -> Iterator[Finding]:
    for name in names_in(clause.value):
        own = name.removeprefix("futures_")
        owner = version.futures if own != name else version
        if own in ("contract_month", "tender_date", "expiry") or owner is None:
            continue
        if own == "launch_month":
            key, hint = "launches", "add `launches`, or count back from `contract_month`"
        else:
            key, hint = f"dates.{own}", f"add `{own}` to `dates`"
        if lacks(owner, key) and not (own == "opening" and "launches" in owner.clauses):
            whose = "this version" if owner is version else "the futures"
            message = f"this rule uses `{name}`, but there is no `{key}` in {whose}"
            yield Finding(Code.UNKNOWN_REFERENCE, message, clause.value_span, hint=hint)


def _check_cycles(rules: dict[str, Clause]) -> Iterator[Finding]:
    for start in rules:
        path, name = [], start
        while name in rules and name not in path:
            path.append(name)
            name = next(names_in(rules[name].value), "")
        if name == start and start == min(path):
            message = (
                f"these dates form a cycle: {' needs '.join(f'`{n}`' for n in [*path, start])}"
            )
            related = tuple(Label(rules[other].span, "part of the cycle") for other in path[1:])
            hint = "count one of them from `contract_month`"
            yield Finding(Code.DATE_CYCLE, message, rules[start].span, "", hint, related)


def _check_required_days(version: Version) -> Iterator[Finding]:
    required = sure_clause(version, "final_settlement.requires")
    average = sure_clause(version, "final_settlement.price")
    if required and average and (extra := set(required.value) - set(average.value.days)):
        message = f"{spot_day_text(min(extra))} is required, but is not among the days to average"
        labelled = average, "the days to average"
        yield conflict(
            Code.UNKNOWN_REFERENCE, message, (required, ""), labelled, "name one of them"
        )
