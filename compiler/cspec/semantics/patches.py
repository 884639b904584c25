"""Turns a block's body into a patch, which can be merged over terms, and resolves `when` blocks."""

from collections.abc import Collection, Iterator

from attrs import evolve

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Mistake, quoted, suggest
from cspec.diagnostics.source import Span
from cspec.model import months
from cspec.model.clauses import Clauses, block_of
from cspec.model.overlays import Patch, PremiumTable, Removal, WhenBlock
from cspec.model.phrases import month_text
from cspec.model.version import Version
from cspec.rules.conditions import condition_value
from cspec.semantics.annotations import Report
from cspec.semantics.body import Body
from cspec.semantics.keys import repeated
from cspec.semantics.lost_keys import may_be_lost
from cspec.semantics.merging import Merger
from cspec.semantics.values import times
from cspec.syntax.phrases import read_phrase
from cspec.vocabulary.rows import PREMIUM_BLOCKS

DECIDE_LIVES = ("dates", "expiries", "moved_expiries", "launches", "months", "underlying")


def patch_of(body: Body, report: Report) -> Patch:
    """Return the clauses, tables of premiums and removals of a body as a patch."""
    lost_keys = set(body.lost_keys)
    tables = tuple(_premium_tables(body, lost_keys, report))
    return Patch(Clauses(body.clauses), tables, tuple(body.removals), frozenset(lost_keys))


def without(patch: Patch, barred: Collection[str], who: str, hint: str, report: Report) -> Patch:
    """Return a patch without its changes to the `barred` blocks, and report those changes."""
    first: dict[str, Span] = {}
    for clause in patch.clauses.values():
        first.setdefault(block_of(clause.key), clause.span)
    for removal in patch.removals:
        first.setdefault(block_of(removal.key), removal.span)
    for block in first.keys() & barred:
        report.add(
            Finding(Code.UNKNOWN_KEY, f"{who} cannot change `{block}`", first[block], hint=hint)
        )
    return patch._replace(
        clauses=Clauses({k: c for k, c in patch.clauses.items() if block_of(k) not in barred}),
        removals=tuple(each for each in patch.removals if block_of(each.key) not in barred),
        lost_keys=patch.lost_keys | ((first.keys() & barred) - {"applies"}),
    )


def with_whens(version: Version, body: Body, report: Report) -> Version:
    """Return a version with its `when` blocks: the inherited ones, as its body changes them.

    Two blocks are the same one if their conditions parse alike.
    """
    whens = {when.condition: when for when in (version.base.whens if version.base else ())}
    lost_keys = set(version.lost_keys)
    for condition, span in body.removed_whens:
        if whens.pop(condition, None) is None and not (version.base and version.base.lost_keys):
            known = (when.span.text for when in (version.base.whens if version.base else ()))
            hint = suggest(span.text.removeprefix("remove").strip(), known) or "delete this line"
            message = "this version inherits no `when` block with this condition"
            report.add(Finding(Code.NOTHING_TO_REMOVE, message, span, hint=hint))
    for condition, inside, span, notes in body.whens:
        when = WhenBlock(condition=condition, patches=(), origin=version.origin, span=span)
        patch = patch_of(inside, report)
        patch = without(
            patch, ["applies"], "a `when` block", "put the dates in its condition", report
        )
        if not when.is_by_month:
            hint = "only a condition on `contract_month` alone can: `when contract_month in Feb`"
            patch = without(patch, DECIDE_LIVES, "a condition on a date", hint, report)
        inherited = whens.get(condition, when)
        when = evolve(
            when,
            patches=(*inherited.patches, patch),
            assumptions=notes.assumptions or inherited.assumptions,
            misprints=notes.misprints or inherited.misprints,
            reason=notes.reason,
        )
        report.add(*_idle_removals(version, when))
        try:
            # Any other condition is checked later, against the dates that each contract has.
            if when.is_by_month:
                condition_value(version, when)
            whens[condition] = when
        except Mistake as mistake:
            report.add(mistake.finding)
            lost_keys |= inside.changed_keys
        lost_keys |= patch.lost_keys
    return evolve(version, whens=tuple(whens.values()), lost_keys=frozenset(lost_keys))


def _idle_removals(version: Version, when: WhenBlock) -> Iterator[Finding]:
    """Report each `remove` in the newest part of a `when` block that finds nothing."""
    merger = Merger(version)
    *inherited, own = when.patches
    for patch in inherited:
        merger.add(patch)
    for removal in merger.add(own):
        # What options take from their futures is not among their own clauses yet.
        block = version.clauses.get(block_of(removal.key))
        is_followed = block is not None and block.follows_futures
        if not (is_followed or may_be_lost(removal.key, version.lost_keys, version.clauses)):
            yield nothing_to_remove(removal, version)


def nothing_to_remove(removal: Removal, parent: Version) -> Finding:
    block, _, name = removal.key.partition(".")
    shown = removal.span.text.split(maxsplit=1)[-1]
    shown = name if block == "formula" else shown
    siblings = [c.name for c in parent.clauses.values() if c.row.block == (block if name else "")]
    if block in PREMIUM_BLOCKS and name:
        hint = "this block replaces the inherited one whole: leave it out"
    elif removal.key == "applies":
        hint = "`applies` is never inherited"
    elif block == "quality" and name in parent.free_from:
        hint = "state `free_from` again, without it"
    elif removal.key == "dates.expiry" and "expiries" in parent.clauses:
        hint = "its expiries are announced: write `remove expiries`"
    else:
        hint = suggest(shown.strip('"'), siblings, "delete this line")
    message = f"{quoted(parent.origin.annexure)} has no {quoted(shown)} to remove"
    return Finding(Code.NOTHING_TO_REMOVE, message, removal.span, hint=hint)


def _premium_tables(body: Body, lost_keys: set[str], report: Report) -> list[PremiumTable]:
    tables: list[PremiumTable] = []
    for heading, arguments, inside in body.tables:
        lost_keys |= inside.lost_keys
        hint = f"name the months: `{heading.key} Nov 2020 .. Apr 2021 {{`"
        try:
            if not arguments:
                raise Mistake(
                    Code.BAD_VALUE, "these premiums name no month", heading.span, hint=hint
                )
            ranges = read_phrase(
                "premiums_heading",
                arguments,
                lambda items: months.merged(map(times.month_range, items)),
                hint,
            )
        except Mistake as mistake:
            report.add(mistake.finding)
            lost_keys.add(heading.key)
            continue
        for earlier in (table for table in tables if table.block == heading.key):
            if shared := months.common(earlier.months, ranges):
                first_month, _ = shared[0]
                what = f"the table of premiums for {month_text(first_month)}"
                report.add(repeated(what, heading.span, earlier.heading.span))
                break
        else:
            tables.append(PremiumTable(ranges, heading, Clauses(inside.clauses)))
    return tables
