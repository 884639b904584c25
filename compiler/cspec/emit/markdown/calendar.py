"""Writes a product's launch calendar, as tables and a timeline, and the holiday lists used."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from cspec.emit.markdown.readings import Readings
from cspec.emit.markdown.text import TitledTable, escape, folded_table, table
from cspec.emit.markdown.timeline import Bar, timeline_image
from cspec.emit.rendering import File
from cspec.model import keys, phrases
from cspec.model.date_rules import calendars_in
from cspec.model.exchange import Exchange, HolidayList, NamedCalendar
from cspec.model.expression_text import ExpressionText
from cspec.model.identifiers import module_name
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
_LIFE = "opening", "expiry"
_MOST_BARS = 60
_PROVISIONAL = " (provisional)"


class CalendarSection(NamedTuple):
    """A launch calendar in Markdown, the years in which its dates fall, and its image."""

    text: str
    years: set[int]
    timeline: File | None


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
    """Write each contract's opening and expiry, their timeline, its other dates, then its launch.

    No table has more than three columns, which is as many as fit a phone.
    """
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

    cells = {name: [date_cell(month, name) for month in dates] for name in columns}
    has_unknown = any(_short(None) in column for column in cells.values())
    life = [(titles[name], cells[name]) for name in _LIFE if name in cells]
    others = [(titles[name], cells[name]) for name in cells if name not in _LIFE]
    if has_underlying:
        others.append(("Underlying", [_underlying(product, month) for month in dates]))

    def by_contract(shown: list[tuple[str, list[str]]]) -> str:
        rows = zip(map(month_text, dates), *(column for _, column in shown), strict=True)
        return table(["Contract", *(title for title, _ in shown)], rows)

    bars = [
        Bar(month, days["opening"], days["expiry"], any(mark(month, name) for name in _LIFE))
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
    if 0 < len(bars) < len(dates):
        notes.append("The timeline leaves out a contract whose expiry is not known.")
    if len(bars) > _MOST_BARS:
        notes.append(f"The timeline shows the last {_MOST_BARS}.")
    link, image = _timeline(product, bars[-_MOST_BARS:]) if bars else ("", None)
    parts = [by_contract(life), " ".join(notes), link]
    parts += [by_contract(others[start : start + 2]) for start in range(0, len(others), 2)]
    parts.append(_launches(product, readings))
    years = {day.year for days in dates.values() for day in days.values() if day}
    return CalendarSection("\n\n".join(filter(None, parts)), years, image)


def _launches(product: Product, readings: Readings) -> str:
    """Write when each contract is launched, and the versions that govern it in turn."""
    rows: list[tuple[date, list[str]]] = []
    for month in product.months:
        row = product.launches.get(month)
        launch = launch_text(row.launch) if row else ""
        if row is not None and not row.clause.is_block:
            launch += readings.marks(f"Launch: {launch}", row.clause, is_brief=True)
        versions = (product.version_in(period).origin.annexure for period in product.life(month))
        terms = escape(", then ".join(dict.fromkeys(versions)))
        rows.append((launch_day(row.launch if row else month), [launch, month_text(month), terms]))
    launched = {launch_day(row.launch) for row in product.launches.values()}
    skipped = {
        clause.when: clause
        for version in product.datings
        for clause in version.clauses.of_row(keys.LAUNCH)
        if not clause.value and launch_day(clause.when) not in launched
    }
    for when, clause in skipped.items():
        marks = readings.marks(f"Launch: {launch_text(when)}", clause, is_brief=True)
        rows.append((launch_day(when), [launch_text(when) + marks, "No launch", ""]))
    ordered = [cells for _, cells in sorted(rows, key=lambda row: row[0])]
    if product.launches or skipped:
        return table(["Launch", "Contract", "Terms"], ordered)
    if len({terms for _, _, terms in ordered}) == 1:
        return f"These terms govern every contract: {ordered[0][-1]}."
    return table(["Contract", "Terms"], (cells[1:] for cells in ordered))


def _states(product: Product, month: str, name: str) -> bool:
    """Return whether the terms that a contract expires under have a rule for a date."""
    return keys.DATE_RULE.named(name) in product.dating(month, product.life(month)[-1]).clauses


def _timeline(product: Product, bars: list[Bar]) -> tuple[str, File]:
    """Return the Markdown that shows a product's timeline, and the image's file."""
    # No module's name has a dot, so this is never the name of another ticker's file.
    name = f"{module_name(product.ticker)}.{product.kind}.svg"
    months = phrases.months_text(((bars[0].month, bars[-1].month),))
    title = f"Timeline of the {product.kind} of {months}, with the dates of the table above"
    return f"![{title}]({name})", (name, timeline_image(f"{product.ticker}: {title}", bars))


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
    if not rows:
        return "No holiday list is on file."
    return folded_table(["Year", "Closures", "Source"], rows, "Holiday list")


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
