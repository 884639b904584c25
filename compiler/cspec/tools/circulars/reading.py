"""Holds what was read from one annexure, and what could not be read."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from enum import Enum, auto
from typing import Any, NamedTuple

from attrs import Factory, define

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Mistake
from cspec.diagnostics.source import SourceFile
from cspec.model.clauses import SAME_AS_FUTURES
from cspec.semantics.values import read_value
from cspec.syntax.parser import parse
from cspec.syntax.tree import Entry
from cspec.tools.circulars.passage import Contradiction, Passage, Unread
from cspec.tools.circulars.rows import PrintedRow
from cspec.tools.circulars.strikes import STRUCK
from cspec.tools.circulars.text import Text
from cspec.vocabulary.rows import Row
from cspec.vocabulary.table import chosen_key_row, rows_in

_MISPRINTS = (Code.DIGIT_GROUPING, Code.PERCENT_OVER_100, Code.IMPOSSIBLE_DATE, Code.NOT_POSITIVE)


class Fact(NamedTuple):
    """A value that was read from a circular, and that becomes one entry of the draft."""

    key: str
    """The key is dotted, and a chosen name keeps its own case: `centres.Sri Ganganagar`."""
    row: Row
    source: str
    """This is the value as a `.cspec` file writes it."""
    value: Any
    place: Text
    label: str = ""
    assuming: str = ""

    @property
    def name(self) -> str:
        return self.key.removeprefix(f"{self.row.block}.")


class Trouble(Enum):
    """The reason why a passage is a hole."""

    UNREAD = auto()
    """The passage's wording is not known."""
    SUSPECT = auto()
    """The passage has a misprint, or is at odds with another."""
    REMARK = auto()
    """The passage is an unknown sentence beside values that were read."""


class Hole(NamedTuple):
    """A passage that gave no fact. A draft has a `todo` for each hole."""

    key: str
    """This names the clause or block that the passage is about. It is empty if that is not known.
    """
    place: Text
    cause: str
    trouble: Trouble = Trouble.UNREAD
    fault: Text | None = None
    """This is the part of the passage to blame, if one can be singled out."""
    label: str = ""


class Citation(NamedTuple):
    """A reference to another circular, with the topic of the row that makes it."""

    document: str
    dated: date | None
    place: Text
    topic: str


class PrintedPremiums(NamedTuple):
    """A table of location premiums, as it was read from a circular."""

    months: tuple[tuple[str, str], ...]
    """These are the first and last month of each range. It is empty if the circular names none."""
    reading: "Reading"
    annexure: str
    """This is the name of the annexure in which the table is printed, if it has one."""


class Suspect(Exception):
    """Raised for a value that was read but cannot be right, such as 31 February."""


def typed_value(row: Row, kind: str, source: str) -> Any:
    """Read a value as the compiler does, so that a draft holds none that it would refuse."""
    if source == SAME_AS_FUTURES:
        return source
    values: list[Any] = []
    for line in source.split("\n"):
        document, errors = parse(SourceFile("", f"key: {line}"))
        if errors or not isinstance(entry := document.body[0], Entry):
            raise Unread
        try:
            values.append(read_value(row, kind, entry.value))
        except Mistake as mistake:
            error = Suspect if mistake.finding.code in _MISPRINTS else Unread
            raise error(mistake.finding.message) from None
    return tuple(item for value in values for item in value) if row.repeats else values[0]


@define(eq=False)
class Reading:
    """The facts and holes of one annexure, which the readers of its rows add to."""

    kind: str
    """The kind is `futures` or `options`."""
    facts: list[Fact] = Factory(list)
    holes: list[Hole] = Factory(list)
    prose: list[PrintedRow] = Factory(list)
    """These rows state no typed value. A draft copies those with a known heading as notes."""
    unclear: set[PrintedRow] = Factory(set)
    """These rows may hold another row's lines, or lack some of their own."""
    citations: list[Citation] = Factory(list)
    premiums: list[PrintedPremiums] = Factory(list)

    def row_for(self, key: str) -> Row | None:
        """Return the vocabulary's row for a dotted key, or None if this kind has no such key."""
        block, _, name = key.rpartition(".")
        if name in rows_in(self.kind, block):
            return rows_in(self.kind, block)[name]
        return chosen_key_row(self.kind, key.partition(".")[0]) if block else None

    def get(self, key: str) -> Fact | None:
        return next((fact for fact in self.facts if fact.key == key), None)

    def add(self, key: str, source: str, place: Text, label: str = "", assuming: str = "") -> None:
        """Add a fact. If its key already has another value, drop both and raise `Unread`."""
        row = self.row_for(key)
        if row is None or (source == SAME_AS_FUTURES and self.kind != "options"):
            raise Unread(f"{self.kind} have no such clause")
        fact = Fact(key, row, source, typed_value(row, self.kind, source), place, label, assuming)
        earlier = next((f for f in self.facts if f.key.casefold() == key.casefold()), None)
        if earlier is None:
            self.facts.append(fact)
        elif earlier.value != fact.value:
            self.facts.remove(earlier)
            raise Unread(f"it is stated twice, also as {earlier.source}")

    def finish(self, passage: Passage, block: str = "") -> None:
        """Finish a passage, and add a hole in `block` for each sentence that is not known."""
        for text in passage.finish():
            self.holes.append(Hole(block, text, "this is not understood", Trouble.REMARK))

    @contextmanager
    def attempt(self, place: Text, key: str, label: str = "") -> Iterator[None]:
        """Guard the reading of one passage, in a `with` block.

        If the passage is not understood or is struck through, the facts added in the block are
        dropped, and a hole takes their place.
        """
        before = set(map(id, self.facts))
        try:
            yield
            if place.is_struck:
                raise Unread
            return
        except Unread as error:
            hole = Hole(key, place, str(error))
        except Suspect as error:
            hole = Hole(key, place, str(error), Trouble.SUSPECT)
        except Contradiction as error:
            hole = Hole(key, place, str(error), Trouble.SUSPECT, error.text)
        if place.is_struck:
            hole = Hole(key, place, STRUCK)
        self.facts = [fact for fact in self.facts if id(fact) in before]
        self.holes.append(hole._replace(label=label))
