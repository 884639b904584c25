"""The question about a position: is a participant's total within the limits?"""

from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING

from ..arguments import Number, When, choice
from ..contract_base import ContractBase
from ..declaration import (
    NOT_NEGATIVE,
    Answer,
    Given,
    Ground,
    Input,
    LookUp,
    Output,
    Question,
    ValueKind,
)
from ..errors import InvalidInput, NotSpecified
from ..exact import tidy
from ..units import QuantityUnit
from ..verdicts import Verdict

if TYPE_CHECKING:
    from ..columns.inputs import Inputs, Outcome

ON = Input("on", ValueKind.DATE, "The day asked about.", is_needed=True)
PARTICIPANT = Input(
    "participant",
    ValueKind.NAME,
    "Whose position it is.",
    is_needed=True,
    choices=("member", "client"),
)
POSITION = Input(
    "position",
    ValueKind.QUANTITY,
    "The position, which is below zero if it is short.",
    is_needed=True,
    sample="-90,000 MT",
)
NEAR_MONTH_POSITION = Input(
    "near_month_position", ValueKind.QUANTITY, "The position in the near month."
)
OPEN_INTEREST = Input(
    "open_interest", ValueKind.QUANTITY, "The market's open interest.", bounds=NOT_NEGATIVE
)
NEAR_MONTH_OPEN_INTEREST = Input(
    "near_month_open_interest",
    ValueKind.QUANTITY,
    "The market's open interest in the near month.",
    bounds=NOT_NEGATIVE,
)
HEDGE_LIMIT = Input(
    "hedge_limit", ValueKind.QUANTITY, "A hedger's further limit.", bounds=NOT_NEGATIVE
)

POSITION_LIMIT = Output(
    "position_limit", ValueKind.QUANTITY, "The overall limit.", in_examples=False
)
NEAR_MONTH_LIMIT = Output(
    "near_month_limit", ValueKind.QUANTITY, "The limit in the near month.", in_examples=False
)


def read_participant(value: object) -> str:
    return choice(value, PARTICIPANT.choices, PARTICIPANT.name)


class PositionRules(ContractBase):
    """The methods of a contract that give position limits, and judge a position by them."""

    _COUNTS: tuple[str, ...] = ()
    _NETS_ACROSS_MONTHS: bool = False
    _LIMITS_WITH_A_FLOOR: tuple[str, ...] = ()
    """The keys of the limits that are the higher of a figure and a share."""
    _UNIT: QuantityUnit = QuantityUnit()

    def check_position(
        self,
        participant: str,
        position: Number,
        *,
        on: When,
        near_month_position: Number | None = None,
        open_interest: Number | None = None,
        near_month_open_interest: Number | None = None,
        hedge_limit: Number = 0,
    ) -> Verdict:
        """Judge a participant's whole position. Long and short ones are judged alike, by size."""
        who, held = read_participant(participant), POSITION.read(position)
        near = NEAR_MONTH_POSITION.read_if_given(near_month_position)
        interest = OPEN_INTEREST.read_if_given(open_interest)
        near_interest = NEAR_MONTH_OPEN_INTEREST.read_if_given(near_month_open_interest)
        hedge, day = HEDGE_LIMIT.read(hedge_limit), self._day_in_force(on)
        broken = self._check_position(who, interest, near_interest, held, near, hedge, day)
        unchecked = ["near_month"] if near is None and self._may_be_near_month(who, day) else []
        if self._is_position_provisional(who, on):
            unchecked.append("holidays")
        is_stated = f"position_limits.{who}" in self._CLAUSES
        return Verdict(self, broken, unchecked, () if is_stated else ("position",))

    def position_limit(self, participant: str, *, open_interest: Number | None = None) -> Decimal:
        """Return the largest overall position of a `"member"` or a `"client"`."""
        who = read_participant(participant)
        return tidy(self._overall_limit(who, OPEN_INTEREST.read_if_given(open_interest)))

    def near_month_limit(
        self,
        participant: str,
        *,
        open_interest: Number | None = None,
        near_month_open_interest: Number | None = None,
    ) -> Decimal:
        """Return the largest position in the near month."""
        who, interest = read_participant(participant), OPEN_INTEREST.read_if_given(open_interest)
        near_interest = NEAR_MONTH_OPEN_INTEREST.read_if_given(near_month_open_interest)
        return tidy(self._near_month_limit(who, interest, near_interest))

    def _is_position_provisional(self, participant: str, on: When) -> bool:
        when = self._EXCHANGE.local(on, ON.name)
        return self._is_provisional(
            (participant, self._stretch_of(when)),
            lambda: self._may_be_near_month(participant, self._day_in_force(when)),
        )

    def _may_be_near_month(self, participant: str, day: date) -> bool:
        """Say whether a near-month limit could hold on a day. With no start date, it could."""
        if f"position_limits.near_month.{participant}" not in self._CLAUSES:
            return False
        if "dates.near_month_start" not in self._CLAUSES:
            return True
        return day >= self._date("near_month_start")


