"""The table behind `explain` and the messages: each clause in words, with its place."""

from collections.abc import Mapping
from fractions import Fraction

from cspec.diagnostics.source import SourceFile
from cspec.emit.python import literals
from cspec.emit.python.literals import bracketed, long_string, string
from cspec.emit.python.terms import premiums_key
from cspec.model.clauses import Clause, Origin
from cspec.model.figures import Price, Quantity, decimal_text
from cspec.model.phrases import unit_suffix
from cspec.model.values import Limit, Parameter
from cspec.model.version import Version
from cspec.model.wording import Wording
from cspec.vocabulary.rows import ValueType
from cspec.vocabulary.units import PERCENT

_WIDEST_TEXT = 78


def _figure(version: Version, clause: Clause) -> str:
    value = clause.value
    if isinstance(value, Limit) and not value.shares:
        value = value.fixed
    if clause.row.type is ValueType.TOLERANCE:
        return "" if value is None else decimal_text(_tolerance(version, clause).amount)
    if isinstance(value, Quantity | Price | Fraction):
        return decimal_text(version.amount(value))
    return ""


def _tolerance(version: Version, clause: Clause) -> Quantity:
    measured: Parameter = version.clauses.value(f"quality.{clause.name.casefold()}")
    unit = PERCENT if clause.value.is_percent else measured.unit
    return Quantity(clause.value.in_units_of(unit), unit)


def _unit(version: Version, clause: Clause) -> str:
    if isinstance(clause.value, Parameter):
        return unit_suffix(clause.value.unit)
    if clause.row.type in (ValueType.QUANTITY, ValueType.LIMIT):
        return unit_suffix(version.unit)
    if clause.row.type is ValueType.TOLERANCE and clause.value is not None:
        return unit_suffix(_tolerance(version, clause).unit)
    return "%" if clause.row.type is ValueType.VARIATION else ""


def _key(version: Version, clause: Clause) -> str:
    """With the letter case that violations use."""
    name = clause.name
    if clause.row.type is ValueType.TOLERANCE:
        name = version.clauses[f"quality.{name.casefold()}"].name
    return f"{clause.row.block}.{name}" if clause.row.block else name


def clause_entries(
    version: Version, documents: Mapping[tuple[Origin, SourceFile], str]
) -> dict[str, str]:
    """The code of each entry, by key. `documents` names the constant for each block of source."""
    clauses = {_key(version, clause): clause for clause in version.clauses.values()}
    applies = clauses["applies"]
    clauses["applies"] = applies._replace(
        assumptions=version.assumptions + applies.assumptions,
        misprints=version.misprints + applies.misprints,
    )
    for table in version.premiums_in_force:
        clauses[premiums_key(table)] = table.heading
        clauses |= {f"{premiums_key(table)}.{c.name}": c for c in table.clauses.values()}

    wording, entries = Wording(version), {}
    for key, clause in clauses.items():
        arguments = [documents[clause.origin, clause.span.file], str(clause.span.line)]
        arguments += [
            long_string(t, _WIDEST_TEXT) for t in (wording.heading(clause), wording.text(clause))
        ]
        for name, text in ("figure", _figure(version, clause)), ("unit", _unit(version, clause)):
            arguments += [f"{name}={string(text)}"] if text else []
        for name, texts in ("assumptions", clause.assumptions), ("misprints", clause.misprints):
            items = [long_string(text, _WIDEST_TEXT) for text in texts]
            arguments += [bracketed(f"{name}=(", items, ")", depth=3)] if texts else []
        entries[key] = bracketed(f"{literals.string(key)}: Clause(", arguments, ")", depth=2)
    return entries
