"""Holds what an audit finds."""

from typing import NamedTuple

from attrs import Factory, define

from cspec.diagnostics.source import Span
from cspec.tools.circulars.text import Text


class Remark(NamedTuple):
    """One thing that an audit reports, with its place in the circular and in the source."""

    message: str
    in_circular: Text
    in_source: Span | None


@define(eq=False)
class AnnexureAudit:
    """The outcome of auditing one annexure: what agrees, what differs and what was not checked."""

    title: str
    agreed: int = 0
    mismatches: list[Remark] = Factory(list)
    unchecked: list[Remark] = Factory(list)

    def mismatch(self, message: str, in_circular: Text, in_source: Span | None) -> None:
        """Record that the source and the circular differ."""
        self.mismatches.append(Remark(message, in_circular, in_source))

    def skip(self, message: str, in_circular: Text, in_source: Span | None) -> None:
        """Record something that was not checked, and that a person must read."""
        self.unchecked.append(Remark(message, in_circular, in_source))
