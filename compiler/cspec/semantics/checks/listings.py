"""Checks the clauses that say which contracts exist: `expiries`, `months` and `underlying`."""

from collections.abc import Iterator

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding
from cspec.model import keys, months
from cspec.model.clauses import SAME_AS_FUTURES, Clause
from cspec.model.overlays import Overlay, WhenBlock
from cspec.model.phrases import month_text
from cspec.model.product import Product
from cspec.model.product_dates import holding_in_month
from cspec.model.version import AS_ANNOUNCED, Version
from cspec.semantics.checks.support import conflict, layer, may_have_lost, sure_clause
from cspec.semantics.options import not_stated_by_futures

_KEYED_BY_MONTH = ("months", "launches", "expiries", "moved_expiries")


def check_listings(product: Product) -> Iterator[Finding]:
    for index, version in enumerate(product.declared):
        yield from _check_announced_months(version)
        combinations: list[tuple[Overlay, ...]] = [()]
        combinations += [(when,) for when in version.whens if when.is_by_month]
        combinations += [each.overlays for each in product.datings if each.origin is version.origin]
        for overlays in dict.fromkeys(combinations):
            # Merged without their futures, options still show each `same as futures`.
            terms = product.merge(index, overlays, None)
            yield from _check_beside_expiries(terms)
            yield from _check_beside_underlying(terms)
    for terms in product.datings:
        yield from _check_followed_expiries(terms)


def _check_beside_expiries(terms: Version) -> Iterator[Finding]:
    """Report an `expiries` that is empty, or that stands beside a clause that it replaces."""
    heading = terms.clauses.get("expiries")
    if heading is None:
        return
    for key, removal in ("dates.expiry", "dates { remove expiry }"), ("months", "remove months"):
        other = terms.clauses.get(key)
        if other is None or other.value == AS_ANNOUNCED or may_have_lost(terms, key):
            continue
        places = (heading, ""), (other, "and this")
        hint = "keep one of them, and `remove` or delete the other"
        if layer(other, terms) < layer(heading, terms):
            hint = f"add `{removal}`, since it is inherited"
        elif layer(other, terms) > layer(heading, terms):
            places = (other, ""), (heading, "and this")
            hint = "add `remove expiries`, since it is inherited"
        message = f"`expiries` stands in place of `{key}`, but this version has both"
        yield conflict(Code.CLASH, message, *places, hint)
    is_filled_by_whens = not terms.overlays and any(map(_announced_in, terms.whens))
    if terms.announced_months == [] and not (
        is_filled_by_whens or may_have_lost(terms, "expiries")
    ):
        message = "`expiries` names no month, so no contract exists"
        hint = "add a month and its expiry, as `Dec 2026: 2026-12-18`"
        yield Finding(Code.MISSING_CLAUSE, message, heading.span, hint=hint)


def _check_beside_underlying(terms: Version) -> Iterator[Finding]:
    underlying = sure_clause(terms, keys.UNDERLYING)
    if underlying is None:
        return
    for clause in filter(None, map(terms.clauses.get, _KEYED_BY_MONTH)):
        if clause.follows_futures:
            message = (
                f"`{clause.key}` cannot be `{SAME_AS_FUTURES}`: "
                "with `underlying`, the options have months of their own"
            )
            hint = f"state the options' own `{clause.key}`, or `remove` it"
            yield conflict(Code.BAD_VALUE, message, (clause, ""), (underlying, "this"), hint)


def _check_followed_expiries(terms: Version) -> Iterator[Finding]:
    """Report options that take `expiries` from a version of the futures that has a rule instead."""
    expiry = terms.clauses.get("dates.expiry")
    is_stranded = expiry and expiry.value == AS_ANNOUNCED and "expiries" not in terms.clauses
    if expiry and is_stranded and terms.futures and not may_have_lost(terms.futures, "expiries"):
        yield not_stated_by_futures("expiries", expiry.span)


def _announced_in(when: WhenBlock) -> list[Clause]:
    return [each for patch in when.patches for each in patch.clauses.of_row(keys.ANNOUNCED_EXPIRY)]


def _check_announced_months(version: Version) -> Iterator[Finding]:
    """Report an expiry that a version announces for a month in which it would never be read."""
    if not version.applies or may_have_lost(version, "applies"):
        return
    in_whens = [(clause, when) for when in version.whens for clause in _announced_in(when)]
    plain = [(clause, None) for clause in version.clauses.of_row(keys.ANNOUNCED_EXPIRY)]
    for clause, when in (*plain, *in_whens):
        if not version.states(clause):
            continue
        name = month_text(clause.name)
        if not months.holds(version.months, clause.name):
            message = f"this version announces an expiry for {name}, but does not apply to it"
            hint = "check the month against `applies`"
            yield Finding(Code.UNGOVERNED_MONTH, message, clause.span, hint=hint)
        elif when is not None and when not in holding_in_month(version, clause.name):
            message = f"this `when` block announces an expiry for {name}, but does not hold for it"
            hint = "check the month against the condition"
            yield Finding(Code.UNGOVERNED_MONTH, message, clause.span, hint=hint)
