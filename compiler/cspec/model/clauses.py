"""A clause, and a set of them."""

from collections.abc import Iterator, Mapping
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

from cspec.diagnostics.source import Span
from cspec.vocabulary.rows import Row, ValueType

SAME_AS_FUTURES = "same as futures"


class Origin(NamedTuple):
    """The block that states a clause."""

    circular: str
    annexure: str
    dated: date | None = None


class Clause(NamedTuple):
    """An entry, or the heading of a block."""

    key: str
    """Dotted, and in lower case: `centres.sri ganganagar`."""
    name: str
    """The last part of the key, as written."""
    row: Row
    label: str | None
    value: Any
    """Of the row's type; None for a block."""
    span: Span
    value_span: Span
    origin: Origin
    assumptions: tuple[str, ...] = ()
    misprints: tuple[str, ...] = ()
    reason: str = ""
    follows_futures: bool = False
    """True on `same as futures`, and on the clauses that it brings in."""

    @property
    def is_block(self) -> bool:
        return self.row.type is ValueType.BLOCK

    @property
    def heading(self) -> str:
        if self.label or self.row.heading:
            return self.label or self.row.heading
        if self.row.name != "<name>":
            return self.name
        words = self.name.replace("_", " ")
        return words[0].upper() + words[1:]

    @property
    def when(self) -> str | date:
        """The month or the date that is this clause's key."""
        return date.fromisoformat(self.name) if len(self.name) > len("YYYY-MM") else self.name

    def is_inside(self, block: str) -> bool:
        return self.row.key.startswith(f"{block}.")


class Clauses(Mapping[str, Clause]):
    """By key, in the order in which they were first written."""

    def __init__(self, clauses: Mapping[str, Clause]) -> None:
        self._clauses = dict(clauses)

    def __getitem__(self, key: str) -> Clause:
        return self._clauses[key]

    def __contains__(self, key: object) -> bool:
        return key in self._clauses

    def __iter__(self) -> Iterator[str]:
        return iter(self._clauses)

    def __len__(self) -> int:
        return len(self._clauses)

    def as_dict(self) -> dict[str, Clause]:
        return self._clauses.copy()

    def value(self, key: str) -> Any:
        """None if the clause is absent."""
        clause = self._clauses.get(key)
        return None if clause is None else clause.value

    @cached_property
    def _by_row(self) -> dict[str, list[Clause]]:
        groups: dict[str, list[Clause]] = {}
        for clause in self._clauses.values():
            groups.setdefault(clause.row.key, []).append(clause)
        return groups

    def of_row(self, row_key: str) -> list[Clause]:
        """All the clauses of one row, such as `quality.<name>`."""
        return self._by_row.get(row_key, [])
