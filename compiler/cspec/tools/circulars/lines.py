"""Cuts extracted text into lines of cells, and drops its markup, page numbers and footers."""

import html
import re
from collections.abc import Iterator

from cspec.tools.circulars.strikes import ERASED, Strikes
from cspec.tools.circulars.text import Line, Text, joined

_PLAIN = str.maketrans("‐‑–—−‘’“”\u00a0\u200b\ufeff\f•●\uf0b7", "-----''\"\"       ")
_TAGS = "p|br|div|li|ul|ol|table|thead|tbody|tr|td|th|b|i|u|em|strong|span|sup|sub|pre|font|a|math"
_TOKEN = re.compile(
    rf"(?P<tag></?(?P<name>{_TAGS})\b[^<>\t]{{0,200}}>|\*\*)|(?P<entity>&#?\w{{2,8}};)"
    rf"|(?P<tab>\t)|(?P<space>\s)|(?P<erased>{ERASED}+)|(?P<word>[^\s<&*{ERASED}]+|.)",
    re.IGNORECASE,
)
_STARTS_A_LINE = ("p", "br", "div", "li", "table", "tr")
_BULLET = re.compile(r" *(?:#+|[-*](?= +[A-Za-z*]))(?= )")
_FURNITURE = re.compile(
    r"(?:\d+\s)?\d{1,3} ?/ ?\d{0,3}|page \d+(?: of \d+)?|(?=.*---)[-=_:\s]++|\S(?:\t\S)++"
    r"|(?:registered office|cin no|phone ?:).*",
    re.IGNORECASE,
)


class _Builder:
    """Gathers words into cells and cells into lines, for one line of the file.

    HTML can put several paragraphs or table rows in one line of the file.
    """

    def __init__(self, strikes: Strikes) -> None:
        self._strikes = strikes
        self.lines: list[list[Text]] = [[]]
        self._words: list[Text] = []
        self._is_glued = False

    def add(self, word: Text) -> None:
        """Add a word, or join it to the last one if no space came between them."""
        if self._is_glued:
            last = self._words.pop()
            word = Text(last.string + word.string, [*last.offsets, *word.offsets])
        self._words.append(word)
        self._is_glued = len(word.string) < 100

    def end_word(self) -> None:
        self._is_glued = False

    def end_cell(self) -> None:
        self.lines[-1].append(joined(map(self._strikes.marked, self._words)))
        self._words, self._is_glued = [], False

    def end_line(self) -> None:
        """Start a new line. Its first cell is empty, or it would be taken for a heading."""
        if self._words:
            self.end_cell()
        if any(self.lines[-1][1:]):
            self.lines.append([Text()])


def _cells(line: str, start: int, strikes: Strikes) -> Iterator[list[Text]]:
    """Yield the cells of each line within one line of the file, which begins at offset `start`."""
    builder, depth, table_start = _Builder(strikes), 0, None
    for token in _TOKEN.finditer(line):
        name, at = (token["name"] or "").lower(), start + token.start()
        is_closing = token[0].startswith("</")
        if token["word"]:
            builder.add(Text(token[0], range(at, at + len(token[0]))))
        elif token["entity"] and (sign := html.unescape(token[0]).translate(_PLAIN).strip()):
            builder.add(Text(sign, [at] * len(sign)))
        elif token["tab"] or (name in ("td", "th") and is_closing):
            builder.end_cell()
        elif name in ("tr", "table") or (name in _STARTS_A_LINE and not depth and not is_closing):
            builder.end_line()
            if name == "table":
                depth = max(0, depth - 1) if is_closing else depth + 1
                table_start = table_start if is_closing else len(builder.lines) - 1
        elif token[0] != "**" and not token["erased"]:
            builder.end_word()
    builder.end_cell()
    *lines, last = builder.lines
    # An extractor repeats a nested table's cells after it, all in one line.
    nested_rows = [] if table_start is None else lines[table_start:]
    table = [[cell for cell in row[1:] if cell] for row in nested_rows]
    flat = [cell for cell in last if cell]
    yield from lines
    if table and len(flat) == sum(map(len, table)):
        cells = iter(flat)
        yield from ([Text(), *(next(cells) for _ in row)] for row in table)
    else:
        yield last


def _with_tabs(line: str, has_tabs: bool) -> str:
    """Return a line with tabs between its cells and no bullet. Every offset stays the same."""
    if line.lstrip().startswith("|") and line.rstrip().endswith("|"):
        return line.replace("|", " ", 1).replace("|", "\t")
    if bullet := _BULLET.match(line):
        line = " " * bullet.end() + line[bullet.end() :]
    return line if has_tabs else re.sub(r"(?<=\S)  (?= )", " \t", line)


def read_lines(text: str) -> Iterator[Line]:
    """Yield the lines of a circular's text that have content, with struck words marked."""
    start, has_tabs, strikes = 0, "\t" in text, Strikes(text)
    for raw in strikes.text.translate(_PLAIN).split("\n"):
        for number, cells in enumerate(_cells(_with_tabs(raw, has_tabs), start, strikes)):
            while cells and not cells[-1]:
                cells.pop()
            line = Line(tuple(cells), is_in_cell=number > 0)
            if cells and not _FURNITURE.fullmatch(line.text.string):
                yield line
        start += len(raw) + 1
