"""Finds what the names stand for in a formula, a margin, a quality term or an example."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from cspec.diagnostics.source import Span
from cspec.model.clauses import Clause
from cspec.model.expressions import Expression, Name, parts_of
from cspec.model.formulas import Formula, FormulaStep, Given
from cspec.model.keys import DATE_RULE, FORMULA, MARGIN, MIN_INITIAL_MARGIN
from cspec.model.product import Catalogue
from cspec.model.version import Version
from cspec.rules.types import Scope
from cspec.syntax.tree import Block, Entry, Statement, SyntaxTree, span_of
from cspec.tools.editor.lookup import is_at, version_at

POSITION_NAMES = {
    "date": "The day asked about. After expiry, it is the expiry.",
    "price": "The price, with its sign.",
    "quantity": "The size of the position, which is never negative.",
    "lots": "The size of the position in lots, which is never negative.",
    "value": "The size of the position in money, which is never negative.",
    "side": "The side of the position: `long` or `short`.",
}
"""The help for each name that a margin has for the position asked about."""


class Meant(NamedTuple):
    """The clause, or the line of a formula, that a name stands for."""

    version: Version
    clause: Clause
    line: Given | FormulaStep | None = None

    @property
    def span(self) -> Span:
        return (self.line or self.clause).span


def blocks_around(statements: Sequence[Statement], offset: int) -> Iterator[Block]:
    """Yield the blocks that hold an offset, from the outermost inwards."""
    for each in statements:
        if isinstance(each, Block) and each.extent.start <= offset <= each.extent.end:
            yield each
            yield from blocks_around(each.body, offset)
            return


def written_in(block: Block) -> dict[str, str]:
    """Return the text of each entry's value in a block, by key.

    This reads the syntax tree, because a block that is being typed is not in the model.
    """
    entries = (each for each in block.body if isinstance(each, Entry))
    return {entry.first_word: span_of(entry.value).text for entry in entries}


def formulas_for(example: Block, catalogue: Catalogue) -> list[tuple[Version, Clause[Formula]]]:
    """Return the formulas of an example's contract, the latest first.

    If the example names no known contract, return those of every contract.
    """
    products = catalogue.products
    named = written_in(example).get("contract", "").split()
    own = [
        p for p in products if [p.ticker.casefold(), p.kind] == [w.casefold() for w in named[:2]]
    ]
    versions = [version for product in own or products for version in product.as_written]
    return [(v, clause) for v in reversed(versions) for clause in v.clauses.of_row(FORMULA)]


def asked_in(example: Block, catalogue: Catalogue) -> list[tuple[Version, Clause[Formula]]]:
    """Return each version's copy of the formula that an example asks, the latest first."""
    key = FORMULA.named(written_in(example).get("formula", ""))
    return [(version, c) for version, c in formulas_for(example, catalogue) if c.key == key]


def _line(formula: Formula, name: str) -> Given | FormulaStep | None:
    return next((line for line in formula.lines if line.name.casefold() == name.casefold()), None)


def _stated(version: Version, name: str) -> Meant | None:
    """Return the version's clause for a figure or date that a formula may use by this name."""
    if not Scope(version).with_dates().with_figures().has(name):
        return None
    clause = version.clauses.get(name) or version.clauses.get(DATE_RULE.named(name))
    return Meant(version, clause) if clause else None


def contract_names(version: Version | None) -> list[str]:
    """Return the names of the contract's figures and dates that a formula may use."""
    if version is None:
        return []
    names = Scope(version).with_dates().with_figures().names
    return [
        name
        for name in names
        if name == "contract_month" or name.startswith("futures_") or _stated(version, name)
    ]


def _in_example(blocks: Sequence[Block], offset: int, catalogue: Catalogue) -> Meant | None:
    """Return the formula, or the line of it, that an example's entry at an offset names."""
    entries = (each for each in blocks[-1].body if isinstance(each, Entry))
    name = next((e.first_word for e in entries if e.span.start <= offset <= e.span.end), "")
    for version, clause in asked_in(blocks[0], catalogue):
        if len(blocks) == 1 and name == "formula":
            return Meant(version, clause)
        if len(blocks) == 2 and (line := _line(clause.value, name)):
            return Meant(version, clause, line)
    return None


def _in_formula(version: Version, clause: Clause[Formula], path: str, offset: int) -> Meant | None:
    """Return what the name at an offset in a formula stands for, or else the line there."""
    formula = clause.value
    for part in (part for step in formula.steps for part in parts_of(step.expression)):
        if isinstance(part, Name) and part.span and is_at(part.span, path, offset):
            if line := _line(formula, part.name):
                return Meant(version, clause, line)
            if stated := _stated(version, part.name):
                return stated
            for given in formula.given:
                if part.name in given.choices:
                    return Meant(version, clause, given)
    line = next((line for line in formula.lines if is_at(line.span, path, offset)), None)
    return Meant(version, clause, line) if line else None


def _name_at(expressions: Iterable[Expression], path: str, offset: int) -> str | None:
    names = (part for each in expressions for part in parts_of(each) if isinstance(part, Name))
    return next((n.name for n in names if n.span and is_at(n.span, path, offset)), None)


def name_in_margins(version: Version, path: str, offset: int) -> str | None:
    """Return the name at an offset in one of a version's margins, if there is one."""
    return _name_at((clause.value for clause in version.clauses.of_row(MARGIN)), path, offset)


def _in_terms(version: Version, path: str, offset: int) -> Meant | None:
    """Return the clause that the name at an offset in a margin or a quality term stands for."""
    if name := name_in_margins(version, path, offset):
        clause: Clause | None = version.clauses.get(MARGIN.named(name))
        if clause is None and name == "initial":
            clause = version.clauses.get(MIN_INITIAL_MARGIN)
    elif name := _name_at(
        (e for p in version.parameters for e in p.value.expressions), path, offset
    ):
        clause = version.parameter_named(name)
    else:
        return None
    return Meant(version, clause) if clause else _stated(version, name)


def meant_at(document: SyntaxTree, offset: int, catalogue: Catalogue) -> Meant | None:
    """Return what is meant at an offset in an expression or an example, or None elsewhere."""
    path, blocks = document.file.path, list(blocks_around(document.body, offset))
    if blocks and blocks[0].first_word == "example":
        return _in_example(blocks, offset, catalogue)
    version = version_at(catalogue, path, offset)
    for clause in version.clauses.of_row(FORMULA) if version else ():
        if version and (meant := _in_formula(version, clause, path, offset)):
            return meant
    return _in_terms(version, path, offset) if version else None
