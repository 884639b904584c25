"""Writes texts and names as a source must have them."""


def quoted_source(words: str) -> str:
    visible = "".join(c if c.isprintable() else " " for c in words)
    return '"' + visible.replace("\\", "\\\\").replace('"', '\\"') + '"'


def place_source(name: str) -> str:
    return name if name.isalpha() else quoted_source(name)
