"""A ticker's page: what a trader looks up, then the newest terms, then the earlier ones."""

from collections.abc import Sequence

from cspec.diff.amendments import amendments
from cspec.diff.overlays import variations
from cspec.emit.markdown.calendar import holiday_sources, launch_calendar, other_calendars
from cspec.emit.markdown.cells import PageCells
from cspec.emit.markdown.changes import changes_table
from cspec.emit.markdown.outline import Outline, PageSection
from cspec.emit.markdown.overlays import directives_table, variation_tables
from cspec.emit.markdown.readings import Readings
from cspec.emit.markdown.specification import Specification, at_a_glance
from cspec.emit.markdown.tables import VersionTables
from cspec.emit.markdown.text import TitledTable, escape, table
from cspec.model import phrases
from cspec.model.product import Product
from cspec.model.sharing import take_turn
from cspec.model.version import Version

_DIRECTIVES_HOLD = (
    "A directive holds over whichever version governs, and only on its own dates. "
    "Each version below shows the rows that it changes."
)


def circular_text(version: Version) -> str:
    circular, _, dated = version.origin[:3]
    return circular + (f" of {phrases.date_text(dated)}" if dated else "")


def _title(version: Version, product: Product) -> str:
    annexure = product.name_of(version)
    if futures := product.futures_that_tell_apart(version):
        annexure += f", with the futures under {', '.join(futures.origin[:2])}"
    return f"{phrases.sentence(version.kind)}: {annexure}"


def _applicability(products: Sequence[Product]) -> str:
    rows = [
        [
            phrases.sentence(version.kind),
            escape(version.origin.annexure),
            escape(circular_text(version)),
            phrases.months_text((rule[:2],)),
            phrases.sentence(phrases.dates_text(rule.start, rule.until)) or "All",
        ]
        for product in products
        for version in reversed(product.declared)
        for rule in version.applies
    ]
    footnote = (
        "Where an amendment and the version that it amends both apply, the amendment governs."
    )
    return f"{table(['Type', 'Version', 'Circular', 'Contracts', 'Dates'], rows)}\n\n{footnote}"


class Page:
    def __init__(self, products: Sequence[Product]) -> None:
        self._products, self._readings, self._outline = products, Readings(), Outline()
        self._amendments = [each for product in products for each in amendments(product)]
        self._variations = {v: variations(p, v) for p in products for v in p.versions}
        for found in self._variations.values():
            for variation in found:
                take_turn(variation.terms)
        self._printed: dict[tuple[str, TitledTable], PageSection] = {}

    def sections(self) -> list[PageSection]:
        products, readings, add = self._products, self._readings, self._outline.add
        newest = {product: product.versions[-1] for product in products if product.versions}
        kinds = {escape(_title(v, product)): self._cells(v) for product, v in newest.items()}
        add("At a glance", at_a_glance(kinds))
        add("Which version applies when", _applicability(products))
        if directives := directives_table(products, readings):
            add("Directives", f"{directives}\n\n{_DIRECTIVES_HOLD}")
        for product, version in newest.items():
            self._add_version(product, version)
        years = set()
        for product in products:
            calendar = launch_calendar(product, readings)
            add(f"Launch calendar of the {product.kind}", calendar.text)
            years |= calendar.years
        if changes := [
            TitledTable(
                escape(f"{phrases.sentence(each.product.kind)}: {each.title}"), changes_table(each)
            )
            for product in products
            for each in reversed(self._amendments)
            if each.product is product
        ]:
            add("Summary of modifications", "", changes)
        for product in products:
            for version in reversed(product.versions[:-1]):
                self._add_version(product, version)
        add("Assumptions and misprints", readings.table())
        exchange = products[0].exchange
        sources = holiday_sources(exchange, years)
        add("Holiday lists behind the dates", sources, other_calendars(exchange, products))
        return self._outline.sections

    def _cells(self, version: Version) -> PageCells:
        varied = self._variations[version]
        varying = {each.clause.key for variation in varied for each in variation.differences}
        changes = (each.changes for each in self._amendments if each.version is version)
        return PageCells(version, self._readings, varying, {c.key for own in changes for c in own})

    def _add_version(self, product: Product, version: Version) -> None:
        cells = self._cells(version)
        sets = [terms for terms in product.timeline.term_sets if terms.plain is version]
        specification = Specification(cells).table()
        tables = VersionTables(cells, sets).all()
        tables += variation_tables(self._variations[version], sets, self._readings)
        section = self._outline.add(_title(version, product), specification)
        for each in tables:
            first = self._printed.setdefault((version.kind, each), section)
            section.tables.append(
                each if first is section else TitledTable(each.title, f"As under {first.link}.")
            )
