"""Lays out a ticker's page: what a trader looks up, the newest terms, then the earlier ones."""

import unicodedata
from collections import Counter
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from cspec.diff.amendments import amendments
from cspec.diff.overlays import variations
from cspec.emit.markdown.calendar import holiday_sources, launch_calendar, other_calendars
from cspec.emit.markdown.cells import PageCells
from cspec.emit.markdown.changes import changes_table
from cspec.emit.markdown.glance import Glance
from cspec.emit.markdown.overlays import directives_table, variation_tables
from cspec.emit.markdown.readings import Readings
from cspec.emit.markdown.specification import Specification
from cspec.emit.markdown.tables import VersionTables
from cspec.emit.markdown.text import TitledTable, escape, folded_table, table
from cspec.emit.rendering import File
from cspec.model import phrases
from cspec.model.coverage import not_stated, notices
from cspec.model.product import Product
from cspec.model.provenance import second_hand_notes
from cspec.model.sharing import take_turn
from cspec.model.version import Version

_NO_RULE = "No built-in rule checks or computes these, though a note or a formula may cover one."
_OTHER_VERSIONS = "[other versions](#which-version-applies-when)"
_DIRECTIVES_HOLD = (
    "A directive holds over whichever version governs, and only on its own dates. "
    "Each version below shows the rows that it changes."
)


class PageSection(NamedTuple):
    """One heading of a page, with its text and the tables under it."""

    title: str
    body: str
    tables: list[TitledTable]
    anchor: str

    @property
    def link(self) -> str:
        return f"[{escape(self.title)}](#{self.anchor})"


def _slug(title: str) -> str:
    """Give the anchor of the first heading that has this title."""
    kept = (c for c in title.lower() if c in " -_" or unicodedata.category(c)[0] in "LMN")
    return "".join(kept).replace(" ", "-")


class Outline:
    """The sections of a page in order, each with the anchor that GitHub gives its heading."""

    def __init__(self) -> None:
        self.sections: list[PageSection] = []
        self._seen = Counter[str]()

    def add(self, title: str, body: str, tables: list[TitledTable] | None = None) -> PageSection:
        slug = _slug(title)
        anchor = f"{slug}-{self._seen[slug]}" if self._seen[slug] else slug
        self._seen[slug] += 1
        self.sections.append(PageSection(title, body, tables or [], anchor))
        return self.sections[-1]


def circular_text(version: Version) -> str:
    """Name a version's circular, with its date if it has one."""
    circular, dated = version.origin.circular, version.origin.dated
    return circular + (f" of {phrases.date_text(dated)}" if dated else "")


def _title(version: Version, product: Product) -> str:
    annexure = product.name_of(version)
    if futures := product.futures_that_tell_apart(version):
        annexure += f", with the futures under {futures.origin.circular}, {futures.origin.annexure}"
    kind = phrases.sentence(version.kind)
    return kind if annexure == kind else f"{kind}: {annexure}"


def _applicability(products: Sequence[Product]) -> str:
    """Write the table of which version governs which contracts and dates."""
    rows = [
        [
            f"{phrases.sentence(version.kind)}: {escape(version.origin.annexure)}",
            "<br>".join(
                phrases.sentence(phrases.applies_text((rule,))) for rule in version.applies
            ),
            escape(circular_text(version)),
        ]
        for product in products
        for version in reversed(product.declared)
    ]
    footnote = (
        "Where an amendment and the version that it amends both apply, the amendment governs."
    )
    body = folded_table(["Version", "", "Circular"], rows, "Contracts and dates")
    return f"{body}\n\n{footnote}"


def _gaps(product: Product) -> str:
    """Write a paragraph on the terms that a product leaves out, or nothing if it has them all."""
    gaps = ", ".join(not_stated(product))
    return f"**Not stated for the {product.kind}:** {gaps}. {_NO_RULE}" if gaps else ""


class Page:
    """The page of one ticker, for its futures and its options."""

    def __init__(self, products: Sequence[Product]) -> None:
        self._products, self._readings, self._outline = products, Readings(), Outline()
        self._amendments = [each for product in products for each in amendments(product)]
        self._variations = {v: variations(p, v) for p in products for v in p.versions}
        # These terms need never hold, so no other back end has noted them for forgetting.
        for found in self._variations.values():
            for variation in found:
                take_turn(variation.terms)
        self._printed: dict[tuple[str, TitledTable], PageSection] = {}
        self.timelines: list[File] = []
        """The images that the page links to. `sections` draws them."""

    def sections(self) -> list[PageSection]:
        """Write all the sections, in the order in which they are read."""
        products, readings, add = self._products, self._readings, self._outline.add
        newest = {product: product.versions[-1] for product in products if product.versions}
        summaries = (part for each in products for part in (self._glance(each), _gaps(each)))
        add("At a glance", "\n\n".join(filter(None, summaries)))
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
            if calendar.timeline:
                self.timelines.append(calendar.timeline)
        if changes := [
            TitledTable(
                escape(f"{phrases.sentence(each.product.kind)}: {each.title}"),
                changes_table(each, partial(folded_table, heading="Change")),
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
        if notes := second_hand_notes(products):
            add("Read at second hand", "\n".join(f"- {escape(note)}" for note in notes))
        exchange = products[0].exchange
        sources = holiday_sources(exchange, years)
        add("Holiday lists behind the dates", sources, other_calendars(exchange, products))
        return self._outline.sections

    def _glance(self, product: Product) -> str:
        """Summarise a product's newest version, and say so if it is not the only one."""
        if not product.versions:
            return ""
        version = product.versions[-1]
        title = _title(version, product)
        rows = Glance(self._cells(version), product, _slug(title)).rows()
        text = table(["Term", escape(title)], rows)
        if len(product.versions) > 1:
            text += f"\n\nThe {product.kind} have {_OTHER_VERSIONS} for other months or dates."
        return text

    def _cells(self, version: Version) -> PageCells:
        """Prepare a version's cells, which mark what it changed and what its overlays change."""
        varied = self._variations[version]
        varying = {each.clause.key for variation in varied for each in variation.differences}
        changes = (each.changes for each in self._amendments if each.version is version)
        return PageCells(version, self._readings, varying, {c.key for own in changes for c in own})

    def _add_version(self, product: Product, version: Version) -> None:
        """Add a version's section. A table that is already on the page becomes a link."""
        cells = self._cells(version)
        sets = [terms for terms in product.timeline.term_sets if terms.plain is version]
        specification = Specification(cells, notices(self._products)).table()
        tables = VersionTables(cells, sets).all()
        tables += variation_tables(self._variations[version], sets, self._readings)
        section = self._outline.add(_title(version, product), specification)
        for each in tables:
            first = self._printed.setdefault((version.kind, each), section)
            section.tables.append(
                each if first is section else TitledTable(each.title, f"As under {first.link}.")
            )
