"""Parses the words of a heading, a key or a value by its start rule.

Words that do not parse are completed with `Missing` atoms, and their meaning is read as far as it
goes. So the leftmost mistake is the one reported, and a missing unit is not just a syntax error.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Any, TypeVar

from lark import UnexpectedToken
from lark.parsers.lalr_interactive_parser import InteractiveParser

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Mistake, closest, quoted
from cspec.diagnostics.source import Span
from cspec.syntax.errors import left_over, missing_after, stray_operator, unexpected
from cspec.syntax.grammar import lark_parser
from cspec.syntax.keywords import readings, spellings
from cspec.syntax.limits import MAX_EXPRESSION_WORDS, MAX_LIST_ITEMS
from cspec.syntax.tree import Atom, Words, span_of
from cspec.vocabulary.names import MONTHS, WEEKDAYS

T = TypeVar("T")

_EXPRESSIONS = ("date_rule_value", "limit_value", "step_value")
_DEPTH = {"OPEN_GROUP": 1, "CLOSE_GROUP": -1}
_CLASS_NAMES = {
    "WORD": "a name",
    "CODE": "a name",
    "NUMBER": "a figure",
    "CURRENCY": "a currency",
    "DATE": "a date such as `2020-11-23`",
    "PAIR": "a time such as `09:00`, or a ratio such as `1:1`,",
    "TEXT": "a text in double quotes",
    "MONTH": "the name of a month",
    "WEEKDAY": "a weekday",
}
# What ends a phrase soonest comes first.
_COMPLETIONS = (")", "otherwise", ",", "and", "up to", "..", *_CLASS_NAMES)
_CASES_HINT = "end with the value for all other cases: `7% when repeated, 4% otherwise`"
_EXPRESSION_HINTS = {
    "/": "`/` is for prices and fractions: write `a divided by b rounded to STEP`",
    "x": "multiply with `×` or `*`",
    "times": "multiply with `×` or `*`",
    "if": "write `a when CONDITION, b otherwise`",
    "else": "write `a when CONDITION, b otherwise`",
    "when": "write `a when CONDITION, b otherwise`, with a comma after each condition",
    "otherwise": "write `a when CONDITION, b otherwise`, with a comma after each condition",
    **dict.fromkeys(("+", "-", "×", "*", "divided"), "put brackets around what comes before it"),
    **dict.fromkeys(("<", "<=", "=", ">=", ">"), "join two comparisons with `and`"),
}


class Missing(Atom):
    """Stands in for what the author left out. To ask for its text is to report that."""

    def __init__(self, terminal: str, span: Span, item: Span, rest: Words, mistake: Mistake):
        self.type, self.span, self.mistake = terminal, span, mistake
        self.item = item
        """The whole of what stands between the commas."""
        self.rest = rest
        """What the author wrote in its place."""

    @property
    def found(self) -> str:
        return self.rest[0].span.text if self.rest else ""

    @property
    def text(self) -> str:  # type: ignore[override]
        raise self.mistake


def read_phrase(rule: str, words: Words, meaning: Callable[[Iterator[Any]], T], hint: str) -> T:
    """`meaning` must read all the items. `hint` is for a mistake that has no better one."""
    try:
        return meaning(_items(rule, words))
    except Mistake as mistake:
        mistake.finding = mistake.finding._replace(hint=mistake.finding.hint or hint)
        raise


def single(read: Callable[[Any], T]) -> Callable[[Iterator[Any]], T]:
    """The meaning of a phrase with one item."""

    def meaning(items: Iterator[Any]) -> T:
        [value] = map(read, items)
        return value

    return meaning


def split_items(words: Words) -> list[Words]:
    """Cut at the commas outside brackets."""
    items, start, depth = [], 0, 0
    for place, word in enumerate(words):
        depth += _DEPTH.get(word.type, 0)
        if word.type == "_COMMA" and not depth:
            items.append(words[start:place])
            start = place + 1
    return [*items, words[start:]]


def _check_size(rule: str, words: Words) -> None:
    if len(words) > MAX_LIST_ITEMS and (extra := split_items(words)[MAX_LIST_ITEMS:]):
        message = f"this list has more than {MAX_LIST_ITEMS} items"
        raise Mistake(Code.TOO_LARGE, message, span_of(extra[0]), hint="shorten it")
    if len(words) > MAX_EXPRESSION_WORDS and rule in _EXPRESSIONS:
        message = f"this expression has more than {MAX_EXPRESSION_WORDS} words and signs"
        raise Mistake(Code.TOO_LARGE, message, span_of(words), hint="split it into steps")


def _feed(parser: InteractiveParser, words: Words) -> int:
    """How many of the words the parser takes."""
    place = 0
    while place < len(words):
        for atom, length in readings(words, place, parser.choices()):  # type: ignore[no-untyped-call]
            try:
                parser.feed_token(atom)  # type: ignore[arg-type]
            except UnexpectedToken:
                continue
            place += length
            break
        else:
            break
    return place


def _finish(parser: InteractiveParser) -> list[Any]:
    parts = parser.feed_eof().children  # type: ignore[no-untyped-call]
    return [part for part in parts if part and getattr(part, "type", "") != "_COMMA"]


def _items(rule: str, words: Words) -> Iterator[Any]:
    _check_size(rule, words)
    parser = lark_parser().parse_interactive(start=rule)
    place, items = _feed(parser, words), None
    if place == len(words):
        with suppress(UnexpectedToken):
            items = _finish(parser)
    yield from items or _Fault(parser, words, place, rule in _EXPRESSIONS).items()


def _completion(expected: set[str]) -> str:
    named = {spellings().get(terminal, terminal): terminal for terminal in expected}
    return next((named[each] for each in _COMPLETIONS if each in named), min(expected))


class _Fault:
    """The place at which the parser could go no further."""

    def __init__(
        self, parser: InteractiveParser, words: Words, place: int, is_expression: bool
    ) -> None:
        self._parser, self._words, self._place = parser, words, place
        self._is_expression = is_expression
        start = 0
        for self._item in split_items(words):
            if place <= start + len(self._item):
                break
            start += len(self._item) + 1
        self._before = words[start:place]
        self._rest = grouped(self._item[place - start :])

    def items(self) -> Iterator[Any]:
        """Those that could be parsed or completed, and then the mistake."""
        operators = [word for word in self._words if word.type == "OPERATOR"]
        if operators and not self._is_expression:
            raise stray_operator(operators[0])
        expected = self._parser.accepts()  # type: ignore[no-untyped-call]
        mistake, rest, item = self._mistake(expected), self._rest, span_of(self._item)
        end = self._before[-1].span.end if self._before else item.start
        while "$END" not in expected:
            missing = Missing(_completion(expected), Span(item.file, end, end), item, rest, mistake)
            self._parser.feed_token(missing)  # type: ignore[arg-type]
            expected, rest = self._parser.accepts(), ()  # type: ignore[no-untyped-call]
        items = _finish(self._parser)
        if not self._is_expression and items[-1].span.start == item.start:
            items[-1].span = items[-1].span if isinstance(items[-1], Atom) else item
        yield from items
        raise mistake

    def _mistake(self, expected: set[str]) -> Mistake:
        keywords = sorted(spellings()[each] for each in expected if each in spellings())
        closer = spellings().get(_completion(expected), "") if expected else ""
        rest, hint = self._rest, ""
        if self._is_expression and rest:
            hint = _EXPRESSION_HINTS.get(rest[0].text.lower(), "")
            closer = "otherwise" if closer == "," else closer
        if "$END" in expected and not rest:
            following = split_items(self._words[self._place + 1 :])[0]
            message = "this clause takes one value, not a list"
            return Mistake(Code.BAD_VALUE, message, span_of(following))
        is_whole = "$END" in expected and not {"PAIR", "AMENDS"} & expected
        if rest and (is_whole or closer in (")", "otherwise")):
            if not hint and (match := closest(rest[0].text, keywords)):
                hint = f"did you mean {quoted(match)}?"
            return left_over(span_of(self._before), span_of(rest), hint)
        if self._is_expression and closer in ("otherwise", ","):
            return missing_after(self._words[self._place - 1], "`otherwise`", _CASES_HINT)
        wanted = self._wanted(expected, keywords, closer)
        if not rest:
            return missing_after(self._words[self._place - 1], wanted)
        mistake = unexpected(rest[0], wanted, [*keywords, *_names(expected)], span_of(rest).text)
        if hint and "WORD" not in expected:
            mistake.finding = mistake.finding._replace(hint=hint)
        return mistake

    def _wanted(self, expected: set[str], keywords: list[str], closer: str) -> str:
        if self._is_expression and closer in _COMPLETIONS:
            return quoted(closer)
        if self._is_expression and "OPEN_GROUP" in expected and "WORD" in expected:
            return "a value"
        classes = dict.fromkeys(name for each, name in _CLASS_NAMES.items() if each in expected)
        shown = [quoted(each) for each in keywords if not classes or each[0].isalpha()]
        *others, last = *shown, *classes
        return f"{', '.join(others)} or {last}" if others else last


def _names(expected: set[str]) -> list[str]:
    names = (*MONTHS * ("MONTH" in expected), *WEEKDAYS * ("WEEKDAY" in expected))
    return [*names, *(name[:3] for name in names)]


def grouped(words: Sequence[Atom]) -> Words:
    """Up to the end of the brackets around them, with inner brackets as one atom."""
    depth, atoms = 0, list[Atom]()
    for word in words:
        if depth:
            atoms[-1] = Atom(atoms[-1].type, atoms[-1].text, atoms[-1].span.to(word.span))
        elif word.type == "CLOSE_GROUP":
            break
        else:
            atoms.append(word)
        depth += _DEPTH.get(word.type, 0)
    return tuple(atoms)
