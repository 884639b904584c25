"""What an audit finds."""

from typing import NamedTuple

from attrs import Factory, define

from cspec.circulars.text import Text
from cspec.diagnostics.source import Span


class Remark(NamedTuple):
    message: str
    in_circular: Text
    in_source: Span | None


@define(eq=False)
class Outcome:
    """Of one annexure."""

    title: str
    agreed: int = 0
    mismatches: list[Remark] = Factory(list)
    unchecked: list[Remark] = Factory(list)

    def mismatch(self, message: str, in_circular: Text, in_source: Span | None) -> None:
        self.mismatches.append(Remark(message, in_circular, in_source))

    def skip(self, message: str, in_circular: Text, in_source: Span | None) -> None:
        self.unchecked.append(Remark(message, in_circular, in_source))
