"""Checks an expression's types and lowers it, in one walk, so that the two cannot disagree.

What is wrong is raised as a `Mistake`. The checker reports those, so no emitter meets one.
"""

from collections.abc import Collection, Sequence
from datetime import date
from fractions import Fraction

from attrs import evolve

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Mistake, one_of, quoted, suggest
from cspec.diagnostics.source import Span
from cspec.model import expressions as ex
from cspec.model.clauses import Clause
from cspec.model.date_rules import calendar_of, call_for
from cspec.model.figures import decimal_places
from cspec.model.limits import plain_limit
from cspec.model.version import Version
from cspec.rules import form
from cspec.rules.form import Operator
from cspec.rules.types import FIGURES, SCALES, TIMES, Scope, Sort, Typed, constant

MAX_FACTORS = 100
"""The most figures that one product may multiply, through all its steps. Each adds digits."""
_MAX_RANGES = 4
_MODES = {"nearest": form.Mode.NEAREST, "up": form.Mode.UP, "down": form.Mode.DOWN}
_ORDERED = (*FIGURES, *TIMES)
_EXAMPLES = {
    Sort.NUMBER: "1",
    Sort.PERCENT: "0.01%",
    Sort.QUANTITY: "1 kg",
    Sort.PRICE: "Rs 0.01/quintal",
    Sort.MONEY: "Rs 0.01",
}


def limit_value(version: Version, clause: Clause[ex.Expression]) -> form.Node:
    """Lower a position limit to a node that gives a quantity in the version's unit."""
    if plain := plain_limit(clause.value):
        # Its figure is checked with the version's other quantities, and so not again here.
        sides: list[form.Node] = [form.Literal(version.amount(plain.fixed))] if plain.fixed else []
        sides += [_share(fraction, form.Ref(whole)) for fraction, whole in plain.shares]
        operator = Operator.MAX if plain.takes_higher else Operator.MIN
        return form.Arith(operator, tuple(sides)) if len(sides) > 1 else sides[0]
    near = ["near_month_open_interest", "overall_limit"] if "near_month" in clause.row.block else []
    names = {name: Typed(form.Ref(name), Sort.QUANTITY) for name in ("open_interest", *near)}
    lowering = Lowering(Scope(version, names), clause.value_span, cuts_fractions=True)
    hint = "a limit is a quantity, such as `2% of open_interest + 500 MT`"
    return lowering.of_sort(clause.value, [Sort.QUANTITY], hint).node


def _share(fraction: Fraction, whole: form.Node) -> form.Node:
    if decimal_places(fraction) is None:
        return _times(whole, fraction)
    return form.Arith(Operator.PERCENT_OF, (form.Literal(fraction * 100), whole))


def _times(node: form.Node, factor: Fraction | int) -> form.Node:
    """Multiply a node by a factor. The result is a quotient if the factor's decimals never end."""
    if decimal_places(Fraction(factor)) is None:
        divisor = form.Literal(Fraction(factor.denominator))
        return form.Quantize(_times(node, factor.numerator), divisor, None)
    if factor == 1:
        return node
    return form.Arith(Operator.MULTIPLY, (node, form.Literal(Fraction(factor))))


def _is_quotient(node: form.Node) -> bool:
    """Return whether a node is a division that has not been rounded."""
    return isinstance(node, form.Quantize) and node.step is None


def _is_above(one: form.Node, other: form.Node) -> bool:
    """Return whether two nodes are both literals, and the first is the greater."""
    match one, other:
        case form.Literal(Fraction() as a), form.Literal(Fraction() as b):
            return a > b
        case form.Literal(date() as first), form.Literal(date() as last):
            return first > last
    return False


def _run(operator: Operator, left: form.Node, right: form.Node) -> form.Node:
    """Apply an operator to two nodes. A run of additions becomes one sum."""
    if operator is Operator.ADD and isinstance(left, form.Arith) and left.operator is operator:
        return form.Arith(operator, (*left.operands, right))
    return form.Arith(operator, (left, right))


