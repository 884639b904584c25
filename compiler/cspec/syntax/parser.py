"""Parses a source into a tree of statements, and reports every syntax error in it."""

from itertools import accumulate
from typing import TypeAlias

from lark import UnexpectedToken

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Label, Mistake
from cspec.diagnostics.source import SourceFile, Span
from cspec.syntax.decoding import UndecodableText, decode
from cspec.syntax.errors import syntax_finding
from cspec.syntax.grammar import lark_parser
from cspec.syntax.limits import MAX_BLOCK_ENTRIES, MAX_FILE_BYTES, MAX_NESTING, MAX_SYNTAX_ERRORS
from cspec.syntax.statements import split_statements
from cspec.syntax.tokens import tokenize
from cspec.syntax.tree import (
    BRACKET_DEPTH,
    Annotation,
    Block,
    Broken,
    Entry,
    Statement,
    SyntaxTree,
    Token,
)

Parsed: TypeAlias = tuple[SyntaxTree, list[Finding]]


def parse_bytes(path: str, data: bytes) -> Parsed:
    """Decode and parse the bytes of a file.

    `data` need hold no more than one byte past the limit on a file's size.
    """
    if len(data) > MAX_FILE_BYTES:
        message = f"this file is larger than {MAX_FILE_BYTES // 10**6} MB"
        return unread(path, Code.TOO_LARGE, message, "split it into one file for each circular")
    try:
        return parse(SourceFile(path, decode(data)))
    except UndecodableText as error:
        message = f"this file cannot be read: {error}"
        return unread(path, Code.UNREADABLE_FILE, message, "save it as UTF-8 text", error.readable)


def unread(path: str, code: Code, message: str, hint: str, readable: str = "") -> Parsed:
    """Return a stand-in tree and a finding for a file that could not be read.

    The finding points at the end of `readable`, the text that was read before the failure.
    """
    file = SourceFile(path, readable)
    span = Span(file, len(readable), len(readable))
    return _lost_document(file), [Finding(code, message, span, hint=hint)]


def parse(file: SourceFile) -> Parsed:
    """Parse a source into its syntax tree and the findings about its syntax.

    The tree holds a `Broken` wherever a finding says that a statement was dropped.

    >>> tree, findings = parse(SourceFile("a.cspec", "exchange X { trading_week: Mon .. Fri }"))
    >>> [entry.first_word for entry in tree.body[0].body], findings
    (['trading_week'], [])
    """
    nesting = _Nesting()
    try:
        tokens = tokenize(file)
        nesting.read(split_statements(tokens))
    except Mistake as mistake:
        return _lost_document(file), [*nesting.findings, mistake.finding]
    comments = [token.span for token in tokens if token.type == "COMMENT"]
    return SyntaxTree(file, nesting.top, comments), nesting.findings


def _lost_document(file: SourceFile) -> SyntaxTree:
    return SyntaxTree(file, [Broken("", Span(file, 0, 0), [])], [])


def _too_deep(what: str, span: Span) -> Mistake:
    message = f"{what} are nested more than {MAX_NESTING} deep"
    return Mistake(Code.TOO_LARGE, message, span, hint="no clause needs this many")


def _parse_statement(tokens: list[Token]) -> Statement | list[Annotation] | Finding:
    """Parse one statement, or return the finding that says why it does not parse.

    For a closing brace, the result is the list of its annotations.
    """
    if len(tokens) > MAX_NESTING:
        depths = accumulate(BRACKET_DEPTH.get(token.type, 0) for token in tokens)
        if max(depths) > MAX_NESTING:
            return _too_deep("brackets", tokens[0].span).finding
    parser = lark_parser().parse_interactive(start="statement")
    try:
        for token in tokens:
            parser.feed_token(token)  # type: ignore[arg-type]
        return parser.feed_eof()  # type: ignore[no-any-return, no-untyped-call]
    except UnexpectedToken as error:
        return syntax_finding(tokens, error.token if isinstance(error.token, Token) else None)
    except Mistake as mistake:
        return mistake.finding


def _opens(tokens: list[Token]) -> bool:
    return "{" in tokens


def _change_of_depth(tokens: list[Token]) -> int:
    change = 1 if _opens(tokens) else 0
    return change - 1 if tokens[0].type == "CLOSE_BLOCK" else change


def _indent(span: Span) -> int:
    line = span.file.line_text(span.line)[:200].expandtabs(4)
    return len(line) - len(line.lstrip())


