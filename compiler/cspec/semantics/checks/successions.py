"""Warns where terms change their units, lose a rule, or inherit a date, without anyone noticing."""

from collections.abc import Iterator
from itertools import pairwise

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Label, quoted
from cspec.model import keys, months
from cspec.model.phrases import listing, month_text, price_unit
from cspec.model.product import Product
from cspec.model.version import Version
from cspec.semantics.checks.support import conflict, lacks, may_have_lost
from cspec.semantics.checks.units import check_units, quoting_clause

_USUALLY_KEPT = ("tick", "hours", "price_limit", "position_limits")


def check_changed_units(product: Product, term_sets: list[Version]) -> Iterator[Finding]:
    """Warn where an amendment, a `when` block or a directive changes what a bare figure means."""
    for terms in term_sets:
        if terms.merged_over is not None:
            yield from _changed_units(terms.merged_over, terms)
    for terms in product.versions:
        if terms.parent is not None:
            amended = product.merge(product.declared.index(terms.parent), (), terms.futures)
            yield from _changed_units(amended, terms)


def _changed_units(before: Version, after: Version) -> Iterator[Finding]:
    changes = []
    if before.goods and after.goods and before.unit != after.unit:
        (old, _), (new, _) = before.goods[0], after.goods[0]
        changes.append((f"quantities from {before.unit} to {after.unit}", old, new))
    was, now = before.quotation, after.quotation
    if was and now and was != now and before.for_goods(was) != after.for_goods(now):
        change = f"prices from {price_unit(was)} to {price_unit(now)}"
        changes.append((change, quoting_clause(before), quoting_clause(after)))
    for change, old, new in changes:
        if _has_sound_units(before) and _has_sound_units(after):
            message = f"this changes the unit of {change}, so a caller's figures change meaning"
            hint = "write it in the earlier unit; if the change is meant, add `allow unit-changed`"
            yield conflict(Code.UNIT_CHANGED, message, (new, ""), (old, "the earlier unit"), hint)


def _has_sound_units(terms: Version) -> bool:
    is_misread = any(may_have_lost(terms, key) for key in ("trading_unit", "quoted_in", "tick"))
    return not is_misread and not any(check_units(terms))


def check_dropped_terms(product: Product) -> Iterator[Finding]:
    """Warn where a version that amends nothing lacks a rule that the one before it has."""
    for earlier, later in pairwise(product.declared):
        if later.parent is not None:
            continue
        removed = {removal.key for removal in later.removals}
        dropped = [
            quoted(key)
            for key in _USUALLY_KEPT
            if _has(earlier, key) and lacks(later, key) and not (_has(later, key) or key in removed)
        ]
        if dropped:
            name = quoted(earlier.origin.annexure)
            message = f"this version has no {listing(dropped)}, though {name} before it has"
            hint = "only `amends` carries terms over: add it, or state them here"
            related = (Label(earlier.span, "the version before"),)
            yield Finding(Code.TERMS_DROPPED, message, later.span, "", hint, related)


def check_inherited_moves(product: Product) -> Iterator[Finding]:
    """Warn where a moved expiry, inherited by `like`, overrides a version's own expiry rule."""
    for version in product.declared:
        rule = version.clauses.get("dates.expiry")
        if version.like is None or rule is None or not version.states(rule):
            continue
        for moved in version.clauses.of_row(keys.MOVED_EXPIRY):
            if not version.states(moved) and months.holds(version.months, moved.name):
                message = (
                    f"{version.ticker} has its own expiry rule, but inherits the moved expiry of "
                    f"{month_text(moved.name)} from {version.like.ticker}"
                )
                hint = "add `remove moved_expiries`; if this contract moved too, state its own day"
                yield conflict(Code.INHERITED_MOVE, message, (rule, ""), (moved, "this wins"), hint)


def _has(version: Version, key: str) -> bool:
    """Return whether a version states a clause, at least in one of its `when` blocks."""
    patches = (patch for when in version.whens for patch in when.patches)
    return key in version.clauses or any(key in patch.clauses for patch in patches)
