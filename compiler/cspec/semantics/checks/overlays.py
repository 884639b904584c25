"""The `when` blocks and directives of one set of terms neither clash nor hide a later circular."""

from collections.abc import Iterator
from itertools import combinations, groupby

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Label, quoted
from cspec.diff.differences import meaning
from cspec.model import months
from cspec.model.overlays import Change, Overlay, WhenBlock
from cspec.model.version import Version


def check_overlays(terms: Version) -> Iterator[Finding]:
    whens = [overlay for overlay in terms.overlays if isinstance(overlay, WhenBlock)]
    hint = "narrow a condition so that the two never hold together, or set it in one block"
    for pair in combinations(whens, 2):
        yield from _clashes(*pair, "these `when` blocks can hold together", hint)
    hint = "let one `lifts` the other, or narrow its `applies` or `covers`"
    for _, of_one_date in groupby(terms.directives, lambda each: each.origin.dated):
        for orders in combinations(of_one_date, 2):
            yield from _clashes(*orders, "these directives of one date are in force together", hint)
    if terms.parent is not None:
        yield from _restated_in_vain(terms, whens)
    if terms.origin.dated is not None:
        yield from _overruled(terms)


def _collide(one: Change, other: Change) -> bool:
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
    """Each thing that the version's own block says, with what the overlay says in its place."""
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
    for when in whens:
        for own, change in _own_changes(terms, when):
            is_restated = when.origin is terms.origin and change in when.patches[-1].changes()
            if not is_restated:
                message = f"an inherited `when` block overrides {quoted(own.key)} on some days"
                hint = f"restate it in `{when.span.text} {{ ... }}`, or remove that block"
                related = (Label(change.span, "the inherited block"),)
                yield Finding(Code.OVERRIDDEN, message, own.span, "", hint, related)


def _overruled(terms: Version) -> Iterator[Finding]:
    for directive in terms.directives:
        issued, dated = directive.origin.dated, terms.origin.dated
        for own, change in (
            _own_changes(terms, directive) if issued and dated and issued < dated else ()
        ):
            winner = terms.clauses.get(own.key)
            if winner is None or directive.sets(winner):
                name = quoted(directive.origin.annexure)
                message = f"the earlier directive {name} overrides {quoted(own.key)} while it lasts"
                hint = "if the order has ended, give it an `until`, or a directive that `lifts` it"
                related = (Label(change.span, "the directive"),)
                yield Finding(Code.OVERRIDDEN, message, own.span, "", hint, related)
