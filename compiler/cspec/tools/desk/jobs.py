"""What `cspec run` can do with a row: its columns, its call of the API, and its figures."""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from cspec.model.version import Version
from cspec.runtime.contract import Contract
from cspec.runtime.questions import ASSAYS, QUESTIONS, Answer, Given
from cspec.tools.desk.fields import (
    BESIDE,
    DATES,
    NAMING,
    ON,
    CellKind,
    Field,
    assay_fields,
    is_clock,
    optional,
    required,
)


class Job(NamedTuple):
    fields: tuple[Field, ...]
    figures: Mapping[str, str]
    """The kind of each."""
    ask: Callable[[Contract, Given], Answer] | None
    """None where rows are not judged one by one."""
    assays: tuple[str, ...] = ()
    on: Field = ON
    naming: tuple[Field, ...] = NAMING
    name: str = ""
    formula: str = ""
    steps: tuple[str, ...] = ()
    """A formula's own names for its figures."""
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
        kinds = {field.kind for field in (*self.fields, *self.of_any_version)} - {CellKind.MOMENT}
        kinds |= {CellKind.MOMENT for field in self.fields if field.name == "at"}
        return *self.naming, self.on, *self.fields, *(BESIDE[k] for k in BESIDE if k in kinds)

    def for_versions(self, versions: Iterable[Version]) -> "Job":
        own = {v: tuple(f for w in self.assays for f in assay_fields(v, w)) for v in versions}
        return self._replace(own=own)


def _asking(name: str, *fields: Field) -> Job:
    ask, figures, *_ = QUESTIONS[name]
    return Job(fields, figures, ask, ASSAYS.get(name, ()), name=name)


_CENTRE = optional("centre", CellKind.TEXT, "center, delivery centre, delivery center")
_VARIETY = optional("variety", CellKind.TEXT)
_PARTICIPANT = required("participant", CellKind.TEXT)
_POSITION = required(
    "position", CellKind.QUANTITY, "net position, open position, net qty, net quantity"
)
_DAY = required("on", CellKind.MOMENT, f"as on, as of, {DATES}")
_OF_LIMITS = (
    optional("open_interest", CellKind.QUANTITY),
    optional("near_month_open_interest", CellKind.QUANTITY),
    optional("hedge_limit", CellKind.QUANTITY),
)
_TIMES = "timestamp, date time, order date time, order time, trade time, time, order date"
_CLOSES = "previous close, prev close, previous closing price, previous close price, PrvsClsgPric"

JOBS = {
    "assess": _asking("assess", _CENTRE, _VARIETY)._replace(last=1),
    "orders": _asking(
        "orders",
        required("price", CellKind.PRICE, "order price, limit price, rate, closing price, ClsPric"),
        required(
            "quantity",
            CellKind.QUANTITY,
            "qty, order qty, order quantity, lots, no of lots, quantity traded today, TtlTradgVol",
        ),
        optional("at", CellKind.MOMENT, f"{_TIMES}, {DATES}")._replace(
            fits=lambda c: not is_clock(c)
        ),
        optional("base_price", CellKind.PRICE, f"{_CLOSES}, prev closing price, reference price"),
        optional("hits", CellKind.MOMENTS),
        optional("after_limit_close", CellKind.FLAG),
        optional("reduces", CellKind.FLAG),
    ),
    "positions": _asking(
        "positions",
        _PARTICIPANT,
        _POSITION,
        optional("near_month_position", CellKind.QUANTITY),
        *_OF_LIMITS,
    )._replace(on=_DAY),
    "book": Job(
        (
            required("account", CellKind.TEXT, "client, client code, client id, ucc, account no"),
            _POSITION,
            _PARTICIPANT._replace(is_required=False),
            *_OF_LIMITS,
        ),
        dict.fromkeys(
            ("position", "near_month_position", *QUESTIONS["positions"].figures), "decimal"
        ),
        None,
        on=_DAY,
    ),
    "deliveries": _asking(
        "deliveries",
        required("price", CellKind.PRICE, "settlement price, rate"),
        required("weight", CellKind.QUANTITY, "delivered weight, gross weight"),
        _CENTRE._replace(is_required=True),
        _VARIETY,
        optional("lots", CellKind.COUNT, "no of lots"),
    ),
    "outbound": _asking("outbound"),
    "settlement": Job(
        (
            required("date", CellKind.MOMENT, f"day, spot date, on, {DATES}"),
            required(
                "spot",
                CellKind.PRICE,
                "spots, spot price, spot rate, polled price, UndrlygPric, underlying price, price",
            )._replace(may_be_empty=True),
        ),
        {"price": "decimal", "days": "text"},
        None,
        # A contract settles under the terms of its expiry, whatever the date of a spot price.
        on=ON._replace(spellings=(), aliases=()),
    ),
}
