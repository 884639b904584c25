"""The syntax tree of statements. Their words are parsed once it is known what they should be."""

from typing import TypeAlias

from attrs import define

from cspec.diagnostics.source import SourceFile, Span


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
class Removal:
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


Statement: TypeAlias = Entry | Removal | Block | Broken


@define(eq=False)
class Document:
    file: SourceFile
    body: list[Statement]
    comments: list[Span]


def span_of(words: Words) -> Span:
    return words[0].span.to(words[-1].span)
