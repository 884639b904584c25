"""Writes the table behind `explain` and the messages: each clause in words, with its place."""

from collections.abc import Iterator, Mapping
from fractions import Fraction

from cspec.diagnostics.source import SourceFile
from cspec.emit.python.layout import Code, Printer, call, row
from cspec.emit.python.literals import from_runtime, keywords, literal
from cspec.emit.python.members import premiums_key
from cspec.emit.python.modules import module_text
from cspec.model import keys
from cspec.model.clauses import Clause
from cspec.model.figures import Multiplier, Price, Quantity, decimal_text
from cspec.model.formulas import Formula
from cspec.model.identifiers import ascii_words
from cspec.model.limits import plain_limit
from cspec.model.phrases import unit_suffix
from cspec.model.sharing import shared
from cspec.model.values import Parameter
from cspec.model.version import Version
from cspec.model.wording import Wording
from cspec.rules.formulas import formula_rule
from cspec.runtime import citations
from cspec.runtime.names import unused_name
from cspec.vocabulary.rows import PREMIUM_BLOCKS, ValueType
from cspec.vocabulary.units import PERCENT


def _figure(version: Version, clause: Clause) -> str:
    """Write a clause's value in the contract's units, or nothing if it is not a single figure."""
    value = clause.value
    if (limit := plain_limit(value)) and not limit.shares:
        value = limit.fixed
    if clause.row.type is ValueType.TOLERANCE:
        return "" if value is None else decimal_text(_tolerance(version, clause).amount)
    if isinstance(value, Quantity | Price | Multiplier | Fraction):
        return decimal_text(version.amount(value))
    return ""


def _tolerance(version: Version, clause: Clause) -> Quantity:
    """Return a tolerance as a percentage, or else in the unit of its quality parameter."""
    tolerance = clause.holding(Quantity).value
    measured = version.clauses[keys.PARAMETER.named(clause.name)].value
    unit = PERCENT if tolerance.is_percent else measured.unit
    return Quantity(tolerance.in_units_of(unit), unit)


def _unit(version: Version, clause: Clause) -> str:
    """Return the words that follow a figure of this clause in a message."""
    if isinstance(clause.value, Parameter):
        return unit_suffix(clause.value.unit)
    if clause.row.type in (ValueType.QUANTITY, ValueType.LIMIT):
        return unit_suffix(version.unit)
    if clause.row.type is ValueType.TOLERANCE and clause.value is not None:
        return unit_suffix(_tolerance(version, clause).unit)
    return "%" if clause.row.type is ValueType.VARIATION else ""


def _key(version: Version, clause: Clause) -> str:
    """Return a clause's key in the letter case that violations use."""
    name = clause.name
    if clause.row.type is ValueType.TOLERANCE:
        name = version.clauses[f"quality.{name.casefold()}"].name
    return f"{clause.row.block}.{name}" if clause.row.block else name


def _by_key(version: Version, block: str) -> dict[str, Clause]:
    """Return the clauses and premiums of one block, by the keys that `explain` looks up."""
    clauses = {_key(version, clause): clause for clause in version.clauses.of_block(block)}
    if applies := clauses.get("applies"):
        clauses["applies"] = applies._replace(
            assumptions=version.assumptions + applies.assumptions,
            misprints=version.misprints + applies.misprints,
        )
    for table in version.premiums_in_force(block):
        own = {f"{premiums_key(table)}.{c.name}": c for c in table.clauses.values()}
        # `explain` goes straight to the month's table, past any `same as futures`.
        followed = clauses[block].assumptions if block in clauses else ()
        for key, each in ({premiums_key(table): table.heading} | own).items():
            clauses[key] = each._replace(assumptions=followed + each.assumptions)
    return clauses


class ClauseTables:
    """Collects a table for each version of a ticker. An amendment's holds only what differs."""

    def __init__(self, file_names: Mapping[SourceFile, str]) -> None:
        self._file_names = file_names
        self._taken: set[str] = set()
        self._documents: dict[citations.Document, str] = {}
        self._entries: dict[Version, tuple[str, dict[str, citations.Clause]]] = {}
        self._tables: list[tuple[str, Code]] = []

    def add(self, version: Version, name: str, like: Version | None) -> str:
        """Add a version's table, as its differences from that of `like`, and return its name."""
        name, entries = unused_name(name, self._taken), dict[str, citations.Clause]()
        for block in dict.fromkeys([*version.clauses.blocks, *PREMIUM_BLOCKS]):
            entries |= shared(self._of_block, version, block)
        self._entries[version] = name, entries
        earlier_name, earlier = self._entries[like] if like else ("", {})
        own = (k for k, entry in entries.items() if entry not in [earlier.get(k)])
        table = literal({key: self._code(entries[key]) for key in own})
        if like is not None:
            removed = [key for key in earlier if key not in entries]
            dropped = keywords(removed=removed) if removed else []
            table = call(from_runtime("citations", "amended"), earlier_name, table, *dropped)
        self._tables.append((name, table))
        return name

    def module(self, ticker: str) -> str:
        """Return the text of the module that holds all the tables."""
        return module_text(
            f"The clauses of {ticker} in words, for messages and `explain`.",
            "clauses.py.j2",
            Printer(),
            dots="..",
            documents=[(name, document) for document, name in self._documents.items()],
            tables=self._tables,
            Clauses=from_runtime("citations", "Clauses"),
        )

    def _code(self, entry: citations.Clause) -> Code:
        """Return an entry as code, which refers to its document by a shared name."""
        if entry.document not in self._documents:
            words = "_".join(ascii_words(entry.document.version.annexure)).upper()
            self._documents[entry.document] = unused_name(f"_IN_{words}", self._taken)
        return literal(entry._replace(document=row(self._documents[entry.document])))  # type: ignore[arg-type]

    def _of_block(self, version: Version, block: str) -> dict[str, citations.Clause]:
        return dict(self._entries_of(version, block))

    def _entries_of(self, version: Version, block: str) -> Iterator[tuple[str, citations.Clause]]:
        wording = Wording(version)
        for key, clause in _by_key(version, block).items():
            cited = citations.Version(clause.origin.circular, clause.origin.annexure)
            entry = citations.Clause(
                citations.Document(
                    cited, self._file_names[clause.span.file], clause.origin.is_directive
                ),
                clause.span.line,
                wording.heading(clause),
                wording.text(clause),
                _figure(version, clause),
                _unit(version, clause),
                clause.assumptions,
                clause.misprints,
                clause.cited,
            )
            yield key, entry
            if clause.row.type is ValueType.FORMULA:
                yield from _steps(version, clause.holding(Formula), key, entry.document)


def _steps(
    version: Version, clause: Clause[Formula], key: str, document: citations.Document
) -> Iterator[tuple[str, citations.Clause]]:
    """Yield a key and an entry for each step of a formula."""
    outputs = formula_rule(version, clause).outputs
    for step, output in zip(clause.value.steps, outputs, strict=True):
        entry = citations.Clause(
            document,
            step.span.line,
            step.heading,
            Wording(version).expression(step.expression),
            unit=output.type.unit,
            assumptions=step.assumptions,
            misprints=step.misprints,
            cited=step.cited or clause.cited,
        )
        yield f"{key}.{step.name}", entry
