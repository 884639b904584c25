"""Writes Python for the nodes of one rule. `templates/class.py.j2` puts it in statements."""

import keyword

from cspec.emit.python.layout import Brackets, Code, Imported, Infix, StringLiteral, call, row
from cspec.emit.python.literals import DATE, DECIMAL, calendar_constant, from_runtime, literal
from cspec.rules import form
from cspec.rules.building import parts
from cspec.rules.form import Kind, Node, Operator, Port, Record, Rule
from cspec.runtime import days, exact
from cspec.runtime.names import unused_name

_BREACHES = Imported("._runtime", "breaches")
_TYPES: dict[Kind, Code] = {Kind.FLAG: "bool", Kind.DECIMAL: DECIMAL, Kind.DATE: DATE}
_PICKS = {"first": "first_present", "highest": "highest_of", "lowest": "lowest_of"}
_RESERVED = frozenset(
    {"self", "broken", "breaches", "min", "max", "list", "l", *keyword.kwlist}
    | {*vars(exact), *vars(days)}
)
# From loosest. An operand that is no tighter than its place gets brackets.
_CASE, _OR, _AND, _NOT, _COMPARISON, _ATOM = range(6)


def annotation(kind: form.Type) -> Code:
    """Write the Python type of a rule's input or output."""
    return row(_TYPES.get(kind.kind, "str"), " | None" if kind.may_be_absent else "")


def _tightness(node: Node) -> int:
    """Rank how tightly a node's code binds, to decide whether it needs brackets."""
    if isinstance(node, form.Logic):
        return _AND if node.operator == "and" else _OR
    if isinstance(node, form.Compare | form.IsPresent):
        return _COMPARISON
    return {form.Case: _CASE, form.Not: _NOT}.get(type(node), _ATOM)


