"""Cuts a source into tokens with Lark's lexer."""

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Mistake
from cspec.diagnostics.source import SourceFile, Span
from cspec.syntax.grammar import lark_parser
from cspec.syntax.limits import MAX_TOKENS
from cspec.syntax.tree import Token


def tokenize(file: SourceFile) -> list[Token]:
    """Return the tokens of a source. Comments and line ends are tokens, and spaces are not."""
    tokens = []
    lexer = lark_parser().parse_interactive(file.text, "statement").lexer_thread
    for lexed in lexer.lex(None):  # type: ignore[no-untyped-call]
        token = Token(lexed)
        token.type, token.span = lexed.type, Span(file, lexed.start_pos, lexed.end_pos)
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
