"""Reads the clauses of trading: centres, price bands, the settlement rule and strikes."""

from collections.abc import Iterable, Iterator
from itertools import chain, pairwise

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Label, Mistake, quoted, suggest
from cspec.diagnostics.source import Span
from cspec.model.figures import Quantity
from cspec.model.values import Average, Band, Centre
from cspec.runtime.settlement import SpotDay
from cspec.semantics.values import figures, prices
from cspec.semantics.values.lists import distinct
from cspec.syntax import nodes
from cspec.vocabulary.own_names import own_names
from cspec.vocabulary.table import standard_dates

_MOST_SPOT_DAYS = 31
_MOST_STRIKES = 200
_SECONDS_IN_A_DAY = 86400


def centre(items: Iterable[nodes.MarkedNode]) -> Centre:
    parts: dict[str, Quantity | None] = {}
    for item in items:
        word = item.keyword.text
        part = "a radius" if word == "within" else "a role"
        if part in parts:
            message = f"this centre has {part} already"
            raise Mistake(Code.REPEATED_KEY, message, item.span, hint="remove one of them")
        parts[word] = None
        parts[part] = None
        if isinstance(item.quantity, nodes.QuantityNode):
            parts[part] = figures.quantity(item.quantity, ["distance"])
    return Centre("basis" in parts, parts.get("a radius"))


def _band(node: nodes.BandNode, is_first: bool) -> Band:
    width = prices.points_or_price(node.width.figure)
    if node.wait is None or not isinstance(node.wait.quantity, nodes.QuantityNode):
        return Band(width, 0)
    wait = figures.quantity(node.wait.quantity, ["time"], may_be_zero=True)
    seconds = wait.amount * wait.unit.size
    if is_first:
        message = "the first band is open from the start of the day, so it has no wait"
        raise Mistake(Code.BAD_VALUE, message, node.wait.span)
    if seconds.denominator != 1 or seconds >= _SECONDS_IN_A_DAY:
        message = "a wait is a whole number of seconds, and shorter than a day"
        raise Mistake(Code.BAD_VALUE, message, node.wait.span)
    return Band(width, int(seconds))


def bands(items: Iterable[nodes.BandNode]) -> tuple[Band, ...]:
    found = [(_band(item, is_first=place == 0), item.span) for place, item in enumerate(items)]
    for (earlier, before), (later, span) in pairwise(found):
        (kind, size), (other_kind, other_size) = earlier.measure, later.measure
        if kind != other_kind:
            message = "these bands are not of one kind"
            related = (Label(before, "the band before"),)
            hint = "write them all as percentages, or all as prices"
            raise Mistake(Code.WRONG_UNIT, message, span, "", hint, related)
        if other_size <= size:
            raise Mistake(
                Code.BANDS_NOT_WIDENING,
                "this band is no wider than the one before it",
                span,
                hint="each figure is the total band: 3% and a further 1% is `3%, 4%`",
                related=(Label(before, "the band before"),),
            )
    return tuple(band for band, _ in found)


def spot_day(node: nodes.SpotDayNode) -> SpotDay:
    """Read `E0` or `E-2` as the number of trading days before expiry, or else a key of `dates`."""
    if node.keyword.type == "WORD":
        known = [name for name in (*standard_dates(), *own_names().dates) if name != "pay_in"]
        if node.keyword.text not in known:
            message = f"{quoted(node.keyword.text)} is not `E0`, `E-1` or a key of `dates`"
            hint = suggest(node.keyword.text, own_names().worth_offering(known))
            raise Mistake(Code.BAD_VALUE, message, node.keyword.span, hint=hint)
        return node.keyword.text
    if node.keyword.text == "E0" or node.days_before is None:
        return 0
    return figures.count(node.days_before, _MOST_SPOT_DAYS, "trading days", least=0)


def spot_days(items: Iterable[nodes.SpotDayNode]) -> tuple[SpotDay, ...]:
    """Read days, and sort them: the counted ones from `E0` back, and then the named ones."""
    return tuple(sorted(distinct(spot_day, items), key=lambda day: (isinstance(day, str), day)))


def average(items: Iterator[nodes.AverageNode | nodes.SpotDayNode]) -> Average:
    head, wanted = next(items), None
    if isinstance(head, nodes.AverageNode) and head.count:
        wanted = figures.count(head.count, _MOST_SPOT_DAYS, "prices")
    listed: list[Span] = []

    def day(item: nodes.AverageNode | nodes.SpotDayNode) -> SpotDay:
        if listed and isinstance(head, nodes.SpotDayNode):
            message = "`average of` is missing before these days"
            raise Mistake(Code.BAD_VALUE, message, head.span)
        listed.append(item.span)
        return spot_day(item.day if isinstance(item, nodes.AverageNode) else item)

    days = distinct(day, chain([head], items))
    if wanted is not None and wanted > len(days):
        message = f"this asks for {wanted} prices, but names {len(days)} day(s)"
        raise Mistake(Code.BAD_VALUE, message, head.span.to(listed[-1]))
    return Average(days, wanted)


def strike_count(node: nodes.NumberNode) -> int:
    return figures.count(node, _MOST_STRIKES, "strikes", least=0)


def ladder(node: nodes.LadderNode) -> tuple[int, int]:
    """Read the numbers of strikes below and above the middle one."""
    below = strike_count(node.below)
    if node.middle.text != "1":
        raise Mistake(Code.BAD_VALUE, "a ladder has one middle strike", node.middle.span)
    return below, strike_count(node.above)
