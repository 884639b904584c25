"""Markdown for text and tables. Users' text reaches a page only through these."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from cspec.diagnostics.terminal import printable

_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "{": "&#123;", "}": "&#125;"}
# An underscore inside a word is plain text.
_MARKUP = re.compile(r"[&<>{}\\`*\[\]|~$#]|(?<![^\W_])_|_(?![^\W_])")
_LIST_MARKER = re.compile(r"^(\d*)([-+=.)])(?=[\s=-]|$)")


@lru_cache(maxsize=5000)
def escape(text: str) -> str:
    """One line that renders as the text, in a cell, a heading or a list."""
    lines = [
        _MARKUP.sub(lambda match: _ENTITIES.get(match[0], f"\\{match[0]}"), printable(line))
        for line in text.strip().split("\n")
    ]
    return _LIST_MARKER.sub(r"\1\\\2", "<br>".join(lines))


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Of cells that are Markdown already."""
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)
