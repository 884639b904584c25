"""Turns a column's cells into arguments of the API."""

import re
from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import cache, partial
from typing import Any, NamedTuple

from cspec.desk.fields import FIGURES, Field, Kind
from cspec.desk.sheets.dates import Dates
from cspec.desk.sheets.headings import Column
from cspec.desk.sheets.numbers import Numbers, tidied
from cspec.desk.sheets.table import BadCell, BrokenRow, Table
from cspec.desk.sheets.units import Measure, converted, factor
from cspec.diagnostics.finding import one_of, quoted
from cspec.model.figures import Quantity
from cspec.model.keys import TRADING_UNIT
from cspec.model.version import Version
from cspec.vocabulary.own_names import OwnNames, in_scope
from cspec.vocabulary.units import Unit

_MOST_REMEMBERED = 5000
_EMPTY = frozenset({"", "-", "--", "na", "n/a", "n.a.", "null"})
_FLAGS = dict.fromkeys(("true", "yes", "y", "1"), True) | dict.fromkeys(
    ("false", "no", "n", "0"), False
)
_FINDINGS = (
    _FLAGS
    | dict.fromkeys(("found", "present", "detected", "positive"), True)
    | dict.fromkeys(("absent", "none", "nil", "not found", "not detected", "negative"), False)
)


class Conventions(NamedTuple):
    """What the user's flags settle."""

    date_order: str | None = None
    decimal_mark: str | None = None


class Remembered(dict[str, Any]):
    """A column's values by their text. Most cells repeat, and a look-up is the fastest reading."""

    __slots__ = ("_may_be_empty", "_plain", "_read")

    def __init__(
        self, read: Callable[[str], Any], plain: re.Pattern[str] | None, *, may_be_empty: bool
    ) -> None:
        self._read = read
        self._plain = plain
        self._may_be_empty = may_be_empty

    def __missing__(self, text: str) -> Any:
        value: Any
        if self._plain and self._plain.fullmatch(text):
            value = Decimal(text)
        elif text.strip().casefold() not in _EMPTY:
            value = self._read(text)
        elif self._may_be_empty:
            value = None
        else:
            raise BadCell(f"{quoted(text)} is no value" if text.strip() else "it is empty")
        if len(self) == _MOST_REMEMBERED:
            self.clear()
        if len(text) < 50:
            self[text] = value
        return value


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
    if field.kind is Kind.PRICE and version.quotation:
        quotation, lot = version.for_goods(version.quotation), version.clauses.value(TRADING_UNIT)
        coin = Fraction(1, 100 if quotation.coin else 1)
        return Measure(quotation.per, quotation.currency or None, lot, coin)
    if field.kind is Kind.MONEY:
        return Measure(None, field.currency or None)
    if field.kind is Kind.QUANTITY and version.unit:
        return Measure(Quantity(Fraction(1), version.unit), lot=version.clauses.value(TRADING_UNIT))
    return Measure(Quantity(Fraction(1), field.unit) if field.unit else None)


class Cells:
    """`figures` has the place of each column of figures, and whether they are percentages."""

    def __init__(self, table: Table, figures: Mapping[int, bool], conventions: Conventions) -> None:
        self._table = table
        self._figures = figures
        self._order = conventions.date_order
        self._numbers = Numbers(self._all_figures, table.delimiter, conventions.decimal_mark)
        self._dates: dict[int, Dates] = {}
        self._readers: dict[object, Remembered] = {}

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
        """Without a version, a field has no figures."""
        measure = _measure(field, version) if version else Measure(None)
        may_be_empty = field.may_be_empty or not field.is_required
        key = column, field.kind, measure, version and version.exchange, may_be_empty, field.choices
        if key not in self._readers:
            read = self._reading(
                field.kind, column, measure, version.exchange.units if version else {}
            )
            read = partial(_choice, field.choices) if field.choices else read
            needs_no_converting = not column.unit or (column.unit == "%" and measure.is_percent)
            is_plain = (
                needs_no_converting and field.kind in FIGURES and field.kind is not Kind.FINDING
            )
            plain = self._numbers.plain(is_percent=measure.is_percent) if is_plain else None
            self._readers[key] = Remembered(read, plain, may_be_empty=may_be_empty)
            # A choice may be a word such as `na`, which is otherwise no value.
            self._readers[key].update({choice: choice for choice in field.choices})
        return self._readers[key]

    def _reading(
        self, kind: Kind, column: Column, measure: Measure, units: Mapping[str, Unit]
    ) -> Callable[[str], Any]:
        is_percent = measure.is_percent

        @cache
        def worth(unit: str) -> Fraction:
            with in_scope(OwnNames(units=units)):
                return factor(unit, column.unit, measure)

        def figure(text: str) -> Decimal:
            if kind is Kind.READING and text.strip().casefold() == "nil":
                return Decimal(0)
            value, unit = self._numbers.read(text, is_percent=is_percent)
            by = worth(unit) if unit or column.unit else 1
            return value if by == 1 else converted(value, Fraction(by))

        def finding(text: str) -> bool | Decimal:
            word = tidied(text).casefold()
            return _FINDINGS[word] if word in _FINDINGS else figure(text)

        readings: dict[Kind, Callable[[str], Any]] = {
            Kind.TEXT: tidied,
            Kind.MOMENT: self.dates(column.place).moment,
            Kind.MOMENTS: self.dates(column.place).moments,
            Kind.FLAG: _flag,
            Kind.FINDING: finding,
        }
        return readings.get(kind, figure)