class Lowering:
    """Checks and lowers expressions, with the names and units of one scope.

    A mistake in an expression that has no span is reported at `place`. With `cuts_fractions`, which
    only a position limit has, a share such as 1/3 needs no rounding.
    """

    def __init__(self, scope: Scope, place: Span, *, cuts_fractions: bool = False) -> None:
        self._scope = scope
        self._place = place
        self._cuts_fractions = cuts_fractions

    def of(self, expression: ex.Expression) -> Typed:
        """Lower an expression, and return it with its type. It must have an exact value."""
        return self._exact(expression, self._unrounded(expression))

    def of_sort(self, expression: ex.Expression, sorts: Collection[Sort], hint: str) -> Typed:
        """Lower an expression that must have one of these types. `hint` helps if it does not."""
        return self._needing(expression, self.of(expression), sorts, hint)

    def condition(self, expression: ex.Expression) -> form.Node:
        """Lower an expression that must be a yes or no."""
        return self.of_sort(expression, [Sort.FLAG], "compare it with something: `a > b`").node

    def date(self, expression: ex.Expression) -> form.Node:
        """Lower an expression that must be a date."""
        typed = self.of(expression)
        is_month = typed.sort is Sort.MONTH
        hint = "name a day: `1st day of contract_month`" if is_month else "use a date, as `expiry`"
        return self._needing(expression, typed, [Sort.DATE], hint).node

    # Mistakes

    def _span(self, expression: ex.Expression) -> Span:
        return expression.span or self._place

    def _mistake(self, code: Code, expression: ex.Expression, fault: str, hint: str) -> Mistake:
        span = self._span(expression)
        return Mistake(code, f"{quoted(' '.join(span.text.split()))} {fault}", span, hint=hint)

    def _needing(
        self, expression: ex.Expression, typed: Typed, sorts: Collection[Sort], hint: str
    ) -> Typed:
        """Return `typed` if it has one of these types, and otherwise raise a mistake."""
        if typed.sort in sorts:
            return typed
        code = Code.WRONG_UNIT if {typed.sort, *sorts} <= set(FIGURES) else Code.BAD_VALUE
        is_bare = isinstance(expression, ex.LiteralExpression) and typed.sort is Sort.NUMBER
        if is_bare and code is Code.WRONG_UNIT:
            code = Code.MISSING_UNIT
        nouns = dict.fromkeys(
            "a figure" if sort in FIGURES and len(sorts) > 2 else sort.noun for sort in sorts
        )
        fault = f"is {typed.sort.noun}, but {' or '.join(nouns)} is needed"
        raise self._mistake(code, expression, fault, hint)

    def _exact(self, expression: ex.Expression, typed: Typed) -> Typed:
        """Return `typed`, or raise a mistake if its decimals may never end."""
        if not _is_quotient(typed.node):
            return typed
        is_division = isinstance(expression, ex.Arithmetic) and expression.operator != "×"
        fault = "is a quotient, which may never end"
        if isinstance(expression, ex.Mean):
            fault = "is an average, which may never end"
        elif not is_division:
            is_converted = isinstance(expression, ex.LiteralExpression) and typed.sort not in SCALES
            if self._cuts_fractions and not is_converted and typed.sort is not Sort.MONEY:
                return typed
            fault = "has decimals that never end in this contract's units"
        hint = (
            "round it directly, with any multiplying done first: "
            f"`... rounded to {_EXAMPLES[typed.sort]}`"
        )
        raise self._mistake(Code.INEXACT_FIGURE, expression, fault, hint)

    # Each form

    def _unrounded(self, expression: ex.Expression) -> Typed:
        """Lower an expression that may be a quotient, which only a rounding can take."""
        typed = self._lowered(expression)
        if typed.factors > MAX_FACTORS:
            fault = f"multiplies more than {MAX_FACTORS} figures, with those of the steps it uses"
            hint = "an exact product grows with each figure; work a part out first, as an input"
            raise self._mistake(Code.TOO_LARGE, expression, fault, hint)
        return typed

    def _lowered(self, expression: ex.Expression) -> Typed:
        match expression:
            case ex.LiteralExpression(value):
                return self._scope.literal(value, self._span(expression))
            case ex.Name(name):
                return self._scope.name(name, self._span(expression))
            case ex.Negation(operand):
                typed = self._figure(operand)
                if isinstance(typed.node, form.Literal) and isinstance(typed.node.value, Fraction):
                    return constant(-typed.node.value, typed.sort)
                return typed._replace(node=form.Arith(Operator.NEGATE, (typed.node,)))
            case ex.PartOf(part, whole):
                hint = "a share is written `4% of price` or `1/4 of price`"
                share = self._needing(part, self._factor(part), SCALES, hint)
                return _scaled(share, self._factor(whole))
            case ex.Arithmetic("×"):
                return self._product(expression)
            case ex.Arithmetic("divided by"):
                return self._quotient(expression)
            case ex.Arithmetic(operator, left, right):
                hint = "a date moves by `+ 2 days`; `days after a up to b` counts between two"
                one, other = self._alike([left, right], FIGURES, hint)
                sign = Operator.ADD if operator == "+" else Operator.SUBTRACT
                return _like([one, other], _run(sign, one.node, other.node))
            case ex.Extreme(takes_higher, left, right):
                one, other = self._alike([left, right], _ORDERED, "choose between two figures")
                if one.sort is Sort.DATE:
                    function = "later_of" if takes_higher else "earlier_of"
                    return Typed(form.DateOp(None, function, (one.node, other.node)), Sort.DATE)
                extreme = Operator.MAX if takes_higher else Operator.MIN
                return _like([one, other], form.Arith(extreme, (one.node, other.node)))
            case ex.Mean():
                return self._mean(expression)
            case ex.Rounding():
                return self._rounding(expression)
            case ex.CaseExpression(value, condition, otherwise):
                holds = self.condition(condition)
                one, other = self._alike([value, otherwise], tuple(Sort), "")
                return _like([one, other], form.Case(holds, one.node, other.node))
            case ex.DateStep():
                return self._date_step(expression)
            case ex.DayCount(unit, after, up_to):
                calendar, days = calendar_of(unit), (self.date(after), self.date(up_to))
                node = form.DateOp(calendar, "count" if calendar else "days_after", days)
                return Typed(node, Sort.NUMBER)
        return Typed(self._truth(expression), Sort.FLAG)

    def _truth(self, expression: ex.Expression) -> form.Node:
        """Lower an expression whose form makes it a yes or no, such as a comparison."""
        match expression:
            case ex.Comparison(operator, left, right):
                sorts = tuple(Sort) if operator == "=" else _ORDERED
                one, other = self._alike([left, right], sorts, "only `=` compares these")
                return form.Compare("==" if operator == "=" else operator, one.node, other.node)
            case ex.Within():
                return self._within(expression)
            case ex.InSeason(subject, months):
                hint = "only a date or a month falls in a month"
                return form.InMonths(self.of_sort(subject, TIMES, hint).node, months)
            case ex.NotExpression(operand):
                return form.Not(self.condition(operand))
        assert isinstance(expression, ex.LogicExpression)
        first, last = self.condition(expression.left), self.condition(expression.right)
        if isinstance(first, form.Logic) and first.operator == expression.operator:
            return form.Logic(expression.operator, (*first.operands, last))
        return form.Logic(expression.operator, (first, last))

    def _figure(self, expression: ex.Expression) -> Typed:
        hint = "to turn a condition into a figure, write `1 when ..., 0 otherwise`"
        typed = self.of(expression)
        if typed.sort in TIMES:
            hint = "`days after a up to b` counts between two dates"
        return self._needing(expression, typed, FIGURES, hint)

    def _factor(self, expression: ex.Expression) -> Typed:
        """Lower one side of a product. A fraction such as 1/3 is allowed, and makes a quotient."""
        if isinstance(expression, ex.LiteralExpression) and isinstance(expression.value, Fraction):
            return Typed(form.Literal(expression.value), Sort.NUMBER)
        return self._figure(expression)

    def _alike(
        self, items: Sequence[ex.Expression], sorts: Collection[Sort], hint: str
    ) -> list[Typed]:
        """Lower expressions that must all have the same type, which is one of `sorts`.

        Beside a choice, a name is one of its choices before it is anything else.
        """
        # The names that may be choices wait until the others have shown which choices there are.
        known = [None if self._may_be_choice(item) else self.of(item) for item in items]
        choices = next((typed.choices for typed in known if typed and typed.choices), ())
        pairs = [
            (item, t or self._choice(item, choices)) for item, t in zip(items, known, strict=True)
        ]
        found = [self._needing(item, typed, sorts, hint) for item, typed in pairs]
        # A figure with no unit is the likelier slip.
        model = next((typed for typed in found if typed.sort is not Sort.NUMBER), found[0])
        for item, typed in pairs:
            self._needing(item, typed, [model.sort], _how_to_match(typed.sort, model.sort))
            if set(typed.choices) != set(model.choices):
                fault = f"is {one_of(typed.choices)}, but {one_of(model.choices)} is needed"
                raise self._mistake(Code.BAD_VALUE, item, fault, "give both the same choices")
            if typed.unit not in ("", unit := next((t.unit for t in found if t.unit), "")):
                fault = f"is in {typed.unit}, but {unit} is needed"
                raise self._mistake(Code.WRONG_UNIT, item, fault, "like goes with like")
        return found

    def _may_be_choice(self, item: ex.Expression) -> bool:
        return isinstance(item, ex.Name) and self._scope.may_be_choice(item.name)

    def _choice(self, item: ex.Expression, choices: tuple[str, ...]) -> Typed:
        assert isinstance(item, ex.Name)
        if item.name in choices:
            return Typed(form.Literal(item.name), Sort.CHOICE, choices=choices)
        if not choices or self._scope.has(item.name):
            return self.of(item)
        hint = suggest(item.name, choices)
        raise self._mistake(Code.UNKNOWN_REFERENCE, item, "is not one of the choices", hint)

    def _product(self, product: ex.Arithmetic) -> Typed:
        left, right = self._factor(product.left), self._factor(product.right)
        if left.sort is Sort.NUMBER or (left.sort in SCALES and right.sort is not Sort.NUMBER):
            return _scaled(left, right)
        if right.sort in SCALES:
            return _scaled(right, left, in_order=False)
        if {left.sort, right.sort} != {Sort.PRICE, Sort.QUANTITY}:
            fault = f"multiplies {left.sort.noun} by {right.sort.noun}"
            hint = "a number or a percent scales anything, and a price times a quantity is money"
            raise self._mistake(Code.WRONG_UNIT, product, fault, hint)
        node = form.Arith(Operator.MULTIPLY, (left.node, right.node))
        factor = self._scope.quotes_per_unit(self._span(product))
        return Typed(_times(node, factor), Sort.MONEY, left.factors + right.factors)

    def _quotient(self, quotient: ex.Arithmetic) -> Typed:
        above, below = self._figure(quotient.left), self._figure(quotient.right)
        if below.node == form.Literal(Fraction(0)):
            hint = "nothing can be divided by zero"
            raise self._mistake(Code.NOT_POSITIVE, quotient.right, "is a divisor of zero", hint)
        sort, factor = above.sort, Fraction(1)
        if above.sort is below.sort:
            sort = Sort.NUMBER
        elif below.sort is Sort.PERCENT:
            factor = Fraction(100)
        elif above.sort is Sort.MONEY and below.sort is not Sort.NUMBER:
            sort = Sort.PRICE if below.sort is Sort.QUANTITY else Sort.QUANTITY
            factor = 1 / self._scope.quotes_per_unit(self._span(quotient))
        elif below.sort is not Sort.NUMBER:
            fault = f"divides {above.sort.noun} by {below.sort.noun}"
            hint = "divide like by like, anything by a number, or money by a price or a quantity"
            raise self._mistake(Code.WRONG_UNIT, quotient, fault, hint)
        value, divisor = (
            _times(above.node, factor.numerator),
            _times(below.node, factor.denominator),
        )
        return Typed(form.Quantize(value, divisor, None), sort, above.factors + below.factors)

    def _mean(self, mean: ex.Mean) -> Typed:
        items = self._alike(mean.items, FIGURES, "only figures have an average")
        nodes, count = tuple(item.node for item in items), mean.count
        if count is None:
            total = form.Arith(Operator.ADD, nodes) if len(nodes) > 1 else nodes[0]
        elif 1 <= count <= len(nodes):
            total = form.Total(
                form.Pick("highest" if mean.takes_highest else "lowest", count, nodes)
            )
        else:
            fault = f"asks for {count} figures, but names {len(nodes)}"
            raise self._mistake(Code.BAD_VALUE, mean, fault, f"ask for 1 to {len(nodes)}")
        return _like(items, form.Quantize(total, form.Literal(Fraction(count or len(nodes))), None))

    def _rounding(self, rounding: ex.Rounding) -> Typed:
        operand = self._unrounded(rounding.operand)
        self._needing(rounding.operand, operand, FIGURES, "only a figure can be rounded")
        hint = f"a step is like what it rounds, and above zero: `{_EXAMPLES[operand.sort]}`"
        step = self._needing(rounding.step, self._unrounded(rounding.step), [operand.sort], hint)
        size: object = step.node.value if isinstance(step.node, form.Literal) else None
        if isinstance(rounding.step, ex.Name):
            size = self._scope.figure(rounding.step.name)
        if isinstance(rounding.step, ex.LiteralExpression) and size is None:
            fault = "has decimals that never end in this contract's units"
            raise self._mistake(Code.INEXACT_FIGURE, rounding.step, fault, hint)
        if not isinstance(size, Fraction):
            fault = "is neither a literal nor a figure of the contract, so it cannot be a step"
            raise self._mistake(Code.BAD_VALUE, rounding.step, fault, hint)
        if size <= 0:
            raise self._mistake(Code.NOT_POSITIVE, rounding.step, "is not above zero", hint)
        exact = operand.node
        if not (isinstance(exact, form.Quantize) and exact.step is None):
            exact = form.Quantize(exact, None, None)
        return operand._replace(node=evolve(exact, step=step.node, mode=_MODES[rounding.mode]))

    def _within(self, within: ex.Within) -> form.Node:
        # The subject is written out twice, so each range inside it doubles the code.
        if sum(isinstance(part, ex.Within) for part in ex.parts_of(within.subject)) > _MAX_RANGES:
            fault = f"has more than {_MAX_RANGES} ranges, and is itself tested against one"
            raise self._mistake(Code.TOO_LARGE, within.subject, fault, "make it a step of its own")
        parts = [within.subject, within.low, within.high]
        subject, low, high = (t.node for t in self._alike(parts, _ORDERED, "compare it with `=`"))
        if _is_above(low, high):
            hint = "write the lower end first"
            raise self._mistake(Code.BACKWARDS_RANGE, within, "can never hold", hint)
        ends = form.Compare("<=", low, subject), form.Compare("<=", subject, high)
        return form.Logic("and", ends)

    def _date_step(self, step: ex.DateStep) -> Typed:
        if step.operation == "nth":
            hint = "write `contract_month` or `launch_month`"
            operand = self.of_sort(step.operand, [Sort.MONTH], hint)
        elif step.unit == "month":
            operand = self.of_sort(step.operand, TIMES, "only a date or a month can be moved")
        else:
            operand = Typed(self.date(step.operand), Sort.DATE)
        call = call_for(step, of_month=operand.sort is Sort.MONTH)
        node = form.DateOp(
            call.calendar, call.function, (operand.node,), call.arguments, call.weekday
        )
        return Typed(node, operand.sort if step.operation == "add" else Sort.DATE)


