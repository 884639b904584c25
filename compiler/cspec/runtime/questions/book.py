"""The question about a book: do an account's holdings, added up, keep within the limits?

Holdings net within a contract. Longs and shorts are then added apart, and the larger side counts,
as SEBI's CDMRD/DMP/CIR/32/2016 has it.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import datetime
from decimal import Decimal

from ..declaration import (
    Answer,
    Given,
    GroupAnswer,
    Grouping,
    Input,
    Output,
    Question,
    ValueKind,
)
from ..errors import InvalidInput, NotSpecified
from ..exact import ZERO, add, negate, tidy, total
from ..unsure import bounds
from . import positions
from .positions import ON, POSITION, PositionRules

ACCOUNT = Input("account", ValueKind.TEXT, "Whose holding it is.", is_needed=True)
_OF_THE_WHOLE_BOOK = (
    positions.PARTICIPANT._replace(is_needed=False),
    positions.OPEN_INTEREST,
    positions.NEAR_MONTH_OPEN_INTEREST,
    positions.HEDGE_LIMIT,
)


def _larger_side(nets: Iterable[Decimal]) -> Decimal:
    sides = [(max(net, ZERO), negate(min(net, ZERO))) for net in nets]
    return tidy(max(total(long for long, _ in sides), total(short for _, short in sides)))


def _unit_of(contract: PositionRules) -> str | None:
    with suppress(NotSpecified):
        return contract.quantity_unit
    return None


class _Holdings:
    """The rows of one account, ticker, kind and day."""

    def __init__(self, contract: PositionRules, given: Given) -> None:
        self._unit, self._day = _unit_of(contract), contract.trade_date(given["on"])
        self._nets: dict[tuple[PositionRules, object], Decimal] = {}
        self._given: Given = {}

    def add(self, contract: PositionRules, given: Given) -> None:
        if _unit_of(contract) != self._unit:
            raise InvalidInput("its contract is counted in another unit than the account's others")
        key = contract, (given.get("right"), given.get("strike"))
        self._nets[key] = add(self._nets.get(key, ZERO), POSITION.read(given["position"]))
        for name in sorted(each.name for each in _OF_THE_WHOLE_BOOK if each.name in given):
            value = given[name].casefold() if name == "participant" else given[name]
            if self._given.setdefault(name, value) != value:
                cause = "an earlier row has another value; give the whole commodity's in each"
                raise InvalidInput(cause, name)

    def could_be_changed_by(self, months: Sequence[str], given: Given) -> bool:
        on = given.get("on", self._day)
        if isinstance(on, datetime):
            return abs((on.date() - self._day).days) <= 1
        return bool(on == self._day)

    def _near_month_position(self) -> Decimal | None:
        """Return None if the terms do not say when the near month starts."""
        held = [(contract, net) for (contract, _), net in self._nets.items() if net]
        if any("dates.near_month_start" not in contract._CLAUSES for contract, _ in held):
            return None
        return _larger_side(net for c, net in held if self._day >= c._date("near_month_start"))

    def answer(self) -> GroupAnswer:
        held = [contract for (contract, _), net in self._nets.items() if net]
        first = min(
            held or [contract for contract, _ in self._nets],
            key=lambda each: (bounds(each._date("expiry")).presumed, each.month),
        )
        overall, near = _larger_side(self._nets.values()), self._near_month_position()
        facts = {"position": overall, "near_month_position": near, "on": self._day}
        verdict, limits = positions.ask(first, {"participant": "client"} | self._given | facts)
        return GroupAnswer(first, Answer(verdict, (overall, near, *limits)))


def _key(contract: PositionRules, given: Given) -> tuple[object, ...]:
    account, day = given["account"].casefold(), contract.trade_date(given["on"])
    return account, contract._EXCHANGE.code, contract.ticker, contract.kind, day


QUESTION = Question(
    "book",
    "Add up each account's holdings in a commodity, and judge the total.",
    inputs=(ACCOUNT, ON, POSITION, *_OF_THE_WHOLE_BOOK),
    outputs=(
        Output("position", ValueKind.QUANTITY, "The side that counts.", in_examples=False),
        Output(
            "near_month_position",
            ValueKind.QUANTITY,
            "The side that counts in the near month.",
            in_examples=False,
        ),
        positions.POSITION_LIMIT,
        positions.NEAR_MONTH_LIMIT,
    ),
    grouping=Grouping(
        noun="position",
        key=_key,
        start=_Holdings,
        used_up=(POSITION,),
        bad_row_cause="it is bad, and may belong to this position",
        by=(ACCOUNT, ON),
        named_by=("account", "ticker", "kind", "on"),
        owner=ACCOUNT,
    ),
)
