"""The syntax tree of a source's statements.

A statement holds plain words. They are parsed later, when it is known what they should be.
"""

from collections.abc import Sequence
from typing import TypeAlias

from attrs import define

from cspec.diagnostics.source import SourceFile, Span

BRACKET_DEPTH = {"OPEN_GROUP": 1, "CLOSE_GROUP": -1}


class Token(str):
    """A piece of a source, spelt as the author spelt it, with its terminal and its place."""

    __slots__ = ("span", "type")
    type: str
    span: Span


@define(eq=False)
class Atom:
    """A word, a literal, a sign or a keyword."""

    type: str
    """The name of the atom's terminal in the grammar."""
    text: str
    """The normal spelling: texts are unquoted, dashes are `-`, keywords are the grammar's."""
    span: Span


Words: TypeAlias = tuple[Atom, ...]


@define(eq=False)
class Annotation:
    """A remark on an entry or a block, such as `assuming "..."`."""

    keyword: str
    words: Words
    span: Span


@define(eq=False)
class Entry:
    """A line that gives a key its value: `key "Label": value, value`."""

    key: Words
    value: Words
    annotations: tuple[Annotation, ...]
    span: Span

    @property
    def first_word(self) -> str:
        return self.key[0].text


@define(eq=False)
class RemoveStatement:
    """A line that drops something inherited: `remove KEY`."""

    head: Words
    annotations: tuple[Annotation, ...]
    span: Span

    @property
    def first_word(self) -> str:
        return self.head[0].text


@define(eq=False)
class Block:
    """A heading, and the statements between its braces."""

    head: Words
    annotations: tuple[Annotation, ...]
    span: Span
    """The place of the heading alone."""
    extent: Span
    """The place of the whole block, from the heading to the closing brace."""
    body: list["Statement"]

    @property
    def first_word(self) -> str:
        return self.head[0].text


@define(eq=False)
class Broken:
    """Stands in for a statement with a syntax error, so that later stages do not miss it."""

    first_word: str
    span: Span
    body: list["Statement"]


Statement: TypeAlias = Entry | RemoveStatement | Block | Broken


@define(eq=False)
class SyntaxTree:
    """The top-level statements of one source, and the places of its comments."""

    file: SourceFile
    body: list[Statement]
    comments: list[Span]


def span_of(words: Words) -> Span:
    return words[0].span.to(words[-1].span)


def split_items(words: Words) -> list[Words]:
    """Cut words into the items of a list, at the commas outside brackets."""
    items, start, depth = [], 0, 0
    for place, word in enumerate(words):
        depth += BRACKET_DEPTH.get(word.type, 0)
        if word.type == "_COMMA" and not depth:
            items.append(words[start:place])
            start = place + 1
    return [*items, words[start:]]


def grouped(words: Sequence[Atom]) -> Words:
    """Return the words up to the bracket that closes around them.

    Each inner pair of brackets becomes one atom.
    """
    depth, atoms = 0, list[Atom]()
    for word in words:
        if depth:
            atoms[-1] = Atom(atoms[-1].type, atoms[-1].text, atoms[-1].span.to(word.span))
        elif word.type == "CLOSE_GROUP":
            break
        else:
            atoms.append(word)
        depth += BRACKET_DEPTH.get(word.type, 0)
    return tuple(atoms)
