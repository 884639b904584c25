"""The Lark parser for one statement, and the callbacks that build its tree."""

import pkgutil
import re
from functools import cache
from typing import Any

from lark import Lark, Token, Transformer

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Mistake, quoted
from cspec.diagnostics.source import SourceFile, Span
from cspec.syntax.tree import Annotation, Atom, Block, Entry, Expression, Removal, span_of

_DASHES = str.maketrans("‐‑–—−", "-----")
_PASTED_SPACES = str.maketrans("\u00a0\u2007\u2009\u202f", "    ", "\u200b\ufeff")
_ESCAPES = {"n": "\n", "t": "\t", '"': '"', "”": "”", "\\": "\\"}


def span_of_token(token: Token) -> Span:
    """The lexer's caller puts each token's span in its `value`, which Lark leaves alone."""
    span: Span = token.value
    return span


def _unquote(token: Token) -> str:
    def unescape(match: re.Match[str]) -> str:
        if match[1] not in _ESCAPES:
            span = span_of_token(token)
            start = span.start + 1 + match.start()
            raise Mistake(
                Code.SYNTAX,
                f"{quoted(match[0])} has no meaning inside quotes",
                Span(span.file, start, start + 2),
                hint=r"write \\ for a backslash, \" for a quote and \n for a new line",
            )
        return _ESCAPES[match[1]]

    text = token[1:-1]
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
    return Atom(token.type, text, token.value)


class _TreeBuilder(Transformer[Token, Any]):
    def expression(self, children: list[Token | Atom]) -> Expression:
        return tuple([child if isinstance(child, Atom) else _atom(child) for child in children])

    def group(self, children: list[Any]) -> Atom:
        opening, inner, closing = children
        return Atom("GROUP", "(", span_of_token(opening).to(span_of_token(closing)), inner)

    def annotation(self, children: list[Any]) -> Annotation:
        keyword, words = children
        return Annotation(str(keyword), words, span_of_token(keyword).to(words[-1].span))

    def entry(self, children: list[Any]) -> Entry:
        key, values, annotations = children
        return Entry(key, values, annotations, key[0].span.to(values[-1][-1].span))

    def removal(self, children: list[Any]) -> Removal:
        keyword, head, annotations = children
        return Removal(head, annotations, span_of_token(keyword).to(head[-1][-1].span))

    def opening(self, children: list[Any]) -> Block:
        head, _, annotations = children
        span = span_of(head[0]).to(head[-1][-1].span)
        return Block(head, annotations, span, span, [])

    def closing(self, children: list[Any]) -> Any:
        return list(children[1])

    annotations = items = staticmethod(tuple)


@cache
def statement_parser(*, strict: bool = False) -> Lark:
    grammar = pkgutil.get_data("cspec_grammar", "cspec.lark")
    assert grammar is not None
    return Lark(
        grammar.decode("utf-8"),
        start=["statement", "layout"],
        parser="lalr",
        lexer="basic",
        transformer=_TreeBuilder(),
        maybe_placeholders=False,
        strict=strict,
    )


def tokenize(file: SourceFile, limit: int) -> list[Token]:
    """Every token but spaces, comments and line ends included."""
    tokens = []
    # `Lark.lex` would build its lexer anew for each file.
    lexer = statement_parser().parse_interactive(file.text, start="statement").lexer_thread
    for token in lexer.lex(None):  # type: ignore[no-untyped-call]
        token.value = Span(file, token.start_pos, token.end_pos)
        tokens.append(token)
        if len(tokens) > limit:
            raise Mistake(
                Code.TOO_LARGE,
                f"this file has more than {limit:,} words and signs",
                token.value,
                "the limit is reached here",
                "split it into one file for each circular",
            )
    return tokens
