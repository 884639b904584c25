"""Reads an expression. Whether its types agree is for the checks, version by version."""

from collections.abc import Collection
from fractions import Fraction

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Mistake, quoted, suggest
from cspec.diagnostics.source import Span
from cspec.model import expressions as model
from cspec.model.date_rules import DAY_KINDS
from cspec.model.expressions import Expression
from cspec.model.figures import Money, Price, Quantity
from cspec.semantics.values import figures, prices, times
from cspec.syntax import nodes
from cspec.syntax.faults import DIVISION_HINT, PRODUCT_HINT
from cspec.syntax.limits import MAX_EXPRESSION_DEPTH, MAX_SHIFT_DAYS, MAX_SHIFT_MONTHS
from cspec.syntax.nodes import ExpressionNode
from cspec.syntax.tree import Atom
from cspec.vocabulary.names import RESERVED_WORDS, WEEKDAY_NUMBERS, WEEKDAYS
from cspec.vocabulary.own_names import own_names

SHIFT_UNITS = {
    f"{unit}{plural}": unit.removeprefix("calendar ")
    for unit in (*DAY_KINDS, "calendar day", "month")
    for plural in ("s", "")
}
_ROUNDINGS = {"rounded to": "nearest", "rounded up to": "up", "rounded down to": "down"}
_BRACKETED = {
    "higher": "(higher of a and b)",
    "lower": "(lower of a and b)",
    **dict.fromkeys(("trading", "working", "calendar", "days"), "(trading days after a up to b)"),
}


def literal(node: nodes.LiteralNode) -> Fraction | Quantity | Price | Money:
    """Read a figure in an expression. Unlike a clause's figure, it may be zero or over 100%."""
    if isinstance(node, nodes.NumberNode):
        return figures.number(node)
    if isinstance(node, nodes.PriceNode):
        return prices.signed_price(node, None)
    if isinstance(node, nodes.MoneyNode):
        return prices.money(node, may_be_negative=True)
    amount, unit = figures.number(node.number), figures.unit(node.unit, node.number.span, None)
    return Quantity(figures.ending(amount, node.span), unit)


def _literal_in_expression(node: nodes.LiteralNode) -> Fraction | Quantity | Price | Money:
    """Read a figure, with a better hint if the author meant to multiply or divide.

    `2 x a` and `Rs 500 / a` parse as figures with a strange unit.
    """
    try:
        return literal(node)
    except Mistake as mistake:
        finding = mistake.finding
        if finding.code in (Code.WRONG_UNIT, Code.MISSING_UNIT) and "did you" not in finding.hint:
            if isinstance(node, nodes.PriceNode):
                mistake.finding = finding._replace(hint=f"{DIVISION_HINT}; a price is `Rs 5/kg`")
            elif finding.span.text in ("x", "times"):
                mistake.finding = finding._replace(hint=PRODUCT_HINT)
        raise


def shift_unit(node: ExpressionNode) -> str | None:
    """The kind of day, or `month`, if this is a distance such as `2 working days`."""
    return _kind_of_day(node.unit) if isinstance(node, nodes.QuantityNode) else None


def _kind_of_day(atom: Atom) -> str | None:
    if atom.type != "CALENDAR":
        return SHIFT_UNITS.get(atom.text.lower().removesuffix(" after"))
    name = atom.text.split()[0]
    return f"{calendar_named(name, atom.span._replace(end=atom.span.start + len(name)))} day"


def calendar_named(name: str, span: Span) -> str:
    """Return the declared spelling of a calendar's or an exchange's name."""
    known = own_names().calendars
    if name.lower() not in known:
        message = f"no file declares a calendar or an exchange {quoted(name)}"
        hint = suggest(name, known.values(), f"add `calendar {name} {{ ... }}`")
        raise Mistake(Code.UNKNOWN_REFERENCE, message, span, hint=hint)
    return known[name.lower()]


def joined_calendars(node: ExpressionNode) -> Expression:
    """Read names of calendars that are joined by `and` and `or`."""
    match node:
        case nodes.BracketsNode():
            return joined_calendars(node.inner)
        case nodes.BinaryNode(left, Atom(text="and" | "or" as word), right):
            return model.LogicExpression(
                word, *map(joined_calendars, (left, right)), span=node.span
            )
        case Atom(type="WORD"):
            return model.Name(calendar_named(node.text, node.span), span=node.span)
    message = f"{quoted(node.span.text)} is not the name of a calendar"
    raise Mistake(Code.BAD_VALUE, message, node.span)


