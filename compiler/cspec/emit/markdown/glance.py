"""Writes the rows of "At a glance": the terms that a trader looks up first.

A row shows each clause that changes its term. It points to anything else that bears on the term:
an overlay, a note, an assumption, or the exchange's special days.
"""

from collections.abc import Sequence

from cspec.emit.markdown.cells import VARIES, PageCells
from cspec.emit.markdown.readings import Readings
from cspec.emit.markdown.specification import UNLABELLED, Specification
from cspec.model import keys
from cspec.model.clauses import Clause
from cspec.model.product import Product
from cspec.vocabulary.table import row_for

# Each term that has a row, with the keys and the whole blocks that change what it means.
_TERMS: dict[str, tuple[str, ...]] = {
    "applies": (),
    "trading": (),
    "trading_unit": (),
    "quoted_in": (),
    "tick": (),
    "max_order": (),
    "hours": ("special_days",),
    "dates.expiry": ("moved_expiries",),
    "price_limit.bands": ("price_limit",),
    "position_limits.client": (
        "position_limits.scope",
        "position_limits.counts",
        "position_limits.netting",
    ),
    "position_limits.near_month.client": ("dates.near_month_start",),
    "min_initial_margin": (),
    "margins": (),
    "underlying": (),
    "strike_interval": (),
}
_ONLY_OVERLAID = "**Stated for some contracts or days: see below**"
_SPECIAL_DAYS = "Some days have [other hours](index.md#special-days)."


def _is_within(key: str, families: Sequence[str]) -> bool:
    """Tell whether a key is one of `families`, or lies in a block that is."""
    return any(key == each or key.startswith(f"{each}.") for each in families)


def _meets_special_days(product: Product) -> bool:
    """Tell whether the exchange has a special day before the product's last month is over."""
    last = max(product.months, default="")
    days = product.exchange.special_hours
    return any(product.is_endless or f"{day:%Y-%m}" <= last for day in days)


class Glance:
    """The summary of one version. `anchor` leads to the section that has its full terms."""

    def __init__(self, cells: PageCells, product: Product, anchor: str) -> None:
        self._cells, self._product, self._anchor = cells, product, anchor
        self._clauses = cells.version.clauses
        # This copy only shows where the notes fall, so it must not number the page's readings.
        self._full = Specification(PageCells(cells.version, Readings()))
        self._full.table()

    def rows(self) -> list[list[str]]:
        """Write a heading and a cell for each term that the version or an overlay states."""
        kind = self._cells.version.kind
        cells = {term: "<br>".join(self._lines(term)) for term in _TERMS}
        return [[row_for(kind, term).heading, cell] for term, cell in cells.items() if cell]

    def _lines(self, term: str) -> list[str]:
        """Write a term, the clauses that change it, and the pointers. No reading is spelt out."""
        cells, family = self._cells, (term, *_TERMS[term])
        found = [each for each in self._clauses.values() if _is_within(each.key, family)]
        shown = sorted((c for c in found if not c.is_block), key=lambda c: c.key != term)
        lines = [
            cells.text(each, "" if each.key == term else self._lead(each), is_brief=True)
            for each in shown
        ]
        is_stated = any(_is_within(each.key, [term]) for each in shown)
        unmarked = set(cells.varying).difference(each.key for each in shown)
        if not is_stated and any(_is_within(key, [term]) for key in unmarked):
            lines.insert(0, _ONLY_OVERLAID)
        elif not is_stated and term != "price_limit.bands":
            # Bands after a limit close can stand alone. Any other term needs a clause or a note.
            note = self._clauses.get(keys.NOTE.named(term))
            return [cells.text(note, is_brief=True)] if note else []
        elif any(_is_within(key, family) for key in unmarked):
            lines.append(VARIES)
        if term == "hours" and _meets_special_days(self._product):
            lines.append(_SPECIAL_DAYS)
        if pointers := self._pointers(shown):
            lines.append(pointers)
        return lines

    def _lead(self, clause: Clause) -> str:
        """Name a clause in another's row. One keyed by a date takes its block's heading too."""
        if clause.key in UNLABELLED:
            return ""
        heading = self._cells.wording.heading(clause)
        if clause.row.block in ("moved_expiries", "special_days"):
            return f"{row_for(self._cells.version.kind, clause.row.block).heading}, {heading}"
        return heading

    def _pointers(self, shown: Sequence[Clause]) -> str:
        """Link to the notes on some clauses, and to the readings of the blocks that hold them."""
        cells = self._cells
        blocks = [
            block
            for block in self._clauses.values()
            if block.is_block and any(each.is_inside(block.key) for each in shown)
        ]
        has_note = any(self._full.has_note(each) for each in shown)
        text = f"[See the notes](#{self._anchor})" if has_note else ""
        for block in blocks:
            text += cells.readings.marks(cells.wording.heading(block), block, is_brief=True)
        return text.strip()
