"""Reads a holiday list from a table, which need not have a header."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date, datetime, time, timedelta, timezone, tzinfo
from functools import partial
from pathlib import Path
from typing import NamedTuple

from cspec.diagnostics.finding import quoted
from cspec.model.phrases import listing
from cspec.tools.desk.holiday_lists.closures import (
    LONGEST_NAME,
    Closure,
    NoList,
    Warn,
    days_from,
    days_text,
)
from cspec.tools.desk.holiday_lists.date_cells import MARKS, dates_among, is_day, split_cell
from cspec.tools.desk.holiday_lists.instants import market_time
from cspec.tools.desk.readers.dates import ZONES, Dates
from cspec.tools.desk.readers.formats import read_table
from cspec.tools.desk.readers.headings import Headings
from cspec.tools.desk.readers.table import (
    MAX_ROWS_ABOVE_HEADER,
    BadCell,
    BrokenRow,
    IsHeader,
    NoHeader,
    Table,
    UnreadableTable,
)

_DATE = ("date", "holiday date", "date of holiday", "closed on", "dates")
_FROM = ("from", "from date", "date from", "start", "start date", "first day", "begin")
_TO = ("to", "to date", "date to", "end", "end date", "last day", "until", "till", "through")
_NAME = (
    *("name", "holiday", "holidays", "description", "occasion", "event", "particulars"),
    *("holiday name", "name of holiday", "festival", "subject"),
)
_OWNER = ("calendar", "exchange", "market", "country")
_SESSION = re.compile(r"morning|afternoon|evening|night|session|status", re.I)
_STATE = re.compile(r"open|close|shut|holiday|no trading|morning|evening|half|early", re.I)
_OPEN = re.compile(r"\W*open(?:ed)?\W*$", re.I)
_CLOSED = re.compile(
    r"\W*(?:(?:full|whole|all)[ -]day|both(?: sessions)?|full)?\W*"
    r"(?:closed?|shut|(?:trading )?holiday|no trading|(?<=\w))\W*$",
    re.I,
)
_CANCELLED = ("cancelled", "canceled", "withdrawn")
_SPREADSHEET_ERROR = re.compile(r"#(?:N/A|[A-Z/0]+[!?])")


class TableOptions(NamedTuple):
    """What the user has said about how to read a table."""

    order: str | None
    encoding: str | None
    sheet: str | None
    zone: tzinfo | None


class _Layout(NamedTuple):
    """The place of each column that a holiday list uses."""

    day: int
    name: int | None
    last: int | None = None
    source: int | None = None
    owner: int | None = None
    sessions: tuple[int, ...] = ()

    @property
    def used(self) -> set[int | None]:
        return {self.day, self.name, self.last, self.source, self.owner, *self.sessions}


def of_table(path: Path, source: str, options: TableOptions, warn: Warn) -> Iterator[Closure]:
    """Yield a closure for each day of each row, and warn of each date that gives none."""
    table = _find_table(path, options, warn)
    rows = list(table.rows())
    has_header = _names_dates(table.headings)
    if not has_header:
        rows.insert(0, (rows[0][0] - 1 if rows else 1, table.headings))
    rows = [(number, cells) for number, cells in rows if not _is_skipped(number, cells, warn)]
    body = [cells for _, cells in rows]
    layout = _by_headings(table.headings, body, warn) if has_header else _by_content(body)
    columns = [place for place in (layout.day, layout.last) if place is not None]
    dates = Dates(lambda: (cells[place] for cells in body for place in columns), options.order)
    headings = table.headings if has_header else [""] * len(table.headings)
    owners = set()
    for number, cells in rows:
        row = _Row(cells, headings, layout, partial(_warn_of_row, warn, number))
        if cells == headings or _is_note(
            cells, layout, is_first=cells is body[0] and not has_header
        ):
            row.warn(f"left out, as it lists no holiday: {_row_text(cells)}")
            continue
        try:
            yield from row.closures(dates, options.zone, source)
        except (BadCell, NoList) as error:
            raise UnreadableTable(f"row {number}: {error}") from None
        owners.add(row.cell(layout.owner))
    if len(owners) > 1:
        raise NoList(f"it holds the lists of {listing(map(quoted, sorted(owners)[:5]))}; keep one")


def _warn_of_row(warn: Warn, number: int, text: str) -> None:
    warn(f"row {number}: {text}")


def _find_table(path: Path, options: TableOptions, warn: Warn) -> Table:
    """Read from the header, or failing one, from the first date. Name the dates above that."""
    for is_start in (_is_plain_header, _names_dates, _is_dated_row):
        above: list[str] = []
        with suppress(NoHeader):
            table = read_table(
                lambda: path.open("rb"),
                _noting_dates(is_start, above),
                encoding=options.encoding,
                sheet=options.sheet,
            )
            break
    else:
        raise NoList(
            f"it lists no holidays: none of its first {MAX_ROWS_ABOVE_HEADER} rows has the heading "
            "`date` or a date such as 2026-01-26 (a hidden sheet is read only with --sheet)"
        )
    for warning in table.warnings:
        warn(warning)
    if table.unused_sheets and options.sheet is None:
        warn(f"sheets that are not read: {listing(map(quoted, table.unused_sheets))}")
    # The reader also offers the table's own rows while it tries the wrong delimiters.
    inside = {text for _, cells in table.rows() for text in dates_among(cells)}
    inside.update(dates_among(table.headings))
    if lost := [text for text in dict.fromkeys(above) if text not in inside]:
        warn(f"left out, as above the list: {listing(map(quoted, lost))}")
    return table


def _noting_dates(is_start: IsHeader, above: list[str]) -> IsHeader:
    """Return `is_start`, made to add to `above` the dates that it passes before it accepts."""
    has_started = False

    def noting(cells: Sequence[str]) -> bool:
        nonlocal has_started
        if is_start(cells):
            has_started = True
            return True
        if not has_started:
            above.extend(dates_among(cells))
        return False

    return noting


def _names_dates(cells: Sequence[str]) -> bool:
    """Return whether a row is a header. A title such as `Date:,15-Dec-2025` is not."""
    headings = Headings(cells)
    has_dates = headings.has(_DATE) or (headings.has(_FROM) and headings.has(_TO))
    return has_dates and not dates_among(cells) and not any(map(is_day, cells))


def _is_plain_header(cells: Sequence[str]) -> bool:
    return _names_dates(cells) and not _is_comment(cells)


def _is_dated_row(cells: Sequence[str]) -> bool:
    return any(map(is_day, cells[:4])) and not _is_comment(cells)


def _is_comment(cells: Sequence[str]) -> bool:
    """Return whether a row starts with `#`, unless as a serial number or a spreadsheet's error."""
    first = cells[0].strip() if cells else ""
    if any(cells[1:]) and (re.fullmatch(r"#\d*", first) or _SPREADSHEET_ERROR.fullmatch(first)):
        return False
    return first.startswith("#")


