"""Picks out the sources that some tickers need, so that a large catalogue does not slow a question.

A file is left unread only if it plainly states other tickers and nothing that all may need, or only
directives over other tickers. Whatever cannot be told from its text is read.
"""

import re
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from attrs import evolve

from cspec.syntax.limits import MAX_FILE_BYTES
from cspec.syntax.parser import Parsed
from cspec.syntax.tree import Block, Statement
from cspec.tools.source_files import read_source

_TICKER = r"[A-Za-z0-9][A-Za-z0-9_&./-]*"
_HEADING = re.compile(rf"""(?m)^\s*(?:futures|options)\s+["“]?({_TICKER})["”]?\s*["“]""")
_NEEDED_BY_ALL = re.compile(
    r"""(?m)^[^#"\n]*\b(?:(?:exchange|calendar)[ \t]+|directive\s+)[^\s:]"""
)
_DECLARES = re.compile(r"""(?m)^[^#"\n]*\b(?:EXCHANGE|CALENDAR)\s+[^\s:]""")
_DIRECTIVE = re.compile(r"""(?m)^\s*DIRECTIVE\s+["“]""")
_CIRCULAR = re.compile(r"""(?m)^[^#"\n]*\bCIRCULAR\s*(?:["“]|UNNUMBERED)""")
_EXCHANGE_OF_CIRCULAR = re.compile(r"""(?m)^\s*(?:CIRCULAR[^#{\n]*\{)?\s*EXCHANGE\s*:\s*(\w+)""")
_COUNTS = re.compile(r"\bcounts\b[^:\n]*:((?:.*,\s*(?:#.*)?\n)*.*)")


class _File(NamedTuple):
    path: Path
    text: str
    """Its text in capitals, or nothing if that could not be read in the usual encoding."""
    tickers: frozenset[str]
    is_needed_by_all: bool

    @property
    def exchanges(self) -> set[str] | None:
        """The exchanges of its circulars, or None if a glance does not tell them all."""
        codes = _EXCHANGE_OF_CIRCULAR.findall(self.text)
        return set(codes) if 0 < len(codes) == len(_CIRCULAR.findall(self.text)) else None

    @property
    def has_only_directives(self) -> bool:
        return bool(
            not self.tickers and _DIRECTIVE.search(self.text) and not _DECLARES.search(self.text)
        )


class Selection(NamedTuple):
    """The parsed sources of some tickers, and the names of the tickers that were left out."""

    parsed: list[Parsed]
    left_out: frozenset[str]


def _glance_at(path: Path) -> _File:
    try:
        is_small = path.is_file() and path.stat().st_size <= MAX_FILE_BYTES
        text = path.read_text("utf-8") if is_small else ""
    except (OSError, UnicodeError):
        text = ""
    tickers = frozenset(map(str.upper, _HEADING.findall(text)))
    return _File(path, text.upper(), tickers, not tickers or bool(_NEEDED_BY_ALL.search(text)))


def _ticker_of(statement: Statement) -> str | None:
    found = _HEADING.match(statement.span.text) if isinstance(statement, Block) else None
    return found[1].upper() if found else None


def _words(text: str) -> set[str]:
    return set(re.findall(_TICKER, text.upper()))


class SourceIndex:
    """Knows from a glance at each source which tickers it states. Tickers are in capitals."""

    def __init__(self, paths: Sequence[Path]) -> None:
        self._files = [_glance_at(path) for path in paths]
        self.tickers = frozenset(ticker for file in self._files for ticker in file.tickers)

    def named_by(self, texts: Iterable[str]) -> set[str]:
        """Return the tickers that some texts could name, by themselves or in a trading symbol."""
        found = set()
        for text in texts:
            name = "".join(text.upper().rpartition(":")[2].split())
            is_known = name in self.tickers
            found |= {name} if is_known else {each for each in self.tickers if each in name}
        return found

    def with_formula(self, name: str) -> set[str] | None:
        """Return the tickers that may state a formula, or None if a directive may."""
        heading = re.compile(rf"""FORMULA\s+["“]?{re.escape(name.upper())}\b""")
        files = [file for file in self._files if heading.search(file.text)]
        if any(file.is_needed_by_all for file in files):
            return None
        # One that only inherits it has the same inputs and steps.
        return {ticker for file in files for ticker in file.tickers}

    def select(self, tickers: Collection[str], *, with_counted: bool) -> Selection:
        """Parse what some tickers need: their own blocks, and those of what they are `like`.

        With `with_counted`, they also need the tickers whose positions count with theirs.
        """
        needed, parsed = set(tickers), dict[Path, Parsed]()
        is_growing = True
        while is_growing:
            for file in self._files:
                if file.path not in parsed and self._may_bear_on(file, needed):
                    parsed[file.path] = read_source(file.path)
            blocks = (each for tree, _ in parsed.values() for each in tree.body)
            named = {t for each in blocks for t in self._named_in(each, needed, with_counted)}
            is_growing = not named <= needed
            needed |= named
        kept = [
            (evolve(tree, body=[each for each in tree.body if _is_kept(each, needed)]), findings)
            for tree, findings in parsed.values()
        ]
        return Selection(kept, self.tickers - needed)

    def _may_bear_on(self, file: _File, needed: Collection[str]) -> bool:
        """Say whether a file states a needed ticker, or might in a heading of an unusual shape."""
        if file.has_only_directives:
            return self._may_cover(file, needed)
        if file.is_needed_by_all or not file.tickers.isdisjoint(needed):
            return True
        names = "|".join(map(re.escape, needed))
        return bool(re.search(rf"""(?:FUTURES|OPTIONS)[\s"“]+(?:{names})["”]?\s*["“]""", file.text))

    def _may_cover(self, directives: _File, needed: Collection[str]) -> bool:
        """Say whether a file's directives name a needed ticker, or may cover its whole exchange."""
        if any(ticker in directives.text for ticker in needed):
            return True
        if not re.search(r"\bALL\b", directives.text):
            return False
        own = directives.exchanges
        theirs = (file.exchanges for file in self._files if not file.tickers.isdisjoint(needed))
        return own is None or any(codes is None or codes & own for codes in theirs)

    def _named_in(self, block: Statement, needed: Collection[str], with_counted: bool) -> set[str]:
        if not isinstance(block, Block) or not _is_kept(block, needed):
            return set()
        # A title such as "Margin on lead" is prose, and names no ticker.
        has_title = block.first_word in ("directive", "circular")
        words = set() if has_title else _words(block.span.text)
        if with_counted:
            words |= _words(" ".join(_COUNTS.findall(block.extent.text)))
        return words & self.tickers


def _is_kept(statement: Statement, needed: Collection[str]) -> bool:
    if isinstance(statement, Block) and statement.first_word == "example":
        return False
    return (ticker := _ticker_of(statement)) is None or ticker in needed
