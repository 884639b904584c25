"""Reads a date rule: an expression in which each value must be a date or a month."""

from collections.abc import Collection

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Mistake, quoted, suggest
from cspec.model import expressions as model
from cspec.model.date_rules import is_month
from cspec.model.expressions import Expression
from cspec.semantics.values import figures
from cspec.semantics.values.expressions import (
    SHIFT_UNITS,
    ExpressionReader,
    day_of_month,
    shift_unit,
)
from cspec.syntax import nodes
from cspec.syntax.errors import missing_after, unexpected
from cspec.syntax.limits import MAX_RULE_WORDS
from cspec.syntax.nodes import ExpressionNode
from cspec.syntax.phrases import read_phrase, single
from cspec.syntax.tree import Atom, Words, grouped, span_of
from cspec.vocabulary.own_names import own_names

_UNITS = "`days`, `trading days`, `working days` or `months`"
_ORDINALS = "`st`, `nd`, `rd` or `th`"


def date_rule(words: Words, names: Collection[str], hint: str) -> Expression:
    if sum(word.type != "CLOSE_GROUP" for word in words) > MAX_RULE_WORDS:
        message = f"this rule has more than {MAX_RULE_WORDS} words"
        raise Mistake(Code.TOO_LARGE, message, span_of(words), hint="refer to another date clause")
    return read_phrase("date_rule_value", words, single(_DateRule(names, words).date), hint)


def underlying(node: ExpressionNode) -> Expression:
    """Read the month from which an option's futures are sought: a shift of its own month."""
    month = ExpressionReader(["contract_month"]).read(node)
    part = month
    while isinstance(part, model.DateStep) and (part.operation, part.unit) == ("add", "month"):
        part = part.operand
    if not isinstance(part, model.Name):
        message = f"{quoted(node.span.text)} is not the contract month, or a shift of it in months"
        hint = "write `(contract_month + 1 month)`; a `when` block can give some months another"
        raise Mistake(Code.BAD_VALUE, message, node.span, hint=hint)
    return month


class _DateRule:
    """Reads one date rule, and words its mistakes in terms of dates and months."""

    def __init__(self, names: Collection[str], words: Words) -> None:
        self._reader = ExpressionReader(names)
        self._words = words

    def date(self, node: ExpressionNode) -> Expression:
        rule = self._date_or_month(node)
        if is_month(rule):
            message = f"{quoted(node.span.text)} is a month, but a date is needed"
            hint = "name a day: `1st day of contract_month`"
            raise Mistake(Code.BAD_VALUE, message, node.span, hint=hint)
        return rule

    def _date_or_month(self, node: ExpressionNode) -> Expression:
        """Read a part of the rule that must give a date or a month.

        The conditions of cases are left to the checks.
        """
        match node:
            case Atom(type="WORD") if node.text not in self._reader.names:
                message = f"{quoted(node.text)} is not a date or month that this rule can use"
                hint = suggest(node.text, own_names().worth_offering(self._reader.names))
                if node.text.lower() not in ("higher", "lower"):
                    raise Mistake(Code.UNKNOWN_REFERENCE, message, node.span, hint=hint)
            case Atom():
                pass
            case nodes.BracketsNode():
                self._date_or_month(node.inner)
            case nodes.RollNode():
                self.date(node.operand)
            case nodes.DayOfNode():
                self._check_month(node)
            case nodes.BinaryNode(operator=Atom(text="+" | "-")):
                self._check_shift(node)
            case nodes.BinaryNode():
                self._date_or_month(node.left)
                raise unexpected(node.operator, "`+`, `-` or `else`")
            case nodes.CasesNode():
                for value in (*(case.value for case in node.cases), node.otherwise):
                    self._date_or_month(value)
            case nodes.PairNode(keyword=Atom(text="higher of" | "lower of")):
                self._date_or_month(node.left)
                self._date_or_month(node.right)
            case _:
                raise self._not_a_date(node)
        return self._reader.read(node)

    def _check_month(self, node: nodes.DayOfNode) -> None:
        day_of_month(node)
        month = self._date_or_month(node.month)
        parts = model.parts_of(month)
        if not is_month(month) and not any(
            type(p) in (model.CaseExpression, model.Extreme) for p in parts
        ):
            message = f"{quoted(node.month.span.text)} is a date, but a month is needed"
            hint = "write `contract_month` or `launch_month`"
            raise Mistake(Code.BAD_VALUE, message, node.month.span, hint=hint)

    def _words_from(self, node: ExpressionNode) -> Words:
        return grouped([word for word in self._words if word.span.start >= node.span.start])

    def _check_shift(self, node: nodes.BinaryNode) -> None:
        """Raise a mistake unless a `+` or `-` moves a date or a month by a fitting distance."""
        start = self._date_or_month(node.left)
        if unit := shift_unit(node.right):
            if unit != "month" and is_month(start):
                self.date(node.left)
            return
        match self._words_from(node.right):
            case ():
                raise missing_after(node.operator, "a figure")
            case (Atom(type="NUMBER") as count,):
                message = f"{quoted(count.text)} has no unit"
                raise Mistake(Code.MISSING_UNIT, message, count.span, hint=f"add {_UNITS}")
            case (Atom(type="NUMBER") as count, *rest):
                figures.exact(count.text, count.span)
                raise unexpected(rest[0], _UNITS, SHIFT_UNITS, span_of(tuple(rest)).text)
            case (Atom(text="-") as minus, Atom(type="NUMBER") as count, *_):
                raise figures.negative(minus.span.to(count.span))
            case (Atom(text="-"), first, *_) | (first, *_):
                raise unexpected(first, "a figure")

    def _not_a_date(self, node: ExpressionNode) -> Mistake:
        first, *rest = self._words_from(node)
        if first.type != "NUMBER":
            return unexpected(first, "a date")
        return unexpected(rest[0], _ORDINALS) if rest else missing_after(first, _ORDINALS)
