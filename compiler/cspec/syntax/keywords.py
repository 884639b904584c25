"""Recognises soft keywords: a word is a keyword only where the parser can take that keyword."""

import re
from collections.abc import Container, Iterator
from functools import cache, lru_cache

from cspec.syntax.grammar import lark_parser
from cspec.syntax.tree import Atom, Words, span_of
from cspec.vocabulary.names import RESERVED_WORDS
from cspec.vocabulary.own_names import own_names

_SPELT = ("WORD", "SIGN", "OPERATOR")
_CLASSES = ("MONTH", "WEEKDAY", "CURRENCY", "COIN")


@cache
def spellings() -> dict[str, str]:
    """Return the spelling of each keyword and sign, by the name of its terminal."""
    terminals = lark_parser().terminals
    return {each.name: each.pattern.value for each in terminals if each.pattern.type == "str"}


@cache
def _by_first_word() -> dict[str, list[tuple[str, list[str]]]]:
    """Return each keyword's terminal and later words, by its first word, longest first."""
    keywords: dict[str, list[tuple[str, list[str]]]] = {}
    for terminal, spelling in sorted(spellings().items(), key=lambda pair: -len(pair[1])):
        first, *others = spelling.lower().split()
        keywords.setdefault(first, []).append((terminal, others))
    return keywords


@lru_cache(maxsize=1000)
def class_of(word: str) -> str | None:
    """Return the terminal of a word that is a month, a weekday, a currency or a coin."""
    for terminal in _CLASSES:
        pattern = lark_parser().get_terminal(terminal).pattern.to_regexp()
        if re.fullmatch(pattern, word, re.ASCII):
            return terminal
    return None


def _code_length(words: Words, start: int) -> int:
    """Count the words from `start` that touch each other, and so form one ticker or code."""
    end = start + 1
    while end < len(words) and words[end].type not in ("TEXT", "_COMMA"):
        if words[end].span.start != words[end - 1].span.end:
            break
        end += 1
    return end - start


def _is_month_comma(words: Words, place: int) -> bool:
    return words[place].type == "_COMMA" and class_of(words[place + 1].span.text) == "MONTH"


def _names_calendar(words: Words, place: int) -> bool:
    """Return whether the word at this place names a calendar, as in `LONDON days`.

    An undeclared word counts only in capitals. Any other is more likely a slip for `trading`.
    """
    name = words[place].text
    following = [word.span.text.lower() for word in words[place + 1 : place + 2]]
    if name.lower() in ("st", "nd", "rd", "th") and place:
        is_apart = words[place - 1].span.end < words[place].span.start
        if not (is_apart and name.lower() in own_names().calendars):
            return False
    is_name = name.lower() in own_names().calendars or name.isupper()
    return is_name and name.lower() not in RESERVED_WORDS and following in (["day"], ["days"])


def readings(words: Words, place: int, expected: Container[str]) -> Iterator[tuple[Atom, int]]:
    """Yield each atom that the words at this place may form, and how many words it takes.

    The likeliest reading comes first.
    """
    word = words[place]
    if word.type in ("WORD", "NUMBER") and "CODE" in expected:
        length = _code_length(words, place)
        span = span_of(words[place : place + length])
        yield Atom("CODE", span.text, span), length
    elif word.type in _SPELT:
        if "CALENDAR" in expected and _names_calendar(words, place):
            yield Atom("CALENDAR", word.text, word.span), 1
        for terminal, others in _by_first_word().get(word.text.lower(), ()):
            if terminal in expected:
                run = words[place : place + 1 + len(others)]
                if [each.text.lower() for each in run[1:] if each.type in _SPELT] == others:
                    yield Atom(terminal, spellings()[terminal], span_of(run)), len(run)
        if (kind := class_of(word.text)) and kind in expected:
            yield Atom(kind, word.text, word.span), 1
    elif "MONTH_COMMA" in expected and _is_month_comma(words, place):
        yield Atom("MONTH_COMMA", word.text, word.span), 1
    if word.type in expected:
        yield word, 1