def _like(parts: Sequence[Typed], node: form.Node) -> Typed:
    """Give a node the type of the parts that it is made from."""
    unit = next((part.unit for part in parts if part.unit), "")
    return parts[0]._replace(node=node, factors=max(part.factors for part in parts), unit=unit)


def _over(node: form.Node) -> tuple[form.Node, int]:
    """Split a literal whose decimals never end into a numerator and a denominator.

    Any other node is returned as it is, over 1.
    """
    match node:
        case form.Literal(Fraction() as value) if decimal_places(value) is None:
            return form.Literal(Fraction(value.numerator)), value.denominator
    return node, 1


def _scaled(scale: Typed, whole: Typed, *, in_order: bool = True) -> Typed:
    """Multiply a whole by a number or a percentage. The result has the type of the whole."""
    (first, one), (second, other) = _over(scale.node), _over(whole.node)
    node: form.Node
    if scale.sort is Sort.PERCENT:
        node = form.Arith(Operator.PERCENT_OF, (first, second))
    elif one > 1 and first == form.Literal(Fraction(1)):
        node = second
    else:
        node = form.Arith(Operator.MULTIPLY, (first, second) if in_order else (second, first))
    if one * other > 1:
        node = form.Quantize(node, form.Literal(Fraction(one * other)), None)
    return Typed(node, whole.sort, scale.factors + whole.factors)


def _how_to_match(found: Sort, wanted: Sort) -> str:
    """Return a hint on how to turn a value of one type into the type that is wanted."""
    hints = {
        (Sort.PRICE, Sort.MONEY): "a price times a quantity is money",
        (Sort.MONEY, Sort.PRICE): "a price is money for a quantity, as `Rs 5/quintal`",
        (Sort.MONTH, Sort.DATE): "name a day: `1st day of contract_month`",
        (Sort.DATE, Sort.MONTH): "name a day of the month: `1st day of contract_month`",
    }
    if found is Sort.NUMBER and wanted in FIGURES:
        return f"give it a unit, even if it is zero, as `{_EXAMPLES[wanted]}`"
    if found is Sort.PERCENT and wanted in FIGURES:
        return "say what it is a share of, as `4% of price`"
    return hints.get((found, wanted), "like goes with like: give both the same type")
