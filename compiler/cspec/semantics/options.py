"""Resolves `same as futures` against each version of the futures that the options meet."""

from collections.abc import Iterator, Sequence

from attrs import evolve

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding
from cspec.diagnostics.source import Span
from cspec.model.clauses import SAME_AS_FUTURES, Clause, Clauses, block_of
from cspec.model.expressions import Name
from cspec.model.sharing import shared
from cspec.model.version import Version
from cspec.semantics.lost_keys import may_be_lost
from cspec.semantics.merging import overlay_premiums
from cspec.vocabulary.rows import PREMIUM_BLOCKS

# The futures may have none of these today and some tomorrow.
_MAY_BE_ABSENT = (
    "applies",
    "launches",
    "months",
    "moved_expiries",
    "special_days",
    *PREMIUM_BLOCKS,
)


def _markers(options: Version) -> list[Clause]:
    """Return the clauses that say `same as futures`, other than `applies`."""
    return [c for c in options.clauses.values() if c.follows_futures and c.key != "applies"]


def _followed(clause: Clause) -> Clause:
    """Return a clause of the futures as the options take it over."""
    # Asking the futures for a date, and not copying its rule, follows a moved expiry too.
    is_date = clause.row.block == "dates" and clause.name != "pay_in"
    value = Name(f"futures_{clause.name}") if is_date else clause.value
    return clause._replace(value=value, follows_futures=True)


def _followed_inside(futures: Version, block: str) -> dict[str, Clause]:
    found = futures.clauses.of_block(block_of(block))
    inside = {clause.key: _followed(clause) for clause in found if clause.is_inside(block)}
    if block == "expiries":
        # An announced expiry that a notice has moved is followed to its new day.
        return {k: c._replace(value=futures.expiry_clause(c.name).value) for k, c in inside.items()}
    return inside


def follow_futures(options: Version, futures: Version) -> Version:
    """Return the options' terms, with each `same as futures` replaced from these futures."""
    clauses: dict[str, Clause] = {}
    lost_keys, tables = set(options.lost_keys), options.premium_tables
    for clause in options.clauses.values():
        if not clause.follows_futures or clause.key == "applies":
            clauses[clause.key] = clause
            continue
        theirs = futures.clauses.get(clause.key)
        if theirs is None and clause.key not in _MAY_BE_ABSENT:
            lost_keys.add(clause.key)
        if may_be_lost(clause.key, futures.lost_keys, futures.clauses):
            lost_keys.add(clause.key)
        if clause.key in PREMIUM_BLOCKS:
            tables = overlay_premiums(futures.tables_of(clause.key), tables)
        if clause.key in ("launches", *PREMIUM_BLOCKS):
            clauses[clause.key] = clause
        elif theirs is not None:
            stated = clause if clause.is_block else _followed(theirs)
            clauses[clause.key] = stated._replace(
                assumptions=theirs.assumptions + clause.assumptions,
                misprints=theirs.misprints + clause.misprints,
            )
            if clause.is_block:
                clauses |= shared(_followed_inside, futures, clause.key)
    return evolve(
        options,
        clauses=Clauses(clauses),
        premium_tables=tables,
        lost_keys=frozenset(lost_keys),
        futures=futures,
    )


def check_followed(options: Version, met: Sequence[Version]) -> Iterator[Finding]:
    """Report a `same as futures` that none of the futures' versions in `met` states."""
    if not met:
        return
    for marker in _markers(options):
        if marker.key not in _MAY_BE_ABSENT and not any(
            marker.key in futures.clauses
            or may_be_lost(marker.key, futures.lost_keys, futures.clauses)
            for futures in met
        ):
            yield not_stated_by_futures(marker.key, marker.span)


def not_stated_by_futures(key: str, span: Span) -> Finding:
    message = f"`{key}` is `{SAME_AS_FUTURES}`, but the futures do not state it"
    return Finding(Code.UNKNOWN_REFERENCE, message, span, hint="state it for the futures, or here")
