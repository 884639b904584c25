"""Lowers `margins` and `min_initial_margin` to the rule that gives a position's margin.

The entries are lowered as the steps of a formula, whose inputs are the position and the day.
"""

from collections.abc import Iterator, Mapping
from fractions import Fraction

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Mistake, quoted
from cspec.model import keys
from cspec.model.clauses import Clause
from cspec.model.expressions import Expression, Name, names_in
from cspec.model.figures import decimal_places
from cspec.model.formulas import Formula, FormulaStep, Given
from cspec.model.version import Version
from cspec.model.wording import Wording
from cspec.rules import form
from cspec.rules.building import ZERO, add, date_of, magnitude, multiply, percent_of, ports
from cspec.rules.form import Arith, Literal, Node, Operator, Ref, Step
from cspec.rules.formulas import Working
from cspec.rules.types import Sort
from cspec.runtime.margins import MarginEntry
from cspec.runtime.names import unused_name
from cspec.vocabulary.units import smallest_coin

_SIDES = ("long", "short")
_TYPES = {
    "date": Sort.DATE,
    "price": Sort.PRICE,
    "quantity": Sort.QUANTITY,
    "lots": Sort.NUMBER,
    "value": Sort.MONEY,
    "side": Sort.CHOICE,
}
_SIZE = multiply(magnitude(Ref("price")), Ref("quantity"))


def _stated(version: Version) -> dict[str, Clause]:
    """Return the clause of each entry by its name, in order. The minimum comes first."""
    entries: dict[str, Clause] = {each.name: each for each in version.clauses.of_row(keys.MARGIN)}
    if minimum := version.clauses.get(keys.MIN_INITIAL_MARGIN):
        own = version.clauses.get(keys.MARGIN.named("initial"))
        entries = ({own.name: own} if own else {"initial": minimum}) | entries
    return entries


def _step(name: str, clause: Clause) -> FormulaStep:
    is_minimum = clause.key == keys.MIN_INITIAL_MARGIN
    expression = Name(clause.key) if is_minimum else clause.holding(Expression).value
    return FormulaStep(name, clause.label, clause.span, expression)


class MarginWorking(Working):
    """Lowers the entries of one version's margins, and collects the mistakes."""

    def __init__(self, version: Version) -> None:
        self.entries = _stated(version)
        steps = tuple(_step(name, clause) for name, clause in self.entries.items())
        span = steps[-1].span
        given = tuple(
            Given(name, None, span, sort.value, _SIDES if sort is Sort.CHOICE else ())
            for name, sort in _TYPES.items()
        )
        super().__init__(version, Formula(given, steps))
        self.used_names = {name for step in steps for name in names_in(step.expression)}
        try:
            self.quotes_per_unit(span)
            if "lots" in self.used_names:
                self.name("trading_unit", span)
        except Mistake as mistake:
            self.mistakes = self.mistakes or [mistake]
        for step, _ in self.steps:
            if (sort := self.own[step.name].sort) not in (Sort.PERCENT, Sort.MONEY):
                self.mistakes.append(_neither_percent_nor_money(self.entries[step.name], sort))
        if hiding := version.clauses.get(keys.MARGIN.named(keys.MIN_INITIAL_MARGIN)):
            message = f"{quoted(hiding.name)} cannot be a name here: it is a clause of the contract"
            hint = "write it outside `margins`, or call the entry `initial`"
            self.mistakes.append(Mistake(Code.BAD_NAME, message, hiding.span, hint=hint))


def _neither_percent_nor_money(entry: Clause, sort: Sort) -> Mistake:
    code = {Sort.NUMBER: Code.MISSING_UNIT}.get(sort, Code.WRONG_UNIT)
    message = f"the margin {quoted(entry.name)} is {sort.noun}, but a percent or money is needed"
    hint = "write a share of the position's value, as `1%`, or a sum, as `Rs 500 × lots`"
    return Mistake(code, message, entry.value_span, hint=hint)


def _has_margins(version: Version) -> bool:
    return bool(_stated(version) and version.quotes_per_unit)


