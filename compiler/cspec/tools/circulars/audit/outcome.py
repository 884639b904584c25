"""Holds what an audit finds."""

from typing import NamedTuple

from attrs import Factory, define

from cspec.diagnostics.source import Span
from cspec.model.clauses import Clause
from cspec.model.version import Version
from cspec.syntax.spelling import place_source
from cspec.tools.circulars.text import Text
from cspec.vocabulary.rows import PREMIUM_BLOCKS, KeyForm


class Remark(NamedTuple):
    """One thing that an audit reports, with its place in the circular and in the source."""

    message: str
    in_circular: Text
    in_source: Span | None
    hint: str = ""
    inherited_by: Span | None = None
    """The heading of the block that inherits the clause at `in_source`."""


def _how_to_drop(clause: Clause) -> str:
    """Say how a block gets rid of a clause that it inherits."""
    row = clause.row
    if row.block in PREMIUM_BLOCKS:
        return f"state `{row.block}` again for these months, without it"
    name = place_source(clause.name) if row.key_form is KeyForm.PLACE else clause.name
    removal = f"remove {name}"
    for block in reversed(row.block.split(".") if row.block else ()):
        removal = f"{block} {{ {removal} }}"
    return f"if the circular drops it, write `{removal}` in the block that inherits it"


@define(eq=False)
class AnnexureAudit:
    """The outcome of auditing one annexure: what agrees, what differs and what was not checked."""

    title: str
    agreed: int = 0
    mismatches: list[Remark] = Factory(list)
    unchecked: list[Remark] = Factory(list)

    def mismatch(
        self, message: str, in_circular: Text, in_source: Span | None, hint: str = ""
    ) -> None:
        """Record that the source and the circular differ."""
        self.mismatches.append(Remark(message, in_circular, in_source, hint))

    def surplus(self, message: str, in_circular: Text, clause: Clause, version: Version) -> None:
        """Record that a version has a clause which the circular lacks."""
        if version.states(clause):
            self.mismatch(message, in_circular, clause.span)
        else:
            message += f"; it is inherited from {clause.origin.annexure}"
            hint = _how_to_drop(clause)
            self.mismatches.append(Remark(message, in_circular, clause.span, hint, version.span))

    def skip(self, message: str, in_circular: Text, in_source: Span | None) -> None:
        """Record something that was not checked, and that a person must read."""
        self.unchecked.append(Remark(message, in_circular, in_source))
