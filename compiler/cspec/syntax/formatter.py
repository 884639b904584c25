"""Lays a source out in the canonical way, for `cspec fmt`.

It works on tokens, so each figure and comment keeps its spelling.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from cspec.diagnostics.source import SourceFile
from cspec.syntax.keywords import class_of
from cspec.syntax.statements import split_statements
from cspec.syntax.tokens import tokenize
from cspec.syntax.tree import BRACKET_DEPTH, Token
from cspec.vocabulary.units import CURRENCY_BY_SPELLING

_WIDTH = 100
_INDENT = "  "
_SPACE_BEFORE = frozenset({"TEXT", "OPERATOR", "OPEN_BLOCK"})
_SPACE_AFTER = frozenset({"TEXT", "OPERATOR", "_COLON", "_COMMA", "ANNOTATION", "REMOVE"})
_NO_SPACE_BEFORE = frozenset({"_COLON", "_COMMA", "CLOSE_GROUP"})
# These hold a ticker or a code, which ends at the first space.
_WITH_CODES = frozenset({"exchange", "futures", "options", "contract", "allow", "covers", "counts"})
# After one of these, a minus is a sign, and no subtraction.
_BEFORE_A_VALUE = frozenset({"of", "and", "or", "not", "when", "in", "to", "by", "after"})
_SUMS = frozenset("+-‐‑–—−")


class _Comment(NamedTuple):
    text: str
    has_gap_above: bool


class _Surroundings:
    """The comments and blank lines around each token, by its place in the file."""

    def __init__(self, tokens: list[Token]) -> None:
        self.above: dict[int | None, list[_Comment]] = {}
        """The comments above each token, by its offset. Those that end the file are under None."""
        self.beside: dict[int | None, str] = {}
        self.gaps: set[int | None] = set()
        waiting: list[_Comment] = []
        last, line_ends = None, 0
        for token in tokens:
            if token.type == "NEWLINE":
                line_ends += len(token)
                continue
            if token.type != "COMMENT":
                self.above[token.span.start], last, waiting = waiting, token, []
                if line_ends > 1:
                    self.gaps.add(token.span.start)
            elif last is not None and not line_ends:
                self.beside[last.span.start] = token.rstrip()
            else:
                waiting.append(_Comment(token.rstrip(), line_ends > 1))
            line_ends = 0
        self.above[None] = waiting


def _is_spaced(before: Token, token: Token, has_code: bool) -> bool:
    """Return whether a space goes between two neighbouring tokens."""
    # A figure that starts with a comma is one token only after a space.
    if token.type == "NUMBER" and token.startswith(","):
        return True
    if token.type in _NO_SPACE_BEFORE or before.type == "OPEN_GROUP":
        return False
    if token.type in _SPACE_BEFORE or before.type in _SPACE_AFTER:
        return True
    is_range = ".." in (str(before), str(token)) and not has_code
    return is_range or before.span.end < token.span.start


def _ends_a_value(token: Token) -> bool:
    if token.type == "WORD":
        return token.lower() not in _BEFORE_A_VALUE and token not in CURRENCY_BY_SPELLING
    return token.type in ("NUMBER", "DATE", "CLOSE_GROUP") or token == "%"


def _text(tokens: list[Token], has_code: bool, is_step: bool) -> str:
    """Join the tokens of one piece of a statement, with canonical spaces.

    Spaces are put around a dash only in arithmetic, which `is_step` marks. Elsewhere it may be
    part of a name, as in `E-1`.
    """
    text, is_after_sum = str(tokens[0]), False
    for before, token in pairwise(tokens):
        is_sum = is_step and token in _SUMS and _ends_a_value(before)
        is_bracket = is_step and (
            (before.type, token.type) in (("WORD", "OPEN_GROUP"), ("CLOSE_GROUP", "WORD"))
        )
        is_spaced = is_sum or is_after_sum or is_bracket or _is_spaced(before, token, has_code)
        text += f" {token}" if is_spaced else token
        is_after_sum = is_sum
    return text


def _pieces(statement: list[Token]) -> Iterator[list[Token]]:
    """Cut a statement at each place where it may go on in a new line."""
    piece: list[Token] = []
    is_heading = any(token.type == "OPEN_BLOCK" for token in statement)
    for token in statement:
        if piece and (
            token.type == "ANNOTATION" or (piece[-1].type == "_COMMA" and not is_heading)
        ):
            yield piece
            piece = []
        piece.append(token)
    yield piece


class _Writer:
    """Collects the formatted lines, one statement at a time."""

    def __init__(self, around: _Surroundings) -> None:
        self.lines: list[str] = []
        self._around = around
        self._blocks: list[str] = []
        """The first word of each block that is open, from the outermost inwards."""
        self._gap: bool | None = False
        """Whether a blank line comes next; None leaves it to the author."""

    @property
    def _depth(self) -> int:
        return len(self._blocks)

    def _is_arithmetic(self, first: Token, piece: list[Token], brackets: int) -> bool:
        """Return whether a piece is of a step, a margin, an underlying or a quality expression."""
        if piece[0].type == "ANNOTATION" or not self._blocks:
            return False
        if self._blocks[-1] == "quality":
            return brackets > 0 or any(token.type == "OPEN_GROUP" for token in piece)
        if self._blocks[-1] in ("options", "when"):
            return first == "underlying"
        return self._blocks[1:2] == ["formula"] or self._blocks[-1] == "margins"

    def _start_line(self, text: str, depth: int, has_gap_above: bool) -> None:
        needs_gap = has_gap_above if self._gap is None else self._gap
        if needs_gap:
            self.lines.append("")
        self.lines.append(_INDENT * depth + text)
        self._gap = None

    def write_comments(self, place: int | None) -> None:
        for text, has_gap_above in self._around.above[place]:
            self._start_line(text, self._depth, has_gap_above)

    def write(self, statement: list[Token]) -> None:
        first, around = statement[0], self._around
        has_code = any(token in _WITH_CODES for token in statement)
        closes = first.type == "CLOSE_BLOCK"
        self.write_comments(first.span.start)
        if closes:
            del self._blocks[-1:]
        has_cases = {"when", "otherwise"} <= {token.lower() for token in statement}
        is_full, brackets = False, 0
        for number, piece in enumerate(_pieces(statement)):
            text = _text(piece, has_code, self._is_arithmetic(first, piece, brackets))
            above = [c.text for t in piece if t is not first for c in around.above[t.span.start]]
            *inside, beside = [around.beside.get(token.span.start, "") for token in piece]
            above += filter(None, inside)
            if not number:
                # Comments between a heading and a `{` on a later line go above the heading.
                for comment in above:
                    self._start_line(comment, self._depth, False)
                self._start_line(text, self._depth, first.span.start in around.gaps and not closes)
            elif (
                is_full
                or above
                or piece[0].type == "ANNOTATION"
                or (not brackets and (_is_slab(piece) or (has_cases and _is_case(piece))))
                or (not brackets and len(f"{self.lines[-1]} {text}") > _WIDTH)
            ):
                self.lines += [_INDENT * (self._depth + 1) + line for line in (*above, text)]
            else:
                self.lines[-1] += f" {text}"
            if beside:
                self.lines[-1] += f"  {beside}"
            is_full = bool(beside)
            brackets += sum(BRACKET_DEPTH.get(token.type, 0) for token in piece)
        if any(token.type == "OPEN_BLOCK" for token in statement):
            self._blocks.append(str(first))
            self._gap = None if any(token.type == "ANNOTATION" for token in statement) else False
        elif closes and not self._depth:
            self._gap = True


def _is_slab(piece: list[Token]) -> bool:
    """Return whether a piece is a slab. Slabs form a table, so each gets its own line."""
    return piece[0] in ("from", "above", "up", "below")


def _is_case(piece: list[Token]) -> bool:
    """Return whether a piece of a statement with cases starts a new case.

    Each case gets its own line. A comma before a month only goes on with a list of months.
    """
    return class_of(piece[0]) != "MONTH"


def formatted(file: SourceFile) -> str:
    """Return the text of a source in the canonical layout. It must have no syntax error.

    >>> print(formatted(SourceFile("a.cspec", "exchange X {trading_week:Mon..Fri}")), end="")
    exchange X {
      trading_week: Mon .. Fri
    }
    """
    tokens = tokenize(file)
    writer = _Writer(_Surroundings(tokens))
    for statement in split_statements(tokens):
        writer.write(statement)
    writer.write_comments(None)
    return "".join(f"{line}\n" for line in writer.lines)
