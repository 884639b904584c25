"""A table of changes, and the contracts and dates for which it holds."""

from typing import NamedTuple

from cspec.diff.differences import ClauseChange
from cspec.model.clauses import Origin
from cspec.model.phrases import applies_text
from cspec.model.product import Product
from cspec.model.version import Version
from cspec.runtime.schedule import Applies

HEADINGS = ("Parameter", "Existing", "Modified", "Rationale")


class VersionComparison(NamedTuple):
    product: Product
    applies: tuple[Applies, ...]
    changes: list[ClauseChange]
    title: str = ""
    existing: Origin | None = None
    modified: Origin | None = None
    recurs: bool = False
    """Whether it comes back in the years past the last contract named."""
    version: Version | None = None
    """The terms that an amendment gives."""

    @property
    def contracts(self) -> str:
        return applies_text(self.applies) + "; and likewise in later years" * self.recurs
