"""Loads the grammar into Lark."""

import pkgutil
import re
from functools import cache

from lark import Lark

from cspec.caches import cache_folder
from cspec.syntax.building import Builder


@cache
def lark_parser(*, strict: bool = False) -> Lark:
    """Return the one parser, which has a start rule for statements and for each kind of phrase.

    With `strict`, Lark refuses a grammar that has conflicts, and uses no cache.
    """
    data = pkgutil.get_data("cspec_grammar", "cspec.lark")
    assert data is not None
    grammar = data.decode("utf-8")
    phrases = re.findall(r"(?m)^\w+_(?:heading|key|value)(?=:)", grammar)
    folder = None if strict else cache_folder()
    return Lark(
        grammar,
        start=["statement", "layout", *phrases],
        parser="lalr",
        lexer="basic",
        transformer=Builder(),
        keep_all_tokens=True,
        strict=strict,
        cache=str(folder / "syntax.cache") if folder else False,
    )
