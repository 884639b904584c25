"""Members for position limits."""

from typing import NamedTuple

from cspec.emit.python.literals import bracketed, decimal, string
from cspec.emit.python.members import Members
from cspec.model.clauses import Clause
from cspec.model.figures import decimal_places
from cspec.model.values import Limit, Share


class Branch(NamedTuple):
    participant: str
    source: str
    steps: list[str]
    result: str


def _share(share: Share) -> str:
    fraction = share.fraction
    if decimal_places(fraction) is not None:
        return f"percent_of({decimal(fraction * 100)}, {share.of})"
    return f"divide(multiply({share.of}, {fraction.numerator}), {fraction.denominator})"


def _source_of(name: str) -> str:
    if name == "overall_limit":
        return "overall_limit = self._overall_limit(participant, open_interest)"
    return bracketed(f"{name} = self._needed(", [name, string(name)], ")", depth=3)


def _branch(members: Members, clause: Clause) -> Branch:
    limit: Limit = clause.value
    terms = [
        _share(term) if isinstance(term, Share) else decimal(members.version.amount(term))
        for term in limit.terms
    ]
    steps = [_source_of(name) for name in dict.fromkeys(share.of for share in limit.shares)]
    result = terms[0]
    if len(terms) > 1:
        steps.append(f"share = {terms[1]}")
        result = f"{'max' if limit.takes_higher else 'min'}({terms[0]}, share)"
    return Branch(clause.name, members.cite(clause, depth=3), steps, result)


def add_positions(members: Members) -> None:
    for block, macro in ("", "overall_limit"), (".near_month", "near_month_limit"):
        keys = [f"position_limits{block}.{participant}" for participant in ("member", "client")]
        branches = [_branch(members, members.clauses[k]) for k in keys if k in members.clauses]
        if branches:
            members.method(f"_{macro}", macro, branches=branches)
