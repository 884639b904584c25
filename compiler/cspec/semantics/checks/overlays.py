"""Checks `when` blocks and directives: their conditions, and the ways in which they combine."""

from collections.abc import Iterator
from itertools import combinations, groupby

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Label, Mistake, quoted
from cspec.diff.differences import meaning
from cspec.model import months
from cspec.model.overlays import Change, Overlay, WhenBlock
from cspec.model.phrases import month_text
from cspec.model.product import Product
from cspec.model.timeline import MAX_COMBINATIONS, TooManyCombinations, Unanswered
from cspec.model.version import Version
from cspec.rules.conditions import condition_value
from cspec.semantics.checks.support import reportable


def check_conditions(version: Version) -> Iterator[Finding]:
    """Report each `when` block whose condition cannot be lowered to a rule."""
    for when in version.whens:
        try:
            condition_value(version, when)
        except Mistake as mistake:
            yield from reportable(version, [mistake])


def term_sets(product: Product) -> list[Version] | Finding:
    """Return every set of terms that a product has, or the finding that says why it cannot."""
    try:
        return product.timeline.term_sets
    except Unanswered as error:
        message = (
            f"this condition has no answer for the {month_text(error.month)} contract: {error}"
        )
        hint = "it must fit every contract; a month's end is its `last day`"
        return Finding(Code.IMPOSSIBLE_DATE, message, error.when.span, hint=hint)
    except TooManyCombinations:
        message = (
            f"the `when` blocks and directives of {product.ticker} {product.kind} combine in more "
            f"than {MAX_COMBINATIONS} ways, which is the limit"
        )
        hint = "make fewer of them hold at once, or write lasting changes as amendments"
        return Finding(Code.TOO_LARGE, message, product.declared[-1].span, hint=hint)


def check_overlays(terms: Version) -> Iterator[Finding]:
    """Report overlays of one set of terms that clash, or that hide a later circular."""
    whens = [overlay for overlay in terms.overlays if isinstance(overlay, WhenBlock)]
    hint = "narrow a condition so that the two never hold together, or set it in one block"
    for pair in combinations(whens, 2):
        yield from _clashes(*pair, "these `when` blocks can hold together", hint)
    hint = "let one `lifts` the other, or narrow its `applies` or `covers`"
    for _, of_one_date in groupby(terms.directives, lambda each: each.origin.dated):
        for same_date in combinations(of_one_date, 2):
            yield from _clashes(
                *same_date, "these directives of one date are in force together", hint
            )
    if terms.base is not None:
        yield from _restated_in_vain(terms, whens)
    if terms.origin.dated is not None:
        yield from _overruled(terms)


def _collide(one: Change, other: Change) -> bool:
    """Return whether two changes set the same thing, or one sets a part of the other."""
    if one.months and other.months:
        return one.key == other.key and bool(months.common(one.months, other.months))
    shorter, longer = sorted([f"{one.key}.", f"{other.key}."], key=len)
    return longer.startswith(shorter) and not (one.clause is None and other.clause is None)


def _clashes(earlier: Overlay, later: Overlay, cause: str, hint: str) -> Iterator[Finding]:
    for own in later.changes:
        if other := next((each for each in earlier.changes if _collide(own, each)), None):
            message = f"{cause}, and both set {quoted(max(own.key, other.key, key=len))}"
            related = (Label(other.span, "and here"),)
            yield Finding(Code.CLASH, message, own.span, "it is set here", hint, related)


def _own_changes(terms: Version, overlay: Overlay) -> Iterator[tuple[Change, Change]]:
    """Yield each thing that the version's own block says, with what the overlay says instead."""
    plain = terms.plain
    for change in overlay.changes:
        clause, removal = plain.clauses.get(change.key), None
        if clause is None:
            removal = next((each for each in plain.removals if each.key == change.key), None)
        if (
            clause
            and clause.origin is plain.origin
            and not (clause.follows_futures or change.months)
        ):
            if not change.clause or meaning(clause, plain) != meaning(change.clause, terms):
                yield Change(clause.key, clause.span, clause), change
        elif removal and change.clause:
            yield Change(removal.key, removal.span, None), change


def _restated_in_vain(terms: Version, whens: list[WhenBlock]) -> Iterator[Finding]:
    """Warn where an inherited `when` block overrides what an amendment states."""
    for when in whens:
        for own, change in _own_changes(terms, when):
            is_restated = when.origin is terms.origin and change in when.patches[-1].changes()
            if not is_restated:
                message = f"an inherited `when` block overrides {quoted(own.key)} on some days"
                hint = f"restate it in `{when.span.text} {{ ... }}`, or remove that block"
                related = (Label(change.span, "the inherited block"),)
                yield Finding(Code.OVERRIDDEN, message, own.span, "", hint, related)


def _overruled(terms: Version) -> Iterator[Finding]:
    """Warn where an earlier directive overrides what a later circular states."""
    for directive in terms.directives:
        issued, dated = directive.origin.dated, terms.origin.dated
        if not (issued and dated and issued < dated):
            continue
        for own, change in _own_changes(terms, directive):
            winner = terms.clauses.get(own.key)
            if winner is None or directive.sets(winner):
                name = quoted(directive.origin.annexure)
                message = f"the earlier directive {name} overrides {quoted(own.key)} while it lasts"
                hint = "if the order has ended, give it an `until`, or a directive that `lifts` it"
                related = (Label(change.span, "the directive"),)
                yield Finding(Code.OVERRIDDEN, message, own.span, "", hint, related)