def _is_skipped(number: int, cells: Sequence[str], warn: Warn) -> bool:
    """Return whether a row is a comment, and warn if it is one that has a date."""
    if _is_comment(cells) and (found := _dates_in_row(cells)):
        _warn_of_row(warn, number, f"left out, as in a comment: {listing(map(quoted, found))}")
    return _is_comment(cells)


def _dates_in_row(cells: Sequence[str]) -> list[str]:
    overflow = [cells.cause] if isinstance(cells, BrokenRow) else []
    return list(dict.fromkeys(dates_among([*cells, *overflow])))


def _row_text(cells: Sequence[str]) -> str:
    """Quote a row, and then any date in it that the quotation cuts off."""
    text = quoted(",".join(filter(None, cells)))
    cut_off = [quoted(each) for each in _dates_in_row(cells) if each not in text]
    return f"{text}, with {listing(cut_off)}" if cut_off else text


def _is_note(cells: Sequence[str], layout: _Layout, *, is_first: bool) -> bool:
    """Return whether a row is a footnote or a title, and not a holiday whose date is mistyped."""
    if is_day(cells[layout.day]) or cells[layout.day].strip().isdigit():
        return False
    first, *others = [cell.strip() for cell in cells if cell.strip()] or [""]
    is_marked = first.startswith(tuple(MARKS.replace("#", ""))) or re.match(r"(?i)notes?\b", first)
    is_prose = not others and len(re.findall(r"[^\W\d]{2,}", first)) > 2
    is_ruling = not re.search(r"[\w#?]", "".join(cells))
    return bool(is_marked) or is_prose or is_ruling or (is_first and any(map(is_day, cells)))


