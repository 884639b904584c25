"""What `cspec run` can do with a row: its columns, its call of the API, and its figures."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import date, datetime, time
from typing import Any, NamedTuple, TypeAlias

from cspec.desk.fields import CONTRACT_KIND, MONTH, ON, TICKER, Field, Kind, optional, required
from cspec.model.version import Version
from cspec.runtime.contract import Contract
from cspec.runtime.days import add_days
from cspec.runtime.errors import InvalidInput, NotSpecified
from cspec.runtime.verdicts import Verdict

Answer: TypeAlias = tuple[Verdict | None, tuple[object, ...]]
Given: TypeAlias = dict[str, Any]


class Job(NamedTuple):
    fields: tuple[Field, ...]
    figures: tuple[str, ...]
    ask: Callable[[Contract, Given], Answer] | None
    """None where rows are not judged one by one."""
    assays: tuple[str, ...] = ()
    on: Field = ON
    naming: tuple[Field, ...] = (TICKER, MONTH, CONTRACT_KIND)
    formula: str = ""
    inputs: Mapping[Version, tuple[Field, ...]] = {}
    """The formula's, in each version that has it."""
    warnings: tuple[str, ...] = ()
    last: int = 0
    """How many of the figures stand after the messages, where they moved no older column."""

    @property
    def arguments(self) -> tuple[Field, ...]:
        return (*self.fields, self.on) if self.on.is_required else self.fields


def _assess(contract: Contract, given: Given) -> Answer:
    lot = contract.assess(**given)
    return lot, (lot.price_adjustment, lot.weight_deduction, lot.price_differential)


def _order(contract: Contract, given: Given) -> Answer:
    of_band = {n: given.pop(n) for n in ("base_price", "hits", "after_limit_close") if n in given}
    if "base_price" not in of_band:
        if any(of_band.values()):
            raise InvalidInput("base_price is needed to judge the price band")
        return contract.check_order(**given), (None,) * 4
    at = given.get("at")
    hits = [_on_day(contract, hit, at) for hit in of_band.pop("hits", ())]
    band = contract.price_band(**of_band, at=at, hits=hits)
    return contract.check_order(**given, band=band), (
        band.lower,
        band.upper,
        band.percent,
        band.halted,
    )


def _on_day(contract: Contract, hit: date | time, at: date | None) -> date:
    if isinstance(hit, date):
        return hit
    if not isinstance(at, datetime):
        raise InvalidInput("at needs a date and a time where there are hits")
    # In an overnight session, the hit may lie on the other side of midnight.
    times = [datetime.combine(add_days(at.date(), n), hit, at.tzinfo) for n in (0, -1, 1)]
    day = contract.trade_date(at)
    return next((each for each in times if contract.trade_date(each) == day), times[0])


def _position(contract: Contract, given: Given) -> Answer:
    verdict = contract.check_position(**given)
    who, interest, near_month = given["participant"], given.get("open_interest"), None
    # Before the near month a row need not give what that limit depends on.
    with suppress(InvalidInput, NotSpecified):
        near_month = contract.near_month_limit(
            who,
            open_interest=interest,
            near_month_open_interest=given.get("near_month_open_interest"),
        )
    return verdict, (contract.position_limit(who, open_interest=interest), near_month)


def _delivery(contract: Contract, given: Given) -> Answer:
    delivery = contract.delivery_value(**given)
    return delivery, (delivery.net_weight, delivery.unit_price, delivery.amount)


def _outbound(contract: Contract, given: Given) -> Answer:
    return contract.check_outbound(**given), ()


_PRICE = required("price", Kind.PRICE)
_CENTRE = optional("centre", Kind.TEXT, "center", "delivery centre", "delivery center")
_VARIETY = optional("variety", Kind.TEXT)

JOBS = {
    "assess": Job(
        (_CENTRE, _VARIETY),
        ("price_adjustment", "weight_deduction", "price_differential"),
        _assess,
        ("assay",),
        last=1,
    ),
    "orders": Job(
        (
            _PRICE,
            required("quantity", Kind.QUANTITY, "qty"),
            optional("at", Kind.MOMENT)._replace(lookalikes=("time", "timestamp", "order time")),
            optional("base_price", Kind.PRICE),
            optional("hits", Kind.MOMENTS),
            optional("after_limit_close", Kind.FLAG),
            optional("reduces", Kind.FLAG),
        ),
        ("lower", "upper", "percent", "halted"),
        _order,
    ),
    "positions": Job(
        (
            required("participant", Kind.TEXT),
            required("position", Kind.QUANTITY),
            optional("near_month_position", Kind.QUANTITY),
            optional("open_interest", Kind.QUANTITY),
            optional("near_month_open_interest", Kind.QUANTITY),
            optional("hedge_limit", Kind.QUANTITY),
        ),
        ("position_limit", "near_month_limit"),
        _position,
        on=required("on", Kind.MOMENT, *ON.spellings, "date"),
    ),
    "deliveries": Job(
        (
            _PRICE,
            required("weight", Kind.QUANTITY),
            _CENTRE._replace(is_required=True),
            _VARIETY,
            optional("lots", Kind.COUNT),
        ),
        ("net_weight", "unit_price", "amount"),
        _delivery,
        ("assay",),
    ),
    "outbound": Job((), (), _outbound, ("certificate", "retest")),
    "settlement": Job(
        (
            required("date", Kind.MOMENT, "day", "spot date", "on"),
            required("spot", Kind.PRICE, "spots", "spot price", "price")._replace(
                may_be_empty=True
            ),
        ),
        ("price", "days"),
        None,
        # A contract settles under the terms of its expiry, whatever the date of a spot price.
        on=ON._replace(spellings=()),
    ),
}
