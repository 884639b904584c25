"""Defines the result of a diff: a table of changes, and where it holds."""

from typing import NamedTuple

from cspec.diff.breaks import Break
from cspec.diff.differences import ClauseChange
from cspec.model.clauses import Origin
from cspec.model.phrases import applies_text
from cspec.model.product import Product
from cspec.model.version import Version
from cspec.runtime.schedule import Applies

HEADINGS = ("Parameter", "Existing", "Modified", "Rationale")


class VersionComparison(NamedTuple):
    """A comparison lists changes to a product, and the contracts and dates for which they hold."""

    product: Product
    applies: tuple[Applies, ...]
    changes: list[ClauseChange]
    title: str = ""
    existing: Origin | None = None
    modified: Origin | None = None
    recurs: bool = False
    """Whether the changes come back in the years past the last contract that is named."""
    version: Version | None = None
    """The terms that an amendment gives."""
    compared: tuple[tuple[Version, Version], ...] = ()
    """For an amendment or a directive, these are the terms before it and after it, in pairs."""
    breaks: tuple[Break, ...] = ()
    in_short: tuple[Applies, ...] = ()
    """This is `applies` as a reader needs it, if that is shorter."""

    @property
    def contracts(self) -> str:
        """Say in words for which contracts and dates the changes hold."""
        text = applies_text(self.in_short or self.applies)
        return f"{text}; and likewise in later years" if self.recurs else text
