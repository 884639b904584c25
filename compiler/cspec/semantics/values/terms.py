"""Reads centres, price bands, position limits, the settlement rule and strikes."""

from collections.abc import Collection
from itertools import pairwise

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Label, Mistake, quoted, suggest
from cspec.model.figures import Price, Quantity
from cspec.model.values import Average, Band, Centre, Limit, Share
from cspec.semantics.values import figures
from cspec.semantics.values.cursor import Cursor, Items, distinct

_MOST_SPOT_DAYS = 31
_MOST_STRIKES = 200
_SECONDS_IN_A_DAY = 86400


def centre(items: Items) -> Centre:
    parts: dict[str, Quantity | None] = {}
    for item in items:
        word = item.expect("basis", "additional", "within")
        part = "a radius" if word == "within" else "a role"
        if part in parts:
            message = f"this centre has {part} already"
            raise Mistake(Code.REPEATED_KEY, message, item.span, hint="remove one of them")
        parts[word] = None
        parts[part] = figures.quantity(item, ["distance"]) if word == "within" else None
        item.finish()
    return Centre("basis" in parts, parts.get("a radius"))


def _band(cursor: Cursor, is_first: bool) -> Band:
    cursor.accept("±")
    percent, start = figures.percent(cursor).amount, cursor.place
    if not cursor.accept("after"):
        return Band(percent, 0)
    wait = figures.quantity(cursor, ["time"], may_be_zero=True)
    seconds = wait.amount * wait.unit.size
    if is_first:
        message = "the first band is open from the start of the day, so it has no wait"
        raise Mistake(Code.BAD_VALUE, message, cursor.since(start), hint=cursor.hint)
    if seconds.denominator != 1 or seconds >= _SECONDS_IN_A_DAY:
        message = "a wait is a whole number of seconds, and shorter than a day"
        raise Mistake(Code.BAD_VALUE, message, cursor.since(start), hint=cursor.hint)
    return Band(percent, int(seconds))


def bands(items: Items) -> tuple[Band, ...]:
    found = tuple(item.read_all(lambda c: _band(c, c is items[0])) for item in items)
    for (earlier, before), (later, item) in pairwise(zip(found, items, strict=True)):
        if later.percent <= earlier.percent:
            raise Mistake(
                Code.BANDS_NOT_WIDENING,
                "this band is no wider than the one before it",
                item.span,
                hint="each figure is the total band: 3% and a further 1% is `3%, 4%`",
                related=(Label(before.span, "the band before"),),
            )
    return found


def _limit_term(cursor: Cursor, names: Collection[str]) -> Quantity | Share:
    start = cursor.place
    if cursor.next_word(1) == "%" and cursor.next_word(2) == "of":
        fraction = figures.percent(cursor).amount / 100
    elif cursor.next_word(1) == "/" and cursor.next_word(3) == "of":
        fraction = figures.positive_number(cursor)
        if fraction > 1:
            message = f"{quoted(cursor.since(start).text)} is more than the whole"
            raise Mistake(Code.PERCENT_OVER_100, message, cursor.since(start), hint=cursor.hint)
    else:
        return figures.goods(cursor)
    cursor.expect("of")
    atom = cursor.take("WORD", "what it is a share of")
    if atom.text not in names:
        message = f"this limit cannot be a share of {quoted(atom.text)}"
        raise Mistake(Code.UNKNOWN_REFERENCE, message, atom.span, hint=suggest(atom.text, names))
    return Share(fraction, atom.text)


def limit(cursor: Cursor, names: Collection[str]) -> Limit:
    comparison = cursor.accept_any("higher of", "lower of")
    terms = [_limit_term(cursor, names)]
    if comparison is None:
        return Limit(tuple(terms))
    cursor.expect("and")
    terms.append(_limit_term(cursor, names))
    if not any(isinstance(term, Share) for term in terms):
        message = "both figures are fixed, so one of them never counts"
        raise Mistake(Code.BAD_VALUE, message, cursor.span, hint=cursor.hint)
    terms.sort(key=lambda term: term.of if isinstance(term, Share) else "")
    return Limit(tuple(terms), takes_higher=comparison == "higher of")


def spot_day(cursor: Cursor) -> int:
    if cursor.accept("E0"):
        return 0
    if not cursor.accept("E -"):
        raise cursor.unexpected("a day such as `E0` or `E-1`")
    return figures.count(cursor, _MOST_SPOT_DAYS, "trading days", least=0)


def spot_days(items: Items) -> tuple[int, ...]:
    return tuple(sorted(distinct(spot_day, items)))


def average(items: Items) -> Average:
    head, wanted = items[0], None
    if len(items) > 1 or head.next_word() not in ("e0", "e"):
        head.expect("average of")
    if head.accept("first"):
        wanted = figures.count(head, _MOST_SPOT_DAYS, "prices")
        head.expect("available of")
    days = distinct(spot_day, items)
    if wanted is not None and wanted > len(days):
        message = f"this asks for {wanted} prices, but names {len(days)} day(s)"
        raise Mistake(Code.BAD_VALUE, message, head.span.to(items[-1].span), hint=head.hint)
    return Average(days, wanted)


def rounding(cursor: Cursor) -> Price:
    cursor.expect("nearest")
    return figures.price(cursor)


def ladder(cursor: Cursor) -> tuple[int, int]:
    """The numbers of strikes below and above the middle one."""
    below = figures.count(cursor, _MOST_STRIKES, "strikes", least=0)
    cursor.expect("-")
    middle = cursor.take("NUMBER", "the `1` of the middle strike")
    if middle.text != "1":
        message = "a ladder has one middle strike"
        raise Mistake(Code.BAD_VALUE, message, middle.span, hint=cursor.hint)
    cursor.expect("-")
    return below, figures.count(cursor, _MOST_STRIKES, "strikes", least=0)


def strike_count(cursor: Cursor) -> int:
    count = figures.count(cursor, _MOST_STRIKES, "strikes", least=0)
    cursor.expect("strikes each side", "strike each side")
    return count
