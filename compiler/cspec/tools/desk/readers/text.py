"""Reads the lines of a text file of any size, encoding and line end."""

import codecs
import re
from collections.abc import Iterator
from functools import partial
from io import TextIOWrapper
from itertools import chain

from cspec.syntax.decoding import CODE_PAGE_GUESSED, UTF8_SEQUENCE, marked_encoding
from cspec.tools.desk.readers.table import MAX_LINE_LENGTH, Opener, UnreadableTable

_CHUNK_BYTES = 1 << 20
_RUN_CHARACTERS = 1 << 15


class TextFile:
    """A text file whose encoding has been settled.

    A byte order mark goes first, then the stated encoding, then UTF-8, and last Windows-1252.
    """

    def __init__(self, opener: Opener, encoding: str | None) -> None:
        self._opener = opener
        with opener() as file:
            stated = marked_encoding(file.read(_CHUNK_BYTES)) or encoding
        self._encoding = stated or "utf-8"
        self.line_count = 0
        self.warnings: tuple[str, ...] = ()
        if not self._decodes():
            if stated is None and not any(map(UTF8_SEQUENCE.search, self._chunks())):
                self._encoding = "cp1252"
                self.warnings = (CODE_PAGE_GUESSED,)
            if not self._decodes():
                self.warnings = (
                    f"some bytes are not {self._encoding} text, and show as \ufffd; "
                    "if the file has another encoding, give --encoding",
                )

    def _chunks(self) -> Iterator[bytes]:
        with self._opener() as file:
            yield from iter(partial(file.read, _CHUNK_BYTES), b"")

    def _decodes(self) -> bool:
        """Return whether the whole file is sound in its encoding, and count its lines."""
        self.line_count = 1
        try:
            for text in codecs.iterdecode(self._chunks(), self._encoding):
                self.line_count += text.count("\n") or text.count("\r")
        except UnicodeError:
            return False
        return True

    @property
    def is_valid_unicode(self) -> bool:
        """Whether the encoding always gives valid text. A few can give half a surrogate pair."""
        return not re.search("utf-7|escape", codecs.lookup(self._encoding).name)

    def lines(self) -> Iterator[str]:
        """Yield the lines, without their line ends."""
        return chain.from_iterable(self._runs_of_lines())

    def _runs_of_lines(self) -> Iterator[list[str]]:
        """Yield many lines at a time, which is faster, and refuse a line that is too long."""
        count = 0
        with TextIOWrapper(self._opener(), self._encoding, errors="replace") as file:
            while text := file.read(_RUN_CHARACTERS) + file.readline(MAX_LINE_LENGTH + 1):
                lines = text.removesuffix("\n").split("\n")
                last_length = len(lines[-1]) + (1 if text.endswith("\n") else 0)
                is_too_long = last_length > MAX_LINE_LENGTH
                # DOS programs end a file with Ctrl-Z, and joined files have marks in the middle.
                if "\x1a" in text or "\ufeff" in text:
                    lines = [line.strip("\x1a\ufeff") for line in lines]
                count += len(lines)
                yield lines[:-1] if is_too_long else lines
                if is_too_long:
                    cause = f"line {count} is longer than {MAX_LINE_LENGTH:,} characters"
                    raise UnreadableTable(cause)
