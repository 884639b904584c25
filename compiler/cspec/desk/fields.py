"""The columns that `cspec run` knows."""

from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from cspec.desk.sheets.headings import Column
from cspec.model.keys import PARAMETER
from cspec.model.version import Version
from cspec.vocabulary.units import PERCENT, Unit


class Kind(Enum):
    TEXT = auto()
    MOMENT = auto()
    MOMENTS = auto()
    FLAG = auto()
    PRICE = auto()
    QUANTITY = auto()
    MONEY = auto()
    COUNT = auto()
    READING = auto()
    FINDING = auto()
    """Of something that a lot must be free from: a flag or a reading."""


FIGURES = (Kind.PRICE, Kind.QUANTITY, Kind.MONEY, Kind.COUNT, Kind.READING, Kind.FINDING)


class Field(NamedTuple):
    name: str
    """An argument of the API, or an assay key."""
    kind: Kind
    spellings: tuple[str, ...]
    """Of its heading, the most exact first."""
    is_required: bool = False
    unit: Unit | None = None
    may_be_empty: bool = False
    lookalikes: tuple[str, ...] = ()
    """Headings that may mean it, or something else. They get a warning."""
    currency: str = ""
    choices: tuple[str, ...] = ()
    columns: tuple[Column, ...] | None = None
    """Its own or none, where a table's columns have been shared out beforehand."""


def required(name: str, kind: Kind, *others: str) -> Field:
    return Field(name, kind, (name, *others), is_required=True)


def optional(name: str, kind: Kind, *others: str) -> Field:
    return Field(name, kind, (name, *others))


TICKER = required("ticker", Kind.TEXT, "ticker symbol", "symbol")
MONTH = required("month", Kind.TEXT, "contract month", "expiry month", "delivery month", "expiry")
ON = optional("on", Kind.MOMENT, "as on", "as of")._replace(lookalikes=("date", "trade date"))
CONTRACT_KIND = optional("kind", Kind.TEXT)


def assay_fields(version: Version, which: str) -> Iterator[Field]:
    """`which` is `assay`, `certificate` or `retest`, and may stand before or after the key."""

    def spellings(*names: str) -> tuple[str, ...]:
        bare = names if which != "retest" else ()
        marked = [words for name in names for words in (f"{which}_{name}", f"{name}_{which}")]
        return (*bare, *marked) if which == "assay" else (*marked, *bare)

    for clause in version.clauses.of_row(PARAMETER):
        names = spellings(clause.name, clause.heading, f"{clause.name} content")
        yield Field(clause.name, Kind.READING, names, is_required=True, unit=clause.value.unit)
    for key in version.free_from:
        yield Field(key, Kind.FINDING, spellings(key), unit=PERCENT)
