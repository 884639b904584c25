"""Reads texts, names and choices."""

import re
from collections.abc import Iterable, Sequence

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Mistake, one_of, quoted
from cspec.diagnostics.source import Span
from cspec.model.values import Covered, Lifted, Reference
from cspec.semantics.values import times
from cspec.syntax import nodes
from cspec.syntax.errors import left_over, unexpected
from cspec.syntax.limits import MAX_NAME_LENGTH
from cspec.syntax.phrases import Missing
from cspec.syntax.tree import Atom, Words, span_of

_KEY = re.compile(rf"[A-Za-z][A-Za-z0-9_]{{0,{MAX_NAME_LENGTH - 1}}}")
_CODE = re.compile(rf"[A-Za-z0-9][A-Za-z0-9_&./-]{{0,{MAX_NAME_LENGTH - 1}}}")


def spell(words: Words, phrase: str) -> bool:
    """Whether the words are just this phrase, in any letter case."""
    wanted = phrase.lower().split()
    return len(words) == len(wanted) and [w.span.text.lower() for w in words] == wanted


def text(atom: Atom) -> str:
    return atom.text


def title(atom: Atom) -> str:
    """Read a quoted name, such as an annexure's."""
    if not atom.text.strip():
        raise Mistake(Code.BAD_NAME, "this name is empty", atom.span)
    return atom.text.strip()


def choice(node: nodes.NameNode, choices: Sequence[str]) -> str:
    words = node.words
    for each in choices:
        length = len(each.split())
        if spell(words[:length], each):
            if words[length:]:
                raise left_over(span_of(words[:length]), words[length].span.to(node.span))
            return each
    first = words[0].rest[0] if isinstance(words[0], Missing) else words[0]
    raise unexpected(first, one_of(choices), choices, node.span.text)


def _within_length(name: str, span: Span) -> None:
    if len(name) > MAX_NAME_LENGTH:
        message = f"this name has {len(name)} characters, and the limit is {MAX_NAME_LENGTH}"
        raise Mistake(Code.BAD_NAME, message, span, hint="shorten it")


def key(node: nodes.NameNode, span: Span | None = None) -> str:
    """Read a name that programs will use: an assay key, a variety, a note's key or a formula's."""
    _within_length(node.words[0].text, span or node.span)
    if len(node.words) > 1 or not _KEY.fullmatch(node.words[0].text):
        span = span or node.span
        raise Mistake(
            Code.BAD_NAME,
            f"{quoted(span.text)} cannot be a key",
            span,
            hint=f"use up to {MAX_NAME_LENGTH} letters, digits and underscores, and put other "
            'words in a label: `oil_content "Oil content"`',
        )
    return node.words[0].text


def code(atom: Atom) -> str:
    """Read a ticker, or the code of an exchange."""
    _within_length(atom.text, atom.span)
    if not _CODE.fullmatch(atom.text):
        message = f"{quoted(atom.text)} cannot be the code of an exchange or a contract"
        hint = f"use up to {MAX_NAME_LENGTH} letters, digits and the signs _ & . / -"
        raise Mistake(Code.BAD_NAME, message, atom.span, hint=hint)
    return atom.text


def place(node: nodes.NameNode) -> str:
    """Read the name of a centre, which is quoted or is one or more words."""
    if node.words[0].type == "TEXT":
        return title(node.words[0])
    if len(name := " ".join(word.text for word in node.words)) > MAX_NAME_LENGTH:
        message = f"this name is longer than {MAX_NAME_LENGTH} characters"
        raise Mistake(Code.TOO_LARGE, message, node.span, hint="put it in double quotes")
    return name


def _note_part(part: Atom | nodes.ReferenceNode) -> str | Reference:
    if isinstance(part, Atom):
        return part.text
    return Reference(title(part.document), times.day(part.dated) if part.dated else None)


def note(items: Iterable[Atom | nodes.ReferenceNode]) -> tuple[str | Reference, ...]:
    return tuple(map(_note_part, items))


def covered(node: nodes.NamedNode) -> Covered:
    kind = node.second.text if node.second else None
    is_all = kind is not None and node.first.span.text in ("all", "All")
    ticker = None if is_all else code(node.first)
    return Covered(ticker, None if kind == "contracts" else kind, node.span)


def lifted(node: nodes.NamedNode) -> Lifted:
    assert node.second is not None
    return Lifted(title(node.first), title(node.second), node.span)
