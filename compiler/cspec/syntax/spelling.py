"""Writes texts and names as a source must have them."""


def quoted_source(words: str) -> str:
    """Return a text in double quotes, with the escapes that a source needs."""
    visible = "".join(c if c.isprintable() else " " for c in words)
    return '"' + visible.replace("\\", "\\\\").replace('"', '\\"') + '"'


def place_source(name: str) -> str:
    """Return the name of a centre as a source writes it: quoted, unless it is one word."""
    return name if name.isalpha() else quoted_source(name)
