"""Finds what each `when` block and each directive changes."""

from collections.abc import Iterator
from typing import NamedTuple

from cspec.diff.comparison import VersionComparison
from cspec.diff.differences import (
    REMOVED,
    ClauseChange,
    Difference,
    describe,
    differences,
    second_hand_changes,
)
from cspec.model.clauses import Clause
from cspec.model.overlay_wording import overlay_name, set_by
from cspec.model.overlays import Overlay
from cspec.model.product import Product
from cspec.model.version import Version
from cspec.model.wording import Wording

_DOES_NOT_APPLY = "Does not apply"


class Variation(NamedTuple):
    """A variation is what one overlay changes in a version as its annexure has it."""

    overlay: Overlay
    terms: Version
    """The version with this overlay alone, which need not be terms that ever hold."""
    differences: list[Difference]

    @property
    def is_of_futures(self) -> bool:
        return self.overlay not in self.terms.overlays

    def changes(self, difference: Difference) -> list[ClauseChange]:
        """Word one of the variation's differences."""
        found = describe(difference, self.terms.plain, self.terms) or describe(
            difference._replace(old=None), self.terms.plain, self.terms
        )
        return [c._replace(modified=_DOES_NOT_APPLY) if c.modified == REMOVED else c for c in found]


def _merged(
    product: Product, terms: Version, overlays: tuple[Overlay, ...], futures: Version | None
) -> Version:
    """Return the annexure behind some terms, under other overlays and other futures."""
    index = next(i for i, each in enumerate(product.declared) if each.origin is terms.origin)
    return product.merge(index, overlays, futures)


def variations(product: Product, plain: Version) -> list[Variation]:
    """Return what each overlay changes in a version.

    Its `when` blocks come first, then the directives that ever meet it, then the futures' overlays.
    """
    if not product.has_overlays:
        return []
    sets = [terms for terms in product.timeline.term_sets if terms.plain is plain]
    met = {overlay for terms in sets for overlay in terms.overlays}
    own = [*plain.whens, *(each for each in product.directives if each in met)]
    alone = [(each, _merged(product, plain, (each,), plain.futures)) for each in own]
    if product.futures and plain.futures:
        theirs = (each for terms in sets if terms.futures for each in terms.futures.overlays)
        for each in dict.fromkeys(theirs):
            futures = _merged(product.futures, plain.futures, (each,), None)
            if each not in met:
                alone.append((each, _merged(product, plain, (), futures)))
    found = [
        Variation(each, terms, differences(plain, terms, plain.months)) for each, terms in alone
    ]
    changed = {d.clause.key: d.clause for each in found for d in each.differences if not d.months}
    for variation in found:
        variation.differences.extend(list(_undone(variation, changed)))
    return [each for each in found if each.differences]


def _undone(variation: Variation, changed: dict[str, Clause]) -> Iterator[Difference]:
    """Yield the clauses of `changed` in which an overlay only repeats what the annexure says.

    Repeating the annexure matters where another overlay says otherwise.
    """
    overlay, terms, found = variation
    known = {each.clause.key for each in found}
    removed = [each.key for patch in overlay.patches for each in patch.removals]
    for key, other in changed.items():
        clause = terms.clauses.get(key)
        if key in known:
            continue
        if clause is not None and overlay.sets(clause):
            yield Difference(terms.plain.clauses.get(key), clause)
        elif clause is None and any(key == each or other.is_inside(each) for each in removed):
            yield Difference(other, None)


def _said_by_whens(product: Product, version: Version) -> dict[tuple[str, str], ClauseChange]:
    """Return all that a version's `when` blocks say, by the clause and the block's name."""
    said = {}
    for when in version.whens:
        terms = _merged(product, version, (when,), version.futures)
        name = overlay_name(when, version)
        variation = Variation(when, terms, differences(version, terms, version.months))
        # An inherited block says the same even when the annexure comes to agree with it.
        own = {key: clause for key, clause in terms.clauses.items() if not clause.is_block}
        variation.differences.extend(list(_undone(variation, own)))
        for difference in variation.differences:
            whole = difference._replace(old=None) if difference.new else difference
            for change in variation.changes(whole):
                reason = (difference.new.reason if difference.new else "") or when.reason
                # A premium has a row for each run of months, and only its heading names the run.
                key = change.key + change.parameter if difference.months else change.key
                parameter = f"{change.parameter}, {name}"
                said[key, name] = change._replace(parameter=parameter, rationale=reason)
    return said


def _as_annexure(key: str, before: Version) -> str:
    """Say what held for a clause under a condition that had no block of its own."""
    if clause := before.clauses.get(key):
        return f"{Wording(before).text(clause)}, as at any other time"
    return "As at any other time"


def when_changes(product: Product, before: Version, after: Version) -> Iterator[ClauseChange]:
    """Yield what an amendment adds, changes or removes in `when` blocks."""
    if before.whens == after.whens:
        return
    old, new = _said_by_whens(product, before), _said_by_whens(product, after)
    for key, change in (old | new).items():
        existing = old[key].modified if key in old else _as_annexure(change.key, before)
        modified = new[key].modified if key in new else REMOVED
        if existing != modified:
            reason = (change.rationale if key in new else "") or after.reason
            yield change._replace(existing=existing, modified=modified, rationale=reason)


def directive_changes(product: Product) -> Iterator[VersionComparison]:
    """Compare each directive with the terms that would hold without it, on any of its days."""
    for directive in product.directives:
        found: dict[ClauseChange, dict[str, None]] = {}
        pairs = []
        for after in product.timeline.term_sets:
            if directive not in after.overlays:
                continue
            others = tuple(each for each in after.overlays if each is not directive)
            before = _merged(product, after, others, after.futures)
            pairs.append((before, after))
            for difference in differences(before, after, after.months):
                overlay = set_by(difference.old, before) if difference.old else None
                source = overlay_name(overlay, before) if overlay else before.origin.annexure
                reason = (difference.new.reason if difference.new else "") or directive.reason
                for change in describe(difference, before, after):
                    found.setdefault(change._replace(rationale=reason), {})[source] = None
            for change in second_hand_changes(before, after):
                found.setdefault(change, {})[before.origin.annexure] = None
        parameters = [change.parameter for change in found]
        changes = [
            change._replace(existing=f"{change.existing} ({'; '.join(sources)})")
            if parameters.count(change.parameter) > 1
            else change
            for change, sources in found.items()
        ]
        changes += [
            ClauseChange("lifts", f"Directive {lifted}", "In force", "Lifted", directive.reason)
            for lifted in directive.lifts
        ]
        if not (changes or any(directive in each.overlays for each in product.timeline.term_sets)):
            continue
        origin = directive.origin
        title = f'Directive "{origin.annexure}"'
        if origin.issuer:
            title += f" of {origin.issuer}"
        yield VersionComparison(
            product, directive.applies, changes, title, None, origin, compared=tuple(pairs)
        )
