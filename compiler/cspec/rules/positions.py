"""Lowers `position_limits`."""

from collections.abc import Iterator, Sequence

from cspec.model import keys
from cspec.model.clauses import Clause
from cspec.model.expressions import Expression
from cspec.model.values import Limit
from cspec.model.version import Version
from cspec.model.wording import Wording
from cspec.rules.building import ZERO, add, date_of, joined, magnitude, ports, substituted
from cspec.rules.expressions import limit_value
from cspec.rules.form import (
    DATE,
    Answer,
    Call,
    Check,
    Compare,
    Fail,
    IsPresent,
    Kind,
    Literal,
    Needed,
    Node,
    Port,
    Ref,
    Rule,
    Statement,
    Step,
    Type,
    When,
)

_PARTICIPANTS = ("member", "client")
_WHO = Ref("participant")
_INPUTS = (
    Port(_WHO.name, Type(Kind.CHOICE, choices=_PARTICIPANTS)),
    Port("open_interest", Type(Kind.DECIMAL, may_be_absent=True)),
    Port("near_month_open_interest", Type(Kind.DECIMAL, may_be_absent=True)),
)
_OVERALL = Call("_overall_limit", tuple(Ref(port.name) for port in _INPUTS[:2]))
_NEAR_MONTH = Call("_near_month_limit", tuple(Ref(port.name) for port in _INPUTS))
_NAMES: dict[str, Node] = {
    "overall_limit": _OVERALL,
    **{port.name: Needed(Ref(port.name)) for port in _INPUTS[1:]},
}


def position_rules(version: Version) -> Iterator[Rule]:
    overall, near_month = (
        [clause for who in _PARTICIPANTS if (clause := version.clauses.get(key.named(who)))]
        for key in (keys.OVERALL_LIMIT, keys.NEAR_MONTH_LIMIT)
    )
    for call, clauses in (_OVERALL, overall), (_NEAR_MONTH, near_month):
        if clauses:
            yield _limit(version, call, clauses)
    if overall:
        yield _check_position(version, [clause.name for clause in near_month])


def _is(participant: str) -> Node:
    return Compare("==", _WHO, Literal(participant))


def _limit(version: Version, call: Call, clauses: Sequence[Clause[Limit | Expression]]) -> Rule:
    body: list[Statement] = []
    for clause in clauses:
        value = substituted(limit_value(version, clause), _NAMES)
        body.append(When(_is(clause.name), (Answer((value,), Wording(version).notes(clause)),)))
    body.append(Fail(False, f"{clauses[0].row.block}.{{}}", (_WHO,)))
    return Rule(call.rule, _INPUTS[: len(call.arguments)], tuple(body), ports("limit"))


def _within(code: str, breach: str, position: str, limit: Node) -> tuple[Statement, ...]:
    """Long and short positions are judged alike, by size."""
    size, most = Ref(f"{code}_size"), Ref(f"{code}_limit")
    check = Check(code, Compare(">", size, most), breach, (_WHO, size, most))
    return Step(size.name, magnitude(Ref(position))), Step(most.name, limit), check


def _check_position(version: Version, with_near_month: Sequence[str]) -> Rule:
    body = _within("overall", "over_limit", "position", add(_OVERALL, Ref("hedge_limit")))
    if with_near_month:
        conditions: list[Node] = [IsPresent(Ref("near_month_position"))]
        conditions += [_is(with_near_month[0])] if len(with_near_month) == 1 else []
        if "dates.near_month_start" not in version.clauses:
            # With nothing held in the near month, it does not matter when that starts.
            conditions.append(Compare("!=", Ref("near_month_position"), ZERO))
        conditions.append(Compare(">=", Ref("on"), date_of("near_month_start")))
        near = _within("near_month", "over_near_month_limit", "near_month_position", _NEAR_MONTH)
        body += (When(joined("and", conditions), near),)
    near_month = Port("near_month_position", Type(Kind.DECIMAL, may_be_absent=True))
    held = Port("position"), near_month, Port("hedge_limit")
    return Rule("_check_position", (*_INPUTS, *held, Port("on", DATE)), body)
