"""The syntax tree. It knows blocks, entries, lists and literals, and no key or unit."""

from typing import TypeAlias

from attrs import define

from cspec.diagnostics.source import SourceFile, Span


@define(eq=False)
class Atom:
    """A word, a literal, a sign or a bracketed group."""

    kind: str
    """WORD, NUMBER, DATE, PAIR, TEXT, SIGN or GROUP."""
    text: str
    """As written, but a text is unquoted, and a dash of any length is `-`."""
    span: Span
    inner: tuple["Atom", ...] = ()


Expression: TypeAlias = tuple[Atom, ...]


@define(eq=False)
class Annotation:
    keyword: str
    words: Expression
    span: Span


@define(eq=False)
class Entry:
    """`key "Label": value, value`"""

    key: Expression
    values: tuple[Expression, ...]
    annotations: tuple[Annotation, ...]
    span: Span


@define(eq=False)
class Removal:
    head: tuple[Expression, ...]
    annotations: tuple[Annotation, ...]
    span: Span


@define(eq=False)
class Block:
    head: tuple[Expression, ...]
    annotations: tuple[Annotation, ...]
    span: Span
    """The heading alone."""
    extent: Span
    """From the heading to the closing brace."""
    body: list["Statement"]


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


def span_of(expression: Expression) -> Span:
    return expression[0].span.to(expression[-1].span)
