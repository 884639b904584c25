"""Makes `holidays` blocks from the `holidays` package, a table or an iCalendar file."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from datetime import date, datetime, time, timedelta
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

from cspec.diagnostics.finding import closest, quoted
from cspec.model.phrases import listing
from cspec.syntax.spelling import quoted_source
from cspec.tools.desk.readers.dates import Dates
from cspec.tools.desk.readers.formats import read_table
from cspec.tools.desk.readers.headings import Headings
from cspec.tools.desk.readers.table import BadCell, BrokenRow, UnreadableTable

Warn = Callable[[str], None]
_DATE = ("date", "holiday date", "date of holiday", "closed on")
_NAME = ("name", "holiday", "holidays", "description", "occasion", "event", "particulars")
_OWNER = ("calendar", "exchange", "market", "country")
_LONGEST_NAME, _LONGEST_CLOSURE_DAYS = 200, 366


class NoList(ValueError):
    """The file, market or country cannot give the holiday list that was asked for."""


class Closure(NamedTuple):
    """A day on which a market is closed, with the holiday's name and who says so."""

    day: date
    name: str
    source: str


def blocks(closures: Sequence[Closure], years: range) -> str:
    """Write a `holidays` block for each year.

    A year with no closure is refused, since an empty list would claim to cover it.
    """
    if lacking := sorted(set(years) - {each.day.year for each in closures}):
        raise NoList(f"it has no holiday in {listing(map(str, lacking))}")
    texts = []
    for year in years:
        own = sorted(each for each in closures if each.day.year == year)
        names: dict[date, dict[str, None]] = {}
        for day, name, _ in own:
            names.setdefault(day, {})[" ".join(name.split()) or "Holiday"] = None
        source = "; ".join(dict.fromkeys(each.source for each in own))
        lines = [f"source: {quoted_source(source[: 10 * _LONGEST_NAME])}"]
        lines += [f"{d}: {quoted_source('; '.join(n)[:_LONGEST_NAME])}" for d, n in names.items()]
        texts.append(f"holidays {year} {{\n" + "".join(f"  {line}\n" for line in lines) + "}\n")
    return "\n".join(texts)


def of_package(code: str, years: range, warn: Warn) -> list[Closure]:
    """Return the closures that the `holidays` package lists.

    `code` is a market, or a country with or without a part of it: `NYSE`, `IN`, `GB-ENG`.
    """
    try:
        import holidays
    except ImportError:
        raise NoList(
            'it is no file, and a market or a country needs `pip install "cspec[holidays]"`'
        ) from None
    name, _, part = code.upper().partition("-")
    markets, countries = holidays.list_supported_financial(), holidays.list_supported_countries()
    known = markets if name in markets else countries
    if name not in known:
        near = closest(name, [*markets, *countries])
        hint = f"; is `{near}` meant?" if near else ""
        raise NoList(f"it is no file, market or country{hint}")
    if part and part not in known[name]:
        raise NoList(f"{name} has no part {quoted(part)}; it has {listing(known[name])}")
    find = holidays.financial_holidays if name in markets else holidays.country_holidays
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = find(name, subdiv=part or None, years=years, language="en_US")
    for text in dict.fromkeys(str(each.message) for each in caught if each.category is UserWarning):
        warn(text)
    source = f"The list for {code.upper()} of the holidays package {version('holidays')}"
    return [Closure(day, words, source) for day, words in found.items()]


def _is_day(cell: str) -> bool:
    try:
        return not cell.strip().isdigit() and bool(Dates(order="dmy").moment(cell))
    except BadCell:
        return cell[:1].isdigit() and cell.count("/") == 2


def _is_first_row(cells: Sequence[str]) -> bool:
    return Headings(cells).has(_DATE) or any(map(_is_day, cells[:3]))


