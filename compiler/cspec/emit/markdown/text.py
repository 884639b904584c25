"""Writes Markdown text and tables. Users' text reaches a page only through `escape`."""

import html
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from cspec.diagnostics.terminal import printable

# MkDocs would show a backslash before any of these.
_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;"} | {c: f"&#{ord(c)};" for c in "{}~$="}
# Inside a word, an underscore or a `#` is plain text; so is an `&` that starts no entity.
_MARKUP = re.compile(r"[<>{}\\`*\[\]|~$]|&(?=#?\w+;)|(?<![^\W_])_|_(?![^\W_])|(?<!\S)#|#(?!\w)")
_LIST_MARKER = re.compile(r"^(\d*)([-+=.)])(?=[\s=-]|$)")
# It may hold brackets in pairs, and ends before any mark that closes a sentence.
_IN_URL = r"""[^\s<>{}\\`|"()]"""
_URL = re.compile(rf"""(\bhttps?://(?:{_IN_URL}|\({_IN_URL}*\))+(?<!['.,;:!?\]*]))""")
_LONG_WORD = re.compile(r"[A-Za-z0-9/]{24,}")
_MAY_WRAP = '<span style="overflow-wrap:anywhere">{}</span>'


class TitledTable(NamedTuple):
    """A table in Markdown, with the heading above it and the note below it."""

    title: str
    body: str
    footnote: str = ""


def _literal(sign: str) -> str:
    """Escape one sign so that it stands for itself."""
    return _ENTITIES.get(sign, f"\\{sign}")


def _line(line: str) -> str:
    """Escape one line, leaving web addresses whole.

    A reader that links a bare address would take any escape for part of it.
    """
    parts = _URL.split(line)
    parts[::2] = [_MARKUP.sub(lambda match: _literal(match[0]), part) for part in parts[::2]]
    parts[1::2] = [f"<{url}>" if _MARKUP.search(url) else url for url in parts[1::2]]
    return "".join(parts)


@lru_cache(maxsize=5000)
def escape(text: str) -> str:
    """Turn any text into one line that renders as that text, in a cell, a heading or a list."""
    lines = "<br>".join(_line(printable(line)) for line in text.strip().split("\n"))
    return _LIST_MARKER.sub(lambda match: match[1] + _literal(match[2]), lines)


def title_metadata(title: str) -> str:
    """Write a page's title as a YAML value, or nothing if its heading can serve as the title.

    MkDocs' Material theme unescapes a heading to make the title, but takes this value as HTML.
    """
    if "<" not in title and html.unescape(title) == title:
        return ""
    # Entities are plain text in YAML, in HTML, and to a reader that takes this for Markdown.
    line = printable(" ".join(title.split()))
    return '"' + re.sub(r"[^A-Za-z0-9 :,]", lambda sign: f"&#{ord(sign[0])};", line) + '"'


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Write a table. Its headings and cells must be Markdown already."""
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def folded_table(
    headings: Sequence[str], rows: Sequence[Sequence[str]], heading: str = "Specification"
) -> str:
    """Write a table of any width in two columns, so that it fits a phone.

    The columns after the first become labelled lines under `heading`. A column whose own heading
    is empty gets no label. If only one column has anything in it, it stays a plain column.

    >>> print(folded_table(["Grade", "Least", "Most"], [["A", "1", "2"], ["B", "", "3"]], "Size"))
    | Grade | Size |
    | --- | --- |
    | A | **Least:** 1<br>**Most:** 2 |
    | B | **Most:** 3 |
    """
    used = [place for place in range(1, len(headings)) if any(row[place] for row in rows)]
    labels = {place: f"**{headings[place]}:** " if headings[place] else "" for place in used}
    if len(used) == 1:
        heading, labels = headings[used[0]] or heading, {used[0]: ""}
    folded = (
        [row[0], "<br>".join(label + row[place] for place, label in labels.items() if row[place])]
        for row in rows
    )
    return table([headings[0], heading], folded)


def wrap_references(page: str) -> str:
    """Let a long reference in a page's tables wrap, such as the number of a SEBI circular.

    A browser does not break a line at a slash, so such a word would push its table off a phone.
    Nothing is put inside the reference, so a search still finds it.
    """

    def wrapped(word: re.Match[str]) -> str:
        return _MAY_WRAP.format(word[0]) if "/" in word[0] else word[0]

    def row(line: re.Match[str]) -> str:
        parts = _URL.split(line[0])
        parts[::2] = [_LONG_WORD.sub(wrapped, part) for part in parts[::2]]
        return "".join(parts)

    return re.sub(r"(?m)^\| .*", row, page)