def _overall_limit(contract: PositionRules, given: Given) -> Decimal:
    return contract.position_limit(given["participant"], open_interest=given.get("open_interest"))


def _near_month_limit(contract: PositionRules, given: Given) -> Decimal:
    return contract.near_month_limit(
        given["participant"],
        open_interest=given.get("open_interest"),
        near_month_open_interest=given.get("near_month_open_interest"),
    )


def _ask(contract: PositionRules, given: Given) -> Answer:
    verdict, near_month = contract.check_position(**given), None
    # Before the near month a row need not give what that limit depends on.
    with suppress(InvalidInput, NotSpecified):
        near_month = _near_month_limit(contract, given)
    overall = None if verdict.unstated else _overall_limit(contract, given)
    return Answer(verdict, (overall, near_month))


def _in_columns(inputs: "Inputs") -> "Outcome":
    rows, outcome = inputs.rows, inputs.outcome()
    who = inputs.read(PARTICIPANT, read_participant)
    held, near = inputs.figure(POSITION), inputs.figure(NEAR_MONTH_POSITION)
    interest, near_interest = inputs.figure(OPEN_INTEREST), inputs.figure(NEAR_MONTH_OPEN_INTEREST)
    on = inputs.moment(ON)
    day = rows.step(rows.look_up("_day_in_force", on))
    hedge = inputs.figure(HEDGE_LIMIT)
    rows.judge("_check_position", who, interest, near_interest, held, near, hedge, day)
    may_be_near = rows.look_up("_may_be_near_month", who, day).flag()
    outcome.note_unchecked("near_month", ~rows.is_given(near) & may_be_near)
    outcome.note_unchecked("holidays", rows.look_up("_is_position_provisional", who, on).flag())
    if rows.has("_overall_limit"):
        outcome.show_unless_refused(position_limit=rows.output("_overall_limit", who, interest))
    if rows.has("_near_month_limit"):
        limit = rows.output("_near_month_limit", who, interest, near_interest)
        outcome.show_unless_refused(near_month_limit=limit)
    return outcome


QUESTION = Question(
    "positions",
    "Judge a participant's whole position in a commodity.",
    inputs=(
        ON,
        PARTICIPANT,
        POSITION,
        NEAR_MONTH_POSITION,
        OPEN_INTEREST,
        NEAR_MONTH_OPEN_INTEREST,
        HEDGE_LIMIT,
    ),
    outputs=(POSITION_LIMIT, NEAR_MONTH_LIMIT),
    verdict="position",
    grounds=(
        Ground(POSITION.name, "position_limits.{participant}"),
        Ground(NEAR_MONTH_POSITION.name, "position_limits.near_month.{participant}"),
        Ground(POSITION_LIMIT.name, "position_limits.{participant}"),
        Ground(NEAR_MONTH_LIMIT.name, "position_limits.near_month.{participant}"),
    ),
    ask=_ask,
    in_columns=_in_columns,
    look_ups=(
        LookUp(POSITION_LIMIT, (PARTICIPANT, OPEN_INTEREST), _overall_limit),
        LookUp(
            NEAR_MONTH_LIMIT,
            (PARTICIPANT, OPEN_INTEREST, NEAR_MONTH_OPEN_INTEREST),
            _near_month_limit,
        ),
    ),
)
