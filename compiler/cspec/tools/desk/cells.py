"""Turns a column's cells into arguments of the API."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from datetime import date, datetime, time
from decimal import Decimal
from fractions import Fraction
from functools import cache, partial
from typing import Any, NamedTuple, TypeAlias

from cspec.diagnostics.finding import one_of, quoted
from cspec.model.exchange import Exchange
from cspec.model.figures import Quantity
from cspec.model.keys import TRADING_UNIT
from cspec.model.version import Version
from cspec.tools.desk.fields import FIGURES, CellKind, Field
from cspec.tools.desk.instants import day_of_midnight, holds_dates, in_exchange_time
from cspec.tools.desk.readers.dates import Dates, in_zone, split_clock, zone_named
from cspec.tools.desk.readers.headings import Column, folded
from cspec.tools.desk.readers.numbers import Numbers, tidied
from cspec.tools.desk.readers.table import BadCell, BrokenRow, Table
from cspec.tools.desk.readers.units import Measure, converted, factor
from cspec.vocabulary.own_names import OwnNames, in_scope

_MOST_REMEMBERED = 5000
_EMPTY = frozenset({"", "-", "--", "na", "n/a", "n.a.", "null"})
_FLAGS = dict.fromkeys(("true", "yes", "y", "1"), True) | dict.fromkeys(
    ("false", "no", "n", "0"), False
)
_NONE = frozenset(
    map(folded, ("nil", "none", "absent", "free", "negative", "not found", "not present", "nd"))
) | frozenset(map(folded, ("not detected", "bdl", "blq", "below detection limit")))
_SOME = frozenset({"found", "present", "detected", "positive", "trace", "traces"})
_BELOW = re.compile(r"(<=|≤|<|less than|below) ?(.+)", re.IGNORECASE)
Text: TypeAlias = str | tuple[str, str]
"""A cell's text, alone or paired with that of the cell which has its unit or its time."""


class Below(Decimal):
    """A reading of which a laboratory gives only a bound."""

    is_included: bool


class Conventions(NamedTuple):
    """What the user's flags say about how to read a table."""

    date_order: str | None = None
    decimal_mark: str | None = None
    columns: Mapping[str, str] = {}
    """The heading that `--column` gives for a field, by the field's name."""


class Remembered(dict[Text, Any]):
    """Maps the text of a column's cells to their values, and reads a text when it is first seen.

    Most cells repeat, and a look-up is the fastest reading.
    """

    __slots__ = ("_may_be_empty", "_read", "plain")

    def __init__(
        self, read: Callable[..., Any], plain: re.Pattern[str] | None, *, may_be_empty: bool
    ) -> None:
        self._read = read
        self.plain = plain
        """Matches the cells that are the figure as they stand."""
        self._may_be_empty = may_be_empty

    def __missing__(self, key: Text) -> Any:
        text, *beside = key if isinstance(key, tuple) else (key,)
        value: Any = None
        if self.plain and self.plain.fullmatch(text):
            value = Decimal(text)
        elif text.startswith("=") and not text.startswith('="'):
            raise BadCell(f"{quoted(text)} is a formula with no value; recalculate the workbook")
        elif not is_empty(text):
            value = self._read(text, *(each for each in beside if not is_empty(each)))
        elif not self._may_be_empty:
            raise BadCell(f"{quoted(text)} is no value" if text.strip() else "it is empty")
        if len(self) == _MOST_REMEMBERED:
            self.clear()
        if len(text) < 50:
            self[key] = value
        return value


def is_empty(text: str) -> bool:
    """Return whether a cell is blank, or has a word for no value such as `n/a`."""
    return text.strip().casefold() in _EMPTY


def _lab_word(text: str) -> bool | None:
    """Return True for a word such as `traces`, False for one such as `nil`, and else None."""
    clean = tidied(text).casefold()
    word = folded(clean) if re.fullmatch(r"[a-z. ]+", clean) else ""
    if word in _NONE or clean == "-ve":
        return False
    return True if word in _SOME or clean == "+ve" else None


