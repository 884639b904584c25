"""Writes where `when` blocks and directives change a version, and the list of directives."""

from collections.abc import Sequence

from cspec.diff.overlays import Variation
from cspec.emit.markdown.cells import PageCells
from cspec.emit.markdown.readings import Readings
from cspec.emit.markdown.tables import VersionTables
from cspec.emit.markdown.text import TitledTable, escape, folded_table
from cspec.model import keys
from cspec.model.clauses import Origin
from cspec.model.overlay_wording import overlay_name, overlay_text
from cspec.model.overlays import Directive
from cspec.model.phrases import applies_text, date_text, listing, sentence
from cspec.model.product import Product
from cspec.model.version import Version


def _rows(variation: Variation, readings: Readings) -> list[list[str]]:
    """Write a row for each term that one overlay changes."""
    overlay, terms, found = variation
    name = sentence(overlay_name(overlay, terms))
    whose = "for the futures, " if variation.is_of_futures else ""
    cause = escape(sentence(whose + overlay_text(overlay, terms)))
    cause += readings.marks(name, overlay, is_brief=True)
    for key, block in terms.clauses.items():
        if block.is_block and (block.assumptions or block.misprints) and overlay.sets(block):
            cause += readings.marks(f"{name}: {block.heading or key}", block, is_brief=True)
    rows = []
    for difference in found:
        new = difference.new
        whole = difference._replace(old=None) if new else difference
        tables = (t.heading for t in terms.premium_tables if new in t.clauses.values())
        annotated = [new, *tables] if new else []
        for change in variation.changes(whole):
            heading = f"{name}: {change.parameter}"
            marks = "".join(readings.marks(heading, c) for c in annotated)
            is_formula = new is not None and new.row.key == keys.FORMULA
            text = "See the formula below" if is_formula else escape(change.modified)
            rows.append([escape(change.parameter), text + marks, cause])
    return rows


def variation_tables(
    variations: Sequence[Variation], sets: Sequence[Version], readings: Readings
) -> list[TitledTable]:
    """Write the table of what overlays change in a version, and each formula that they set.

    `sets` has the version's sets of terms that can occur.
    """
    if not variations:
        return []
    rows = [row for variation in variations for row in _rows(variation, readings)]
    footnote = "Each row holds in place of the annexure's own."
    if any(d.clause.row.key == keys.MARGIN for each in variations for d in each.differences):
        footnote += " A margin with a new name adds to the others."
    if any(isinstance(each.overlay, Directive) for each in variations):
        footnote += " A directive outranks a condition, and a later directive an earlier one."
    body = folded_table(["Parameter", "", "Holds"], rows)
    tables = [TitledTable("Where these terms differ", body, footnote)]
    for overlay, terms, _ in variations:
        for clause in filter(overlay.sets, terms.clauses.of_row(keys.FORMULA)):
            formula = VersionTables(PageCells(terms, readings), sets).formula(clause)
            title = f"{formula.title}, {escape(overlay_name(overlay, terms))}"
            tables.append(formula._replace(title=title))
    return tables


def directives_table(products: Sequence[Product], readings: Readings) -> str:
    """Write the table of the directives that cover a ticker, or nothing if none does."""
    covered: dict[Origin, tuple[Directive, list[str]]] = {}
    for product in products:
        for directive in product.directives:
            _, kinds = covered.setdefault(directive.origin, (directive, []))
            kinds.append(product.kind)
    rows = []
    for origin in sorted(covered, key=lambda origin: str(origin.dated)):
        directive, kinds = covered[origin]
        lifting = (o for o, (d, _) in covered.items() if directive.order.name in d.lifts)
        lifts = [f"Lifts {name}" for name in directive.lifts]
        lifts += [f"Lifted wherever {o.circular}, {o.annexure} applies" for o in lifting]
        marks = readings.marks(origin.annexure, directive)
        rows.append(
            [
                escape(origin.annexure) + marks,
                escape(origin.issuer or products[0].exchange.code),
                escape(origin.circular),
                date_text(origin.dated) if origin.dated else "",
                sentence(listing(kinds)),
                sentence(applies_text(directive.applies)),
                "<br>".join(map(escape, lifts)),
            ]
        )
    headings = [
        "Directive",
        "Issuer",
        "Circular",
        "Dated",
        "Covers",
        "Contracts and dates",
        "Lifts",
    ]
    return folded_table(headings, rows, "Details") if rows else ""
