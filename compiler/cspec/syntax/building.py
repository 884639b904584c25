"""Builds a statement's tree from its tokens and their shape."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Mistake, quoted
from cspec.diagnostics.source import Span
from cspec.syntax.grammar import Shape
from cspec.syntax.limits import MAX_TEXT_LENGTH
from cspec.syntax.tokens import Token
from cspec.syntax.tree import Annotation, Atom, Block, Entry, Removal, span_of

_DASHES = str.maketrans("‐‑–—−", "-----")
_PASTED_SPACES = str.maketrans("\u00a0\u2007\u2009\u202f", "    ", "\u200b\ufeff")
_ESCAPES = {"n": "\n", "t": "\t", '"': '"', "”": "”", "\\": "\\"}


def _unquote(token: Token) -> str:
    def unescape(match: re.Match[str]) -> str:
        if match[1] not in _ESCAPES:
            span = token.span
            start = span.start + 1 + match.start()
            raise Mistake(
                Code.SYNTAX,
                f"{quoted(match[0])} has no meaning inside quotes",
                Span(span.file, start, start + 2),
                hint=r"write \\ for a backslash, \" for a quote and \n for a new line",
            )
        return _ESCAPES[match[1]]

    text = token[1:-1]
    if len(text) > MAX_TEXT_LENGTH:
        message = f"this text is longer than {MAX_TEXT_LENGTH:,} characters"
        raise Mistake(Code.TOO_LARGE, message, token.span, hint="shorten it, or split it in two")
    if "\\" in text:
        text = re.sub(r"\\(.)", unescape, text)
    return text if text.isascii() else text.translate(_PASTED_SPACES)


def _atom(token: Token) -> Atom:
    if token.type == "TEXT":
        text = _unquote(token)
    elif token.type in ("SIGN", "DATE"):
        text = token.translate(_DASHES).replace("+/-", "±")
    else:
        text = str(token)
    return Atom(token.type, text, token.span)


def _group(opening: Token, inner: Any, closing: Token) -> Atom:
    return Atom("GROUP", "(", opening.span.to(closing.span), inner)


def _annotation(keyword: Token, words: Any) -> Annotation:
    return Annotation(str(keyword), words, keyword.span.to(words[-1].span))


def _entry(key: Any, values: Any, annotations: Any) -> Entry:
    return Entry(key, values, annotations, key[0].span.to(values[-1][-1].span))


def _removal(keyword: Token, head: Any, annotations: Any) -> Removal:
    return Removal(head, annotations, keyword.span.to(head[-1][-1].span))


def _opening(head: Any, brace: Token, annotations: Any) -> Block:
    span = span_of(head[0]).to(head[-1][-1].span)
    return Block(head, annotations, span, span, [])


_BUILDERS: dict[str, Callable[..., Any]] = {
    "group": _group,
    "annotation": _annotation,
    "entry": _entry,
    "removal": _removal,
    "opening": _opening,
    "closing": lambda brace, annotations: list(annotations),
}


def build(shape: Shape, tokens: Sequence[Token]) -> Any:
    rule, parts = shape
    if rule == "expression":
        return tuple([_atom(tokens[p]) if isinstance(p, int) else build(p, tokens) for p in parts])
    children = [tokens[part] if isinstance(part, int) else build(part, tokens) for part in parts]
    return _BUILDERS[rule](*children) if rule in _BUILDERS else tuple(children)
