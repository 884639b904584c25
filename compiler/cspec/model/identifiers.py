"""The names that exchanges and tickers take in generated code and file names."""

import keyword
import re
import sys
import unicodedata

# A ticker's module must not hide a name of its package, nor its page the index.
_TAKEN_IN_PACKAGE = frozenset({"futures", "options", "listed", "parse_symbol", "index"})


def _identifier(name: str) -> str:
    word = re.sub(r"[^a-z0-9]+", "_", name.lower()).strip("_")
    return f"_{word}" if word[0].isdigit() else f"{word}_" if keyword.iskeyword(word) else word


def package_name(exchange_code: str) -> str:
    name = _identifier(exchange_code)
    return f"{name}_" if name in sys.stdlib_module_names else name


def module_name(ticker: str) -> str:
    name = _identifier(ticker)
    return f"{name}_" if name in _TAKEN_IN_PACKAGE else name


def ascii_words(text: str) -> list[str]:
    """The letters and digits of any text, for building a name."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    return re.findall(r"[A-Za-z0-9]+", plain[:50])
