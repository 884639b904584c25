"""Reads what the goods must be free from, out of each sentence that says so."""

import re
from collections.abc import Iterator

from cspec.model.identifiers import ascii_words
from cspec.tools.circulars.names import key_for
from cspec.tools.circulars.passage import Unread
from cspec.tools.circulars.reading import Reading
from cspec.tools.circulars.text import Text, joined

OTHERS = "other_"
FREE_FROM = re.compile(
    r"(?i)(?:(?:should|shall) be )?free from\s"
    r"(?:any |(?P<kind>[a-z\s-]{1,40}) such as )?(?P<names>[^.]*)\.?"
)
_HEDGE = re.compile(
    r"(?i)\b(?:not|may|need|almost|possible|if|when|where|unless"
    r"|(?!(?:complete|total|absolute|entire)ly)[a-z]+ly)\b[^.]*$"
)
_NO_NAME = re.compile(
    r"(?i)\b(?:shall|should|must|be|is|are|like|etc|except|unless|but|not|if|when|as|beyond)\b"
)


def _keys(text: Text) -> Iterator[str]:
    """Yield a key for each name in a list, or raise `Unread` if an item is not a plain name."""
    for name in re.split(r",\s?(?:and\s)?|\s(?:and|or|&)\s", text.string):
        is_name = re.fullmatch(r"[A-Za-z-]+(?: [A-Za-z-]+){0,2}", name) and key_for(name)
        if not is_name or _NO_NAME.search(name):
            raise Unread
        yield key_for(name)


class FreeFrom:
    """Gathers the `free from` lists of several rows into one clause."""

    def __init__(self) -> None:
        self._lists: list[Text] = []
        self._others: list[str] = []
        self.is_garbled = False

    def take_from(self, text: Text) -> Text:
        """Keep the `free from` lists in a text, and return the rest of the text."""
        kept, start = [], 0
        for match in FREE_FROM.finditer(text.string):
            self._lists.append(text.part(*match.span("names")) or text)
            if match["kind"]:
                # The names are only examples, so a lot needs a key for the rest of their kind.
                kind = re.sub(r"(?i)^(?:(?:all|any|other)\s+)*", "", match["kind"])
                self._others.append(f"{OTHERS}{'_'.join(ascii_words(kind)).lower()}")
            kept.append(text.part(start, match.start()))
            before = re.sub(r"\([^()]*\)", "", kept[-1].string[-200:])
            self.is_garbled |= bool(_HEDGE.search(before))
            start = match.end()
        return joined([*kept, text.part(start)])

    def add_to(self, reading: Reading) -> None:
        """Add the gathered names to a reading as one fact, or as a hole if any is unclear."""
        if place := joined(self._lists):
            with reading.attempt(place, "quality.free_from"):
                if self.is_garbled:
                    raise Unread("a sentence on what it is free from is not understood")
                named = (key for text in self._lists for key in _keys(text))
                keys = dict.fromkeys([*named, *self._others])
                reading.add("quality.free_from", ", ".join(keys), place)
