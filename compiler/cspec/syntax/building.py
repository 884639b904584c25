"""The Transformer: builds a node for each rule of the grammar as Lark reduces it."""

import re
from collections.abc import Callable
from typing import Any

from lark import Transformer

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Mistake, quoted
from cspec.diagnostics.source import Span
from cspec.syntax import nodes
from cspec.syntax.limits import MAX_TEXT_LENGTH
from cspec.syntax.tree import Annotation, Atom, Block, Entry, Removal, Token, span_of

_DASHES = str.maketrans("‐‑–—−", "-----")
_PASTED_SPACES = str.maketrans("\u00a0\u2007\u2009\u202f", "    ", "\u200b\ufeff")
_ESCAPES = {"n": "\n", "t": "\t", '"': '"', "”": "”", "\\": "\\"}


def _unquote(token: Token) -> str:
    def unescape(match: re.Match[str]) -> str:
        if match[1] not in _ESCAPES:
            span = token.span
            start = span.start + 1 + match.start()
            raise Mistake(
                Code.SYNTAX,
                f"{quoted(match[0])} has no meaning inside quotes",
                Span(span.file, start, start + 2),
                hint=r"write \\ for a backslash, \" for a quote and \n for a new line",
            )
        return _ESCAPES[match[1]]

    text = token[1:-1]
    if len(text) > MAX_TEXT_LENGTH:
        message = f"this text is longer than {MAX_TEXT_LENGTH:,} characters"
        raise Mistake(Code.TOO_LARGE, message, token.span, hint="shorten it, or split it in two")
    if "\\" in text:
        text = re.sub(r"\\(.)", unescape, text)
    return text if text.isascii() else text.translate(_PASTED_SPACES)


def _atom(token: Token) -> Atom:
    if token.type == "TEXT":
        text = _unquote(token)
    elif token.type in ("SIGN", "DATE"):
        text = token.translate(_DASHES).replace("+/-", "±")
    else:
        text = str(token)
    return Atom(token.type, text, token.span)


def _rule(build: Callable[..., object]) -> Any:
    """`build` takes the rule's parts, with None for an optional one that is left out."""
    return staticmethod(lambda parts: build(*parts))


def _node(build: Callable[..., nodes.Node]) -> Any:
    return staticmethod(lambda parts: _spanning(build(*parts), *parts))


def _spanning(node: Any, *parts: Any) -> Any:
    present = [part for part in parts if part is not None]
    node.span = present[0].span.to(present[-1].span)
    return node


def _number(digits: Atom, denominator: Atom | None = None) -> Any:
    return _spanning(nodes.Number(None, digits, denominator), digits, denominator)


def _price(currency: Atom, sign: Atom | None, amount: Any, size: Any, unit: Atom) -> nodes.Price:
    size = _number(size) if isinstance(size, Atom) else size
    quotation = _spanning(nodes.Quotation(currency, size, unit), currency, unit)
    return nodes.Price(sign, amount, quotation)


def _money(currency: Atom, sign: Atom | None, digits: Atom) -> nodes.Money:
    minus = sign if sign is not None and sign.text == "-" else None
    return nodes.Money(currency, _spanning(nodes.Number(minus, digits, None), minus, digits))


def _position(*parts: Atom | None) -> nodes.Position:
    words = {part.type: part for part in parts if part is not None}
    return nodes.Position(words.get("NUMBER"), "LAST" in words)


def _named(words: str) -> Any:
    return _rule(lambda name, end: Atom("CALENDAR", f"{name.text} {words}", name.span.to(end.span)))


