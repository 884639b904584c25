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

from cspec.tools.circulars.text import Text
from cspec.vocabulary.names import MONTH_NUMBERS

NUMBER_WORDS = {
    word: number
    for number, word in enumerate(
        [
            "one",
            "two",
            "three",
            "four",
            "five",
            "six",
            "seven",
            "eight",
            "nine",
            "ten",
            "eleven",
            "twelve",
        ],
        1,
    )
}
DIGITS = r"(?<!\d)(?<!\d[.,])(?:(?<!\S)[.,])?\d+(?:[.,]\d+)*(?![.,]?\d)"
"""Any grouping, so that a misprint is read whole and then refused."""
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

_PROVISO = r"\b(?:not|no|except|unless|excluding|provided|however|but|subject to|instead|prior)\b"
_GAP = rf"(?:(?!{_PROVISO})\D){{0,200}}?"
_UNSAFE = re.compile(
    rf"\d|{_PROVISO}|\b(?:{'|'.join(list(NUMBER_WORDS)[1:])}|half|twice|double|lakhs?)\b", re.I
)
_USED = "\0"
_FILLERS = re.compile(r"(?i)(?:\W|\b(?:[a-z]|the|and|of|on|in|this|contracts?|exchange|hrs)\b)*+")
_SENTENCES = re.compile(r"[.:;,)\s]*[A-Z].*", re.DOTALL)


class Unread(Exception):
    def __init__(self, cause: str = "its wording is not known") -> None:
        super().__init__(cause)


class Contradiction(Exception):
    def __init__(self, cause: str, text: Text) -> None:
        super().__init__(cause)
        self.text = text


@cache
def compiled(phrase: str) -> re.Pattern[str]:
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
    return {
        name.partition("__")[0]: plain(words) for name, words in match.groupdict().items() if words
    }


def plain(words: str) -> str:
    return str(NUMBER_WORDS.get(words.lower(), " ".join(words.split())))


def whole(phrase: str, text: Text) -> dict[str, str]:
    """The values in a text that is this phrase and nothing more."""
    match = compiled(phrase).fullmatch(text.string.rstrip(". "))
    if match is None:
        raise Unread
    return values_of(match)


def _meaning(value: str) -> object:
    if re.fullmatch(r"\d{1,30}(\.\d{1,30})?", value):
        return Decimal(value)
    return re.sub(r"\s|,|and", "", value.lower()).replace("eo", "e0")


class Passage:
    def __init__(self, text: Text) -> None:
        self.text = text
        self._rest = text.string
        self._values: dict[str, list[tuple[str, Text]]] = {}

    def matches(self, phrase: str, most: int = 0) -> list[re.Match[str]]:
        """Marks each place as read, and leaves its values to the caller."""
        found = list(compiled(phrase).finditer(self._rest))[: most or None]
        self._rest = compiled(phrase).sub(lambda match: _USED * len(match[0]), self._rest, most)
        return found

    def has(self, *phrases: str, most: int = 0) -> bool:
        """Marks each place as read, and keeps its values."""
        found = [match for phrase in phrases for match in self.matches(phrase, most)]
        for match in found:
            for name, words in match.groupdict().items():
                if words:
                    place = self.text.part(*match.span(name))
                    self._values.setdefault(name.partition("__")[0], []).append(
                        (plain(words), place)
                    )
        return bool(found)

    def need(self, *phrases: str, most: int = 0) -> None:
        if not self.has(*phrases, most=most):
            raise Unread

    def get(self, name: str) -> str | None:
        return self._values[name][0][0] if name in self._values else None

    def __getitem__(self, name: str) -> str:
        if name not in self._values:
            raise Unread
        return self._values[name][0][0]

    def place_of(self, name: str) -> Text:
        return self._values[name][0][1] if name in self._values else self.text

    def confirm(self, name: str, implied: object) -> None:
        """A value that follows from the others must be what they make it."""
        for value, place in self._values.get(name, ()):
            if _meaning(value) != _meaning(str(implied)):
                raise Contradiction(f"it has {value} where the rest of it implies {implied}", place)

    def unread(self) -> Iterator[Text]:
        for run in re.finditer(f"[^{_USED}]+", self._rest):
            if re.search(r"\w", run[0]):
                yield self.text.part(*run.span())

    def check_figures(self) -> None:
        if any(_UNSAFE.search(text.string) for text in self.unread()):
            raise Unread("a figure or a proviso in it is not understood")
        for name, found in self._values.items():
            self.confirm(name, found[0][0])

    def finish(self) -> list[Text]:
        """Gives the unknown sentences. Unknown words within a known one could change its sense."""
        self.check_figures()
        rest = [text for text in self.unread() if not _FILLERS.fullmatch(text.string)]
        for text in rest:
            is_ended = text.string.endswith(".") or text.offsets[-1] == self.text.offsets[-1]
            if not (is_ended and _SENTENCES.fullmatch(text.string)):
                raise Unread(f"`{str(text)[:60]}` is not understood")
        return rest