def _flag(text: str) -> bool:
    if (word := tidied(text).casefold()) not in _FLAGS:
        raise BadCell(f"{quoted(text)} is neither `yes` nor `no`")
    return _FLAGS[word]


def _choice(choices: tuple[str, ...], text: str) -> str:
    word = tidied(text).casefold().replace(" ", "_")
    for choice in choices:
        if choice.casefold() == word:
            return choice
    raise BadCell(f"{quoted(text)} is not {one_of(choices)}")


def _measure(field: Field, version: Version) -> Measure:
    """Return the unit that a field's figures must be converted to under this version."""
    if field.kind is CellKind.PRICE and version.quotation:
        quotation, lot = version.for_goods(version.quotation), version.clauses.value(TRADING_UNIT)
        coin = Fraction(1, 100 if quotation.coin else 1)
        return Measure(quotation.per, quotation.currency or None, lot, coin)
    if field.kind is CellKind.MONEY:
        return Measure(None, field.currency or None)
    if field.kind is CellKind.QUANTITY and version.unit:
        return Measure(Quantity(Fraction(1), version.unit), lot=version.clauses.value(TRADING_UNIT))
    return Measure(Quantity(Fraction(1), field.unit) if field.unit else None)


def heading_factor(unit: str, field: Field, version: Version) -> Fraction | None:
    """Return what figures under a heading's unit are multiplied by, or None if it does not suit."""
    with suppress(BadCell), in_scope(OwnNames(units=version.exchange.units)):
        return factor("", unit, _measure(field, version))
    return None


