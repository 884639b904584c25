"""Says where each clause comes from: its circular, its annexure and its line in a source."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple, TypeAlias

from .exact import tidy


@dataclass(frozen=True)
class Version:
    """The name of a version or a directive: its circular, and its annexure in that circular."""

    circular: str
    annexure: str

    def __str__(self) -> str:
        return f"{self.circular}, {self.annexure}"


@dataclass(frozen=True)
class Source:
    """The citation of a clause: the circular, the annexure and the clause's key."""

    circular: str
    annexure: str
    clause: str

    def __str__(self) -> str:
        return f"{self.circular}, {self.annexure}, {self.clause}"


@dataclass(frozen=True)
class Explanation:
    """What a clause says, where it is stated, and what we assumed in reading it."""

    clause: str
    heading: str
    value: Decimal | str
    """The clause's figure in the contract's units, or its `text` if it is no single figure."""
    text: str
    circular: str
    annexure: str
    stated_in: Version
    """The version in which `file` and `line` lie: an earlier one, for an inherited clause."""
    file: str
    line: int
    assumptions: tuple[str, ...]
    misprints: tuple[str, ...]

    def __str__(self) -> str:
        lines = [
            f"{self.heading}: {self.text}",
            f"Source: {self.circular}, {self.annexure} ({self.file}:{self.line})",
            *(f"Assuming: {text}" for text in self.assumptions),
            *(f"Printed as: {text}" for text in self.misprints),
        ]
        return "\n".join(lines)


class Document(NamedTuple):
    """A version or a directive, with the file in which it is written."""

    version: Version
    file: str
    stands_alone: bool = False
    """Whether its clauses are always cited to it. That is so for a directive."""


class Clause(NamedTuple):
    """One clause in words, with the place where it is stated."""

    document: Document
    line: int
    heading: str
    text: str
    figure: str = ""
    unit: str = ""
    """The text that follows a figure of this clause in a message, such as `%`."""
    assumptions: tuple[str, ...] = ()
    misprints: tuple[str, ...] = ()
    cited: str = ""
    """The annexure in which the clause is printed, if that is another one of its circular."""


Clauses: TypeAlias = Mapping[str, Clause]


def amended(earlier: Clauses, changes: Clauses, removed: Sequence[str] = ()) -> Clauses:
    """Return the clauses of an earlier version with an amendment's changes and removals made."""
    return {key: clause for key, clause in {**earlier, **changes}.items() if key not in removed}


def cite(governing: Version, key: str, clause: Clause) -> Source:
    """Return the citation of a clause under the version that governs.

    A later annexure restates what it inherits from its own circular, so such a clause is cited to
    the later annexure.
    """
    stated = clause.document.version
    if clause.cited:
        return Source(stated.circular, clause.cited, key)
    is_restated = governing.circular == stated.circular and not clause.document.stands_alone
    cited = governing if is_restated else stated
    return Source(cited.circular, cited.annexure, key)


def explain(governing: Version, key: str, clauses: Clauses) -> Explanation | None:
    """Explain one clause, or a block with all that is in it. Return None for an unknown key."""
    folded = key.casefold()
    own_key = next((name for name in clauses if name.casefold() == folded), None)
    inside = [c for name, c in clauses.items() if name.casefold().startswith(f"{folded}.")]
    if own_key is None:
        return None
    own = clauses[own_key]
    text = own.text or "; ".join(f"{c.heading}: {c.text}" for c in inside if c.text)
    source = cite(governing, own_key, own)
    return Explanation(
        clause=own_key,
        heading=own.heading,
        value=tidy(Decimal(own.figure)) if own.figure else text,
        text=text,
        circular=source.circular,
        annexure=source.annexure,
        stated_in=own.document.version,
        file=own.document.file,
        line=own.line,
        assumptions=tuple(dict.fromkeys(a for c in (own, *inside) for a in c.assumptions)),
        misprints=tuple(dict.fromkeys(m for c in (own, *inside) for m in c.misprints)),
    )
