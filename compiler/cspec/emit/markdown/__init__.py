"""Emits a page for each ticker, and an index for each exchange."""

from collections.abc import Iterable, Sequence

from cspec.diff.amendments import amendments
from cspec.diff.overlays import variations
from cspec.emit.markdown.calendar import launch_calendar
from cspec.emit.markdown.changes import changes_table
from cspec.emit.markdown.overlays import directives_table, variation_tables
from cspec.emit.markdown.tables import Readings, VersionTables
from cspec.emit.markdown.text import escape, table
from cspec.emit.rendering import Files, environment
from cspec.model import keys, phrases
from cspec.model.date_rules import calendars_in
from cspec.model.exchange import Exchange, NamedCalendar
from cspec.model.expression_text import ExpressionText
from cspec.model.figures import Quantity
from cspec.model.identifiers import module_name, package_name
from cspec.model.product import Catalogue, Product
from cspec.model.version import Version
from cspec.vocabulary.units import UNITS

_JINJA = environment("cspec.emit.markdown", {"text": escape})


def emit_markdown(catalogue: Catalogue) -> Files:
    files = {}
    for exchange in catalogue.exchanges:
        folder, tickers = package_name(exchange.code), catalogue.tickers(exchange)
        files[f"{folder}/index.md"] = _index(exchange, tickers)
        for ticker, products in tickers.items():
            files[f"{folder}/{module_name(ticker)}.md"] = _page(products)
    return files


def _commodity(products: Sequence[Product]) -> str:
    return products[0].versions[-1].clauses.value(keys.COMMODITY) or ""


def _circular(version: Version) -> str:
    circular, _, dated = version.origin[:3]
    return circular + (f" of {phrases.date_text(dated)}" if dated else "")


def _title(version: Version, product: Product) -> str:
    circular, annexure, _ = version.origin[:3]
    if len({other.origin.circular for other in product.declared}) > 1:
        annexure = f"{circular}, {annexure}"
    if version.futures and sum(other.origin is version.origin for other in product.versions) > 1:
        annexure += f", with the futures under {', '.join(version.futures.origin[:2])}"
    return f"{phrases.sentence(version.kind)}: {annexure}"


def _holiday_sources(owner: Exchange | NamedCalendar, years: Iterable[int]) -> str:
    lists = [owner.holidays[year] for year in sorted(years) if year in owner.holidays]
    rows = [
        [str(held.year), str(len(held.days)), escape(held.source or "Not stated")] for held in lists
    ]
    return table(["Year", "Closures", "Source"], rows) if rows else "No holiday list is on file."


def _calendars(exchange: Exchange, products: Iterable[Product]) -> dict[str, str]:
    """The other calendars that they count by, each in words."""
    used = {name for product in products for e in product.expressions for name in calendars_in(e)}
    texts = {}
    for name, each in exchange.calendars_behind(used).items():
        if each.joins:
            texts[name] = f"Open on a day of {escape(ExpressionText('').of(each.joins))}."
        elif name != exchange.code:
            week, sources = phrases.weekdays_text(each.week), _holiday_sources(each, each.holidays)
            texts[name] = f"Open {week}, except on its holidays.\n\n{sources}"
    return texts


def _special_days(exchange: Exchange) -> str:
    rows = [
        [
            phrases.date_text(day),
            escape(phrases.sentence(hours.text)),
            escape(source or "Not stated"),
        ]
        for source, days in exchange.special_days
        for day, hours in days.items()
    ]
    return table(["Day", "Hours", "Source"], rows) if rows else ""


def _own_units(exchange: Exchange) -> str:
    rows = []
    for unit in dict.fromkeys(exchange.units.values()):
        base = next(each for each in UNITS if each.dimension == unit.dimension and each.size <= 1)
        size = phrases.quantity_text(Quantity(unit.size / base.size, base))
        rows.append([escape(unit.symbol), escape(size)])
    return table(["Unit", "Size"], rows) if rows else ""


def _page(products: Sequence[Product]) -> str:
    readings, sections, years = Readings(), [], set()
    for product in products:
        versions = []
        for version in product.versions:
            varied = variations(product, version)
            varying = {each.clause.key for variation in varied for each in variation.differences}
            sets = [terms for terms in product.timeline.term_sets if terms.plain is version]
            tables = VersionTables(version, readings, varying, sets)
            specification = tables.specification()
            others = tables.others() + variation_tables(varied, sets, readings)
            versions.append((_title(version, product), specification, others))
        calendar = launch_calendar(product, readings)
        years |= calendar.years
        sections.append({"kind": product.kind, "versions": versions, "calendar": calendar})
    applicability = [
        [
            phrases.sentence(version.kind),
            escape(version.origin.annexure),
            escape(_circular(version)),
            phrases.months_text((rule[:2],)),
            phrases.sentence(phrases.dates_text(rule.start, rule.until)) or "All",
        ]
        for product in products
        for version in product.declared
        for rule in version.applies
    ]
    return _JINJA.get_template("page.md.j2").render(
        ticker=products[0].ticker,
        commodity=_commodity(products),
        exchange=products[0].exchange,
        applicability=table(["Type", "Version", "Circular", "Contracts", "Dates"], applicability),
        amendments=[
            (f"{phrases.sentence(product.kind)}: {each.title}", changes_table(each))
            for product in products
            for each in amendments(product)
        ],
        directives=directives_table(products, readings),
        sections=sections,
        readings=readings.table(),
        holiday_sources=_holiday_sources(products[0].exchange, years),
        calendars=_calendars(products[0].exchange, products),
    )


def _index(exchange: Exchange, tickers: dict[str, list[Product]]) -> str:
    rows = []
    for ticker, products in tickers.items():
        months = products[0].months
        span = ((months[0], months[-1]),) if months else ()
        circulars = dict.fromkeys(_circular(v) for product in products for v in product.declared)
        rows.append(
            [
                f"[{escape(ticker)}]({module_name(ticker)}.md)",
                escape(_commodity(products)),
                phrases.sentence(phrases.listing(product.kind for product in products)),
                phrases.months_text(span) + " and later" * products[0].is_endless,
                "<br>".join(map(escape, circulars)),
            ]
        )
    return _JINJA.get_template("index.md.j2").render(
        exchange=exchange,
        contracts=table(["Ticker", "Commodity", "Types", "Contract months", "Circulars"], rows),
        week=phrases.weekdays_text(exchange.week),
        holiday_sources=_holiday_sources(exchange, exchange.holidays),
        special_days=_special_days(exchange),
        units=_own_units(exchange),
    )
