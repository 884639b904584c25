"""Makes the names that exchanges and tickers take in generated code and file names."""

import keyword
import re
import sys
import unicodedata

# A ticker's module must not hide a name of its package, nor its page the index.
_TAKEN_IN_PACKAGE = frozenset({"futures", "options", "listed", "parse_symbol", "index"})


def _identifier(name: str) -> str:
    word = re.sub(r"[^a-z0-9]+", "_", name.lower()).strip("_")
    if word[0].isdigit():
        return f"_{word}"
    return f"{word}_" if keyword.iskeyword(word) else word


def package_name(exchange_code: str) -> str:
    """Return the name of an exchange's package, which never hides a standard module."""
    name = _identifier(exchange_code)
    return f"{name}_" if name in sys.stdlib_module_names else name


def module_name(ticker: str) -> str:
    """Return the name of a ticker's module and page."""
    name = _identifier(ticker)
    return f"{name}_" if name in _TAKEN_IN_PACKAGE else name


def ascii_words(text: str) -> list[str]:
    """Return the runs of ASCII letters and digits at the start of a text, for building a name."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    return re.findall(r"[A-Za-z0-9]+", plain[:50])
