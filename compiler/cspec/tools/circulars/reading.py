"""What was read from one annexure, and what could not be."""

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
from cspec.tools.circulars.rows import PrintedRow as TableRow
from cspec.tools.circulars.strikes import STRUCK
from cspec.tools.circulars.text import Text
from cspec.vocabulary.rows import Row
from cspec.vocabulary.table import chosen_key_row, rows_in

_MISPRINTS = (Code.DIGIT_GROUPING, Code.PERCENT_OVER_100, Code.IMPOSSIBLE_DATE, Code.NOT_POSITIVE)


class Fact(NamedTuple):
    key: str
    """Dotted. A chosen name is in its own case: `centres.Sri Ganganagar`."""
    row: Row
    source: str
    """The value as a `.cspec` file writes it."""
    value: Any
    place: Text
    label: str = ""
    assuming: str = ""

    @property
    def name(self) -> str:
        return self.key.removeprefix(f"{self.row.block}.")


class Trouble(Enum):
    UNREAD = auto()
    SUSPECT = auto()
    """A misprint, or a passage at odds with another."""
    REMARK = auto()
    """An unknown sentence beside values that were read."""


class Hole(NamedTuple):
    key: str
    """The clause or block that the passage is about, if that is known."""
    place: Text
    cause: str
    trouble: Trouble = Trouble.UNREAD
    fault: Text | None = None
    """The part to blame."""
    label: str = ""


class Citation(NamedTuple):
    document: str
    dated: date | None
    place: Text
    topic: str


class PrintedPremiums(NamedTuple):
    months: tuple[tuple[str, str], ...]
    """Empty where the circular names none."""
    reading: "Reading"
    annexure: str
    """The one in which they are printed, if it has a name."""


class Suspect(Exception):
    """A value that is read, but cannot be right."""


def typed_value(row: Row, kind: str, source: str) -> Any:
    """The compiler's own reading, so a draft holds no value that it would refuse."""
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
    kind: str
    facts: list[Fact] = Factory(list)
    holes: list[Hole] = Factory(list)
    prose: list[TableRow] = Factory(list)
    unclear: set[TableRow] = Factory(set)
    """The rows of prose that may hold another row's lines, or lack some of their own."""
    citations: list[Citation] = Factory(list)
    premiums: list[PrintedPremiums] = Factory(list)

    def row_for(self, key: str) -> Row | None:
        block, _, name = key.rpartition(".")
        if name in rows_in(self.kind, block):
            return rows_in(self.kind, block)[name]
        return chosen_key_row(self.kind, key.partition(".")[0]) if block else None

    def get(self, key: str) -> Fact | None:
        return next((fact for fact in self.facts if fact.key == key), None)

    def add(self, key: str, source: str, place: Text, label: str = "", assuming: str = "") -> None:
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
        for text in passage.finish():
            self.holes.append(Hole(block, text, "this is not understood", Trouble.REMARK))

    @contextmanager
    def attempt(self, place: Text, key: str, label: str = "") -> Iterator[None]:
        """Whatever goes wrong inside leaves a hole, and none of the facts added there."""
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
