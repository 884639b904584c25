"""Writes Polars for the nodes of one rule, through the exact columns of `runtime.columns`."""

from fractions import Fraction

from cspec.emit.python.layout import Brackets, Code, Imported, Infix, StringLiteral, call, row
from cspec.emit.python.literals import from_runtime, literal
from cspec.emit.python.rule_code import RuleCode
from cspec.model.figures import decimal_text
from cspec.rules import form
from cspec.rules.form import Kind, Node, Operator, Port, Record

_SIGNS = {
    Operator.ADD: "+",
    Operator.SUBTRACT: "-",
    Operator.MULTIPLY: "*",
    Operator.REMAINDER: "%",
}
_FUNCTIONS = {
    Operator.PERCENT_OF: "percent_of",
    Operator.MIN: "lower_of",
    Operator.MAX: "higher_of",
}
_NO_FIGURES = ("month", "_launch_month", "_date", "quantity_unit")
_DAY_COUNTS = ("count", "days_after")
_OWN_NAMES = {"rows", "abs", "apply", "total_of_highest", "total_of_lowest", *_FUNCTIONS.values()}
# From loosest, as Python has them: `&` and `|` bind more tightly than a comparison.
_COMPARISON, _LOGIC, _SUM, _PRODUCT, _SIGN, _ATOM = range(6)


def _from_columns(module: str, name: str) -> Imported:
    return from_runtime(f"columns.{module}", name)


_FIGURE, _APPLY = _from_columns("numbers", "NumberColumn"), _from_columns("objects", "apply")
_TYPES = {Kind.DECIMAL: _FIGURE, Kind.FLAG: _from_columns("plan", "Flag")}


def _tightness(node: Node) -> int:
    """Rank how tightly a node's code binds, to decide whether it needs brackets."""
    match node:
        case form.Arith(Operator.ADD | Operator.SUBTRACT):
            return _SUM
        case form.Arith(Operator.MULTIPLY | Operator.REMAINDER):
            return _PRODUCT
        case form.Arith(Operator.NEGATE) | form.Not():
            return _SIGN
        case form.Quantize(value, None, None):
            return _tightness(value)
    return {form.Compare: _COMPARISON, form.Logic: _LOGIC}.get(type(node), _ATOM)


class ColumnCode(RuleCode):
    """The pieces of one rule's function over columns, which answers all the rows at once."""

    def __init__(self, rule: form.Rule) -> None:
        super().__init__(rule)
        self._taken |= _OWN_NAMES

    def parameters(self) -> Code:
        rows = row("rows: ", _from_columns("rows", "Rows"))
        return Brackets("(", (rows, *map(self._parameter, self._rule.inputs)), ")")

    def _parameter(self, given: Port | Record) -> Code:
        if isinstance(given, Record):
            sequence = Imported("collections.abc", "Sequence")
            return row(f"{given.name}: ", sequence, "[", _FIGURE, "]")
        kind = _TYPES.get(given.type.kind, _from_columns("objects", "ObjectColumn"))
        return row(f"{self.local(given.name)}: ", kind)

    def on_rows(self, method: str, *nodes: Node) -> Code:
        """Write a call of one of the methods of `Rows`, with nodes as its arguments."""
        return call(f"rows.{method}", *map(self.value, nodes))

    def breach(self, check: form.Check) -> Code:
        wording = row(Imported("._runtime", "breaches"), f".{check.breach}")
        figures = map(self.value, check.figures)
        return call(
            "rows.check", StringLiteral(check.code), self.value(check.condition), wording, *figures
        )

    def _operand(self, node: Node, place: int) -> Code:
        code = self.value(node)
        return code if _tightness(node) > place else Brackets("(", (code,), ")", is_group=True)

    def _exact(self, function: str, *operands: Node) -> Code:
        return call(_from_columns("numbers", function), *map(self.value, operands))

    def value(self, node: Node) -> Code:
        """Write a node as an expression over columns."""
        match node:
            case form.Literal(Fraction() as value):
                text = decimal_text(value)
                return call("rows.number", StringLiteral(text) if "." in text else text)
            case form.Literal(value):
                return call("rows.flag" if isinstance(value, bool) else "rows.term", literal(value))
            case form.Ref(name):
                return self.local(name)
            case form.Constant(name):
                return call("rows.figure", StringLiteral(name))
            case form.Lookup(member) if member not in _NO_FIGURES:
                return call("rows.figure", StringLiteral(member))
            case form.Lookup(member, arguments, of_futures):
                given = list(map(self.value, arguments))
                if of_futures:
                    given.append("of_futures=True")
                return call("rows.look_up", StringLiteral(member), *given)
            case form.Call(rule, arguments):
                return call("rows.output", StringLiteral(rule), *map(self.value, arguments))
            case form.Arith(Operator.NEGATE, (operand,)):
                return row("-", self._operand(operand, _SIGN))
            case form.Arith(Operator.ABS, (operand,)):
                return call("abs", self.value(operand))
            case form.Arith(operator, operands) if operator in _FUNCTIONS:
                return self._exact(_FUNCTIONS[operator], *operands)
            case form.Arith(operator, (first, *others)):
                place = _tightness(node)
                rest = (self._operand(each, place) for each in others)
                return Infix(_SIGNS[operator], (self._operand(first, place - 1), *rest))
            case form.Quantize(value, divisor, None):
                return self._exact("divide", value, divisor) if divisor else self.value(value)
            case form.Quantize(value, divisor, step, mode):
                by = [row("divisor=", self.value(divisor))] if divisor else []
                operands_ = map(self.value, (value, step or value))
                return call(_from_columns("numbers", mode.value), *operands_, *by)
            case form.Total(form.Pick("highest" | "lowest" as which, count, items)):
                function = _from_columns("numbers", f"total_of_{which}")
                return call(function, str(count), *map(self.value, items))
            case form.Compare(sign, left, right):
                return Infix(sign, tuple(self._operand(n, _LOGIC) for n in (left, right)))
            case form.Logic(word, operands):
                sign = "&" if word == "and" else "|"
                return Infix(sign, tuple(self._operand(each, _PRODUCT) for each in operands))
            case form.Not(operand):
                return row("~", self._operand(operand, _SIGN))
            case form.InMonths(subject, months):
                test = from_runtime("days", "in_months")
                return row(call(_APPLY, test, self.value(subject), literal(months)), ".flag()")
            case form.IsPresent(given_):
                return self.on_rows("is_given", given_)
            case form.Needed(given_):
                return self.on_rows("needed", given_)
            case form.Case():
                return call("rows.cases", *self._cases(node))
            case form.DateOp():
                found = call(_APPLY, *self._date_call(node))
                return row(found, ".figure()") if node.function in _DAY_COUNTS else found
        raise NotImplementedError(f"only settlement has {node}, and it has no columns")

    def _cases(self, node: Node) -> list[Code]:
        if not isinstance(node, form.Case):
            return [row("otherwise=", self.value(node))]
        branch = Brackets("(", (self.value(node.condition), self.value(node.value)), ")")
        return [branch, *self._cases(node.otherwise)]
