"""Where in the language a place in a file is. The file need not parse."""

from typing import NamedTuple

from cspec.diagnostics.finding import Mistake
from cspec.diagnostics.source import SourceFile
from cspec.syntax.statements import split_statements
from cspec.syntax.tokens import tokenize
from cspec.syntax.tree import Token
from cspec.vocabulary.rows import CONTRACTS, Row
from cspec.vocabulary.table import chosen_key_row, rows_in


class Context(NamedTuple):
    scope: str
    """The kind of the top-level block; empty outside any."""
    block: str
    words: list[Token]
    """Of the statement, up to the place."""
    is_in_prose: bool = False
    when: int | None = None
    """Where the `when` block around the place starts. Its clauses are those of a contract."""
    directive: int | None = None
    """Likewise. The scope is then the kind of contract that it covers."""

    @property
    def is_in_directive(self) -> bool:
        return self.directive is not None

    @property
    def is_in_condition(self) -> bool:
        is_heading = self.scope in CONTRACTS and not self.block and not self.is_in_value
        return is_heading and self.words[:1] == ["when"]

    @property
    def is_in_value(self) -> bool:
        return any(token.type == "_COLON" for token in self.words)

    @property
    def row(self) -> Row | None:
        keys = (token for token in self.words if token.type != "REMOVE")
        key = next(keys, None)
        if key is None:
            return None
        return rows_in(self.scope, self.block).get(key) or chosen_key_row(self.scope, self.block)


def context_at(file: SourceFile, offset: int) -> Context:
    try:
        tokens = tokenize(SourceFile("", file.text[:offset]))
    except Mistake:
        return Context("", "", [], True)
    blocks: list[Token] = []
    covers: list[Token] = []
    words: list[Token] = []
    for words in split_statements(tokens):
        if words[0].type == "CLOSE_BLOCK":
            blocks = blocks[:-1]
        elif any(token.type == "OPEN_BLOCK" for token in words):
            blocks.append(words[0])
        elif words[0] == "covers":
            covers = words
    last = tokens[-1].type if tokens else "NEWLINE"
    goes_on = bool(words) and words[-1].type == "_COMMA"
    if last in ("OPEN_BLOCK", "CLOSE_BLOCK") or (last == "NEWLINE" and not goes_on):
        words = []
    scope, *inner = [str(block) for block in blocks] or [""]
    when = directive = None
    if scope in CONTRACTS and inner[:1] == ["when"]:
        when, inner = blocks[1].span.start, inner[1:]
    elif scope == "directive":
        directive = blocks[0].span.start
        scope = "options" if "options" in covers and "futures" not in covers else "futures"
    is_in_prose = last in ("COMMENT", "UNCLOSED_TEXT")
    return Context(scope, ".".join(inner), words, is_in_prose, when, directive)
