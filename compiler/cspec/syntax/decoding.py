"""Decodes the bytes of a file into text, in the encodings that people save files in."""

import codecs
import re

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Unlikely by chance in Windows-1252, so beside a bad byte it means a damaged UTF-8 file.
UTF8_SEQUENCE = re.compile(rb"[\xc2\xc3][\x80-\xbf]|[\xe0\xe2][\x80-\xbf]{2}")
CODE_PAGE_GUESSED = "read as Windows-1252; for another code page, give --encoding"
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f]")


class UndecodableText(ValueError):
    """The error for bytes that are not plain text in any encoding that we read."""

    def __init__(self, cause: str, readable: str) -> None:
        super().__init__(cause)
        self.readable = readable
        """The text that was decoded before the bad byte or character."""


def marked_encoding(head: bytes) -> str | None:
    """Return the encoding that a byte-order mark, or the zero bytes of UTF-16, give away."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    sample = head[:400]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) // 4 >= 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def detect_encoding(data: bytes) -> str:
    """Return the marked encoding of some bytes, or else UTF-8 or Windows-1252."""
    if marked := marked_encoding(data):
        return marked
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return "utf-8" if UTF8_SEQUENCE.search(data) else "cp1252"
    return "utf-8"


def unify_line_ends(text: str) -> str:
    # "\r\r\n" is what a Windows line end becomes when it is converted twice.
    return re.sub(r"\r{1,2}\n|\r", "\n", text) if "\r" in text else text


def decode(data: bytes) -> str:
    """Return a file's text with Unix line ends, or raise `UndecodableText`."""
    encoding = detect_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        readable = unify_line_ends(data[: error.start].decode(encoding, "ignore"))
        name = "UTF-8 or Windows-1252" if encoding == "cp1252" else encoding.upper()
        cause = f"byte 0x{error.object[error.start]:02X} is not {name.removesuffix('-SIG')} text"
        raise UndecodableText(cause, readable) from None
    # DOS editors end a file with Ctrl-Z.
    text = unify_line_ends(text).removesuffix("\x1a")
    if control := _CONTROL.search(text):
        cause = f"it holds the control character U+{ord(control[0]):04X}, so it is not plain text"
        raise UndecodableText(cause, text[: control.start()])
    return text
