"""One version's clauses as the cells of a page."""

from collections.abc import Collection

from cspec.emit.markdown.readings import Readings
from cspec.emit.markdown.text import escape
from cspec.model.clauses import Clause
from cspec.model.keys import LEFT_OPEN
from cspec.model.phrases import applies_text
from cspec.model.version import Version
from cspec.model.wording import Wording
from cspec.vocabulary.rows import PREMIUM_BLOCKS

CHANGED = " **(changed)**"


class PageCells:
    def __init__(
        self,
        version: Version,
        readings: Readings,
        varying: Collection[str] = (),
        changed: Collection[str] = (),
    ) -> None:
        """`varying` has the keys that an overlay changes; `changed`, those that the version did."""
        self.version, self.readings, self.changed = version, readings, changed
        self.wording = Wording(version)
        self._varying = varying

    def marks(self, clause: Clause, *, is_brief: bool = False) -> str:
        heading = self.wording.heading(clause)
        if clause.row.block == "outbound_tolerance":
            heading = f"Tolerance: {heading}"
        block = self.version.clauses.get(clause.row.block)
        tables = (t.heading for t in self.version.premium_tables if clause in t.clauses.values())
        block = next(tables, block) if clause.row.block in PREMIUM_BLOCKS else block
        is_said = block and block.cited == clause.cited
        marks = f" (in {escape(clause.cited)})" * bool(clause.cited and not is_said)
        marks += " **(varies: see below)**" * (clause.key in self._varying)
        return marks + self.readings.marks(heading, clause, is_brief=is_brief)

    def name(self, clause: Clause) -> str:
        return escape(self.wording.heading(clause)) + CHANGED * (clause.key in self.changed)

    def text(self, clause: Clause, lead: str = "", *, is_brief: bool = False) -> str:
        text = f"{escape(lead)}: " * bool(lead) + escape(self.wording.in_full(clause))
        futures = self.version.futures
        if clause.key == "applies" and futures and futures.applies != self.version.applies:
            theirs = f"{futures.origin.annexure} ({applies_text(futures.applies)})"
            text += escape(f"; but only while the futures are under {theirs}")
        if clause.assumptions and clause.key in LEFT_OPEN:
            return f"*Our assumption. {text}*{self.marks(clause, is_brief=True)}"
        return text + self.marks(clause, is_brief=is_brief)
