"""Builds a node of the syntax tree for each rule of the grammar, as Lark reduces it."""

import re
from collections.abc import Callable
from typing import Any

from lark import Transformer

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Mistake, quoted
from cspec.diagnostics.source import Span
from cspec.syntax import nodes
from cspec.syntax.limits import MAX_TEXT_LENGTH
from cspec.syntax.tree import Annotation, Atom, Block, Entry, RemoveStatement, Token, span_of

_DASHES = str.maketrans("‐‑–—−", "-----")
_PASTED_SPACES = str.maketrans("\u00a0\u2007\u2009\u202f", "    ", "\u200b\ufeff")
_ESCAPES = {"n": "\n", "t": "\t", '"': '"', "”": "”", "\\": "\\"}


def _unquote(token: Token) -> str:
    """Return the text inside a token's quotes, with its escapes resolved."""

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
    """Make the Transformer's method for a grammar rule.

    `build` takes the rule's parts, with None for an optional part that is left out.
    """
    return staticmethod(lambda parts: build(*parts))


def _node(build: Callable[..., nodes.Node]) -> Any:
    """Make a method as `_rule` does, for a node that spans all of the rule's parts."""
    return staticmethod(lambda parts: _spanning(build(*parts), *parts))


def _spanning(node: Any, *parts: Any) -> Any:
    """Give a node the span from the first of its parts to the last, and return it."""
    present = [part for part in parts if part is not None]
    node.span = present[0].span.to(present[-1].span)
    return node


def _number(digits: Atom, denominator: Atom | None = None) -> Any:
    return _spanning(nodes.NumberNode(None, digits, denominator), digits, denominator)


def _price(
    currency: Atom, sign: Atom | None, amount: Any, size: Any, unit: Atom
) -> nodes.PriceNode:
    size = _number(size) if isinstance(size, Atom) else size
    quotation = _spanning(nodes.QuotationNode(currency, size, unit), currency, unit)
    return nodes.PriceNode(sign, amount, quotation)


def _money(currency: Atom, sign: Atom | None, digits: Atom) -> nodes.MoneyNode:
    minus = sign if sign is not None and sign.text == "-" else None
    return nodes.MoneyNode(
        currency, _spanning(nodes.NumberNode(minus, digits, None), minus, digits)
    )


def _position(*parts: Atom | None) -> nodes.PositionNode:
    words = {part.type: part for part in parts if part is not None}
    return nodes.PositionNode(words.get("NUMBER"), "LAST" in words)


def _like(*names: Atom) -> Any:
    *circular, ticker, annexure = names
    return _spanning(nodes.LikeNode(circular[0] if circular else None, ticker, annexure), *names)


def _named(words: str) -> Any:
    """Make the method that joins a calendar's name and some words into one atom: `LONDON day`."""
    return _rule(lambda name, end: Atom("CALENDAR", f"{name.text} {words}", name.span.to(end.span)))


