"""Reads prose by its usual phrases, and refuses it if a figure or a proviso is left over.

A phrase is a regular expression in which a space may be missing, `…` stands for a few words with
no figure or proviso in them, and `{name}` or `{name:kind}` is a value. Where a name is met twice,
the two must agree.
"""

import re
from collections.abc import Iterator
from decimal import Decimal
from functools import cache
from itertools import count
from typing import NamedTuple

from cspec.tools.circulars.text import Text
from cspec.vocabulary.names import MONTH_NUMBERS

NUMBER_WORDS = {
    "one": 1,
    "two": 2,
    "three": 3,
    "four": 4,
    "five": 5,
    "six": 6,
    "seven": 7,
    "eight": 8,
    "nine": 9,
    "ten": 10,
    "eleven": 11,
    "twelve": 12,
}
DIGITS = r"(?<!\d)(?<!\d[.,])(?:(?<!\S)[.,])?\d+(?:[.,]\d+)*(?![.,]?\d)"
"""This matches digits in any grouping, so that a misprint is read whole and then refused."""
MONTH_NAME = f"(?:{'|'.join(sorted(MONTH_NUMBERS, key=len, reverse=True))})"
PLUS_MINUS = r"(?:\(? ?(?:\+ ?/ ?-|±|\+-) ?\)?)"
SPOT_DAY = r"E(?:[0O]|\s?-\s?\d+)\b"
_DAY = r"\d\d?(?:\s?(?:st|nd|rd|th))?"
KINDS = {
    "n": rf"{DIGITS}|\b(?:{'|'.join(NUMBER_WORDS)})\b",
    "day": SPOT_DAY,
    "days": rf"{SPOT_DAY}(?:(?:,|\s|and|&){{1,6}}{SPOT_DAY})*",
    "date": rf"\b(?:{MONTH_NAME}\.?\s?{_DAY}|{_DAY}[-\s]?{MONTH_NAME})(?:\s?,\s?|[-\s])\d{{4}}\b",
    "month": rf"\b{MONTH_NAME}[-,.'\s]{{0,3}}(?:\d{{4}}|\d\d)\b(?!\s?,\s?\d)",
    "ratio": rf"{DIGITS}\s?:\s?{DIGITS}",
    "word": r"[a-z]+",
}
"""These are the patterns for each `kind` in a phrase's `{name:kind}`. The default is `n`."""

_PROVISO = r"\b(?:not|no|except|unless|excluding|provided|however|but|subject to|instead|prior)\b"
_GAP = rf"(?:(?!{_PROVISO})\D){{0,200}}?"
_UNSAFE = re.compile(
    rf"\d|{_PROVISO}|\b(?:{'|'.join(list(NUMBER_WORDS)[1:])}|half|twice|double|lakhs?)\b", re.I
)
_USED = "\0"
_FILLERS = re.compile(r"(?i)(?:\W|\b(?:[a-z]|the|and|of|on|in|this|contracts?|exchange|hrs)\b)*+")
_SENTENCES = re.compile(r"[.:;,)\s]*[A-Z].*", re.DOTALL)


class Unread(Exception):
    """Raised when a passage is not understood. The message is the cause that its `todo` gives."""

    def __init__(self, cause: str = "its wording is not known") -> None:
        super().__init__(cause)


class Contradiction(Exception):
    """Raised when a passage disagrees with itself or another. `text` is the part to blame."""

    def __init__(self, cause: str, text: Text) -> None:
        super().__init__(cause)
        self.text = text


@cache
def compiled(phrase: str) -> re.Pattern[str]:
    """Turn a phrase, in the notation that this module describes, into a regular expression."""
    numbers = count()

    def value(slot: re.Match[str]) -> str:
        return f"(?P<{slot[1]}__{next(numbers)}>{KINDS[slot[2] or 'n']})"

    first, *others = (
        re.sub(
            r"\{([a-z_]+)(?::(\w+))?\}",
            value,
            piece.strip().replace(" ?", " ").replace(" ", r"\s?"),
        )
        for piece in phrase.split("…")
    )
    # Atomic, so that several gaps cost the sum of their lengths and not the product.
    return re.compile(first + "".join(f"(?>{_GAP}{piece})" for piece in others), re.IGNORECASE)