def _by_headings(texts: Sequence[str], body: Sequence[Sequence[str]], warn: Warn) -> _Layout:
    headings = Headings(texts)

    def place_of(*spellings: str) -> int | None:
        # The reader's own message offers --column, which this command lacks.
        try:
            column = headings.find(spellings)
        except UnreadableTable as error:
            raise UnreadableTable(str(error).replace(", or give --column", "")) from None
        return column.place if column else None

    day, last = place_of(*_DATE, *_FROM), place_of(*_TO)
    assert day is not None, "a header has one of these"
    if last is not None and headings.has(_DATE) and not any(is_day(row[last]) for row in body):
        last = None
    layout = _Layout(day, place_of(*_NAME), last, place_of("source"), place_of(*_OWNER))
    sessions = [
        place
        for place, heading in enumerate(texts)
        if place not in layout.used
        and _SESSION.search(heading)
        and any(_STATE.search(row[place]) for row in body)
    ]
    layout = layout._replace(sessions=tuple(sessions))
    if unused := [quoted(text) for place, text in enumerate(texts) if place not in layout.used]:
        taken = "" if sessions else "each row is taken as a whole day's closure; "
        warn(f"{taken}not used: {listing(unused)}")
    return layout


def _by_content(body: Sequence[Sequence[str]]) -> _Layout:
    """Take the column with the most dates, and the next that has none for the names."""
    counts = [sum(map(is_day, column)) for column in zip(*body, strict=True)]
    day = counts.index(max(counts))
    later = range(day + 1, len(counts))
    return _Layout(day, next((place for place in later if counts[place] * 2 <= counts[day]), None))


class _Row(NamedTuple):
    """One row that lists a holiday."""

    cells: Sequence[str]
    headings: Sequence[str]
    layout: _Layout
    warn: Warn

    def cell(self, place: int | None) -> str:
        return "" if place is None else self.cells[place].strip()

    def closures(self, dates: Dates, zone: tzinfo | None, source: str) -> list[Closure]:
        """Return a closure for each of the row's days, or none if it says the market is open."""
        if isinstance(self.cells, BrokenRow):
            raise BadCell(self.cells.cause)
        layout = self.layout
        start = split_cell(self.cell(layout.day))
        end = split_cell(self.cell(layout.last)) if self.cell(layout.last).strip("-–") else start
        first = last = self._day(start.first, dates, zone)
        if end.last != start.first:
            last = self._day(end.last, dates, zone)
        name = self.cell(layout.name)
        if not name and start.remark.startswith("# "):
            name = start.remark.removeprefix("# ")
        days = days_from(first, last, name or start.first)
        mark = name[len(name.rstrip(MARKS)) :]
        for remark in filter(None, dict.fromkeys((start.remark, end.remark, mark))):
            self.warn(f"{days_text(days)} is marked {quoted(remark)}; check what that means")
        others = [c for place, c in enumerate(self.cells) if place not in (layout.day, layout.last)]
        if found := [text for text in dates_among(others) if text not in self.cell(layout.source)]:
            self.warn(f"left out, as not in the column of dates: {listing(map(quoted, found))}")
        states = [self.cell(place)[:LONGEST_NAME] for place in layout.sessions]
        if any(cell.strip().lower() in _CANCELLED for cell in others):
            self.warn(f"left out, as cancelled: {days_text(days)}")
            return []
        if states and all(map(_OPEN.match, states)):
            self.warn(f"left out, as the market is open: {days_text(days)}")
            return []
        sessions = ""
        if not all(map(_CLOSED.match, states)):
            sessions = ", ".join(f"{self.headings[p]}: {self.cell(p)}" for p in layout.sessions)
        return [Closure(day, name, self.cell(layout.source) or source, sessions) for day in days]

    def _day(self, text: str, dates: Dates, zone: tzinfo | None) -> date:
        """Read a date, or the market's day at a time. The heading may name the time's zone."""
        when = dates.moment(text)
        words = re.findall("[A-Z]+", self.headings[self.layout.day].upper())
        offsets = [ZONES[word] for word in words if word in ZONES]
        if offsets and isinstance(when, datetime) and when.tzinfo is None:
            when = when.replace(tzinfo=timezone(timedelta(minutes=offsets[0])))
        shown = market_time(when, zone)
        if shown.time() != time():
            self.warn(f"{quoted(text)} is at {shown:%H:%M}, and is taken as all of {shown.date()}")
        return shown.date()
