"""Defines overlays: the `when` blocks and directives that change a version some of the time."""

from functools import cached_property
from typing import NamedTuple

from attrs import frozen

from cspec.diagnostics.source import Span
from cspec.model.clauses import EVERY_BLOCK, Clause, Clauses, Origin, block_of
from cspec.model.expressions import Expression, names_in
from cspec.model.months import MonthRanges
from cspec.runtime import citations, directives
from cspec.runtime.schedule import Applies


class PremiumTable(NamedTuple):
    """A premium table gives the premiums of centres or varieties for some contract months."""

    months: MonthRanges
    heading: Clause
    clauses: Clauses

    @property
    def block(self) -> str:
        return self.heading.key


class Removal(NamedTuple):
    """A removal is a `remove` line, which takes a clause or a block out of the terms."""

    key: str
    reason: str
    span: Span


class Change(NamedTuple):
    """A change is one entry or premium table that a patch sets, or one thing it removes."""

    key: str
    span: Span
    clause: Clause | None
    months: MonthRanges = ()


class Patch(NamedTuple):
    """A patch is what one block says. Amendments and overlays all merge as patches."""

    clauses: Clauses
    premium_tables: tuple[PremiumTable, ...] = ()
    removals: tuple[Removal, ...] = ()
    lost_keys: frozenset[str] = frozenset()
    """The keys that a mistake kept from being read."""

    def changes(self) -> list[Change]:
        """Return the patch's removals, then its entries, then its premium tables."""
        entries = (c for c in self.clauses.values() if c.follows_futures or not c.is_block)
        return [
            *(Change(removal.key, removal.span, None) for removal in self.removals),
            *(Change(clause.key, clause.span, clause) for clause in entries),
            *(Change(c.key, c.span, c, ranges) for ranges, c, _ in self.premium_tables),
        ]


@frozen(eq=False, slots=False, kw_only=True)
class Overlay:
    """An overlay is a `when` block or a directive: patches that merge over a version at times."""

    patches: tuple[Patch, ...]
    """A `when` block gains a patch each time that an amendment restates it."""
    origin: Origin
    span: Span
    assumptions: tuple[str, ...] = ()
    misprints: tuple[str, ...] = ()
    reason: str = ""

    @cached_property
    def blocks(self) -> set[str]:
        """Return the outermost blocks in which the overlay changes anything."""
        changed = [each.key for p in self.patches for each in p.clauses.values()]
        changed += [each.key for patch in self.patches for each in patch.removals]
        changed += [table.heading.key for patch in self.patches for table in patch.premium_tables]
        blocks = {EVERY_BLOCK, *map(block_of, changed)}
        # Announced expiries bring a `dates.expiry` with them.
        return blocks | {"dates"} if "expiries" in blocks else blocks

    @cached_property
    def changes(self) -> list[Change]:
        """Return what the overlay changes. Of several changes to one key, only the last counts."""
        every = (change for patch in self.patches for change in patch.changes())
        return list({(change.key, change.months): change for change in every}.values())

    def sets(self, clause: Clause) -> bool:
        """Return whether a clause of merged terms is written in this overlay."""
        groups = (
            group
            for patch in self.patches
            for group in (patch.clauses, *(table.clauses for table in patch.premium_tables))
        )
        return any((own := group.get(clause.key)) and own.span == clause.span for group in groups)


@frozen(eq=False, slots=False, kw_only=True)
class WhenBlock(Overlay):
    """A `when` block is an overlay that holds while its condition does."""

    condition: Expression

    @cached_property
    def is_by_month(self) -> bool:
        """Return whether the condition depends on nothing but the contract month.

        Such a block holds for a contract's whole life, so only it may change the contract's dates.
        """
        return set(names_in(self.condition)) <= {"contract_month"}


@frozen(eq=False, slots=False, kw_only=True)
class Directive(Overlay):
    """A directive is an overlay that holds by order. Its name is its origin's `annexure`."""

    applies: tuple[Applies, ...]
    lifts: tuple[citations.Version, ...] = ()

    @cached_property
    def order(self) -> directives.Directive:
        """Return the directive as generated code has it."""
        name = citations.Version(self.origin.circular, self.origin.annexure)
        return directives.Directive(name, self.applies, self.lifts)