def margin_entries(version: Version) -> tuple[MarginEntry, ...]:
    """Describe the lines of a margin, in the order in which its rule gives their figures."""
    if not _has_margins(version):
        return ()
    working = MarginWorking(version)
    return tuple(
        MarginEntry(
            name,
            f"margins.{name}" if clause.row.block else clause.key,
            working.own[name].sort is Sort.PERCENT,
        )
        for name, clause in working.entries.items()
    )


def _scaled(node: Node, factor: Fraction) -> Node:
    """Multiply by a factor. If its decimals never end, the product is cut at 50 digits."""
    if decimal_places(factor) is not None:
        return multiply(node, factor)
    divisor = Literal(Fraction(factor.denominator))
    return form.Quantize(multiply(node, factor.numerator), divisor, None)


def _of_the_position(version: Version, working: MarginWorking, on: str) -> Iterator[Step]:
    """Yield the steps for the names that the entries use, other than the rule's inputs."""
    if "date" in working.used_names:
        yield Step("date", form.DateOp(None, "earlier_of", (Ref(on), date_of("expiry"))))
    if "lots" in working.used_names:
        lot = version.amount(version.clauses[keys.TRADING_UNIT].value)
        yield Step("lots", _scaled(Ref("quantity"), 1 / lot))
    has_share = any(working.own[name].sort is Sort.PERCENT for name in working.entries)
    has_share = has_share or keys.MIN_INITIAL_MARGIN in version.clauses
    if "value" in working.used_names or (has_share and _is_value_exact(version)):
        yield Step("value", _scaled(_SIZE, _quotes(version)))


def _quotes(version: Version) -> Fraction:
    return version.quotes_per_unit or Fraction(1)


def _is_value_exact(version: Version) -> bool:
    """Say whether a position's value always has decimals that end. By the 30 kg, it does not."""
    return decimal_places(_quotes(version)) is not None


def _share(version: Version, points: Node) -> Node:
    """Return the money that is some points of the position's value. Any division comes last."""
    if _is_value_exact(version):
        return percent_of(points, Ref("value"))
    return _scaled(percent_of(points, _SIZE), _quotes(version))


def _total(version: Version, working: MarginWorking, amounts: Mapping[str, Node]) -> Node:
    """Return the rounded sum. It does not add up shares that were cut, which could lose a coin."""
    terms, divisor, quotes = list(amounts.values()), None, _quotes(version)
    if not _is_value_exact(version):
        divisor = Literal(Fraction(quotes.denominator))
        terms = [
            multiply(percent_of(Ref(name), _SIZE), quotes.numerator)
            if working.own[name].sort is Sort.PERCENT
            else multiply(amount, divisor)
            for name, amount in amounts.items()
        ]
    coin = Literal(smallest_coin(version.currency or ""))
    return form.Quantize(Arith(Operator.MAX, (ZERO, add(*terms))), divisor, coin)


def margin_rule(version: Version) -> Iterator[form.Rule]:
    """Yield the rule for a margin. It gives the total, then each entry's figure and amount."""
    if not _has_margins(version):
        return
    working, wording = MarginWorking(version), Wording(version)
    taken = {*_TYPES, *working.entries}
    on, total = unused_name("on", taken), unused_name("amount", taken)
    body = list(_of_the_position(version, working, on))
    for step, node in working.steps:
        clause, is_percent = working.entries[step.name], working.own[step.name].sort is Sort.PERCENT
        if clause.key == "margins.initial" and keys.MIN_INITIAL_MARGIN in version.clauses:
            least = form.Lookup(keys.MIN_INITIAL_MARGIN)
            node = Arith(Operator.MAX, (least if is_percent else _share(version, least), node))
        body.append(Step(step.name, node, wording.notes(clause)))
    outputs, amounts = [total], {}
    for name in working.entries:
        amount = unused_name(f"{name}_amount", taken)
        is_percent = working.own[name].sort is Sort.PERCENT
        body.append(Step(amount, _share(version, Ref(name)) if is_percent else Ref(name)))
        outputs += [name, amount]
        amounts[name] = Ref(amount)
    body.append(Step(total, _total(version, working, amounts)))
    side = form.Port("side", form.Type(form.Kind.CHOICE, choices=_SIDES))
    inputs = (form.Port(on, form.DATE), *ports("price", "quantity"), side)
    answer = form.Answer(tuple(map(Ref, outputs)))
    yield form.Rule("_margin", inputs, (*body, answer), ports(*outputs))