class Builder(Transformer[Token, object]):
    """A start rule for a phrase has no method: its tree holds the items of the phrase."""

    words = items = _rule(lambda *tokens: tuple(map(_atom, tokens)))
    annotations = _rule(lambda *each: each)
    annotation = _rule(lambda word, rest: Annotation(str(word), rest, word.span.to(rest[-1].span)))
    entry = _rule(lambda key, _, value, notes: Entry(key, value, notes, span_of(key + value)))
    removal = _rule(lambda word, head, notes: Removal(head, notes, word.span.to(head[-1].span)))
    opening = _rule(lambda head, _, notes: Block(head, notes, span_of(head), span_of(head), []))
    closing = _rule(lambda _, notes: list(notes))

    titled = _node(lambda _, title: nodes.Titled(title))
    version = _node(lambda _, *parts: nodes.Version(*parts))
    amends = _rule(lambda _, *names: _spanning(nodes.Amends(*names), *names))
    formula = _node(lambda _, name, label: nodes.Formula(name, label))
    name = choice = _node(lambda *words: nodes.Name(words))
    allowance = _node(nodes.Allowance)
    reference = _node(lambda _, document, __, dated: nodes.Reference(document, dated))

    number = _node(lambda minus, digits, _, under: nodes.Number(minus, digits, under))
    unsigned = _rule(lambda digits, _, under: _number(digits, under))
    quantity = _node(nodes.Quantity)
    quotation = _node(lambda currency, _, size, unit: nodes.Quotation(currency, size, unit))
    price = _node(lambda code, sign, digits, _, *per: _price(code, sign, _number(digits), *per))
    fractional_price = _node(
        lambda code, sign, over, _, under, __, *per: _price(code, sign, _number(over, under), *per)
    )
    price_in_coins = _node(lambda amount, coin, _, *per: _price(coin, None, amount, *per))
    sum_in_coins = _node(lambda amount, coin: nodes.Money(coin, amount))
    index_unit = _node(lambda unit: nodes.Quotation(None, None, unit))
    measure = _node(lambda n, unit=None: nodes.Quantity(n, unit or Atom(nodes.NO_UNIT, "", n.span)))
    par = _node(lambda _: nodes.Signed(None, None))
    signed = either_way = _node(nodes.Signed)
    money = _node(nodes.Money)
    sum_of_money = _node(_money)
    marked = _node(nodes.Marked)

    range = _node(lambda first, _, last: nodes.Range(first, last))
    onwards = _node(lambda first, _: nodes.Range(first, None, is_endless=True))
    month = _node(nodes.Month)
    session = _node(nodes.Session)
    hours = _node(lambda opens, before, _, closes: nodes.Hours(opens, before, closes))
    special_hours = _node(nodes.SpecialHours)
    applies = _node(nodes.Applies)
    any_months = _node(lambda *dates: nodes.Applies(None, *dates))
    any_months_until = _node(lambda *until: nodes.Applies(None, None, None, *until))
    covered = lifted = _node(nodes.Named)
    when = _rule(lambda _, condition: condition)

    part_of = _node(lambda _, whole: nodes.PartOf(whole))
    adjustment = _node(nodes.Adjustment)
    steps = _node(lambda _, size, rounding: nodes.Steps(size, rounding))
    slab = _node(lambda *parts: nodes.Slab(tuple(filter(None, parts[:-1])), parts[-1]))

    band = _node(nodes.Band)
    average = _node(lambda _, __, count, ___, day: nodes.Average(count, day))
    spot_day = _node(nodes.SpotDay)
    nearest = _rule(lambda _, step: step)
    ladder = _node(lambda below, _, middle, __, above: nodes.Ladder(below, middle, above))
    each_side = _rule(lambda count, _: count)
    contract = _node(nodes.Contract)
    moment = _node(nodes.Moment)
    rejection = _node(lambda _, code: code)

    cases = _node(lambda *parts: nodes.Cases(parts[:-2], parts[-2]))
    case = _node(lambda value, _, condition, __: nodes.Case(value, condition))
    unary = _node(nodes.Unary)
    binary = _node(nodes.Binary)
    pair = _node(lambda keyword, left, _, right: nodes.Pair(keyword, left, right))
    within = _node(lambda subject, _, low, __, high: nodes.Within(subject, low, high))
    in_season = _node(lambda subject, *rest: nodes.InSeason(subject, rest[1::2]))
    roll = _node(lambda operand, _, direction, unit: nodes.Roll(operand, direction, unit))
    day_of = _node(lambda position, unit, _, month: nodes.DayOf(position, unit, month))
    named_day = _named("day")
    named_days_after = _named("days after")
    position = _node(_position)
    brackets = _node(lambda _, inner, __: nodes.Brackets(inner))
    mean = _node(lambda _, selection, *rest: nodes.Mean(selection, rest[1::2]))
    selection = _node(lambda end, count, _: nodes.Selection(end, count))
