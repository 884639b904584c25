"""No two versions claim one contract on one date, unless one amends the other."""

from collections.abc import Iterator
from datetime import date
from itertools import product as pairs

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, quoted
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
                    "narrow one `applies`, or make the later version amend the earlier",
                )
                break


def _witness(one: Version, other: Version) -> tuple[str, date] | None:
    for a, b in pairs(one.applies, other.applies):
        month, start, until = (
            max(a.first_month, b.first_month),
            max(a.start, b.start),
            min(a.until, b.until),
        )
        if month <= min(a.last_month, b.last_month) and start <= until:
            return month, start if start > date.min else min(first_day(month), until)
    return None
