"""Checks that position limits are in proportion to each other, and to those of the futures."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import cast

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Label
from cspec.diagnostics.source import Span
from cspec.model import keys
from cspec.model.clauses import Clause
from cspec.model.figures import Quantity
from cspec.model.limits import PlainLimit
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


def _limit(version: Version, name: str) -> Clause[PlainLimit] | None:
    """Return a limit's clause with its parts as the value, or None if it is not a plain limit.

    Only a figure, a share or a choice of two can be compared with another limit.
    """
    clause = sure_clause(version, keys.OVERALL_LIMIT.named(name))
    if clause is None or (limit := version.limit_in_goods(clause.value)) is None:
        return None
    return cast("Clause[PlainLimit]", clause)._replace(value=limit)


def _ratio(one: PlainLimit, other: PlainLimit) -> Fraction | None:
    """Return the ratio of two limits' fixed figures, if both have one and the two convert."""
    if one.fixed and other.fixed and one.fixed.unit.dimension == other.fixed.unit.dimension:
        return one.fixed.in_units_of(other.fixed.unit) / other.fixed.amount
    return None


def _exceeds(one: PlainLimit, other: PlainLimit) -> bool:
    """Return whether a limit has the larger figure, or the larger share of the same whole."""
    return (_ratio(one, other) or 0) > 1 or any(
        whole == other_whole and fraction > other_fraction
        for fraction, whole in one.shares
        for other_fraction, other_whole in other.shares
    )


def check_limits(version: Version) -> Iterator[Finding]:
    """Report a client's limit above a member's, and a near-month limit above the overall one."""
    too_high = set()
    for name, bound_name, code in _MUST_NOT_EXCEED:
        limit, bound = _limit(version, name), _limit(version, bound_name)
        if limit and bound and name not in too_high and _exceeds(limit.value, bound.value):
            too_high.add(name)
            places = stated_first(version, (limit, _NAMES[name]), (bound, _NAMES[bound_name]))
            yield conflict(code, f"{_NAMES[name]} is above {_NAMES[bound_name]}", *places, _HINT)


def check_multiples(term_sets: Iterable[Version]) -> Iterator[Finding]:
    """Report options whose limits are not the stated multiple of their futures' limits."""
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
    own: Clause[PlainLimit],
    theirs: Clause[PlainLimit],
    multiple: Clause[Fraction],
    *,
    is_later: bool,
) -> Finding:
    """Return the finding for one limit. With `is_later`, it points at the futures' newer figure."""
    wording, fixed = Wording(version), theirs.value.fixed
    assert fixed and own.value.fixed
    due = wording.quantity(Quantity(fixed.amount * multiple.value, fixed.unit))
    message = (
        f"the options' {own.name} limit is {wording.quantity(own.value.fixed)}, but "
        f"{wording.number(multiple.value)} times the futures' is {due}"
    )
    blamed, other = Label(own.value_span, "the options"), Label(theirs.value_span, "the futures")
    code, hint = Code.OPTIONS_MULTIPLE, _HINT
    if is_later:
        # The older circular is not wrong, and its file is never edited.
        blamed, other = other, blamed
        code, hint = Code.OPTIONS_LEFT_BEHIND, "amend the options too, if their limits follow"
    related = (other, Label(multiple.value_span, "the stated multiple"))
    return Finding(code, message, blamed.span, blamed.text, hint, related)
