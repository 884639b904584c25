"""What an audit finds."""

from typing import NamedTuple

from attrs import Factory, define

from cspec.diagnostics.source import Span
from cspec.tools.circulars.text import Text


class Remark(NamedTuple):
    message: str
    in_circular: Text
    in_source: Span | None


@define(eq=False)
class AnnexureAudit:
    """Of one annexure."""

    title: str
    agreed: int = 0
    mismatches: list[Remark] = Factory(list)
    unchecked: list[Remark] = Factory(list)

    def mismatch(self, message: str, in_circular: Text, in_source: Span | None) -> None:
        self.mismatches.append(Remark(message, in_circular, in_source))

    def skip(self, message: str, in_circular: Text, in_source: Span | None) -> None:
        self.unchecked.append(Remark(message, in_circular, in_source))
