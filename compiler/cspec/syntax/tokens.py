"""Cuts a source into tokens, by the grammar's terminals."""

import re
from functools import cache

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Mistake
from cspec.diagnostics.source import SourceFile, Span
from cspec.syntax.grammar import statement_parser
from cspec.syntax.limits import MAX_TOKENS


class Token(str):
    __slots__ = ("span", "type")
    type: str
    span: Span


@cache
def _scanner() -> re.Pattern[str]:
    """Lark's own lexer counts lines and columns as it goes, which takes three times as long."""
    terminals = sorted(statement_parser().terminals, key=lambda each: (-each.priority, each.name))
    patterns = {each.name: each.pattern.to_regexp() for each in terminals}
    space = patterns.pop("SPACE")
    named = "|".join(f"(?P<{name}>{pattern})" for name, pattern in patterns.items())
    return re.compile(rf"(?:{space})?+(?:{named}|\Z)")


def tokenize(file: SourceFile) -> list[Token]:
    """Every token but spaces, comments and line ends included."""
    tokens = []
    for match in _scanner().finditer(file.text):
        if kind := match.lastgroup:
            token = Token(match[kind])
            token.type, token.span = kind, tuple.__new__(Span, (file, *match.span(kind)))
            tokens.append(token)
            if len(tokens) > MAX_TOKENS:
                raise Mistake(
                    Code.TOO_LARGE,
                    f"this file has more than {MAX_TOKENS:,} words and signs",
                    token.span,
                    "the limit is reached here",
                    "split it into one file for each circular",
                )
    return tokens
