"""Lowers `position_limits` to rules that give each limit, and that check a position."""

from collections.abc import Iterator, Sequence

from cspec.model import keys
from cspec.model.clauses import Clause
from cspec.model.expressions import Expression
from cspec.model.limits import plain_limit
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
_PARTICIPANT = Port(_WHO.name, Type(Kind.CHOICE, choices=_PARTICIPANTS))
_INTEREST = Port("open_interest", Type(Kind.DECIMAL, may_be_absent=True))
_NEAR_INTEREST = Port("near_month_open_interest", Type(Kind.DECIMAL, may_be_absent=True))
_INPUTS = (_PARTICIPANT, _INTEREST, _NEAR_INTEREST)
_OVERALL = Call("_overall_limit", (_WHO, Ref(_INTEREST.name)))
_NEAR_MONTH = Call("_near_month_limit", tuple(Ref(port.name) for port in _INPUTS))
_NAMES: dict[str, Node] = {
    "overall_limit": _OVERALL,
    **{port.name: Needed(Ref(port.name)) for port in (_INTEREST, _NEAR_INTEREST)},
}


def position_rules(version: Version) -> Iterator[Rule]:
    """Yield the rules for the overall and near-month limits that are stated, and their check."""
    overall, near_month = (
        [clause for who in _PARTICIPANTS if (clause := version.clauses.get(key.named(who)))]
        for key in (keys.OVERALL_LIMIT, keys.NEAR_MONTH_LIMIT)
    )
    for call, clauses in (_OVERALL, overall), (_NEAR_MONTH, near_month):
        if clauses:
            yield _limit(version, call, clauses)
    if overall or near_month:
        with_overall, with_near_month = ([c.name for c in each] for each in (overall, near_month))
        yield _check_position(version, with_overall, with_near_month)


def limits_with_a_floor(version: Version) -> tuple[str, ...]:
    """Return the keys of the limits that are the higher of a figure and a share."""
    limits = {c.key: plain_limit(c.value) for c in version.clauses.of_block("position_limits")}
    return tuple(
        key
        for key, each in limits.items()
        if each and each.takes_higher and each.fixed and each.shares
    )


def _is(participant: str) -> Node:
    return Compare("==", _WHO, Literal(participant))


def _limit(version: Version, call: Call, clauses: Sequence[Clause[Expression]]) -> Rule:
    """Return the rule behind a call, which gives the limit of the participant asked about."""
    body: list[Statement] = []
    for clause in clauses:
        value = substituted(limit_value(version, clause), _NAMES)
        body.append(When(_is(clause.name), (Answer((value,), Wording(version).notes(clause)),)))
    body.append(Fail(None, f"{clauses[0].row.block}.{{}}", (_WHO,)))
    inputs = tuple(port for port in _INPUTS if Ref(port.name) in call.arguments)
    return Rule(call.rule, inputs, tuple(body), ports("limit"))


def _within(code: str, breach: str, position: str, limit: Node) -> tuple[Statement, ...]:
    """Return statements that check a position against a limit. Long and short count alike."""
    size, most = Ref(f"{code}_size"), Ref(f"{code}_limit")
    check = Check(code, Compare(">", size, most), breach, (_WHO, size, most))
    return Step(size.name, magnitude(Ref(position))), Step(most.name, limit), check


def _check_position(
    version: Version, with_overall: Sequence[str], with_near_month: Sequence[str]
) -> Rule:
    """Return the rule that checks a position. The lists say who has each sort of limit."""
    body = _within("overall", "over_limit", "position", add(_OVERALL, Ref("hedge_limit")))
    # A near-month limit may stand alone. With no limit at all, asking for the overall one fails.
    others = [who for who in _PARTICIPANTS if who in with_overall or who not in with_near_month]
    if len(others) < len(_PARTICIPANTS):
        body = tuple(When(_is(who), body) for who in others)
    if with_near_month:
        conditions: list[Node] = [IsPresent(Ref("near_month_position"))]
        if len(with_near_month) == 1:
            conditions.append(_is(with_near_month[0]))
        if "dates.near_month_start" not in version.clauses:
            # With nothing held in the near month, it does not matter when that starts.
            conditions.append(Compare("!=", Ref("near_month_position"), ZERO))
        conditions.append(Compare(">=", Ref("on"), date_of("near_month_start")))
        near = _within("near_month", "over_near_month_limit", "near_month_position", _NEAR_MONTH)
        body += (When(joined("and", conditions), near),)
    near_month = Port("near_month_position", Type(Kind.DECIMAL, may_be_absent=True))
    held = Port("position"), near_month, Port("hedge_limit")
    return Rule("_check_position", (*_INPUTS, *held, Port("on", DATE)), body)
