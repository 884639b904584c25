"""Defines a clause, which is a checked entry of a source, and the set of a version's clauses."""

from collections.abc import Collection, ItemsView, Mapping, Sequence, ValuesView
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar, cast, overload

from cspec.diagnostics.source import Span
from cspec.vocabulary.rows import Row, ValueType

SAME_AS_FUTURES = "same as futures"

if TYPE_CHECKING:
    import typing_extensions

    # A bare `Clause` holds an `object`. Python has such defaults only from 3.13.
    V = typing_extensions.TypeVar("V", covariant=True, default=object)
else:
    V = TypeVar("V", covariant=True)
T = TypeVar("T")


class Key(str, Generic[V]):
    """A key is a clause's dotted name, with the type of its value. `model.keys` has them all."""

    def named(self, name: str) -> "Key[V]":
        """Return the key of one clause of a row whose keys the author chooses."""
        return Key(f"{self.rpartition('.')[0]}.{name.casefold()}")


class Origin(NamedTuple):
    """An origin names the block that states a clause: an annexure of a circular, or a directive."""

    circular: str
    annexure: str
    dated: date | None = None
    issuer: str = ""
    is_directive: bool = False
    second_hand: str = ""
    """Where the terms were read, if not in the circular itself."""


class Clause(NamedTuple, Generic[V]):
    """A clause is a checked entry or block heading, with its typed value and where it is stated."""

    key: str
    """The key is dotted and in lower case: `centres.sri ganganagar`."""
    name: str
    """The last part of the key, as written."""
    row: Row
    label: str | None
    value: V
    """The value has the type that the row names. A block's is None."""
    span: Span
    value_span: Span
    origin: Origin
    assumptions: tuple[str, ...] = ()
    misprints: tuple[str, ...] = ()
    reason: str = ""
    cited: str = ""
    """The annexure of the same circular that prints the clause, if it is not the origin's."""
    follows_futures: bool = False
    """True on `same as futures`, and on the clauses that it brings in."""

    @property
    def is_block(self) -> bool:
        return self.row.type is ValueType.BLOCK

    @property
    def heading(self) -> str:
        """Return the clause's title for a reader: its label, its row's heading, or its name."""
        if self.label or self.row.heading:
            return self.label or self.row.heading
        if self.row.name != "<name>":
            return self.name
        words = self.name.replace("_", " ")
        return words[0].upper() + words[1:]

    @property
    def when(self) -> str | date:
        """Return the month or the date that is this clause's key, as in `launches`."""
        return date.fromisoformat(self.name) if len(self.name) > len("YYYY-MM") else self.name

    def is_inside(self, block: str) -> bool:
        return self.row.key.startswith(f"{block}.")

    def holding(self, kind: type[T]) -> "Clause[T]":
        """Return this clause with a narrower type, for code that knows it from the row."""
        assert isinstance(self.value, kind)
        return cast("Clause[T]", self)


EVERY_BLOCK = ""


def block_of(key: str) -> str:
    """Return the outermost block that a key is in, or the key itself if it is in none."""
    return key.partition(".")[0]


class _Groups(NamedTuple):
    by_row: dict[str, list[Clause]]
    by_block: dict[str, list[Clause]]


class Clauses:
    """Holds clauses by key, in the order first written. Looking up a `Key` gives a typed clause."""

    def __init__(self, clauses: Mapping[str, Clause]) -> None:
        self._clauses = dict(clauses)
        self._read: set[str] | None = None

    def watched(self, read: set[str]) -> "Clauses":
        """Return the same clauses, which add to `read` each block that they are asked about."""
        twin = Clauses({})
        twin._clauses, twin._groups, twin._read = self._clauses, self._groups, read
        return twin

    def _reading(self, key: str) -> dict[str, Clause]:
        """Note that a key's block was read, if these clauses are watched, and return them all."""
        if self._read is not None:
            self._read.add(block_of(key))
        return self._clauses

    @overload
    def __getitem__(self, key: Key[T]) -> Clause[T]: ...
    @overload
    def __getitem__(self, key: str) -> Clause: ...
    def __getitem__(self, key: str) -> Clause:
        return self._reading(key)[key]

    @overload
    def get(self, key: Key[T]) -> Clause[T] | None: ...
    @overload
    def get(self, key: str) -> Clause | None: ...
    def get(self, key: str) -> Clause | None:
        return self._reading(key).get(key)

    def value(self, key: Key[T]) -> T | None:
        """Return the value of a clause, or None if it is absent or its value is not known yet.

        The value of `same as futures` is known only when the options have met their futures.
        """
        clause = self.get(key)
        if clause is None or (clause.follows_futures and clause.value is SAME_AS_FUTURES):
            return None
        return clause.value

    @overload
    def of_row(self, row_key: Key[T]) -> Sequence[Clause[T]]: ...
    @overload
    def of_row(self, row_key: str) -> Sequence[Clause]: ...
    def of_row(self, row_key: str) -> Sequence[Clause]:
        """Return all the clauses of one row of the vocabulary, such as `quality.<name>`."""
        self._reading(row_key)
        return self._groups.by_row.get(row_key, [])

    def of_block(self, block: str) -> Sequence[Clause]:
        """Return an outermost block with all that is in it, or an entry that is in no block."""
        self._reading(block)
        return self._groups.by_block.get(block, [])

    @cached_property
    def _groups(self) -> _Groups:
        by_row: dict[str, list[Clause]] = {}
        by_block: dict[str, list[Clause]] = {}
        for key, clause in self._clauses.items():
            by_row.setdefault(clause.row.key, []).append(clause)
            by_block.setdefault(block_of(key), []).append(clause)
        return _Groups(by_row, by_block)

    @property
    def blocks(self) -> Collection[str]:
        """Return the keys of the outermost blocks, and of the entries that are in no block."""
        self._reading(EVERY_BLOCK)
        return self._groups.by_block.keys()

    def __contains__(self, key: object) -> bool:
        return key in self._reading(str(key))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Clauses) and self.items() == other.items()

    def values(self) -> ValuesView[Clause]:
        return self._reading(EVERY_BLOCK).values()

    def items(self) -> ItemsView[str, Clause]:
        return self._reading(EVERY_BLOCK).items()

    def as_dict(self) -> dict[str, Clause]:
        return self._reading(EVERY_BLOCK).copy()
