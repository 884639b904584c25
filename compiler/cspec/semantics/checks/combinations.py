"""The combinations of `when` blocks and directives can be worked out, and are not too many."""

from collections.abc import Iterator

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Mistake
from cspec.model.phrases import month_text
from cspec.model.product import Product
from cspec.model.timeline import MAX_COMBINATIONS, TooManyCombinations, Unanswered
from cspec.model.version import Version
from cspec.rules.conditions import condition_value
from cspec.semantics.checks.support import reportable


def check_conditions(version: Version) -> Iterator[Finding]:
    for when in version.whens:
        try:
            condition_value(version, when)
        except Mistake as mistake:
            yield from reportable(version, [mistake])


def term_sets(product: Product) -> list[Version] | Finding:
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
