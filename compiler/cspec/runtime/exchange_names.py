"""Reads the name of an exchange, as brokers' files write it."""

import re
from collections.abc import Collection

_OTHER_NAMES = {"NCX": "NCDEX", "NATIONAL COMMODITY": "NCDEX", "MULTI COMMODITY": "MCX"}
_CODE = re.compile(r"[A-Z]{3,12}(?:[-_][A-Z]+)?")


def exchange_code(text: str, known: Collection[str]) -> str | None:
    """Return the code, in capitals, of the exchange that a text names. It need not be `known`.

    Text that is no code and names no exchange gives None.

    >>> [exchange_code(text, ["NCDEX"]) for text in ("ncx", "NCDEX_FO", "NSE", "83.2")]
    ['NCDEX', 'NCDEX', 'NSE', None]
    """
    name, codes = text.strip().upper(), [code.upper() for code in known]
    if name in codes:
        return name
    words = f" {' '.join(re.findall('[A-Z0-9]+', name))} "
    for spelling, code in [*zip(codes, codes, strict=True), *_OTHER_NAMES.items()]:
        if f" {spelling} " in words:
            return code
    return name if _CODE.fullmatch(name) else None
