"""Merges one block over others: an amendment, a `when` block or a directive."""

from collections.abc import Sequence

from attrs import evolve

from cspec.model import months
from cspec.model.clauses import Clause, Clauses
from cspec.model.overlays import Overlay, Patch, PremiumTable, Removal
from cspec.model.version import AS_ANNOUNCED, Version
from cspec.vocabulary.rows import PREMIUM_BLOCKS, ValueType
from cspec.vocabulary.table import row_for


def overlay_premiums(
    inherited: Sequence[PremiumTable], own: Sequence[PremiumTable]
) -> tuple[PremiumTable, ...]:
    """Return the tables of premiums that hold when a block's own go over inherited ones.

    For the months that it names, a table replaces the inherited one whole.
    """
    taken = {
        block: months.merged(pair for table in own if table.block == block for pair in table.months)
        for block in PREMIUM_BLOCKS
    }
    kept = (t._replace(months=months.without(t.months, taken[t.block])) for t in inherited)
    return (*(table for table in kept if table.months), *own)


class Merger:
    """The clauses and tables of premiums of a version, while patches are merged over them."""

    def __init__(self, under: Version | None) -> None:
        self.clauses = under.clauses.as_dict() if under else {}
        self.tables = under.premium_tables if under else ()

    def add(self, patch: Patch) -> list[Removal]:
        """Merge a patch in, and return those of its removals that found nothing to remove."""
        self._forget_announced_expiry()
        idle = [removal for removal in patch.removals if not self._remove(removal.key)]
        for clause in patch.clauses.values():
            self._state(clause)
        self.tables = overlay_premiums(self.tables, patch.premium_tables)
        self._add_announced_expiry()
        return idle

    def _forget_announced_expiry(self) -> None:
        if (expiry := self.clauses.get("dates.expiry")) and expiry.value == AS_ANNOUNCED:
            del self.clauses["dates.expiry"]

    def _add_announced_expiry(self) -> None:
        """Let `expiries` stand as `dates.expiry`, so that rules can name the expiry as usual."""
        heading = self.clauses.get("expiries")
        if heading is not None and "dates.expiry" not in self.clauses:
            for key, value in ("dates", None), ("dates.expiry", AS_ANNOUNCED):
                row = row_for("futures", key)
                place = heading.span, heading.value_span, heading.origin
                self.clauses.setdefault(key, Clause(key, row.name, row, None, value, *place))

    def _drop_tables(self, key: str) -> bool:
        before, self.tables = self.tables, tuple(t for t in self.tables if t.block != key)
        return len(before) > len(self.tables)

    def _remove(self, key: str) -> bool:
        had_tables = self._drop_tables(key)
        dropped = self.clauses.pop(key, None)
        if dropped is not None and dropped.is_block:
            self.clauses = {k: c for k, c in self.clauses.items() if not c.is_inside(key)}
        return had_tables or dropped is not None

    def _state(self, clause: Clause) -> None:
        inherited = self.clauses.get(clause.key)
        if inherited is not None and clause.is_block:
            if clause.follows_futures:
                self._remove(clause.key)
            elif inherited.follows_futures or not (
                clause.assumptions or clause.misprints or clause.cited
            ):
                # Reopening a block to change one entry leaves the block's own readings standing.
                clause = inherited._replace(reason=clause.reason)
        self._drop_tables(clause.key)
        keeps_label = inherited is not None and clause.row.type is not ValueType.FORMULA
        label = clause.label or (inherited.label if inherited and keeps_label else None)
        self.clauses[clause.key] = clause if label == clause.label else clause._replace(label=label)


def merged(version: Version, overlays: Sequence[Overlay]) -> Version:
    """Return the terms that hold when some overlays are in force over a version."""
    merger, patches = Merger(version), [patch for each in overlays for patch in each.patches]
    for patch in patches:
        merger.add(patch)
    return evolve(
        version,
        clauses=Clauses(merger.clauses),
        premium_tables=merger.tables,
        removals=(*version.removals, *(each for patch in patches for each in patch.removals)),
        lost_keys=version.lost_keys.union(*(patch.lost_keys for patch in patches)),
        overlays=tuple(overlays),
    )
