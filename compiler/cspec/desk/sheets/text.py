"""The lines of a text file of any size, encoding and line end."""

import codecs
from collections.abc import Iterator
from functools import partial
from io import TextIOWrapper

from cspec.desk.sheets.table import MAX_LINE_LENGTH, Opener, UnreadableTable
from cspec.syntax.decoding import CODE_PAGE_GUESSED, UTF8_SEQUENCE, marked_encoding

_CHUNK_BYTES = 1 << 20


class TextFile:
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
        self.line_count = 1
        try:
            for text in codecs.iterdecode(self._chunks(), self._encoding):
                self.line_count += text.count("\n") or text.count("\r")
        except UnicodeError:
            return False
        return True

    def lines(self) -> Iterator[str]:
        """Without their ends."""
        with TextIOWrapper(self._opener(), self._encoding, errors="replace") as file:
            for number, line in enumerate(iter(partial(file.readline, MAX_LINE_LENGTH + 1), ""), 1):
                if len(line) > MAX_LINE_LENGTH:
                    raise UnreadableTable(
                        f"line {number} is longer than {MAX_LINE_LENGTH:,} characters"
                    )
                # DOS programs end a file with Ctrl-Z, and joined files have marks in the middle.
                yield line.strip("\n\x1a\ufeff")