class ExpressionReader:
    """Turns the nodes of an expression into the model's, and checks the names that it uses."""

    def __init__(self, names: Collection[str], *, takes_any_name: bool = False) -> None:
        self.names = names
        self._takes_any_name = takes_any_name
        self._depth = 0

    def read(self, node: ExpressionNode) -> Expression:
        self._go_deeper(node)
        expression = self._read(node)
        self._depth -= 1
        return expression

    def _go_deeper(self, node: ExpressionNode) -> None:
        self._depth += 1
        if self._depth > MAX_EXPRESSION_DEPTH:
            message = f"this expression is more than {MAX_EXPRESSION_DEPTH} operations deep"
            raise Mistake(Code.TOO_LARGE, message, node.span, hint="split it into steps")

    def _read(self, node: ExpressionNode) -> Expression:
        read, span = self.read, node.span
        match node:
            case Atom(type="DATE"):
                return model.LiteralExpression(times.day(node), span=span)
            case Atom():
                return self.name(node)
            case nodes.BracketsNode():
                return read(node.inner)
            case nodes.UnaryNode():
                kind = model.NotExpression if node.operator.text == "not" else model.Negation
                return kind(read(node.operand), span=span)
            case nodes.BinaryNode():
                return self._binary(node)
            case nodes.PairNode():
                left, right, words = read(node.left), read(node.right), node.keyword.text
                if unit := _kind_of_day(node.keyword):
                    return model.DayCount(unit, left, right, span=span)
                return model.Extreme(words == "higher of", left, right, span=span)
            case nodes.WithinNode():
                return model.Within(read(node.subject), read(node.low), read(node.high), span=span)
            case nodes.InSeasonNode():
                subject = read(node.subject)
                return model.InSeason(subject, times.month_cycle(node.seasons), span=span)
            case nodes.CasesNode():
                return self._cases(node.cases, node.otherwise)
            case nodes.MeanNode():
                return self._mean(node)
            case nodes.RollNode():
                operand, direction = read(node.operand), 1 if node.direction.text == "next" else -1
                unit = _kind_of_day(node.unit) or node.unit.text
                return model.DateStep("roll", operand, direction, unit, span=span)
            case nodes.DayOfNode():
                place, unit = day_of_month(node)
                return model.DateStep("nth", read(node.month), place, unit, span=span)
        return model.LiteralExpression(_literal_in_expression(node), span=span)

    def name(self, atom: Atom) -> Expression:
        name, word = atom.text, atom.text.lower()
        if name in self.names or (self._takes_any_name and word not in RESERVED_WORDS):
            return model.Name(name, span=atom.span)
        if word in _BRACKETED:
            message = f"{quoted(name)} cannot stand here"
            hint = f"it is written `{_BRACKETED[word]}`, in brackets when it is part of more"
            raise Mistake(Code.BAD_VALUE, message, atom.span, hint=hint)
        if self._takes_any_name:
            message = f"a value belongs here, but {quoted(name)} is a word of the language"
            hint = "check for a name or a figure that is missing before it"
            raise Mistake(Code.BAD_VALUE, message, atom.span, hint=hint)
        message = f"{quoted(name)} is not a name that this clause can use"
        hint = suggest(name, own_names().worth_offering(self.names))
        raise Mistake(Code.UNKNOWN_REFERENCE, message, atom.span, hint=hint)

    def _binary(self, node: nodes.BinaryNode) -> Expression:
        left, operator, span = self.read(node.left), node.operator.text, node.span
        if operator in ("+", "-") and isinstance(node.right, nodes.QuantityNode):
            figures.number(node.right.number)
            if unit := shift_unit(node.right):
                return shifted(left, node, node.right.number, unit)
        right = self.read(node.right)
        if operator == "of":
            return model.PartOf(left, right, span=span)
        if operator in _ROUNDINGS:
            return model.Rounding(left, right, _ROUNDINGS[operator], span=span)
        if operator in ("and", "or"):
            return model.LogicExpression(operator, left, right, span=span)
        if operator[0] in "<=>":
            return model.Comparison(operator, left, right, span=span)
        return model.Arithmetic(operator.replace("*", "×"), left, right, span=span)

    def _cases(self, cases: tuple[nodes.CaseNode, ...], otherwise: ExpressionNode) -> Expression:
        if not cases:
            return self.read(otherwise)
        value, condition = self.read(cases[0].value), self.read(cases[0].condition)
        self._go_deeper(cases[0].value)
        others = self._cases(cases[1:], otherwise)
        self._depth -= 1
        return model.CaseExpression(value, condition, others, span=cases[0].span.to(otherwise.span))

    def _mean(self, node: nodes.MeanNode) -> Expression:
        chosen = node.selection
        count = figures.count(chosen.count, 1000, "items") if chosen else None
        items = tuple(map(self.read, node.items))
        if len(items) == 1 and isinstance(items[0], model.LiteralExpression):
            message = f"{quoted(node.items[0].span.text)} is one figure, so it has no average"
            hint = "put a space after each comma between figures"
            raise Mistake(Code.BAD_VALUE, message, node.items[0].span, hint=hint)
        takes_highest = chosen is None or chosen.end.text == "highest"
        return model.Mean(items, count, takes_highest, span=node.span)


def margin_reader() -> ExpressionReader:
    """Return a reader for a margin, whose names are checked when its contract is known."""
    return ExpressionReader(["date"], takes_any_name=True)


def shifted(
    start: Expression, node: nodes.BinaryNode, count: nodes.NumberNode, unit: str
) -> Expression:
    """Return a date or a month moved by the distance that follows a `+` or a `-`."""
    most, noun = (MAX_SHIFT_MONTHS, "months") if unit == "month" else (MAX_SHIFT_DAYS, "days")
    distance = figures.count(count, most, noun, least=0)
    if node.operator.text == "-":
        distance = -distance
    return model.DateStep("add", start, distance, unit, span=node.span) if distance else start


def day_of_month(node: nodes.DayOfNode) -> tuple[int, str]:
    """Return a day's place in its month, negative from the end, and the kind of day."""
    digits, unit = node.position.number.text if node.position.number else "1", node.unit.text
    place = int(digits) if digits.isdigit() and len(digits) < 4 else 0
    unit = _kind_of_day(node.unit) or WEEKDAYS[WEEKDAY_NUMBERS[unit.lower()]]
    if not 1 <= place <= (5 if unit in WEEKDAYS else 31):
        span = node.span.to(node.unit.span)
        hint = "for the end of a month, write `last day`"
        raise Mistake(Code.IMPOSSIBLE_DATE, f"no month has a {quoted(span.text)}", span, hint=hint)
    return -place if node.position.is_from_end else place, unit
