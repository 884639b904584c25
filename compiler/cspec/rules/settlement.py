"""Lowers `final_settlement` to the rule that averages spot prices."""

from collections.abc import Iterator

from cspec.model import keys
from cspec.model.version import Version
from cspec.model.wording import Wording
from cspec.rules.building import ports
from cspec.rules.form import (
    Answer,
    Count,
    Kind,
    Literal,
    Pick,
    Port,
    Quantize,
    Record,
    Ref,
    Rule,
    Step,
    Total,
    Type,
)


def settlement_rules(version: Version) -> Iterator[Rule]:
    """Yield the rule that gives the final settlement price, if the version states one."""
    average = version.clauses.get(keys.SETTLEMENT_PRICE)
    if average is None:
        return
    days, wanted = average.value
    names = (f"e{day}" if isinstance(day, int) else f"on_{day}" for day in days)
    spots = tuple(Port(name, Type(Kind.DECIMAL, may_be_absent=True)) for name in names)
    chosen = Pick("first", wanted or len(days), tuple(Ref(spot.name) for spot in spots))
    rounding = version.clauses.get(keys.SETTLEMENT_ROUNDING)
    step = Literal(version.amount(rounding.value)) if rounding else None
    notes, polls = Wording(version).notes, Ref("chosen")
    body = (
        Step("chosen", chosen, notes(average)),
        Step("price", Quantize(Total(polls), Count(polls), step), notes(*filter(None, [rounding]))),
        Answer((Ref("price"), Count(polls))),
    )
    yield Rule("_settle", (Record("spots", spots),), body, ports("price", "days"))
