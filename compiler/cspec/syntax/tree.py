"""The syntax tree of statements. Their words are parsed once it is known what they should be."""

from collections.abc import Sequence
from typing import TypeAlias

from attrs import define

from cspec.diagnostics.source import SourceFile, Span

BRACKET_DEPTH = {"OPEN_GROUP": 1, "CLOSE_GROUP": -1}


class Token(str):
    """As the author spelt it."""

    __slots__ = ("span", "type")
    type: str
    span: Span


@define(eq=False)
class Atom:
    """A word, a literal, a sign or a keyword."""

    type: str
    """Its terminal in the grammar."""
    text: str
    """A text is unquoted, a dash of any length is `-`, and a keyword is as the grammar has it."""
    span: Span


Words: TypeAlias = tuple[Atom, ...]


@define(eq=False)
class Annotation:
    keyword: str
    words: Words
    span: Span


@define(eq=False)
class Entry:
    """`key "Label": value, value`"""

    key: Words
    value: Words
    annotations: tuple[Annotation, ...]
    span: Span

    @property
    def first_word(self) -> str:
        return self.key[0].text


@define(eq=False)
class RemoveStatement:
    head: Words
    annotations: tuple[Annotation, ...]
    span: Span

    @property
    def first_word(self) -> str:
        return self.head[0].text


@define(eq=False)
class Block:
    head: Words
    annotations: tuple[Annotation, ...]
    span: Span
    """The heading alone."""
    extent: Span
    """From the heading to the closing brace."""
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
    file: SourceFile
    body: list[Statement]
    comments: list[Span]


def span_of(words: Words) -> Span:
    return words[0].span.to(words[-1].span)


def split_items(words: Words) -> list[Words]:
    """Cut at the commas outside brackets."""
    items, start, depth = [], 0, 0
    for place, word in enumerate(words):
        depth += BRACKET_DEPTH.get(word.type, 0)
        if word.type == "_COMMA" and not depth:
            items.append(words[start:place])
            start = place + 1
    return [*items, words[start:]]


def grouped(words: Sequence[Atom]) -> Words:
    """Up to the end of the brackets around them, with inner brackets as one atom."""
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
