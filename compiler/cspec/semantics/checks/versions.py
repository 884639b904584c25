"""Checks that versions overlap only where one amends the other, and that no amendment is empty."""

from collections.abc import Iterator
from datetime import date
from itertools import product as pairs

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Label, quoted
from cspec.diff.differences import changes_anything
from cspec.model.phrases import month_text
from cspec.model.product import Product
from cspec.model.version import Version
from cspec.runtime.days import first_day
from cspec.semantics.checks.support import conflict


def check_overlaps(product: Product) -> Iterator[Finding]:
    lineage: dict[Version | None, set[Version]] = {None: set()}
    for index, later in enumerate(product.declared):
        lineage[later] = lineage[later.parent] | {later}
        for earlier in product.declared[:index]:
            if earlier not in lineage[later] and (witness := _witness(earlier, later)):
                month, day = witness
                names = f"{quoted(earlier.origin.annexure)} and {quoted(later.origin.annexure)}"
                yield conflict(
                    Code.VERSION_OVERLAP,
                    f"{names} both govern the {month_text(month)} contract on {day}",
                    (later.clauses["applies"], ""),
                    (earlier.clauses["applies"], "the other version"),
                    _overlap_hint(earlier, later),
                )
                break


def _overlap_hint(*versions: Version) -> str:
    hint = "narrow one `applies`, or make the later version amend the earlier"
    for version in versions:
        if all(date.min < rule.start and rule.until < date.max for rule in version.applies):
            name = quoted(version.origin.annexure)
            return (
                f"{name} is temporary, so write it as a `directive`, from which nothing inherits, "
                f"or as a `when` block if it recurs; otherwise {hint}"
            )
    return hint


def check_amendments(product: Product) -> Iterator[Finding]:
    for version in product.declared:
        if (
            version.parent
            and not version.lost_keys
            and not changes_anything(version.parent, version)
        ):
            names = quoted(version.origin.annexure), quoted(version.parent.origin.annexure)
            message = "{} changes nothing in {}".format(*names)
            hint = "state what changes; if only its months are new, add `allow empty-amendment`"
            related = (Label(version.parent.span, "the same terms"),)
            yield Finding(Code.EMPTY_AMENDMENT, message, version.span, "", hint, related)


def _witness(one: Version, other: Version) -> tuple[str, date] | None:
    """Return a contract month and a day that both versions govern, if there are any."""
    for a, b in pairs(one.applies, other.applies):
        month = max(a.first_month, b.first_month)
        start, until = max(a.start, b.start), min(a.until, b.until)
        if month <= min(a.last_month, b.last_month) and start <= until:
            return month, start if start > date.min else min(first_day(month), until)
    return None
