"""Finds where one statement ends and the next begins."""

from collections.abc import Iterator

from cspec.syntax.tree import Token

_STRUCTURE = frozenset({"_COLON", "OPEN_BLOCK", "CLOSE_BLOCK", "REMOVE"})


def _lines(tokens: list[Token]) -> Iterator[list[Token]]:
    """Cut tokens into lines at line ends, after `{` and before `}`. Comments are dropped."""
    line: list[Token] = []
    for token in tokens:
        kind = token.type
        if kind in ("NEWLINE", "CLOSE_BLOCK") and line:
            yield line
            line = []
        if kind not in ("NEWLINE", "COMMENT"):
            line.append(token)
        if kind == "OPEN_BLOCK":
            yield line
            line = []
    if line:
        yield line


def _continues(statement: list[Token], line: list[Token]) -> bool:
    """Return whether a line goes on with the statement above it."""
    if line[0].type == "ANNOTATION":
        return True
    # A comma left behind must not swallow the next entry.
    last = statement[-1]
    has_comma = last.type == "_COMMA" or (last.type == "UNCLOSED_TEXT" and last.endswith(","))
    return has_comma and not any(t.type in _STRUCTURE for t in line)


def split_statements(tokens: list[Token]) -> list[list[Token]]:
    """Group the tokens of a source into statements, each of one or more lines."""
    statements: list[list[Token]] = []
    for line in _lines(tokens):
        if statements and (_continues(statements[-1], line) or _is_its_brace(statements[-1], line)):
            statements[-1] += line
        else:
            statements.append(line)
    return statements


def _is_its_brace(heading: list[Token], line: list[Token]) -> bool:
    """Whether the line is a `{` alone, below the heading that it belongs to."""
    return line[0].type == "OPEN_BLOCK" and not any(t.type in _STRUCTURE for t in heading)
