"""Writes a product's launch calendar, as a table and a timeline, and the holiday lists used."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from cspec.emit.markdown.readings import Readings
from cspec.emit.markdown.text import TitledTable, escape, table
from cspec.model import keys, phrases
from cspec.model.date_rules import calendars_in
from cspec.model.exchange import Exchange, HolidayList, NamedCalendar
from cspec.model.expression_text import ExpressionText
from cspec.model.phrases import date_text, launch_text, month_text
from cspec.model.product import Product
from cspec.model.provenance import provisional_notes
from cspec.runtime.schedule import launch_day

_COLUMNS = {
    "opening": "Opens",
    "near_month_start": "Near-month limits from",
    "tender_start": "Tender from",
    "expiry": "Expires",
    "tender_end": "Tender until",
}
_MOST_BARS = 60
_PROVISIONAL = " (provisional)"


class Bar(NamedTuple):
    """One contract's life on the timeline."""

    label: str
    opening: date | None
    expiry: date


class CalendarSection(NamedTuple):
    """A launch calendar in Markdown, and the years in which its dates fall."""

    text: str
    years: set[int]


def _short(day: date | None) -> str:
    """Write a date with a short month, such as `20 Apr 2021`."""
    if day is None:
        return "Not known"
    number, month, year = date_text(day).split()
    return f"{number} {month[:3]} {year}"


def _underlying(product: Product, month: str) -> str:
    """Name the futures that a month's options are on, or each in turn if an amendment moves it."""
    months = dict.fromkeys(period.futures_month for period in product.life(month))
    return ", then ".join(f"{month_text(each)} futures" for each in months if each)


def launch_calendar(product: Product, readings: Readings) -> CalendarSection:
    """Write a row for each contract's launch and dates, with a timeline below the table."""
    titles = _COLUMNS | {name: escape(label) for name, label in product.own_dates.items()}
    dates = {m: {name: product.known_date(m, name) for name in titles} for m in product.months}
    columns = [n for n in titles if n == "expiry" or any(days[n] for days in dates.values())]
    may_be_provisional = bool(provisional_notes([product]))
    provisional = {
        (month, name)
        for month in (dates if may_be_provisional else ())
        for name in columns
        if product.is_provisional(month, name)
    }
    has_underlying = any(each.months_to_futures is not None for each in product.datings)

    def mark(month: str, name: str) -> str:
        return _PROVISIONAL if (month, name) in provisional else ""

    def date_cell(month: str, name: str) -> str:
        if name == "tender_end" and not _states(product, month, name):
            return date_cell(month, "expiry") if _states(product, month, "tender_start") else ""
        return _short(dates[month][name]) + mark(month, name)

    rows: list[tuple[date, list[str]]] = []
    has_unknown = False
    for month in dates:
        row = product.launches.get(month)
        launch = launch_text(row.launch) if row else ""
        if row is not None and not row.clause.is_block:
            launch += readings.marks(f"Launch: {launch}", row.clause, is_brief=True)
        versions = (product.version_in(period).origin.annexure for period in product.life(month))
        terms = escape(", then ".join(dict.fromkeys(versions)))
        underlying = [_underlying(product, month)] if has_underlying else []
        day_cells = [date_cell(month, name) for name in columns]
        has_unknown |= _short(None) in day_cells
        cells = [launch, month_text(month), *underlying, *day_cells, terms]
        rows.append((launch_day(row.launch if row else month), cells))
    headings = ["Launch", "Contract", *(["Underlying"] if has_underlying else [])]
    headings += [*(titles[name] for name in columns), "Terms"]
    launched = {launch_day(row.launch) for row in product.launches.values()}
    skipped = {
        clause.when: clause
        for version in product.datings
        for clause in version.clauses.of_row(keys.LAUNCH)
        if not clause.value and launch_day(clause.when) not in launched
    }
    for when, clause in skipped.items():
        marks = readings.marks(f"Launch: {launch_text(when)}", clause, is_brief=True)
        cells = [launch_text(when) + marks, "No launch"]
        cells += [""] * (len(headings) - len(cells))
        rows.append((launch_day(when), cells))

    # The column of launches is left out if it would be empty.
    first = 0 if product.launches or skipped else 1
    ordered = [cells[first:] for _, cells in sorted(rows, key=lambda row: row[0])]
    bars = [
        Bar(month_text(month) + mark(month, "expiry"), days["opening"], days["expiry"])
        for month, days in dates.items()
        if days["expiry"]
    ]
    notes = []
    if has_unknown:
        notes.append("A date is not known if its year has no holiday list, or no rule states it.")
    if provisional:
        notes.append(
            "A provisional date rests on a [holiday list](#holiday-lists-behind-the-dates) "
            "that is not final, and may move."
        )
    if product.is_endless:
        notes.append("Contracts go on past the end of this table.")
    if len(bars) > _MOST_BARS:
        notes.append(f"The timeline shows the last {_MOST_BARS}.")
    years = {day.year for days in dates.values() for day in days.values() if day}
    parts = table(headings[first:], ordered), " ".join(notes), _timeline(bars[-_MOST_BARS:])
    return CalendarSection("\n\n".join(filter(None, parts)), years)


def _states(product: Product, month: str, name: str) -> bool:
    """Return whether the terms that a contract expires under have a rule for a date."""
    return keys.DATE_RULE.named(name) in product.dating(month, product.life(month)[-1]).clauses


def _timeline(bars: list[Bar]) -> str:
    """Draw the contracts' lives as a Mermaid chart."""
    settings = [
        "dateFormat YYYY-MM-DD",
        "axisFormat %b %y",
        f"tickInterval {len(bars) // 8 + 1}month",
    ]
    lines = [*settings, "inclusiveEndDates", "todayMarker off"] + [
        f"{label} : {opening}, {expiry}" if opening else f"{label} : milestone, {expiry}, 0d"
        for label, opening, expiry in bars
    ]
    return "\n    ".join(["```mermaid\ngantt", *lines]) + "\n```" if bars else ""


def _holiday_row(listed: HolidayList) -> list[str]:
    year, source = str(listed.year), escape(listed.source or "Not stated")
    if listed.provisional:
        year += _PROVISIONAL
        source += f"<br>Not final: {escape(listed.provisional)}"
    return [year, str(len(listed.days)), source]


def holiday_sources(owner: Exchange | NamedCalendar, years: Iterable[int]) -> str:
    """Write a table of where each year's holiday list came from."""
    lists = [owner.holidays[year] for year in sorted(years) if year in owner.holidays]
    rows = list(map(_holiday_row, lists))
    return table(["Year", "Closures", "Source"], rows) if rows else "No holiday list is on file."


def other_calendars(exchange: Exchange, products: Iterable[Product]) -> list[TitledTable]:
    """Describe each calendar that the products count by, except the exchange's own."""
    used = {name for product in products for e in product.expressions for name in calendars_in(e)}
    texts = {}
    for name, each in exchange.calendars_behind(used).items():
        if each.joins:
            texts[name] = f"Open on a day of {escape(ExpressionText('').of(each.joins))}."
        elif name != exchange.code:
            week, sources = phrases.weekdays_text(each.week), holiday_sources(each, each.holidays)
            texts[name] = f"Open {week}, except on its holidays.\n\n{sources}"
    return [TitledTable(f"The calendar {escape(name)}", text) for name, text in texts.items()]
