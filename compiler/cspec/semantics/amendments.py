"""Turns blocks into versions, each with all that it inherits by `amends` or by `like`."""

import heapq
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from typing import NamedTuple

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
from cspec.semantics.declarations import Declaration, Like
from cspec.semantics.exchanges import missing, nothing_inherited
from cspec.semantics.keys import repeated
from cspec.semantics.lost_keys import may_be_lost
from cspec.semantics.merging import Merger
from cspec.semantics.patches import nothing_to_remove, patch_of, with_whens


class _Name(NamedTuple):
    """What tells a block from the others of its exchange and kind."""

    ticker: str
    circular: str
    annexure: str


class Inheritance:
    """Resolves the futures blocks of one exchange, or its options blocks.

    They are resolved together, since a block may be `like` one of another ticker.
    """

    def __init__(
        self,
        by_ticker: Mapping[str, Sequence[Declaration]],
        exchange: Exchange,
        may_have_lost: Callable[[str], bool],
        report: Report,
    ) -> None:
        self._exchange, self._may_have_lost, self._report = exchange, may_have_lost, report
        self._blocks: dict[_Name, Declaration] = {}
        for declared in (each for blocks in by_ticker.values() for each in blocks):
            first = self._blocks.setdefault(_name(declared), declared)
            if first is not declared:
                what = f"{declared.ticker} {declared.kind} {quoted(declared.origin.annexure)}"
                hint = "give each version its own name"
                report.add(repeated(what, declared.span, first.span, hint))
        self._versions: dict[_Name | None, Version] = {}
        self._resolve()

    def _resolve(self) -> None:
        heirs: dict[_Name | None, list[Declaration]] = {}
        for declared in self._blocks.values():
            target = _target(declared)
            heirs.setdefault(target, []).append(declared)
            if target and target not in self._blocks and not self._may_have_lost(target.ticker):
                self._report.add(_unknown_target(declared, target, list(self._blocks)))
        ready = list(heirs.get(None, []))
        for declared in ready:
            base = self._versions.get(_target(declared))
            self._versions[_name(declared)] = _inherit(declared, base, self._exchange, self._report)
            ready += heirs.get(_name(declared), [])
        unresolved = {
            name: each for name, each in self._blocks.items() if name not in self._versions
        }
        _report_cycles(unresolved, self._report)

    def versions(self, blocks: Sequence[Declaration]) -> list[Version]:
        """Return the versions of one product's blocks, with amendments after what they amend.

        A block that cannot be resolved is left out.
        """
        amendments: dict[_Name | None, list[Declaration]] = {}
        for declared in blocks:
            if self._blocks[_name(declared)] is declared and _name(declared) in self._versions:
                amended = _target(declared) if declared.amends else None
                amendments.setdefault(amended, []).append(declared)
        versions = []
        ready = sorted((_rank(declared), declared) for declared in amendments.get(None, []))
        while ready:
            _, declared = heapq.heappop(ready)
            versions.append(self._versions[_name(declared)])
            for amendment in amendments.get(_name(declared), []):
                heapq.heappush(ready, (_rank(amendment), amendment))
        return versions


def _name(declared: Declaration) -> _Name:
    return _Name(declared.ticker, *declared.name)


def _target(declared: Declaration) -> _Name | None:
    """Return the name of the block that a block amends or is like, if there is one."""
    named = declared.inherits
    if named is None:
        return None
    ticker = named.ticker if isinstance(named, Like) else declared.ticker
    return _Name(ticker, named.circular or declared.origin.circular, named.annexure)


def follow_applies(body: Body, futures: Product | None) -> None:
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


def _unknown_target(declared: Declaration, target: _Name, names: list[_Name]) -> Finding:
    assert declared.inherits is not None
    span, is_like = declared.inherits.span, declared.amends is None

    def spelling(name: _Name) -> str:
        circular = "" if name.circular == declared.origin.circular else f'"{name.circular}" '
        ticker = f"{name.ticker} " if is_like else ""
        return f'{circular}{ticker}"{name.annexure}"'

    others = [n for n in names if n != _name(declared) and (is_like or n.ticker == target.ticker)]
    exact = [n for n in others if (n.ticker, n.annexure) == (target.ticker, target.annexure)]
    hint = suggest(span.text, list(map(spelling, exact or others)))
    if is_like:
        message = f"there are no {declared.kind} {quoted(span.text)} for these to be like"
    else:
        message = f"{declared.ticker} {declared.kind} have no version {quoted(span.text)} to amend"
    otherwise = f"compile it with the file that it {'is like' if is_like else 'amends'}"
    return Finding(Code.UNKNOWN_REFERENCE, message, span, hint=hint or otherwise)


def _report_cycles(unresolved: dict[_Name, Declaration], report: Report) -> None:
    while unresolved:
        name: _Name | None = next(iter(unresolved))
        path: list[Declaration] = []
        while name in unresolved:
            path.append(unresolved.pop(name))
            name = _target(path[-1])
        names = list(map(_name, path))
        if name in names:
            first, *others = path[names.index(name) :]
            chain = " amends ".join(quoted(d.origin.annexure) for d in (first, *others[:8], first))
            related = tuple(Label(other.span, "part of the cycle") for other in others[:8])
            hint = "the earliest version amends nothing"
            message = f"these amendments form a cycle: {chain}"
            if not all(each.amends for each in (first, *others)):
                chain = " inherits from ".join(d.ticker for d in (first, *others[:8], first))
                message = f"these versions form a cycle: {chain}"
                hint = "state one of them in full, with no `like`"
            report.add(Finding(Code.AMENDMENT_CYCLE, message, first.span, "", hint, related))


def _inherit(
    declared: Declaration, parent: Version | None, exchange: Exchange, report: Report
) -> Version:
    """Build a version by merging a block over the version that it inherits from, if any."""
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
        parent=parent if declared.amends else None,
        like=None if declared.amends else parent,
        removals=tuple(body.removals),
        lost_keys=frozenset(lost_keys),
        assumptions=declared.annotations.assumptions,
        misprints=declared.annotations.misprints,
        reason=declared.annotations.reason,
    )
    return with_whens(version, body, report)
