"""Position limits are in proportion: to each other, and to those of the futures."""

from collections.abc import Iterable, Iterator
from fractions import Fraction

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Label
from cspec.diagnostics.source import Span
from cspec.model import keys
from cspec.model.clauses import Clause
from cspec.model.figures import Quantity
from cspec.model.values import Limit
from cspec.model.version import Version
from cspec.model.wording import Wording
from cspec.semantics.checks.support import conflict, stated_first, sure_clause

_NAMES = {
    "member": "the member limit",
    "client": "the client limit",
    "near_month.member": "the near-month member limit",
    "near_month.client": "the near-month client limit",
}
_MUST_NOT_EXCEED = (
    ("client", "member", Code.CLIENT_ABOVE_MEMBER),
    ("near_month.member", "member", Code.NEAR_MONTH_ABOVE_OVERALL),
    ("near_month.client", "client", Code.NEAR_MONTH_ABOVE_OVERALL),
    ("near_month.client", "near_month.member", Code.CLIENT_ABOVE_MEMBER),
)
_HINT = (
    "check the digits; if the circular misprints the figure, write the right one and add "
    '`printed "..."`'
)


def _limit(version: Version, name: str) -> Clause[Limit] | None:
    """Only a figure, a share or a choice of two can be compared with another."""
    clause = sure_clause(version, keys.OVERALL_LIMIT.named(name))
    if clause is None or not isinstance(limit := clause.value, Limit):
        return None
    terms = tuple(version.without_lots(t) if isinstance(t, Quantity) else t for t in limit.terms)
    return clause._replace(value=limit._replace(terms=terms)).holding(Limit)


def _ratio(one: Limit, other: Limit) -> Fraction | None:
    """Of the fixed figures, if both have one and the two convert."""
    if one.fixed and other.fixed and one.fixed.unit.dimension == other.fixed.unit.dimension:
        return one.fixed.in_units_of(other.fixed.unit) / other.fixed.amount
    return None


def _exceeds(one: Limit, other: Limit) -> bool:
    return (_ratio(one, other) or 0) > 1 or any(
        own.of == theirs.of and own.fraction > theirs.fraction
        for own in one.shares
        for theirs in other.shares
    )


def check_limits(version: Version) -> Iterator[Finding]:
    too_high = set()
    for name, bound_name, code in _MUST_NOT_EXCEED:
        limit, bound = _limit(version, name), _limit(version, bound_name)
        if limit and bound and name not in too_high and _exceeds(limit.value, bound.value):
            too_high.add(name)
            places = stated_first(version, (limit, _NAMES[name]), (bound, _NAMES[bound_name]))
            yield conflict(code, f"{_NAMES[name]} is above {_NAMES[bound_name]}", *places, _HINT)


def check_multiples(term_sets: Iterable[Version]) -> Iterator[Finding]:
    compared: dict[Span, Span] = {}
    for version in term_sets:
        multiple, futures = sure_clause(version, keys.MULTIPLE_OF_FUTURES), version.futures
        if multiple is None or futures is None:
            continue
        for name in ("member", "client"):
            own, theirs = _limit(version, name), _limit(futures, name)
            if own is None or theirs is None:
                continue
            is_new_figure = compared.setdefault(own.span, theirs.span) != theirs.span
            if _ratio(own.value, theirs.value) not in (None, multiple.value):
                is_other = is_new_figure and theirs.origin.circular != version.origin.circular
                is_later = is_other or theirs.origin.is_directive or own.origin.is_directive
                yield _not_the_multiple(version, own, theirs, multiple, is_later=is_later)


def _not_the_multiple(
    version: Version,
    own: Clause[Limit],
    theirs: Clause[Limit],
    multiple: Clause[Fraction],
    *,
    is_later: bool,
) -> Finding:
    wording, fixed = Wording(version), theirs.value.fixed
    assert fixed and own.value.fixed
    due = wording.quantity(Quantity(fixed.amount * multiple.value, fixed.unit))
    message = (
        f"the options' {own.name} limit is {wording.quantity(own.value.fixed)}, but "
        f"{wording.number(multiple.value)} times the futures' is {due}"
    )
    labels = [Label(own.value_span, "the options"), Label(theirs.value_span, "the futures")]
    code, hint = Code.OPTIONS_MULTIPLE, _HINT
    if is_later:
        # The older circular is not wrong, and its file is never edited.
        labels.reverse()
        code, hint = Code.OPTIONS_LEFT_BEHIND, "amend the options too, if their limits follow"
    related = (labels[1], Label(multiple.value_span, "the stated multiple"))
    return Finding(code, message, *labels[0], hint, related)
