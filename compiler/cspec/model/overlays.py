"""Clauses that merge over a version where a condition holds: `when` blocks and directives."""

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
    months: MonthRanges
    heading: Clause
    clauses: Clauses

    @property
    def block(self) -> str:
        return self.heading.key


class Removal(NamedTuple):
    key: str
    reason: str
    span: Span


class Change(NamedTuple):
    """An entry that is set, something that is removed, or a table of premiums."""

    key: str
    span: Span
    clause: Clause | None
    months: MonthRanges = ()


class Patch(NamedTuple):
    """What one block says. An amendment, a `when` block and a directive all merge alike."""

    clauses: Clauses
    premium_tables: tuple[PremiumTable, ...] = ()
    removals: tuple[Removal, ...] = ()
    doubts: frozenset[str] = frozenset()

    def changes(self) -> list[Change]:
        entries = (c for c in self.clauses.values() if c.follows_futures or not c.is_block)
        return [
            *(Change(removal.key, removal.span, None) for removal in self.removals),
            *(Change(clause.key, clause.span, clause) for clause in entries),
            *(Change(c.key, c.span, c, ranges) for ranges, c, _ in self.premium_tables),
        ]


@frozen(eq=False, slots=False, kw_only=True)
class Overlay:
    patches: tuple[Patch, ...]
    """A `when` block gains one each time that an amendment restates it."""
    origin: Origin
    span: Span
    assumptions: tuple[str, ...] = ()
    misprints: tuple[str, ...] = ()
    reason: str = ""

    @cached_property
    def blocks(self) -> set[str]:
        """The outermost blocks that it changes anything in."""
        changed = [each.key for p in self.patches for each in p.clauses.values()]
        changed += [each.key for patch in self.patches for each in patch.removals]
        changed += [table.heading.key for patch in self.patches for table in patch.premium_tables]
        return {EVERY_BLOCK, *map(block_of, changed)}

    @cached_property
    def changes(self) -> list[Change]:
        """Of several to one key, the last."""
        every = (change for patch in self.patches for change in patch.changes())
        return list({(change.key, change.months): change for change in every}.values())

    def sets(self, clause: Clause) -> bool:
        """Whether a clause of merged terms is written in this block."""
        groups = (
            group
            for patch in self.patches
            for group in (patch.clauses, *(table.clauses for table in patch.premium_tables))
        )
        return any((own := group.get(clause.key)) and own.span == clause.span for group in groups)


@frozen(eq=False, slots=False, kw_only=True)
class WhenBlock(Overlay):
    condition: Expression

    @cached_property
    def is_by_month(self) -> bool:
        """Such a block holds for a whole contract, so it alone may change its dates."""
        return set(names_in(self.condition)) <= {"contract_month"}


@frozen(eq=False, slots=False, kw_only=True)
class Directive(Overlay):
    """Its origin's annexure is its name."""

    applies: tuple[Applies, ...]
    lifts: tuple[citations.Version, ...] = ()

    @cached_property
    def order(self) -> directives.Directive:
        """As generated code has it."""
        return directives.Directive(citations.Version(*self.origin[:2]), self.applies, self.lifts)
