"""Reads dates, times and months as people type them, and as spreadsheets rewrite them."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta, timezone
from functools import cached_property
from typing import NamedTuple

from cspec.diagnostics.finding import quoted
from cspec.runtime.days import month_of
from cspec.tools.desk.readers.numbers import MAX_CELL_LENGTH, require_short, tidied
from cspec.tools.desk.readers.table import BadCell, YearlessDate
from cspec.vocabulary.names import MONTH_NUMBERS, WEEKDAY_NUMBERS

_GAP = r"[-/., ']*"
_NAME, _DAY, _YEAR = r"(?P<m>[a-z]{3,9})", r"(?P<d>\d\d?)(?:st|nd|rd|th)?", r"(?P<y>\d{4}|\d\d)"
_DAY_FORMS = (
    r"(?P<y>\d{4})[-/.](?P<m>\d\d?)[-/.](?P<d>\d\d?)",
    r"(?P<y>\d{4})(?P<m>\d\d)(?P<d>\d\d)",
    rf"{_DAY}{_GAP}{_NAME}{_GAP}{_YEAR}",
    rf"{_NAME}{_GAP}{_DAY}(?:, ?|[-/ ]){_YEAR}",
    rf"(?P<y>\d{{4}}){_GAP}{_NAME}{_GAP}{_DAY}",
)
_MONTH_FORMS = (
    r"(?P<y>\d{4})[-/.](?P<m>\d\d?)",
    r"(?P<y>\d{4})(?P<m>\d\d)",
    r"(?P<m>\d\d?)[-/.](?P<y>\d{4})",
    rf"{_NAME}{_GAP}{_YEAR}",
    rf"{_YEAR}{_GAP}{_NAME}",
)
_LIKE_ISO = re.compile(r".{4}-..-(?:.{0,2}$|..(?P<before_time>[ T]))")
_IN_FIGURES = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d)(?!\d)")
_CLOCK = re.compile(
    r"(?:^|,? |(?<=\d)[t:])(\d\d?):(\d\d)(?::(\d\d)(?:\.(\d{1,6}))?)? ?(?:([ap])\.?m\.?)?$"
)
# Between the times in one cell, or in a JSON list. A comma counts only after a time.
_BETWEEN = re.compile(r'[;|\[\]]|(?:(?<=:\d\d)|(?<=[Mm"])),')
# A spreadsheet stores a date as a count of days, and the time as a fraction of one.
_SERIAL = re.compile(r"([2-7]\d{4})(?:[.,](\d{1,12}))?")
ZONES = {"UTC": 0, "GMT": 0, "IST": 330}
"""The time zones that a heading may name, with their offsets in minutes."""
_ZONE_NAME = re.compile("[A-Z]{1,3}T|UTC.*|GMT.*")
_ZONE_AFTER_TIME = re.compile(
    rf"(?P<moment>.*:\d\d(?:\.\d+)?(?: ?[ap]m)?) ?(?P<zone>Z|{'|'.join(ZONES)})", re.IGNORECASE
)
_SERIAL_ZERO = datetime(1899, 12, 30)


class TypedTime(str):
    """A date with a time of day, which its workbook stores as one and not as text."""


def zone_named(mark: str) -> timezone | None:
    """Return the time zone that a mark such as `UTC` in a heading names, if it names one."""
    if not _ZONE_NAME.fullmatch(name := mark.upper()):
        return None
    if name not in ZONES:
        raise BadCell(f"the time zone {quoted(mark)} is not known; write offsets")
    return timezone(timedelta(minutes=ZONES[name]))


def in_zone(when: date, mark: str) -> date:
    """Give a time that has no zone of its own the one that its heading's mark names."""
    if isinstance(when, datetime) and not when.tzinfo:
        return when.replace(tzinfo=zone_named(mark))
    return when


def _day(year: str, month: str, day: str) -> date | None:
    with suppress(ValueError, KeyError):
        number = int(month) if month.isdigit() else MONTH_NUMBERS[month]
        century = 2000 if len(year) == 2 else 0
        return date(century + int(year), number, int(day))
    return None


def _in_forms(text: str, forms: Iterable[str]) -> date | None:
    match = next(filter(None, (re.fullmatch(form, text) for form in forms)), None)
    return match and _day(match["y"], match["m"], match.groupdict().get("d", "1"))


def _both_orders(match: re.Match[str]) -> dict[str, date]:
    """Return the dates that `04/05/2021` can mean, under the keys `dmy` and `mdy`."""
    first, second, year = match.groups()
    readings = {"dmy": _day(year, second, first), "mdy": _day(year, first, second)}
    return {order: day for order, day in readings.items() if day}


def split_clock(text: str) -> tuple[str, time | None]:
    """Split the time of day, if there is one, from the end of lower-case text."""
    match = _CLOCK.search(text)
    if match is None:
        return text, None
    hour, minute, second, fraction, half = match.groups("")
    if half and not 1 <= int(hour) <= 12:
        return text, None
    hours = int(hour) % 12 if half else int(hour)
    if half == "p":
        hours += 12
    try:
        clock = time(hours, int(minute), int(second or 0), int(f"{fraction:0<6}"))
    except ValueError:
        return text, None
    return text[: match.start()], clock


