"""Puts syntax errors in words that an analyst understands."""

import unicodedata
from collections.abc import Collection

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Mistake, closest, quoted
from cspec.diagnostics.source import Span
from cspec.syntax.tree import Atom, Token

_ENTRY_FORM = "an entry is written `key: value`, and a block `name { ... }`"
_STRAY_HINTS = {
    "'": 'put text in double quotes: "..."',
    "‘": 'put text in double quotes: "..."',
    "’": 'put text in double quotes: "..."',
    "”": 'open the text with a quote too: "..."',
    "=": _ENTRY_FORM,
    ";": "an entry ends at the end of its line, and commas separate the items of a list",
    ".": "a figure starts with a digit, as in `0.5`, and a range has two dots: `Mon .. Fri`",
    "…": "a range has two dots: `Mon .. Fri`",
    "÷": "write `a divided by b rounded to STEP`",
    "≤": "write `<=`",
    "≥": "write `>=`",
    "≠": "write `not a = b`",
    "!": "write `not a = b`",
    "?": "if this was `₹`, the file's encoding lost it: write `Rs`",
}


def _stray(character: str) -> tuple[str, str]:
    """Return the message and the hint for a character that cannot stand where it does."""
    name = unicodedata.name(character, "unnamed").lower()
    shown = f"{quoted(character)} " if character.isprintable() else ""
    hint = _STRAY_HINTS.get(character, "remove it, or put the text in double quotes")
    return f"the character {shown}({name}, U+{ord(character):04X}) cannot stand here", hint


def stray_operator(operator: Atom) -> Mistake:
    message, hint = _stray(operator.text[0])
    return Mistake(Code.SYNTAX, message, operator.span, hint=hint)


def unexpected(
    found: Atom, wanted: str, spellings: Collection[str] = (), rest: str = ""
) -> Mistake:
    """Return the mistake of finding one word where something else was wanted.

    `rest` is the text from that word on, which may be a misspelling of several words.
    """
    message = f"{wanted} belongs here, not {quoted(found.span.text)}"
    match = closest(rest, spellings) or closest(found.text, spellings)
    hint = f"did you mean {quoted(match)}?" if match else ""
    return Mistake(Code.BAD_VALUE, message, found.span, hint=hint)


def missing_after(last: Atom, wanted: str, hint: str = "") -> Mistake:
    """Return the mistake of a value that ends at `last`, where more was wanted."""
    message = f"{wanted} is missing after {quoted(last.span.text)}"
    return Mistake(Code.BAD_VALUE, message, last.span, hint=hint)


def left_over(before: Span, rest: Span, hint: str = "") -> Mistake:
    """Return the mistake of words that follow a complete value."""
    message = f"{quoted(rest.text)} has no meaning after {quoted(before.text)}"
    return Mistake(Code.BAD_VALUE, message, rest, hint=hint)


def _wording(tokens: list[Token], fault: Token | None) -> tuple[str, Token, str]:
    """Return the message, the token to mark and the hint for a statement that does not parse."""
    is_in_value = False
    for token in tokens:
        if token.type == "UNCLOSED_TEXT":
            closing = "”" if token[0] == "“" else '"'
            return "this text has no closing quote", token, f"end it with {closing} on this line"
        is_in_value = is_in_value or token.type == "_COLON"
        if token.type == "STRAY" or (token.type == "OPERATOR" and not is_in_value):
            message, hint = _stray(token[0])
            return message, token, hint

    kinds = [token.type for token in tokens]
    before = tokens[-1]
    if fault is not None:
        place = next(index for index, token in enumerate(tokens) if token is fault)
        before = tokens[max(place - 1, 0)]
    if tokens[0].type == "ANNOTATION":
        return f"{quoted(tokens[0])} follows no entry", tokens[0], "put it below its entry"
    if kinds.count("OPEN_GROUP") > kinds.count("CLOSE_GROUP"):
        return "this `(` is never closed", tokens[kinds.index("OPEN_GROUP")], "add the `)`"
    if fault is not None and fault.type == "CLOSE_GROUP" and before.type != "OPEN_GROUP":
        return "this `)` closes nothing", fault, "remove it, or add the `(`"
    if before.type == "ANNOTATION":
        return f"{quoted(before)} needs a text", before, f'write {before} "..."'
    if before.type == "_COMMA":
        return "nothing follows this comma", before, "remove the comma, or add the next item"
    if before.type == "_COLON" and before is not fault:
        if fault is not None and fault.type == "OPEN_BLOCK":
            return "a block takes no colon", before, "remove the colon"
        return "a value is missing after the colon", before, "write the value on the same line"
    if before.type == "REMOVE":
        return "`remove` needs the key to remove", before, "write `remove KEY`"
    if not {"_COLON", "OPEN_BLOCK", "CLOSE_BLOCK", "REMOVE"}.intersection(kinds):
        return "this line is neither an entry nor the start of a block", tokens[0], _ENTRY_FORM
    if fault is None:
        return "this line ends too early", before, _ENTRY_FORM
    if fault.type == "_COLON" and fault is not tokens[kinds.index("_COLON")]:
        return "this entry has a second colon", fault, "give each entry a line of its own"
    return f"{quoted(fault)} cannot stand here", fault, _ENTRY_FORM


def syntax_finding(tokens: list[Token], fault: Token | None) -> Finding:
    """Return the finding for a statement that does not parse.

    `fault` is the token that the parser refused, or None if the line ended early.
    """
    message, token, hint = _wording(tokens, fault)
    return Finding(Code.SYNTAX, message, token.span, hint=hint)
