"""Works out which block and statement a place in a source is in. The source need not parse."""

from typing import NamedTuple

from cspec.diagnostics.finding import Mistake
from cspec.diagnostics.source import SourceFile
from cspec.syntax.statements import split_statements
from cspec.syntax.tokens import tokenize
from cspec.syntax.tree import Token
from cspec.vocabulary.rows import CONTRACTS, Row
from cspec.vocabulary.table import chosen_key_row, rows_in


class Context(NamedTuple):
    """The blocks around a place in a source, and the statement that has been typed up to it."""

    scope: str
    """The scope is the kind of the top-level block, or empty outside any.

    In a directive, it is the kind of contract that the directive covers.
    """
    block: str
    """This is the dotted name of the inner block, or empty directly in the top-level one."""
    words: list[Token]
    """These are the statement's tokens, up to the place."""
    is_in_prose: bool = False
    """Whether the place is in a comment or inside quotes."""
    when: int | None = None
    """This is the offset at which the `when` block around the place starts, if there is one."""
    directive: int | None = None
    """This is the offset at which the directive around the place starts, if there is one."""

    @property
    def first_word(self) -> str:
        """The statement's first word, or an empty string if none has been typed."""
        return self.words[0] if self.words else ""

    @property
    def is_in_directive(self) -> bool:
        return self.directive is not None

    @property
    def is_in_condition(self) -> bool:
        is_heading = self.scope in CONTRACTS and not self.block and not self.is_in_value
        return is_heading and self.first_word == "when"

    @property
    def is_in_value(self) -> bool:
        return any(token.type == "_COLON" for token in self.words)

    @property
    def row(self) -> Row | None:
        """The vocabulary's row for the statement's key, if it has one."""
        keys = (token for token in self.words if token.type != "REMOVE")
        key = next(keys, None)
        if key is None:
            return None
        return rows_in(self.scope, self.block).get(key) or chosen_key_row(self.scope, self.block)


def context_at(file: SourceFile, offset: int) -> Context:
    """Return the context of an offset, from the tokens before it alone."""
    try:
        tokens = tokenize(SourceFile("", file.text[:offset]))
    except Mistake:
        return Context("", "", [], is_in_prose=True)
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