def values_of(match: re.Match[str]) -> dict[str, str]:
    """Return the values that a phrase matched, by name."""
    return {
        name.partition("__")[0]: _plain(words) for name, words in match.groupdict().items() if words
    }


def _plain(words: str) -> str:
    """Return the words with single spaces, or the digits of a number that is spelled out."""
    return str(NUMBER_WORDS.get(words.lower(), " ".join(words.split())))


def whole(phrase: str, text: Text) -> dict[str, str]:
    """Return the values in a text that is this phrase and nothing more, or raise `Unread`."""
    match = compiled(phrase).fullmatch(text.string.rstrip(". "))
    if match is None:
        raise Unread
    return values_of(match)


def _meaning(value: str) -> object:
    """Return a form of a value in which two spellings of the same thing are equal."""
    if re.fullmatch(r"\d{1,30}(\.\d{1,30})?", value):
        return Decimal(value)
    return re.sub(r"\s|,|and", "", value.lower()).replace("eo", "e0")


class _Found(NamedTuple):
    """A value that a phrase matched, with the words that give it."""

    value: str
    place: Text


class Passage:
    """A piece of prose that is read one phrase at a time.

    Words that a phrase matches are marked as read. At the end, `finish` looks at the words left
    over, so that no figure or proviso is dropped in silence.
    """

    def __init__(self, text: Text) -> None:
        self.text = text
        self._rest = text.string
        self._values: dict[str, list[_Found]] = {}

    def matches(self, phrase: str, most: int = 0) -> list[re.Match[str]]:
        """Return the matches of a phrase and mark them as read, without keeping their values.

        If `most` is not zero, no more than that many are taken.
        """
        found = list(compiled(phrase).finditer(self._rest))[: most or None]
        self._rest = compiled(phrase).sub(lambda match: _USED * len(match[0]), self._rest, most)
        return found

    def has(self, *phrases: str, most: int = 0) -> bool:
        """Return whether any of the phrases is here. Mark each match read, and keep its values."""
        found = [match for phrase in phrases for match in self.matches(phrase, most)]
        for match in found:
            for name, words in match.groupdict().items():
                if words:
                    place = self.text.part(*match.span(name))
                    self._values.setdefault(name.partition("__")[0], []).append(
                        _Found(_plain(words), place)
                    )
        return bool(found)

    def need(self, *phrases: str, most: int = 0) -> None:
        """Read the phrases as `has` does, and raise `Unread` if none of them is here."""
        if not self.has(*phrases, most=most):
            raise Unread

    def get(self, name: str) -> str | None:
        """Return the first value that was kept under a name, or None."""
        return self._values[name][0].value if name in self._values else None

    def __getitem__(self, name: str) -> str:
        if name not in self._values:
            raise Unread
        return self._values[name][0].value

    def place_of(self, name: str) -> Text:
        """Return the words that gave a value, or the whole passage if none did."""
        return self._values[name][0].place if name in self._values else self.text

    def confirm(self, name: str, implied: object) -> None:
        """Raise `Contradiction` if a value under this name is not what the others imply."""
        for value, place in self._values.get(name, ()):
            if _meaning(value) != _meaning(str(implied)):
                raise Contradiction(f"it has {value} where the rest of it implies {implied}", place)

    def unread(self) -> Iterator[Text]:
        """Yield each run of words that no phrase has matched."""
        for run in re.finditer(f"[^{_USED}]+", self._rest):
            if re.search(r"\w", run[0]):
                yield self.text.part(*run.span())

    def check_figures(self) -> None:
        """Raise if a figure or a proviso is left unread, or if one name has two values."""
        if any(_UNSAFE.search(text.string) for text in self.unread()):
            raise Unread("a figure or a proviso in it is not understood")
        for name, found in self._values.items():
            self.confirm(name, found[0].value)

    def finish(self) -> list[Text]:
        """Check what is left unread, and return the whole sentences that are not known.

        Unknown words within a known sentence could change its sense, so they raise `Unread`.
        """
        self.check_figures()
        rest = [text for text in self.unread() if not _FILLERS.fullmatch(text.string)]
        for text in rest:
            is_ended = text.string.endswith(".") or text.offsets[-1] == self.text.offsets[-1]
            if not (is_ended and _SENTENCES.fullmatch(text.string)):
                raise Unread(f"`{str(text)[:60]}` is not understood")
        return rest