class _Nesting:
    """Puts statements into their blocks, and recovers from a missing brace."""

    def __init__(self) -> None:
        self.top: list[Statement] = []
        self.findings: list[Finding] = []
        self._open: list[Block | Broken] = []

    def read(self, statements: list[list[Token]]) -> None:
        depths = [0, *accumulate(map(_change_of_depth, statements))]
        # Only when braces do not pair up does indentation count: it shows which one is missing.
        by_indent = depths[-1] != 0 or min(depths) < 0
        for index, tokens in enumerate(statements):
            span = tokens[0].span.to(tokens[-1].span)
            closes = tokens[0].type == "CLOSE_BLOCK"
            if by_indent:
                self._abandon_blocks_left_by(span, closes)
            parsed = _parse_statement(tokens)
            if isinstance(parsed, Finding):
                self._report(parsed)
            if closes:
                self._close(span, parsed if isinstance(parsed, list) else [], by_indent)
            elif isinstance(parsed, Finding | list):
                following = statements[index + 1 : index + 2]
                lost_brace = by_indent and any(
                    _indent(below[0].span) > _indent(span) for below in following
                )
                self._add(Broken(str(tokens[0]), span, []), _opens(tokens) or lost_brace)
            else:
                self._add(parsed, isinstance(parsed, Block))
        while self._open:
            self._abandon(None)

    def _report(self, finding: Finding) -> None:
        if len(self.findings) == MAX_SYNTAX_ERRORS:
            raise Mistake(
                Code.TOO_LARGE,
                f"this file has more than {MAX_SYNTAX_ERRORS} syntax errors",
                finding.span,
                "the rest is not read",
                "check that it is a .cspec source",
            )
        self.findings.append(finding)

    def _add(self, statement: Statement, opens: bool) -> None:
        if self._open and len(self._open[-1].body) == MAX_BLOCK_ENTRIES:
            message = f"this block has more than {MAX_BLOCK_ENTRIES:,} entries"
            raise Mistake(Code.TOO_LARGE, message, self._open[-1].span, hint="check for a lost `}`")
        (self._open[-1].body if self._open else self.top).append(statement)
        if opens and isinstance(statement, Block | Broken):
            if len(self._open) == MAX_NESTING:
                raise _too_deep("blocks", statement.span)
            self._open.append(statement)

    def _close(self, span: Span, annotations: list[Annotation], by_indent: bool) -> None:
        if not self._open or (by_indent and _indent(span) > _indent(self._open[-1].span)):
            hint = "remove it, or add the `{` that it pairs with"
            self._report(Finding(Code.SYNTAX, "this `}` closes no block", span, hint=hint))
            # What stands before it on its line has lost its `{`, so it only looks like an entry.
            body = self._open[-1].body if self._open else self.top
            if body and isinstance(body[-1], Entry) and body[-1].span.line == span.line:
                body[-1] = Broken(body[-1].key[0].text, body[-1].span, [])
            return
        block = self._open.pop()
        if isinstance(block, Block):
            block.annotations += tuple(annotations)
            block.extent = block.span.to(span)

    def _abandon_blocks_left_by(self, span: Span, closes: bool) -> None:
        """End each open block that this statement is not indented enough to be part of."""
        while self._open and span.line > self._open[-1].span.line:
            block = self._open[-1]
            is_flat = all(
                s.span.line > block.span.line and _indent(s.span) <= _indent(block.span)
                for s in block.body[:1]
            )
            indent, block_indent = _indent(span), _indent(block.span)
            is_inside = indent >= block_indent if closes else indent > block_indent
            if is_flat or is_inside:
                return
            self._abandon(span)

    def _abandon(self, before: Span | None) -> None:
        """End the innermost block, which has no `}`, before a statement or at the file's end."""
        block = self._open.pop()
        if isinstance(block, Broken):
            return
        block.extent = block.span.to(block.body[-1].span if block.body else block.span)
        # A file that was cut short may have lost clauses too.
        if before is None:
            block.body.append(Broken("", block.span, []))
        # A broken line may have swallowed the brace, and has been reported.
        if any(isinstance(s, Broken) and "}" in s.span.text for s in block.body):
            return
        related = () if before is None else (Label(before, "it should end before this line"),)
        message, hint = "this block is never closed", "add the `}`"
        self._report(Finding(Code.UNCLOSED_BLOCK, message, block.span, "", hint, related))