class Builder(Transformer[Token, object]):
    """Lark's Transformer, with one method for each grammar rule that builds a node.

    The start rule of a phrase has no method: its tree holds the items of the phrase.
    """

    words = items = _rule(lambda *tokens: tuple(map(_atom, tokens)))
    annotations = _rule(lambda *each: each)
    annotation = _rule(lambda word, rest: Annotation(str(word), rest, word.span.to(rest[-1].span)))
    entry = _rule(lambda key, _, value, notes: Entry(key, value, notes, span_of(key + value)))
    removal = _rule(
        lambda word, head, notes: RemoveStatement(head, notes, word.span.to(head[-1].span))
    )
    opening = _rule(lambda head, _, notes: Block(head, notes, span_of(head), span_of(head), []))
    closing = _rule(lambda _, notes: list(notes))

    titled = _node(lambda _, title: nodes.TitledNode(title))
    version = _node(lambda _, *parts: nodes.VersionNode(*parts))
    amends = _rule(lambda _, *names: _spanning(nodes.AmendsNode(*names), *names))
    like = _rule(lambda _, *names: _like(*names))
    formula = _node(lambda _, name, label: nodes.FormulaNode(name, label))
    name = choice = _node(lambda *words: nodes.NameNode(words))
    allowance = _node(nodes.AllowanceNode)
    reference = _node(lambda _, document, __, dated: nodes.ReferenceNode(document, dated))

    number = _node(lambda minus, digits, _, under: nodes.NumberNode(minus, digits, under))
    unsigned = _rule(lambda digits, _, under: _number(digits, under))
    quantity = _node(nodes.QuantityNode)
    quotation = _node(lambda currency, _, size, unit: nodes.QuotationNode(currency, size, unit))
    price = _node(lambda code, sign, digits, _, *per: _price(code, sign, _number(digits), *per))
    fractional_price = _node(
        lambda code, sign, over, _, under, __, *per: _price(code, sign, _number(over, under), *per)
    )
    price_in_coins = _node(lambda amount, coin, _, *per: _price(coin, None, amount, *per))
    sum_in_coins = _node(lambda amount, coin: nodes.MoneyNode(coin, amount))
    index_unit = _node(lambda unit: nodes.QuotationNode(None, None, unit))
    measure = _node(
        lambda n, unit=None: nodes.QuantityNode(n, unit or Atom(nodes.NO_UNIT, "", n.span))
    )
    par = _node(lambda _: nodes.SignedNode(None, None))
    signed = either_way = _node(nodes.SignedNode)
    money = _node(nodes.MoneyNode)
    sum_of_money = _node(_money)
    marked = _node(nodes.MarkedNode)

    range = _node(lambda first, _, last: nodes.RangeNode(first, last))
    onwards = _node(lambda first, _: nodes.RangeNode(first, None, is_endless=True))
    month = _node(nodes.MonthNode)
    session = _node(nodes.SessionNode)
    hours = _node(lambda opens, before, _, closes: nodes.HoursNode(opens, before, closes))
    special_hours = _node(nodes.SpecialHoursNode)
    applies = _node(nodes.AppliesNode)
    any_months = _node(lambda *dates: nodes.AppliesNode(None, *dates))
    any_months_until = _node(lambda *until: nodes.AppliesNode(None, None, None, *until))
    covered = lifted = _node(nodes.NamedNode)
    when = first_futures = _rule(lambda _, condition: condition)

    worked_out = _node(lambda word, _, inner, __: nodes.WorkedOutNode(word, inner))
    part_of = _node(lambda _, whole: nodes.PartOfNode(whole))
    adjustment = _node(nodes.AdjustmentNode)
    steps = _node(lambda _, size, rounding: nodes.StepsNode(size, rounding))
    slab = _node(lambda *parts: nodes.SlabNode(tuple(filter(None, parts[:-1])), parts[-1]))

    band = _node(nodes.BandNode)
    average = _node(lambda _, __, count, ___, day: nodes.AverageNode(count, day))
    spot_day = _node(nodes.SpotDayNode)
    nearest = _rule(lambda _, step: step)
    ladder = _node(lambda below, _, middle, __, above: nodes.LadderNode(below, middle, above))
    each_side = _rule(lambda count, _: count)
    contract = _node(nodes.ContractNode)
    holding = _node(lambda position, _, *named: nodes.HoldingNode(position, *named))
    moment = _node(nodes.MomentNode)
    rejection = _node(lambda _, code: code)

    cases = _node(lambda *parts: nodes.CasesNode(parts[:-2], parts[-2]))
    case = _node(lambda value, _, condition, __: nodes.CaseNode(value, condition))
    unary = _node(nodes.UnaryNode)
    binary = _node(nodes.BinaryNode)
    pair = _node(lambda keyword, left, _, right: nodes.PairNode(keyword, left, right))
    within = _node(lambda subject, _, low, __, high: nodes.WithinNode(subject, low, high))
    in_season = _node(lambda subject, *rest: nodes.InSeasonNode(subject, rest[1::2]))
    roll = _node(lambda operand, _, direction, unit: nodes.RollNode(operand, direction, unit))
    day_of = _node(lambda position, unit, _, month: nodes.DayOfNode(position, unit, month))
    named_day = _named("day")
    named_days_after = _named("days after")
    position = _node(_position)
    brackets = _node(lambda _, inner, __: nodes.BracketsNode(inner))
    mean = _node(lambda _, selection, *rest: nodes.MeanNode(selection, rest[1::2]))
    selection = _node(lambda end, count, _: nodes.SelectionNode(end, count))
