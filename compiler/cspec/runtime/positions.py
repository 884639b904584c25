"""A contract's position limits."""

from decimal import Decimal

from . import breaches
from .arguments import Number, When, choice, not_negative, number
from .contract_base import ContractBase
from .errors import InvalidInput
from .exact import add, tidy
from .verdicts import Verdict

_PARTICIPANTS = ("member", "client")


class PositionRules(ContractBase):
    def position_limit(self, participant: str, *, open_interest: Number | None = None) -> Decimal:
        who = choice(participant, _PARTICIPANTS, "participant")
        return tidy(self._overall_limit(who, _optional(open_interest, "open_interest")))

    def near_month_limit(
        self,
        participant: str,
        *,
        open_interest: Number | None = None,
        near_month_open_interest: Number | None = None,
    ) -> Decimal:
        who = choice(participant, _PARTICIPANTS, "participant")
        interest = _optional(open_interest, "open_interest")
        near_interest = _optional(near_month_open_interest, "near_month_open_interest")
        return tidy(self._near_month_limit(who, interest, near_interest))

    def check_position(
        self,
        participant: str,
        position: Number,
        *,
        on: When,
        near_month_position: Number = 0,
        open_interest: Number | None = None,
        near_month_open_interest: Number | None = None,
        hedge_limit: Number = 0,
    ) -> Verdict:
        """Long and short positions are judged alike, by size."""
        who = choice(participant, _PARTICIPANTS, "participant")
        size = number(position, "position").copy_abs()
        near_size = number(near_month_position, "near_month_position").copy_abs()
        interest = _optional(open_interest, "open_interest")
        near_interest = _optional(near_month_open_interest, "near_month_open_interest")
        hedge = not_negative(hedge_limit, "hedge_limit")
        day = self._EXCHANGE.day(on, "on")
        self._require_in_force(day)

        broken = []
        limit = add(self._overall_limit(who, interest), hedge)
        if size > limit:
            broken.append(breaches.over_limit(who, size, limit))
        if f"position_limits.near_month.{who}" in self._CLAUSES and (
            (near_size or "dates.near_month_start" in self._CLAUSES)
            and day >= self.near_month_start
        ):
            limit = self._near_month_limit(who, interest, near_interest)
            if near_size > limit:
                broken.append(breaches.over_near_month_limit(who, near_size, limit))
        return Verdict(self, broken)

    def _overall_limit(self, participant: str, open_interest: Decimal | None) -> Decimal:
        raise self._lacks(f"position_limits.{participant}")

    def _near_month_limit(
        self,
        participant: str,
        open_interest: Decimal | None,
        near_month_open_interest: Decimal | None,
    ) -> Decimal:
        raise self._lacks(f"position_limits.near_month.{participant}")

    def _needed(self, value: Decimal | None, name: str) -> Decimal:
        if value is None:
            raise InvalidInput(f"this limit of {self} depends on {name}, which was left out")
        return value


def _optional(value: Number | None, name: str) -> Decimal | None:
    return None if value is None else not_negative(value, name)
