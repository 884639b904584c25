"""Words one version's clauses as the cells of a page."""

from collections.abc import Collection

from cspec.emit.markdown.readings import Readings
from cspec.emit.markdown.text import escape
from cspec.model.clauses import Clause
from cspec.model.keys import LEFT_OPEN
from cspec.model.phrases import applies_text
from cspec.model.version import Version
from cspec.model.wording import Wording
from cspec.vocabulary.rows import PREMIUM_BLOCKS

VARIES = "**(varies: see below)**"


def changed_mark(is_changed: bool) -> str:
    """Give the words that follow the name of a row if an amendment changed it."""
    return " **(changed)**" if is_changed else ""


class PageCells:
    """The Markdown for each clause of one version.

    `varying` has the keys that an overlay changes. `changed` has the keys that the version changed
    when it amended another.
    """

    def __init__(
        self,
        version: Version,
        readings: Readings,
        varying: Collection[str] = (),
        changed: Collection[str] = (),
    ) -> None:
        self.version, self.readings, self.changed = version, readings, changed
        self.wording = Wording(version)
        self.varying = varying

    def marks(self, clause: Clause, *, is_brief: bool = False) -> str:
        """Write what follows a clause: where it is printed, whether it varies, and its readings."""
        heading = self.wording.heading(clause)
        if clause.row.block == "outbound_tolerance":
            heading = f"Tolerance: {heading}"
        block = self.version.clauses.get(clause.row.block)
        tables = (t.heading for t in self.version.premium_tables if clause in t.clauses.values())
        block = next(tables, block) if clause.row.block in PREMIUM_BLOCKS else block
        is_said = block and block.cited == clause.cited
        marks = f" (in {escape(clause.cited)})" if clause.cited and not is_said else ""
        if clause.key in self.varying:
            marks += f" {VARIES}"
        return marks + self.readings.marks(heading, clause, is_brief=is_brief)

    def name(self, clause: Clause) -> str:
        """Write a clause's heading, marked if the version changed it."""
        return escape(self.wording.heading(clause)) + changed_mark(clause.key in self.changed)

    def text(self, clause: Clause, lead: str = "", *, is_brief: bool = False) -> str:
        """Write a clause's value and its marks, after the words `lead` if there are any."""
        text = escape(self.wording.in_full(clause))
        if lead:
            text = f"{escape(lead)}: {text}"
        futures = self.version.futures
        if clause.key == "applies" and futures:
            theirs = f"{futures.origin.annexure} ({applies_text(futures.applies)})"
            if self.version.months_to_futures is not None:
                text += escape(f"; but only for options whose underlying is under {theirs}")
            elif futures.applies != self.version.applies:
                text += escape(f"; but only while the futures are under {theirs}")
        if clause.assumptions and clause.key in LEFT_OPEN:
            return f"*Our assumption. {text}*{self.marks(clause, is_brief=True)}"
        return text + self.marks(clause, is_brief=is_brief)
