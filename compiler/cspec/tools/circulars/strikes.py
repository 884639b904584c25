"""Finds the words that a circular strikes through."""

import re
from collections.abc import Iterator

from cspec.tools.circulars.text import STRIKE, Text

STRUCK = "words in it are struck through"
"""This is the cause given for a passage with struck words."""
OVERLAY = "\u0336"
"""This combining character strikes the character before it."""
ERASED = "\0"
"""This character takes the place of markup, so that offsets hold."""

_TILDES = re.compile(r"(?<!~)~~(?!~)")
_TAG = re.compile(r"(?i)<(?P<closes>/?)(?P<name>s|del|strike|span)\b(?P<rest>[^<>]{0,200})>")


def _pairs(text: str) -> Iterator[tuple[re.Match[str], re.Match[str]]]:
    """Yield the marks that open and close each struck passage."""
    tildes = list(_TILDES.finditer(text))
    yield from zip(tildes[::2], tildes[1::2], strict=False)
    open_tags: dict[str, list[re.Match[str]]] = {}
    for tag in _TAG.finditer(text):
        name = tag["name"].lower()
        opened = open_tags.setdefault(name, [])
        if not tag["closes"]:
            opened.append(tag)
        elif opened:
            rest = (start := opened.pop())["rest"].lower()
            # `<STRIKE PRICE>` is a part of an option's symbol.
            is_strike = "line-through" in rest if name == "span" else "price" not in rest
            if is_strike:
                yield start, tag


class Strikes:
    """Knows which characters of a file are struck. Its `text` has the strike marks erased."""

    def __init__(self, text: str) -> None:
        characters = list(text)
        self._is_struck = bytearray(len(text))
        for start, end in _pairs(text):
            self._is_struck[start.end() : end.start()] = b"\1" * (end.start() - start.end())
            for mark in start, end:
                characters[mark.start() : mark.end()] = ERASED * len(mark[0])
        for overlay in re.finditer(f"(?<=.)[\u0335{OVERLAY}]", text):
            self._is_struck[overlay.start() - 1] = True
            characters[overlay.start()] = ERASED
        self.text = "".join(characters)

    def marked(self, word: Text) -> Text:
        """Return a word with `STRIKE` on both sides if any of it is struck, or else unchanged."""
        if not any(self._is_struck[offset] for offset in word.offsets):
            return word
        before, after = [word.offsets[0]] * len(STRIKE), [word.offsets[-1]] * len(STRIKE)
        return Text(f"{STRIKE}{word.string}{STRIKE}", [*before, *word.offsets, *after])
