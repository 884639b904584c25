"""Recognises an expression in a clause that takes only figures, so that the finding can say so."""

from itertools import pairwise

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, quoted
from cspec.syntax.faults import bracketed_expressions
from cspec.syntax.tree import Words, span_of
from cspec.vocabulary.rows import Row
from cspec.vocabulary.rows import ValueType as T
from cspec.vocabulary.table import rows_in

_TAKE_FIGURES = (
    *(T.NUMBER, T.QUANTITY, T.PERCENT, T.VARIATION, T.DAYS, T.PRICE, T.PREMIUM, T.MULTIPLIER),
    *(T.DATE, T.TOLERANCE, T.BANDS, T.ROUNDING, T.PARAMETER),
)
_FIGURE_KEYS = {name for name, row in rows_in("options").items() if row.type in _TAKE_FIGURES}
_OPERATORS = ("+", "-", "×", "*")
_ONLY_IN_EXPRESSIONS = {("higher", "of"), ("lower", "of"), ("%", "of"), ("divided", "by")}
_HINTS = {
    T.PARAMETER: "one may stand only in brackets, after `premium`, `discount` or `equals`",
    T.BANDS: "write each band as its total, as `3%, 4% after 15 minutes`",
}


def misplaced_expression(row: Row, value: Words, finding: Finding) -> Finding | None:
    """Return a better finding for a value that could not be read, if it is an expression."""
    if row.type not in _TAKE_FIGURES or finding.code is Code.TOO_LARGE:
        return None
    allowed = bracketed_expressions(value) if row.type is T.PARAMETER else set()
    if any(value[place].span.contains(finding.span) for place in allowed):
        return None
    if not _is_expression(tuple(w for place, w in enumerate(value) if place not in allowed)):
        return None
    message = f"{quoted(row.block if row.key_form else row.key)} takes no expression"
    hint = f"write the figure itself, as `{row.example}`; a `when` block can vary it"
    if row.type is T.PARAMETER:
        message = "the limits and rates of a parameter take no expression"
    elif row.key == "min_initial_margin":
        hint = "write a percentage here, and the expression in `margins { initial: ... }`"
    return Finding(Code.BAD_VALUE, message, span_of(value), hint=_HINTS.get(row.type, hint))


def _is_expression(words: Words) -> bool:
    texts = [word.span.text.lower() for word in words]
    if "otherwise" in texts or not _ONLY_IN_EXPRESSIONS.isdisjoint(pairwise(texts)):
        return True
    if any(text in _FIGURE_KEYS for text in texts):
        return True
    # A sign touches its figure, and a dash in `4-6%` both neighbours.
    return any(
        sign.text in _OPERATORS
        and before.type not in ("CURRENCY", "_COMMA")
        and (
            sign.text in ("×", "*")
            or (before.span.end < sign.span.start and sign.span.end < after.span.start)
        )
        for (before, sign), (_, after) in pairwise(pairwise(words))
    )