def of_table(
    path: Path, source: str, order: str | None, encoding: str | None, warn: Warn
) -> Iterator[Closure]:
    """Yield a closure for each row of a table of dates, which need not have a header."""
    table = read_table(lambda: path.open("rb"), _is_first_row, encoding=encoding, sheet=None)
    for warning in table.warnings:
        warn(warning)
    headings, rows = Headings(table.headings), list(table.rows())
    day, name, stated, owner = (
        column and column.place for column in map(headings.find, (_DATE, _NAME, ["source"], _OWNER))
    )
    if day is None:
        rows.insert(0, (1, table.headings))
        day = list(map(_is_day, table.headings)).index(True)
        name = day + 1 if day + 1 < len(table.headings) else None
    elif unused := [h for n, h in enumerate(table.headings) if n not in (day, name, stated, owner)]:
        warn(
            f"each row is taken as a whole day's closure; not used: {listing(map(quoted, unused))}"
        )
    if owner is not None and len(owners := {cells[owner] for _, cells in rows}) > 1:
        raise NoList(f"it holds the lists of {listing(map(quoted, sorted(owners)[:5]))}; keep one")
    dates = Dates(lambda: (cells[day] for _, cells in rows), order)
    for number, cells in rows:
        try:
            if isinstance(cells, BrokenRow):
                raise BadCell(cells.cause)
            when = dates.moment(cells[day])
        except BadCell as error:
            raise UnreadableTable(f"row {number}: {error}") from None
        own = "" if stated is None else cells[stated].strip()
        yield Closure(_day_of(when), "" if name is None else cells[name], own or source)


def _day_of(when: date) -> date:
    return when.date() if isinstance(when, datetime) else when


def of_icalendar(text: str, source: str, years: range, warn: Warn) -> Iterator[Closure]:
    """Yield a closure for each day of each whole-day event in an iCalendar file."""
    from icalendar import Calendar

    try:
        for calendar in Calendar.from_ical(text, multiple=True):
            events: list[Any] = calendar.walk("VEVENT")
            for event in events:
                name = str(event.get("SUMMARY", ""))
                moved = [e["RECURRENCE-ID"].dt for e in events if _replaces(e, event)]
                if str(event.get("STATUS", "")).upper() != "CANCELLED":
                    days = _days_of_event(event, quoted(name), moved, years, warn)
                    yield from (Closure(day, name, source) for day in days)
    except (ValueError, KeyError, TypeError, AttributeError, OverflowError) as error:
        raise NoList(f"it is not sound iCalendar: {str(error)[:_LONGEST_NAME]}") from None


def _replaces(one: Any, other: Any) -> bool:
    """Return whether one event replaces a single occurrence of the other, which recurs."""
    is_instance = "RECURRENCE-ID" in one and "RECURRENCE-ID" not in other
    return is_instance and one.get("UID") == other.get("UID")


def _listed(event: Any, key: str) -> list[date]:
    found = event.get(key, [])
    return [
        _day_of(d.dt) for each in (found if isinstance(found, list) else [found]) for d in each.dts
    ]


def _days_of_event(
    event: Any, name: str, moved: list[date], years: range, warn: Warn
) -> list[date]:
    """Return the days that an event covers, without the occurrences that were `moved`."""
    from dateutil.rrule import rrulestr

    if "DTSTART" not in event:
        raise ValueError(f"{name} has no DTSTART")
    start, length = event.start, event.end - event.start
    if isinstance(start, datetime) and (start.time() != time() or length.seconds or not length):
        warn(f"{name} on {start.date()} is not a whole day, and is left out; see `special_days`")
        return []
    if length.days > _LONGEST_CLOSURE_DAYS:
        raise ValueError(f"{name} lasts more than {_LONGEST_CLOSURE_DAYS} days")
    firsts = {_day_of(start), *_listed(event, "RDATE")}
    if rule := event.get("RRULE"):
        if rule["FREQ"][0] not in ("YEARLY", "MONTHLY", "WEEKLY", "DAILY"):
            raise ValueError(f"{name} recurs more often than daily")
        midnight, end = datetime.combine(_day_of(start), time()), datetime(years[-1], 12, 31)
        recurring = rrulestr(rule.to_ical().decode(), dtstart=midnight, ignoretz=True)
        firsts.update(map(_day_of, recurring.between(midnight, end, inc=True)))
    firsts -= {*_listed(event, "EXDATE"), *map(_day_of, moved)}
    return [first + timedelta(n) for first in firsts for n in range(max(length.days, 1))]