class Cells:
    """Makes the readers of one table's columns.

    `figures` has the place of each column of figures, and whether they are percentages.
    """

    def __init__(self, table: Table, figures: Mapping[int, bool], conventions: Conventions) -> None:
        self._table = table
        self._figures = figures
        self._order = conventions.date_order
        self._numbers = Numbers(self._all_figures, table.delimiter, conventions.decimal_mark)
        self._dates: dict[int, Dates] = {}
        self._readers: dict[object, Remembered] = {}
        self._holds_dates = cache(partial(holds_dates, table))
        self.notes: dict[str, None] = {}
        """What the summary must say of how the cells so far were read."""
        self.converted: dict[int, str] = {}
        """The unit in each heading whose figures were converted, by the column's place."""
        self.in_own_unit: set[int] = set()
        """The places of the columns whose heading names the unit that a contract itself uses."""
        self.has_bounds = False
        """Whether any reading so far was `Below`."""

    def _sound_rows(self) -> Iterator[list[str]]:
        return (cells for _, cells in self._table.rows() if not isinstance(cells, BrokenRow))

    def _all_figures(self) -> Iterator[tuple[str, bool]]:
        columns = self._figures.items()
        return (
            (row[place], is_percent) for row in self._sound_rows() for place, is_percent in columns
        )

    def dates(self, place: int) -> Dates:
        if place not in self._dates:
            self._dates[place] = Dates(
                lambda: (row[place] for row in self._sound_rows()), self._order
            )
        return self._dates[place]

    def reader(self, field: Field, column: Column, version: Version | None) -> Remembered:
        """Return the reader of a column that feeds a field. One of figures needs a version."""
        measure = _measure(field, version) if version else Measure(None)
        may_be_empty = field.may_be_empty or not field.is_required
        key = column, field.kind, measure, version and version.exchange, may_be_empty, field.choices
        if key not in self._readers:
            read = self._reading(field.kind, column, measure, version.exchange if version else None)
            if version and column.unit and field.kind in FIGURES:
                self._note_unit(column, heading_factor(column.unit, field, version))
            read = partial(_choice, field.choices) if field.choices else read
            needs_no_converting = column.beside is None and (
                not column.unit or (column.unit == "%" and measure.is_percent)
            )
            is_plain = (
                needs_no_converting and field.kind in FIGURES and field.kind is not CellKind.FINDING
            )
            plain = self._numbers.plain(is_percent=measure.is_percent) if is_plain else None
            self._readers[key] = Remembered(read, plain, may_be_empty=may_be_empty)
            # A choice may be a word such as `na`, which is otherwise no value.
            self._readers[key].update({choice: choice for choice in field.choices})
        return self._readers[key]

    def _note_unit(self, column: Column, by: Fraction | None) -> None:
        if by == 1:
            self.in_own_unit.add(column.place)
        elif by is not None:
            self.converted[column.place] = column.unit

    def _reading(
        self, kind: CellKind, column: Column, measure: Measure, exchange: Exchange | None
    ) -> Callable[..., Any]:
        """Return the function that reads a cell of this kind, if the cell is not empty."""
        is_percent, units = measure.is_percent, exchange.units if exchange else {}

        @cache
        def worth(unit: str, beside: str) -> Fraction:
            with in_scope(OwnNames(units=units)):
                return factor(unit, column.unit or tidied(beside), measure)

        def figure(text: str, beside: str = "") -> Decimal:
            if kind is CellKind.PERCENT and text.strip().casefold() == "nil":
                return Decimal(0)
            value, unit = self._numbers.read(text, is_percent=is_percent)
            if column.beside is not None and not (unit or beside):
                heading = self._table.headings[column.beside]
                raise BadCell(f"its unit is empty, in the column {quoted(heading)}")
            by = worth(unit, beside) if unit or beside or column.unit else 1
            return value if by == 1 else converted(value, Fraction(by))

        def reading(text: str) -> Decimal:
            if _lab_word(text) is False:
                return Decimal(0)
            if not (match := _BELOW.fullmatch(tidied(text))):
                return figure(text)
            bound, self.has_bounds = Below(figure(match[2])), True
            bound.is_included = match[1] in ("<=", "≤")
            return bound

        def finding(text: str) -> bool | Decimal:
            said = _FLAGS.get(tidied(text).casefold(), _lab_word(text))
            return reading(text) if said is None else said

        readings: dict[CellKind, Callable[..., Any]] = {
            CellKind.TEXT: tidied,
            CellKind.MOMENT: partial(self._moment, column, exchange),
            CellKind.MOMENTS: partial(self._moments, column, exchange),
            CellKind.FLAG: _flag,
            CellKind.READING: reading,
            CellKind.FINDING: finding,
        }
        return readings.get(kind, figure)

    def _moments(
        self, column: Column, exchange: Exchange | None, text: str
    ) -> tuple[date | time, ...]:
        """Read several times, in the heading's zone. A bare time of day comes in exchange time."""

        def placed(when: date | time) -> date | time:
            if isinstance(when, date):
                return in_zone(when, column.unit)
            zone = zone_named(column.unit)
            return (
                in_exchange_time(when.replace(tzinfo=zone), exchange) if zone and exchange else when
            )

        return tuple(map(placed, self.dates(column.place).moments(text)))

    def _moment(
        self, column: Column, exchange: Exchange | None, text: str, beside: str = ""
    ) -> date:
        """Read a date, with the time of day from the cell beside it and the heading's zone."""
        when = self.dates(column.place).moment(text)
        if beside:
            rest, clock = split_clock(tidied(beside).lower())
            if rest or clock is None:
                raise BadCell(f"{quoted(beside)} is not a time of day; write it as 14:30")
            if isinstance(when, datetime) and when.time() not in (clock, datetime.min.time()):
                raise BadCell(f"{quoted(text)} has another time than {quoted(beside)}")
            when = datetime.combine(when, clock, getattr(when, "tzinfo", None))
        elif isinstance(when, datetime):
            day = day_of_midnight(when, exchange)
            if day and self._holds_dates(column.place, exchange):
                cause = "has only midnights, so it is read as dates with no time of day"
                self.notes[f"the column {quoted(column.heading)} {cause}"] = None
                return day
        return in_zone(when, column.unit)