class RuleCode:
    """The pieces of one rule's method, with one set of names for its local variables."""

    def __init__(self, rule: Rule) -> None:
        self._rule = rule
        self._taken = {each.name for each in rule.inputs if isinstance(each, Record)}
        self._locals: dict[str, str] = {}
        self.broken = row("broken: list[", _BREACHES, ".Breach] = []")

    def local(self, name: str) -> str:
        """Give the variable for a name, avoiding those that Python or the code around it uses."""
        if name not in self._locals:
            wanted = f"{name.lower()}_" if name.lower() in _RESERVED else name.lower()
            self._locals[name] = unused_name(wanted, self._taken)
        return self._locals[name]

    def signature(self) -> Code:
        """Write the method's name, parameters and result type."""
        parameters = ("self", *map(self._parameter, self._rule.inputs))
        return row(self._rule.name, Brackets("(", parameters, ")"), " -> ", self._result())

    def _parameter(self, given: Port | Record) -> Code:
        if isinstance(given, Port):
            return row(f"{self.local(given.name)}: ", annotation(given.type))
        kind = annotation(given.fields[0].type if given.fields else form.DECIMAL)
        return row(f"{given.name}: ", Imported("collections.abc", "Sequence"), "[", kind, "]")

    def _result(self) -> Code:
        kinds = [annotation(output.type) for output in self._rule.outputs]
        if len(kinds) < 2:
            return kinds[0] if kinds else row("list[", _BREACHES, ".Breach]")
        return row("tuple[", kinds[0] if len(set(kinds)) == 1 else "object", ", ...]")

    def unpackings(self) -> list[Code]:
        """Write the lines that unpack each record into the variables that the rule uses."""
        lines: list[Code] = []
        for record in (each for each in self._rule.inputs if isinstance(each, Record)):
            used = {part.name for part in parts(self._rule) if isinstance(part, form.Ref)}
            names = [self.local(f.name) if f.name in used else "_" for f in record.fields]
            if set(names) - {"_"}:
                lines.append(row(Brackets("[", tuple(names), "]"), f" = {record.name}"))
        return lines

    def breach(self, check: form.Check) -> Code:
        """Write the call that records a failed check."""
        worded = call(row(_BREACHES, f".{check.breach}"), *map(self.value, check.figures))
        return call("broken.append", worded)

    def error(self, fail: form.Fail) -> Code:
        """Write the exception that a rule raises when it has no answer."""
        message = StringLiteral(fail.message)
        if fail.figures:
            names = (f"{{{self.local(figure.name)}}}" for figure in fail.figures)
            message = StringLiteral(fail.message.format(*names), "f")
        if fail.argument is None:
            return call("self._lacks", message)
        argument = literal(fail.argument)
        return call(from_runtime("errors", "InvalidInput"), message, argument)

    def answer(self, answer: form.Answer) -> Code:
        """Write what the method returns: one value, or a tuple of several."""
        values = tuple(map(self.value, answer.values))
        return values[0] if len(values) == 1 else Brackets("(", values, ")")

    def _operand(self, node: Node, place: int) -> Code:
        code = self.value(node)
        return code if _tightness(node) > place else row("(", code, ")")

    def _exact(self, function: str, *operands: Node) -> Code:
        return call(from_runtime("exact", function), *map(self.value, operands))

    def value(self, node: Node) -> Code:
        """Write a node as a Python expression."""
        match node:
            case form.Literal(value):
                is_zero = value == 0 and value is not False
                return from_runtime("exact", "ZERO") if is_zero else literal(value)
            case form.Ref(name):
                return self.local(name)
            case form.Constant(name):
                return f"self.{name}"
            case form.Lookup(member, arguments, of_futures):
                target = f"self.futures.{member}" if of_futures else f"self.{member}"
                return call(target, *map(self.value, arguments)) if arguments else target
            case form.Call(rule, arguments):
                return call(f"self.{rule}", *map(self.value, arguments))
            case form.Arith(Operator.MIN | Operator.MAX as operator, operands):
                return call(operator.value, *map(self.value, operands))
            case form.Arith(Operator.ADD, operands) if len(operands) > 2:
                terms = Brackets("[", tuple(map(self.value, operands)), "]")
                return call(from_runtime("exact", "total"), terms)
            case form.Arith(operator, operands):
                return self._exact(operator.value, *operands)
            case form.Quantize(value, divisor, None):
                return self._exact("divide", value, divisor) if divisor else self.value(value)
            case form.Quantize(value, divisor, step, mode):
                by = [row("divisor=", self.value(divisor))] if divisor else []
                operands = (value, step or value)
                return call(from_runtime("exact", mode.value), *map(self.value, operands), *by)
            case form.Pick(which, count, items):
                return call(
                    from_runtime("exact", _PICKS[which]), str(count), *map(self.value, items)
                )
            case form.Total(of):
                return self._exact("total", of)
            case form.Count(of):
                return self._exact("count_of", of)
            case form.Compare(sign, left, right):
                return Infix(sign, tuple(self._operand(n, _COMPARISON) for n in (left, right)))
            case form.Logic(word, operands):
                return Infix(word, tuple(self._operand(each, _AND) for each in operands))
            case form.Not(operand):
                return row("not ", self._operand(operand, _COMPARISON))
            case form.InMonths(subject, months):
                return call(from_runtime("days", "in_months"), self.value(subject), literal(months))
            case form.IsPresent(given):
                return f"{self.local(given.name)} is not None"
            case form.Needed(given):
                return call("self._needed", self.local(given.name), StringLiteral(given.name))
            case form.Case():
                return Infix("else", tuple(self._cases(node)))
        return call(*self._date_call(node))

    def _cases(self, node: Node) -> list[Code]:
        """Flatten nested cases into the branches of one conditional expression."""
        if not isinstance(node, form.Case):
            return [self.value(node)]
        branch = Infix("if", tuple(self._operand(n, _CASE) for n in (node.value, node.condition)))
        return [branch, *self._cases(node.otherwise)]

    def _date_call(self, node: form.DateOp) -> list[Code]:
        """List the function that does a date operation, and then its arguments."""
        function: Code = from_runtime("days", node.function)
        if node.calendar:
            function = row(
                Imported("._exchange", calendar_constant(node.calendar)), f".{node.function}"
            )
        weekday = [from_runtime("days", node.weekday)] if node.weekday else []
        return [function, *map(self.value, node.operands), *map(str, node.numbers), *weekday]
