"""The Lark parser for one statement."""

import pkgutil
from functools import cache, lru_cache
from typing import Any, TypeAlias

from lark import Lark, Token, Tree, UnexpectedToken

from cspec.caches import cache_folder

Shape: TypeAlias = tuple[str, tuple["Shape | int", ...]]
"""A rule of the grammar and its parts. A number is the place of a token in the statement."""


@cache
def statement_parser(*, strict: bool = False) -> Lark:
    grammar = pkgutil.get_data("cspec_grammar", "cspec.lark")
    assert grammar is not None
    folder = None if strict else cache_folder()
    return Lark(
        grammar.decode("utf-8"),
        start=["statement", "layout"],
        parser="lalr",
        lexer="basic",
        maybe_placeholders=False,
        strict=strict,
        cache=str(folder / "grammar.cache") if folder else False,
    )


def _shape(tree: Tree[Any]) -> Shape:
    parts = (_shape(part) if isinstance(part, Tree) else int(part) for part in tree.children)
    return str(tree.data), tuple(parts)


@lru_cache(maxsize=2000)
def parse_kinds(kinds: tuple[str, ...]) -> Shape | int:
    """The shape, or the place of the fault. A source has many statements and few shapes."""
    parser = statement_parser().parse_interactive(start="statement")
    try:
        for place, kind in enumerate(kinds):
            parser.feed_token(Token(kind, str(place)))
        return _shape(parser.feed_eof())  # type: ignore[no-untyped-call]
    except UnexpectedToken as error:
        return len(kinds) if error.token.type == "$END" else int(error.token)
