"""Writes a package's `tables` module, and each ticker's rules over columns."""

import textwrap
from collections.abc import Iterable, Mapping, Sequence

from cspec.emit.python.column_code import ColumnCode
from cspec.emit.python.layout import Printer
from cspec.emit.python.modules import JINJA, module_text
from cspec.model import keys
from cspec.model.product import Product
from cspec.model.sharing import shared
from cspec.model.version import Version
from cspec.rules.form import Port, Rule
from cspec.rules.formulas import formula_rule
from cspec.runtime.declaration import Question
from cspec.runtime.names import unused_name
from cspec.runtime.questions import all_questions

# No job asks for these row by row.
_SCALAR_ONLY = ("_date_", "_when", "_settle", "_money", "_initial_margin")


def column_rules(ticker: str, methods: Iterable[tuple[str, Rule]]) -> str:
    """Return the module of a ticker's rules over columns. A rule that repeats is printed once.

    `methods` has each rule with the name of its class.
    """
    functions: dict[Rule, str] = {}
    by_method, taken = {}, {"RULES"}
    for owner, rule in methods:
        if not rule.name.startswith(_SCALAR_ONLY):
            if (function := functions.get(rule)) is None:
                function = functions[rule] = unused_name(rule.name, taken)
            by_method[f"{owner}.{rule.name}"] = function
    return module_text(
        f"The rules of {ticker} over columns. The module of the same name above words them.",
        "column_rules.py.j2",
        Printer(),
        dots="..",
        functions=functions,
        by_method=by_method,
        ColumnCode=ColumnCode,
    )


def _formula_rules(version: Version) -> list[Rule]:
    return [formula_rule(version, clause) for clause in version.clauses.of_row(keys.FORMULA)]


def formula_columns(versions: Iterable[Version]) -> dict[str, tuple[list[str], dict[str, str]]]:
    """Return, for each formula, the inputs of all its versions and the kind of each step."""
    found: dict[str, tuple[list[str], dict[str, str]]] = {}
    for rule in (rule for version in versions for rule in shared(_formula_rules, version)):
        given, steps = found.setdefault(rule.name.removeprefix("_formula_").lower(), ([], {}))
        given += [p.name for p in rule.inputs if isinstance(p, Port) and p.name not in given]
        for port in rule.outputs:
            kind = port.type.kind.value
            steps[port.name] = kind if steps.get(port.name, kind) == kind else "text"
    return found


def _assay_keys(version: Version) -> list[str]:
    return [*(clause.name for clause in version.measured), *version.free_from]


def _docstring_lines(question: Question) -> list[str]:
    """Describe a function of `tables`, with a line for each column that it reads or adds."""
    lines = [question.help, ""]
    for each in question.inputs:
        name = f"`{each.name}_KEY`, for each key" if each.kind.is_bundle else f"`{each.name}`"
        lines.append(f"{'Needs' if each.is_needed else 'Takes'} {name}: {each.help}")
    lines += [f"Gives `{each.name}`: {each.help}" for each in question.outputs]
    return [part for line in lines for part in textwrap.wrap(line, 92) or [""]]


def tables_module(products: Sequence[Product]) -> str:
    versions = [version for product in products for version in product.timeline.term_sets]
    assay_keys = {key for version in versions for key in shared(_assay_keys, version)}
    formulas: Mapping[str, object] = dict(sorted(formula_columns(versions).items()))
    jobs = {name: _docstring_lines(each) for name, each in all_questions().items() if each.ask}
    return JINJA.get_template("tables.py.j2").render(
        py=Printer(),
        assay_keys=sorted(assay_keys),
        formulas=formulas,
        jobs=jobs,
        public_names=sorted([*jobs, "formula"]),
    )
