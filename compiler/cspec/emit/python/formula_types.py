"""Writes the signatures of an exchange's formulas, for type checkers and editors."""

from collections.abc import Iterable
from typing import NamedTuple

from cspec.emit.python.layout import Brackets, Code, Printer, row
from cspec.emit.python.literals import from_runtime
from cspec.emit.python.modules import module_text
from cspec.emit.python.rule_code import annotation
from cspec.model import keys
from cspec.model.product import Product
from cspec.model.sharing import shared
from cspec.model.version import Version
from cspec.rules.form import Kind, Port
from cspec.rules.formulas import formula_rule
from cspec.runtime.names import unused_name

_ARGUMENTS: dict[Kind, Code] = {
    Kind.DECIMAL: from_runtime("arguments", "Number"),
    Kind.DATE: from_runtime("arguments", "When"),
}
# As a member of a class, one of these would hide the type of the same name.
_HIDES_A_TYPE = frozenset({"self", "bool", "str", "Decimal", "Number", "When"})


class _Signature(NamedTuple):
    """The code of a formula's parameters, and of the fields of its result."""

    parameters: Code
    steps: tuple[Code, ...]


def formula_names(terms: Version) -> list[str]:
    """List the names of the formulas in a set of terms."""
    # `of_row` would first index all the clauses, which costs more than this one pass.
    return [clause.name for clause in terms.clauses.values() if clause.row.key == keys.FORMULA]


def formula_types(products: Iterable[Product]) -> str | None:
    """Write the module of signatures, or return None if no formula has one.

    A formula whose versions differ in their inputs or steps is left to be checked when it runs.
    """
    found: dict[str, set[_Signature | None]] = {}
    for product in products:
        for terms in product.timeline.term_sets:
            if formula_names(terms):
                for name, signature in shared(_signatures, terms).items():
                    found.setdefault(name, set()).add(signature)
    taken: set[str] = set()
    formulas = [
        {"name": name, "result": unused_name(f"_{name.title().replace('_', '')}", taken)}
        | signature._asdict()
        for name, (signature, *others) in sorted(found.items())
        if signature and not others
    ]
    if not formulas:
        return None
    return module_text(
        "The formulas, as type checkers see them. Nothing imports this when it runs.",
        "formula_types.py.j2",
        Printer(),
        dots="..",
        formulas=formulas,
        FormulaResult=from_runtime("formulas", "FormulaResult"),
        FormulaLookup=from_runtime("formulas", "FormulaLookup"),
    )


def _signatures(terms: Version) -> dict[str, _Signature | None]:
    """Give each formula's signature by its name, or None where that cannot be written."""
    found = {}
    for clause in terms.clauses.of_row(keys.FORMULA):
        rule = formula_rule(terms, clause)
        given = [port for port in rule.inputs if isinstance(port, Port)]
        names = {clause.name, *(port.name for port in (*given, *rule.outputs))}
        found[clause.name] = None if names & _HIDES_A_TYPE else _signature(given, rule.outputs)
    return found


def _signature(given: list[Port], steps: Iterable[Port]) -> _Signature:
    inputs = [row(f"{p.name}: ", _ARGUMENTS.get(p.type.kind, annotation(p.type))) for p in given]
    return _Signature(
        Brackets("(", ("self", "*", *inputs) if inputs else ("self",), ")"),
        tuple(row(f"{step.name}: ", annotation(step.type)) for step in steps),
    )
