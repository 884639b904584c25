"""Syntax errors in an analyst's words."""

import unicodedata

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, quoted
from cspec.syntax.tokens import Token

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
    "?": "if this was `₹`, the file's encoding lost it: write `Rs`",
}


def _describe_character(character: str) -> str:
    name = unicodedata.name(character, "unnamed").lower()
    shown = f"{quoted(character)} " if character.isprintable() else ""
    return f"{shown}({name}, U+{ord(character):04X})"


def _wording(tokens: list[Token], fault: Token | None) -> tuple[str, Token, str]:
    """The message, the token to mark and the hint. No fault means that the line ended early."""
    for token in tokens:
        if token.type == "UNCLOSED_TEXT":
            closing = "”" if token[0] == "“" else '"'
            return "this text has no closing quote", token, f"end it with {closing} on this line"
        if token.type == "STRAY":
            hint = _STRAY_HINTS.get(str(token), "remove it, or put the text in double quotes")
            return f"the character {_describe_character(token)} cannot stand here", token, hint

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
    message, token, hint = _wording(tokens, fault)
    return Finding(Code.SYNTAX, message, token.span, hint=hint)