class AmbiguousDate(BadCell):
    """A date such as `04/05/2021`, in which either the day or the month may come first."""

    def __init__(self, text: str, day_first: date, month_first: date) -> None:
        super().__init__(
            f"{quoted(text)} is ambiguous: give --date-order dmy to read it as "
            f"{day_first}, or --date-order mdy for {month_first}"
        )
        self.text = text


class Month(NamedTuple):
    """What a cell says of a contract's month. Each candidate is written as `2021-04`."""

    candidates: tuple[str, ...]
    day: date | None = None
    """The date or the time, if the cell has one. An instant's month depends on the exchange."""
    yearless_day: int | None = None
    """The day of the month, if the cell may be a date with no year, as `20-Dec` may."""


class Dates:
    """Reads the dates of one column.

    `order` is `dmy` or `mdy`. Without it, the column's other cells, which `cells` gives, decide
    whether the day or the month comes first.
    """

    def __init__(
        self, cells: Callable[[], Iterable[str]] = tuple, order: str | None = None
    ) -> None:
        self._cells = cells
        self._order = order

    @cached_property
    def _orders_seen(self) -> set[str]:
        """The orders of day and month that the column's unambiguous cells use."""
        matches = (_IN_FIGURES.match(tidied(cell)) for cell in self._cells())
        readings = (_both_orders(match) for match in matches if match)
        return {order for possible in readings if len(possible) == 1 for order in possible}

    def _in_figures(self, match: re.Match[str], is_month: bool) -> date | None:
        """Read a date such as `04/05/2021`, or refuse it if nothing settles its order."""
        readings = _both_orders(match)
        if self._order is not None:
            return readings.get(self._order)
        if len(set(readings.values())) < 2:
            return next(iter(readings.values()), None)
        if len(self._orders_seen) == 1:
            return readings[next(iter(self._orders_seen))]
        # A spreadsheet makes a month into its first day.
        if is_month and (firsts := [day for day in readings.values() if day.day == 1]):
            return firsts[0]
        raise AmbiguousDate(match[0], readings["dmy"], readings["mdy"])

    def _read(self, text: str, *, is_month: bool = False) -> date | None:
        """Read tidied text as a date in any known form, or return None."""
        require_short(text)
        if iso := _LIKE_ISO.match(text):
            with suppress(ValueError):
                return (datetime if iso["before_time"] else date).fromisoformat(text)
        if zoned := _ZONE_AFTER_TIME.fullmatch(text):
            when = self._read(zoned["moment"])
            if not isinstance(when, datetime) or when.tzinfo:
                return None
            return in_zone(when, "UTC" if zoned["zone"] in "Zz" else zoned["zone"])
        if serial := _SERIAL.fullmatch(text):
            days, fraction = serial.groups("0")
            seconds = round(int(fraction) * 86400 / 10 ** len(fraction))
            moment = _SERIAL_ZERO + timedelta(int(days), seconds)
            return moment if seconds else moment.date()
        rest, clock = split_clock(text.lower())
        weekday, _, after = rest.partition(" ")
        rest = after if weekday.rstrip(",") in WEEKDAY_NUMBERS else rest
        match = _IN_FIGURES.fullmatch(rest)
        day = self._in_figures(match, is_month) if match else _in_forms(rest, _DAY_FORMS)
        return datetime.combine(day, clock) if day and clock is not None else day

    def moment(self, text: str) -> date:
        """Read a date, or a datetime if the cell has a time of day."""
        if found := self._read(tidied(text)):
            return found
        under = f" under --date-order {self._order}" if self._order else ""
        raise BadCell(f"{quoted(text)} is not a date{under}; write it as 2021-04-15 or 15-Apr-2021")

    def moments(self, text: str) -> tuple[date | time, ...]:
        """Read several dates or times from one cell. A time may stand without its date."""
        found: list[date | time] = []
        for item in filter(None, (tidied(part).strip('" ') for part in _BETWEEN.split(text))):
            rest, clock = split_clock(item.lower())
            found.append(clock if clock is not None and not rest else self.moment(item))
        return tuple(found)

    def month(self, text: str) -> Month:
        """Read a contract's month from a cell that has a month or a whole date."""
        clean = tidied(text)
        short = clean[:MAX_CELL_LENGTH].lower()
        if first := _in_forms(short, _MONTH_FORMS):
            leading = re.match(rf"(\d\d){_GAP}[a-z]", short)
            day = int(leading[1]) if leading and 1 <= int(leading[1]) <= 31 else None
            return Month((month_of(first),), yearless_day=day)
        if (when := self._read(clean, is_month=True)) is None:
            raise BadCell(f"{quoted(text)} is not a month; write it as 2021-04 or Apr-21")
        if isinstance(text, YearlessDate) and when.day > 1:
            months = {month_of(when), f"{2000 + when.day}-{when.month:02}"}
            return Month(tuple(sorted(months)), yearless_day=when.day)
        return Month((month_of(when),), when)
