"""Parses the words of a heading, a key or a value by its start rule.

Words that do not parse are completed with `Missing` atoms, and their meaning is read as far as it
goes. So the leftmost mistake is the one reported, and a missing unit is not just a syntax error.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, TypeVar

from lark import UnexpectedToken
from lark.parsers.lalr_interactive_parser import InteractiveParser

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Mistake
from cspec.diagnostics.source import Span
from cspec.syntax.errors import stray_operator
from cspec.syntax.faults import CLASS_NAMES, EXPRESSION_RULES, Fault, bracketed_expressions
from cspec.syntax.grammar import lark_parser
from cspec.syntax.keywords import readings, spellings
from cspec.syntax.limits import MAX_EXPRESSION_WORDS, MAX_LIST_ITEMS
from cspec.syntax.tree import Atom, Words, span_of, split_items

T = TypeVar("T")

# What ends a phrase soonest comes first.
_COMPLETIONS = (")", "otherwise", ",", "and", "up to", "..", *CLASS_NAMES, "trading day")


class Missing(Atom):
    """An atom that stands in for what the author left out. Reading its text raises the mistake."""

    def __init__(self, terminal: str, span: Span, item: Span, rest: Words, mistake: Mistake):
        self.type, self.span, self.mistake = terminal, span, mistake
        self.item = item
        """The whole list item, between its commas, from which this part is missing."""
        self.rest = rest
        """What the author wrote in its place."""

    @property
    def found(self) -> str:
        return self.rest[0].span.text if self.rest else ""

    @property
    def text(self) -> str:  # type: ignore[override]
        raise self.mistake


def read_phrase(rule: str, words: Words, meaning: Callable[[Iterator[Any]], T], hint: str) -> T:
    """Parse words by a start rule, and return what `meaning` makes of the parsed items.

    `meaning` must read all the items. `hint` is for a mistake that has no better one.
    """
    try:
        return meaning(_items(rule, words))
    except Mistake as mistake:
        mistake.finding = mistake.finding._replace(hint=mistake.finding.hint or hint)
        raise


def single(read: Callable[[Any], T]) -> Callable[[Iterator[Any]], T]:
    """Turn a reader of one node into the `meaning` of a phrase that has exactly one item."""

    def meaning(items: Iterator[Any]) -> T:
        [value] = map(read, items)
        return value

    return meaning


def _check_size(rule: str, words: Words) -> None:
    if len(words) > MAX_LIST_ITEMS and (extra := split_items(words)[MAX_LIST_ITEMS:]):
        message = f"this list has more than {MAX_LIST_ITEMS} items"
        raise Mistake(Code.TOO_LARGE, message, span_of(extra[0]), hint="shorten it")
    if len(words) > MAX_EXPRESSION_WORDS and (
        rule in EXPRESSION_RULES
        or (rule == "parameter_value" and len(bracketed_expressions(words)) > MAX_EXPRESSION_WORDS)
    ):
        message = f"this expression has more than {MAX_EXPRESSION_WORDS} words and signs"
        raise Mistake(Code.TOO_LARGE, message, span_of(words), hint="split it into steps")


def _feed(parser: InteractiveParser, words: Words) -> int:
    """Feed words to the parser until it refuses one, and return how many it took."""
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
    yield from items or _completed(parser, Fault(rule, words, place))


def _completion(expected: set[str]) -> str:
    """Choose the expected terminal that would end the phrase soonest."""
    named = {spellings().get(terminal, terminal): terminal for terminal in expected}
    return next((named[each] for each in _COMPLETIONS if each in named), min(expected))


def _completed(parser: InteractiveParser, fault: Fault) -> Iterator[Any]:
    """Yield the items up to and including the one with the fault, then raise the mistake."""
    if fault.operators and not fault.is_in_expression:
        raise stray_operator(fault.operators[0])
    expected = parser.accepts()  # type: ignore[no-untyped-call]
    mistake = fault.mistake(expected, spellings().get(_completion(expected), ""))
    rest, item = fault.rest, fault.item
    end = fault.before[-1].span.end if fault.before else item.start
    while "$END" not in expected:
        missing = Missing(_completion(expected), Span(item.file, end, end), item, rest, mistake)
        parser.feed_token(missing)  # type: ignore[arg-type]
        expected, rest = parser.accepts(), ()  # type: ignore[no-untyped-call]
    items = _finish(parser)
    last = items[-1]
    if not (fault.is_in_expression or isinstance(last, Atom)) and last.span.start == item.start:
        last.span = item
    yield from items
    raise mistake
