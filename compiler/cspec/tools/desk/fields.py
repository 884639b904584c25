"""What a field of `cspec run` is, and the fields that every job has."""

import re
from collections.abc import Callable, Iterator
from enum import Enum, auto
from functools import partial
from typing import NamedTuple

from cspec.model.version import Version
from cspec.tools.desk.readers.dates import split_clock
from cspec.tools.desk.readers.headings import folded
from cspec.tools.desk.readers.numbers import tidied
from cspec.tools.desk.readers.units import read_mark
from cspec.vocabulary.units import PERCENT, Unit


class CellKind(Enum):
    """How the cells of a field are read."""

    TEXT = auto()
    MOMENT = auto()
    MOMENTS = auto()
    FLAG = auto()
    PRICE = auto()
    QUANTITY = auto()
    MONEY = auto()
    COUNT = auto()
    PERCENT = auto()
    READING = auto()
    """A reading of an assay: a figure, or what a laboratory writes for none or very little."""
    FINDING = auto()
    """Whether a lot holds something that it must be free from: a flag or a reading."""


FIGURES = (
    CellKind.PRICE,
    CellKind.QUANTITY,
    CellKind.MONEY,
    CellKind.COUNT,
    CellKind.PERCENT,
    CellKind.READING,
    CellKind.FINDING,
)


class Field(NamedTuple):
    """An input of a job, and the headings under which a table may hold it."""

    name: str
    """An argument of the API, or an assay key."""
    kind: CellKind
    spellings: tuple[str, ...]
    """Its own names as headings, the most exact first."""
    aliases: tuple[str, ...] = ()
    """What other programs call it. These give way to the names that an author chose."""
    is_required: bool = False
    unit: Unit | None = None
    may_be_empty: bool = False
    fits: Callable[[str], object] = bool
    """Whether a cell shows that a column with one of its aliases is meant."""
    currency: str = ""
    choices: tuple[str, ...] = ()
    marked: str = ""
    """Its name where another field has the same: `assay_weight`, `input_month`."""


def required(name: str, kind: CellKind, aliases: str = "") -> Field:
    return optional(name, kind, aliases)._replace(is_required=True)


def optional(name: str, kind: CellKind, aliases: str = "") -> Field:
    return Field(name, kind, (name,), tuple(filter(None, aliases.split(", "))))


def _by_its_cells(name: str, aliases: str, fits: Callable[[str], object]) -> Field:
    return Field(name, CellKind.TEXT, (), (name, *aliases.split(", ")), fits=fits)


def kind_of_contract(cell: str) -> str | None:
    word = folded(cell)
    if word.startswith("fut") or word == "cof":
        return "futures"
    return "options" if word.startswith("opt") or word in ("coo", "fuo") else None


def has_clock(cell: str) -> bool:
    """Say whether a cell has a time of day other than midnight, with or without a date."""
    return re.search(r"(?<![0-9:+])(?!00?:00)[0-9]{1,2}:[0-9]{2}", cell) is not None


def is_clock(cell: str) -> bool:
    rest, clock = split_clock(tidied(cell).lower())
    return clock is not None and not rest


def _is_unit(cell: str, *, of_price: bool) -> bool:
    mark = read_mark(tidied(cell))
    return mark is not None and of_price == bool(mark.currency or re.match("(?i)/|per ", cell))


RIGHTS = dict.fromkeys(("ce", "ca", "c", "call"), "CE") | dict.fromkeys(
    ("pe", "pa", "p", "put"), "PE"
)
RIGHTS |= dict.fromkeys(("", "xx", "ff", "fut", "na"), "")
DATES = "date, trade date, trading date, TradDt, business date, BizDt"

TICKER = required("ticker", CellKind.TEXT, "ticker symbol, symbol, TckrSymb, commodity symbol")
MONTH = required(
    "month",
    CellKind.TEXT,
    "contract month, expiry month, delivery month, expiry, expiry date, exp date, XpryDt, "
    "FininstrmActlXpryDt",
)
ON = optional("on", CellKind.MOMENT, "as on, as of")
CONTRACT_KIND = optional(
    "kind", CellKind.TEXT, "contract kind, instrument type, instrument, FinInstrmTp, contract type"
)._replace(fits=kind_of_contract)
SYMBOL = _by_its_cells("trading_symbol", "contract symbol, contract descriptor", bool)
RIGHT = _by_its_cells("right", "option type, OptnTp, call put", lambda c: folded(c) in RIGHTS)
STRIKE = _by_its_cells("strike", "strike price, StrkPric", bool)._replace(kind=CellKind.COUNT)
EXCHANGE = _by_its_cells("exchange", "exch, exch seg, exch id, SEM_EXM_EXCH_ID", bool)
NAMING = (TICKER, MONTH, CONTRACT_KIND, SYMBOL, RIGHT, STRIKE, EXCHANGE)


def kind_in_list(cell: str) -> str | None:
    """Read the kind of a contract in a broker's list, where `CE` or `PE` may stand for it."""
    return kind_of_contract(cell) or ("options" if folded(cell) in ("ce", "pe") else None)


def _also(field: Field, aliases: str) -> Field:
    return field._replace(aliases=(*field.aliases, *aliases.split(", ")))


LISTED_TICKER = _also(
    TICKER, "underlying symbol, asset symbol, symbol name, SM_SYMBOL_NAME, exchange code, name"
)
NAMING_IN_A_LIST = (
    LISTED_TICKER,
    _also(CONTRACT_KIND, "instrument name, SEM_INSTRUMENT_NAME")._replace(fits=kind_in_list),
    _also(RIGHT, "SEM_OPTION_TYPE"),
    EXCHANGE,
)
"""The fields that name a contract in a broker's list, beside its expiry."""

_UNITS = "measure, uom, unit of measure, units"
UNIT = _by_its_cells("unit", _UNITS, partial(_is_unit, of_price=False))._replace(
    spellings=("quantity unit", "qty unit", "weight unit", "position unit")
)
PRICE_UNIT = optional(
    "price_unit", CellKind.TEXT, f"quotation, quoted in, unit, {_UNITS}"
)._replace(fits=partial(_is_unit, of_price=True))
TIMES = (
    "order execution time, execution time, exec time, executed at, fill time, order timestamp, "
    "trade timestamp, trade date time, order entry time, entry time, transaction time, TransactTime"
)
TIME = _by_its_cells("time", f"order time, trade time, {TIMES}", is_clock)
BESIDE = {CellKind.QUANTITY: UNIT, CellKind.PRICE: PRICE_UNIT, CellKind.MOMENT: TIME}
"""For each kind of cell, the column that can complete it with a unit or a time of day."""


def assay_fields(version: Version, which: str) -> Iterator[Field]:
    """Yield a field for each assay key. `which` names the assay, before or after the key."""

    def field(key: str, kind: CellKind, *labels: str) -> Field:
        names = (key, *labels)
        marked = [words for name in names for words in (f"{which}_{name}", f"{name}_{which}")]
        spellings = (*marked, *(names if which != "retest" else ()))
        return Field(key, kind, spellings, marked=marked[0], unit=PERCENT)

    for clause in version.measured:
        reading = field(clause.name, CellKind.READING, clause.heading, f"{clause.name} content")
        yield reading._replace(is_required=True, unit=clause.value.unit)
    yield from (field(key, CellKind.FINDING) for key in version.free_from)
