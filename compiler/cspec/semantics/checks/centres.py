"""Checks that there is one basis centre, and that premiums and varieties name only centres."""

from collections.abc import Iterator

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Label, quoted, suggest
from cspec.model import keys, months
from cspec.model.clauses import Clause
from cspec.model.figures import Price
from cspec.model.phrases import month_text
from cspec.model.values import ALL_CENTRES
from cspec.model.version import Version
from cspec.semantics.checks.support import conflict, may_have_lost
from cspec.vocabulary.rows import PREMIUM_BLOCKS


def check_centres(version: Version) -> Iterator[Finding]:
    if may_have_lost(version, "centres"):
        return
    basis_findings = list(_check_basis(version))
    yield from basis_findings
    for variety in version.clauses.of_row(keys.VARIETY):
        if variety.value != ALL_CENTRES:
            for name in variety.value:
                yield from _check_named(name, variety, version, "")
    for table in version.premium_tables:
        if may_have_lost(version, table.block) or may_have_lost(
            version, PREMIUM_BLOCKS[table.block]
        ):
            continue
        in_force = months.common(table.months, version.months)
        if not in_force and not version.states(table.heading):
            continue
        first_month, _ = (in_force or table.months)[0]
        when = f" in {month_text(first_month)}"
        for premium in (clause.holding(Price) for clause in table.clauses.values()):
            if table.block == "variety_premiums":
                yield from _check_variety(premium, version)
                continue
            yield from _check_named(premium.name, premium, version, when)
            centre = version.centre_named(premium.name)
            if centre and centre.value.is_basis and premium.value.amount and not basis_findings:
                message = f"{quoted(centre.name)} is the basis centre{when}, so it has no premium"
                hint = "remove the premium, or write `par`"
                yield conflict(
                    Code.BASIS_CENTRE, message, (premium, ""), (centre, "the basis"), hint
                )


def _check_variety(premium: Clause[Price], version: Version) -> Iterator[Finding]:
    """Report a premium for something that is not a variety.

    An inherited premium of a variety that was removed is never asked for, so it passes.
    """
    if version.states(premium) and not version.priced_by(premium):
        known = [variety.name for variety in version.clauses.of_row(keys.VARIETY)]
        hint = suggest(premium.name, known, "add it to `varieties`, or take it out here")
        message = f"{quoted(premium.name)} has a premium, but is not a variety"
        yield Finding(Code.UNKNOWN_REFERENCE, message, premium.span, hint=hint)


def _check_basis(version: Version) -> Iterator[Finding]:
    block = version.clauses.get("centres")
    bases = [centre for centre in version.centres if centre.value.is_basis]
    if block is not None and not bases:
        removed = [
            removal.span for removal in version.removals if removal.key.startswith("centres.")
        ]
        if version.base is None or any(c.value.is_basis for c in version.base.centres):
            hint = "mark the centre that prices are quoted for: `Jaipur: basis`"
            own = [centre.span for centre in version.centres if version.states(centre)]
            span = block.span if version.states(block) else (*removed, *own, block.span)[0]
            yield Finding(Code.BASIS_CENTRE, "no centre is the basis", span, hint=hint)
    for extra in bases[1:]:
        message = f"both {quoted(bases[0].name)} and {quoted(extra.name)} are the basis centre"
        hint = "exactly one centre is the basis"
        yield conflict(Code.BASIS_CENTRE, message, (extra, ""), (bases[0], "the other basis"), hint)


def _check_named(name: str, clause: Clause, version: Version, when: str) -> Iterator[Finding]:
    """Report a name in a clause that is not one of the version's centres."""
    if version.centre_named(name):
        return
    key = f"centres.{name.casefold()}"
    removal = next((r for r in version.removals if r.key in (key, "centres")), None)
    message = f"{quoted(name)} is not a delivery centre{when}"
    if version.states(clause):
        related = (Label(removal.span, "removed here"),) if removal else ()
        known = [centre.name for centre in version.centres]
        hint = suggest(name, known, "add it to `centres`, or take it out here")
        yield Finding(Code.NOT_A_CENTRE, message, clause.span, "", hint, related)
    elif removal is not None:
        message += ", but an inherited clause still names it; that mention is ignored"
        hint = f"state `{clause.row.block}` again without it"
        related = (Label(clause.span, "inherited from here"),)
        yield Finding(Code.LEFTOVER_CENTRE, message, removal.span, "", hint, related)
