"""What `cspec run` can do with a row: its columns, its call of the API, and its figures."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from datetime import date, datetime, time
from typing import Any, NamedTuple, TypeAlias

from cspec.desk.fields import (
    BESIDE,
    DATES,
    NAMING,
    ON,
    Field,
    Kind,
    assay_fields,
    is_clock,
    optional,
    required,
)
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
    naming: tuple[Field, ...] = NAMING
    formula: str = ""
    own: Mapping[Version, tuple[Field, ...]] = {}
    """The fields that an author names: a version's assay keys, or its formula's inputs."""
    last: int = 0
    """How many of the figures stand after the messages, where they moved no older column."""

    @property
    def arguments(self) -> tuple[Field, ...]:
        return (*self.fields, self.on) if self.on.is_required else self.fields

    @property
    def of_any_version(self) -> set[Field]:
        return {field for fields in self.own.values() for field in fields}

    @property
    def common(self) -> tuple[Field, ...]:
        """The fields that are the same for every contract."""
        kinds = {field.kind for field in (*self.fields, *self.of_any_version)} - {Kind.MOMENT}
        kinds |= {Kind.MOMENT for field in self.fields if field.name == "at"}
        return *self.naming, self.on, *self.fields, *(BESIDE[k] for k in BESIDE if k in kinds)

    def for_versions(self, versions: Iterable[Version]) -> "Job":
        own = {v: tuple(f for w in self.assays for f in assay_fields(v, w)) for v in versions}
        return self._replace(own=own)


def _assess(contract: Contract, given: Given) -> Answer:
    lot = contract.assess(**given)
    return lot, (lot.price_adjustment, lot.weight_deduction, lot.price_differential)


def _order(contract: Contract, given: Given) -> Answer:
    of_band = {n: given.pop(n) for n in ("base_price", "hits", "after_limit_close") if n in given}
    if "base_price" not in of_band or "price_limit.bands" not in contract._CLAUSES:
        if any(of_band.values()) and "base_price" not in of_band:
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
    # It is in exchange time, and in an overnight session may lie across midnight.
    today = contract._EXCHANGE.day(at, "at")
    times = [datetime.combine(add_days(today, n), hit) for n in (0, -1, 1)]
    day = contract.trade_date(at)
    return next((each for each in times if contract.trade_date(each) == day), times[0])


def position(contract: Contract, given: Given) -> Answer:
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


_CENTRE = optional("centre", Kind.TEXT, "center, delivery centre, delivery center")
_VARIETY = optional("variety", Kind.TEXT)
_PARTICIPANT = required("participant", Kind.TEXT)
_POSITION = required(
    "position", Kind.QUANTITY, "net position, open position, net qty, net quantity"
)
_DAY = required("on", Kind.MOMENT, f"as on, as of, {DATES}")
_LIMITS = "position_limit", "near_month_limit"
_OF_LIMITS = (
    optional("open_interest", Kind.QUANTITY),
    optional("near_month_open_interest", Kind.QUANTITY),
    optional("hedge_limit", Kind.QUANTITY),
)
_TIMES = "timestamp, date time, order date time, order time, trade time, time, order date"
_CLOSES = "previous close, prev close, previous closing price, previous close price, PrvsClsgPric"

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
            required("price", Kind.PRICE, "order price, limit price, rate, closing price, ClsPric"),
            required(
                "quantity",
                Kind.QUANTITY,
                "qty, order qty, order quantity, lots, no of lots, "
                "quantity traded today, TtlTradgVol",
            ),
            optional("at", Kind.MOMENT, f"{_TIMES}, {DATES}")._replace(
                fits=lambda c: not is_clock(c)
            ),
            optional("base_price", Kind.PRICE, f"{_CLOSES}, prev closing price, reference price"),
            optional("hits", Kind.MOMENTS),
            optional("after_limit_close", Kind.FLAG),
            optional("reduces", Kind.FLAG),
        ),
        ("lower", "upper", "percent", "halted"),
        _order,
    ),
    "positions": Job(
        (_PARTICIPANT, _POSITION, optional("near_month_position", Kind.QUANTITY), *_OF_LIMITS),
        _LIMITS,
        position,
        on=_DAY,
    ),
    "book": Job(
        (
            required("account", Kind.TEXT, "client, client code, client id, ucc, account no"),
            _POSITION,
            _PARTICIPANT._replace(is_required=False),
            *_OF_LIMITS,
        ),
        ("position", "near_month_position", *_LIMITS),
        None,
        on=_DAY,
    ),
    "deliveries": Job(
        (
            required("price", Kind.PRICE, "settlement price, rate"),
            required("weight", Kind.QUANTITY, "delivered weight, gross weight"),
            _CENTRE._replace(is_required=True),
            _VARIETY,
            optional("lots", Kind.COUNT, "no of lots"),
        ),
        ("net_weight", "unit_price", "amount"),
        _delivery,
        ("assay",),
    ),
    "outbound": Job((), (), _outbound, ("certificate", "retest")),
    "settlement": Job(
        (
            required("date", Kind.MOMENT, f"day, spot date, on, {DATES}"),
            required(
                "spot",
                Kind.PRICE,
                "spots, spot price, spot rate, polled price, UndrlygPric, underlying price, price",
            )._replace(may_be_empty=True),
        ),
        ("price", "days"),
        None,
        # A contract settles under the terms of its expiry, whatever the date of a spot price.
        on=ON._replace(spellings=(), aliases=()),
    ),
}
