"""What a block's body merges over other terms, and the `when` blocks of a version."""

from collections.abc import Collection, Iterator

from attrs import evolve

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Mistake, quoted, suggest
from cspec.model import months
from cspec.model.clauses import Clauses, block_of
from cspec.model.overlays import Patch, PremiumTable, Removal, WhenBlock
from cspec.model.phrases import month_text
from cspec.model.version import Version
from cspec.rules.conditions import condition_value
from cspec.semantics.annotations import Report
from cspec.semantics.body import Body
from cspec.semantics.doubts import in_doubt
from cspec.semantics.keys import repeated
from cspec.semantics.merging import Merger
from cspec.semantics.values import times
from cspec.syntax.phrases import read_phrase
from cspec.vocabulary.rows import PREMIUM_BLOCKS

DECIDE_LIVES = ("dates", "moved_expiries", "launches", "months")


def patch_of(body: Body, report: Report) -> Patch:
    doubts = set(body.doubts)
    tables = tuple(_premium_tables(body, doubts, report))
    return Patch(Clauses(body.clauses), tables, tuple(body.removals), frozenset(doubts))


def without(patch: Patch, barred: Collection[str], who: str, hint: str, report: Report) -> Patch:
    """Reports each of some blocks that the patch changes, and leaves it out."""
    changes = [(each.key, each.span) for each in patch.clauses.values()]
    first = dict(
        reversed([(block_of(k), at) for k, at in changes + [r[::2] for r in patch.removals]])
    )
    for block in first.keys() & barred:
        report.add(
            Finding(Code.UNKNOWN_KEY, f"{who} cannot change `{block}`", first[block], hint=hint)
        )
    return patch._replace(
        clauses=Clauses({k: c for k, c in patch.clauses.items() if block_of(k) not in barred}),
        removals=tuple(each for each in patch.removals if block_of(each.key) not in barred),
        doubts=patch.doubts | ((first.keys() & barred) - {"applies"}),
    )


def with_whens(version: Version, body: Body, report: Report) -> Version:
    """Conditions that parse alike are one key."""
    whens = {when.condition: when for when in (version.parent.whens if version.parent else ())}
    doubts = set(version.doubts)
    for condition, span in body.removed_whens:
        if whens.pop(condition, None) is None and not (version.parent and version.parent.doubts):
            known = (when.span.text for when in (version.parent.whens if version.parent else ()))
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
            doubts |= inside.changed_keys
        doubts |= patch.doubts
    return evolve(version, whens=tuple(whens.values()), doubts=frozenset(doubts))


def _idle_removals(version: Version, when: WhenBlock) -> Iterator[Finding]:
    merger = Merger(version)
    for removal in [merger.add(patch) for patch in when.patches][-1]:
        # What options take from their futures is not among their own clauses yet.
        block = version.clauses.get(block_of(removal.key))
        is_followed = block is not None and block.follows_futures
        if not (is_followed or in_doubt(removal.key, version.doubts, version.clauses)):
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
    else:
        hint = suggest(shown.strip('"'), siblings, "delete this line")
    message = f"{quoted(parent.origin.annexure)} has no {quoted(shown)} to remove"
    return Finding(Code.NOTHING_TO_REMOVE, message, removal.span, hint=hint)


def _premium_tables(body: Body, doubts: set[str], report: Report) -> list[PremiumTable]:
    tables: list[PremiumTable] = []
    for heading, arguments, inside in body.tables:
        doubts |= inside.doubts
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
            doubts.add(heading.key)
            continue
        for earlier in (table for table in tables if table.block == heading.key):
            if shared := months.common(earlier.months, ranges):
                what = f"the table of premiums for {month_text(shared[0][0])}"
                report.add(repeated(what, heading.span, earlier.heading.span))
                break
        else:
            tables.append(PremiumTable(ranges, heading, Clauses(inside.clauses)))
    return tables
