"""Turns a product's blocks into versions, each with all that it inherits."""

import heapq
from collections.abc import Sequence
from datetime import date

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Label, quoted, suggest
from cspec.model import keys
from cspec.model.clauses import Clauses
from cspec.model.exchange import Exchange
from cspec.model.product import Product
from cspec.model.version import Version
from cspec.runtime.schedule import Applies
from cspec.semantics.annotations import Report
from cspec.semantics.body import Body
from cspec.semantics.declarations import Amends, Declaration
from cspec.semantics.exchanges import missing, nothing_inherited
from cspec.semantics.keys import repeated
from cspec.semantics.lost_keys import may_be_lost
from cspec.semantics.merging import Merger
from cspec.semantics.patches import nothing_to_remove, patch_of, with_whens


def resolve_versions(
    declarations: Sequence[Declaration],
    exchange: Exchange,
    futures: Product | None,
    may_be_incomplete: bool,
    report: Report,
) -> list[Version]:
    """Return a version for each of a product's blocks, with amendments after what they amend.

    A block that cannot be resolved is left out.
    """
    by_name: dict[tuple[str, str], Declaration] = {}
    for declared in declarations:
        _follow_applies(declared.body, futures)
        first = by_name.setdefault(declared.name, declared)
        if first is not declared:
            what = f"{declared.ticker} {declared.kind} {quoted(declared.origin.annexure)}"
            report.add(repeated(what, declared.span, first.span, "give each version its own name"))

    amendments: dict[tuple[str, str] | None, list[Declaration]] = {}
    for declared in by_name.values():
        target = _target(declared)
        amendments.setdefault(target, []).append(declared)
        if declared.amends and target not in by_name and not may_be_incomplete:
            report.add(_unknown_target(declared, declared.amends, list(by_name)))

    versions: dict[tuple[str, str] | None, Version] = {}
    ready = sorted((_rank(declared), declared) for declared in amendments.get(None, []))
    while ready:
        _, declared = heapq.heappop(ready)
        name = declared.name
        versions[name] = _inherit(declared, versions.get(_target(declared)), exchange, report)
        for amendment in amendments.get(name, []):
            heapq.heappush(ready, (_rank(amendment), amendment))
    _report_cycles({name: d for name, d in by_name.items() if name not in versions}, report)
    return list(versions.values())


def _target(declared: Declaration) -> tuple[str, str] | None:
    """Return the circular and the annexure that a block amends, if it amends any."""
    if declared.amends is None:
        return None
    return declared.amends.circular or declared.origin.circular, declared.amends.annexure


def _follow_applies(body: Body, futures: Product | None) -> None:
    """Replace `applies: same as futures` with the months and dates of all the futures."""
    clause = body.clauses.get("applies")
    if clause is not None and clause.follows_futures:
        rules = (
            (rule for version in futures.declared for rule in version.applies) if futures else ()
        )
        body.clauses["applies"] = clause._replace(value=tuple(rules))


def _applies(body: Body) -> tuple[Applies, ...]:
    return Clauses(body.clauses).value(keys.APPLIES) or ()


def _rank(declared: Declaration) -> tuple[str, date, str, str]:
    """Return the key that sorts blocks by when they first apply.

    File names play no part, so that the output does not depend on them.
    """
    first = min(_applies(declared.body), default=Applies(""))
    return first.first_month, first.start, declared.origin.circular, declared.origin.annexure


def _unknown_target(declared: Declaration, amends: Amends, names: list[tuple[str, str]]) -> Finding:
    own = declared.origin
    spellings = [
        f'"{annexure}"' if circular == own.circular else f'"{circular}" "{annexure}"'
        for circular, annexure in names
        if (circular, annexure) != declared.name
    ]
    exact = [spelling for spelling in spellings if spelling.endswith(f'"{amends.annexure}"')]
    hint = (
        suggest(amends.span.text, exact or spellings) or "compile it with the file that it amends"
    )
    message = (
        f"{declared.ticker} {declared.kind} have no version {quoted(amends.span.text)} to amend"
    )
    return Finding(Code.UNKNOWN_REFERENCE, message, amends.span, hint=hint)


def _report_cycles(unresolved: dict[tuple[str, str], Declaration], report: Report) -> None:
    while unresolved:
        name: tuple[str, str] | None = next(iter(unresolved))
        path: list[Declaration] = []
        while name in unresolved:
            path.append(unresolved.pop(name))
            name = _target(path[-1])
        names = [declared.name for declared in path]
        if name in names:
            first, *others = path[names.index(name) :]
            chain = " amends ".join(quoted(d.origin.annexure) for d in (first, *others[:8], first))
            related = tuple(Label(other.span, "part of the cycle") for other in others[:8])
            hint = "the earliest version amends nothing"
            message = f"these amendments form a cycle: {chain}"
            report.add(Finding(Code.AMENDMENT_CYCLE, message, first.span, "", hint, related))


def _inherit(
    declared: Declaration, parent: Version | None, exchange: Exchange, report: Report
) -> Version:
    """Build a version by merging a block over the version that it amends, if there is one."""
    body = declared.body
    patch = patch_of(body, report)
    lost_keys = set(patch.lost_keys | (parent.lost_keys - {"applies"} if parent else set()))
    merger = Merger(parent)
    merger.clauses.pop("applies", None)
    for removal in merger.add(patch):
        if parent is None:
            report.add(nothing_inherited(removal.span))
        elif not may_be_lost(removal.key, parent.lost_keys, parent.clauses):
            report.add(nothing_to_remove(removal, parent))
            lost_keys.add(removal.key)
    if body.lacks("applies"):
        report.add(missing(declared.kind, "applies", declared.span))
    version = Version(
        kind=declared.kind,
        ticker=declared.ticker,
        exchange=exchange,
        origin=declared.origin,
        span=declared.span,
        applies=_applies(body),
        clauses=Clauses(merger.clauses),
        premium_tables=merger.tables,
        parent=parent,
        removals=tuple(body.removals),
        lost_keys=frozenset(lost_keys),
        assumptions=declared.annotations.assumptions,
        misprints=declared.annotations.misprints,
        reason=declared.annotations.reason,
    )
    return with_whens(version, body, report)
