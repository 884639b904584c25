"""A contract's position limits."""

from datetime import date
from decimal import Decimal

from .arguments import Number, When, choice, not_negative, number
from .contract_base import ContractBase
from .exact import tidy
from .verdicts import Verdict

PARTICIPANTS = ("member", "client")


class PositionRules(ContractBase):
    def position_limit(self, participant: str, *, open_interest: Number | None = None) -> Decimal:
        who = choice(participant, PARTICIPANTS, "participant")
        return tidy(self._overall_limit(who, _optional(open_interest, "open_interest")))

    def near_month_limit(
        self,
        participant: str,
        *,
        open_interest: Number | None = None,
        near_month_open_interest: Number | None = None,
    ) -> Decimal:
        who = choice(participant, PARTICIPANTS, "participant")
        interest = _optional(open_interest, "open_interest")
        near_interest = _optional(near_month_open_interest, "near_month_open_interest")
        return tidy(self._near_month_limit(who, interest, near_interest))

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
        """Long and short positions are judged alike, by size."""
        who = choice(participant, PARTICIPANTS, "participant")
        held = number(position, "position")
        near = near_month_position
        near = None if near is None else number(near, "near_month_position")
        interest = _optional(open_interest, "open_interest")
        near_interest = _optional(near_month_open_interest, "near_month_open_interest")
        hedge = not_negative(hedge_limit, "hedge_limit")
        day = self._series.trade_date(self.month, self._EXCHANGE.local(on, "on"))
        self._require_in_force(day)
        broken = self._check_position(who, interest, near_interest, held, near, hedge, day)
        is_unchecked = near is None and self._may_be_near_month(who, day)
        return Verdict(self, broken, ("near_month",) * is_unchecked)

    def _may_be_near_month(self, participant: str, day: date) -> bool:
        if f"position_limits.near_month.{participant}" not in self._CLAUSES:
            return False
        return "dates.near_month_start" not in self._CLAUSES or day >= self._date(
            "near_month_start"
        )


def _optional(value: Number | None, name: str) -> Decimal | None:
    return None if value is None else not_negative(value, name)
