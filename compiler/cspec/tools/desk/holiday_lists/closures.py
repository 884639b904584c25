"""Defines the closures that every kind of holiday list is read into, and writes them as blocks."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date, timedelta
from itertools import groupby
from typing import NamedTuple

from cspec.diagnostics.finding import quoted
from cspec.model.phrases import listing
from cspec.syntax.spelling import quoted_source

Warn = Callable[[str], None]
LONGEST_NAME = 200
_LONGEST_CLOSURE_DAYS = 366


class NoList(ValueError):
    """The file, market or country cannot give the holiday list that was asked for."""


class Closure(NamedTuple):
    """A day on which a market is closed, with the holiday's name and who says so."""

    day: date
    name: str
    source: str
    sessions: str = ""
    """What the list says of each session, if the market is closed for only a part of the day."""


def days_from(first: date, last: date, name: str) -> list[date]:
    """Return the days of one holiday, with both of its ends."""
    count = (last - first).days + 1
    holiday = quoted(name) if name else "a holiday"
    if count < 1:
        raise NoList(f"{holiday} ends on {last}, before it starts on {first}")
    if count > _LONGEST_CLOSURE_DAYS:
        raise NoList(f"{holiday} lasts more than {_LONGEST_CLOSURE_DAYS} days")
    return [first + timedelta(n) for n in range(count)]


def days_text(days: Iterable[date]) -> str:
    """List days in order, each of them once."""
    return listing(map(str, sorted(set(days))))


def blocks(closures: Sequence[Closure], years: range, warn: Warn) -> str:
    """Write a `holidays` block for each year, and `special_days` for the days closed in part.

    A year with no closure is refused, since an empty list would claim to cover it.
    """
    if outside := [each.day for each in closures if each.day.year not in years]:
        warn(f"left out, as outside --years: {days_text(outside)}")
    if lacking := sorted(set(years) - {each.day.year for each in closures if not each.sessions}):
        raise NoList(f"it has no holiday in {listing(map(str, lacking))}")
    texts = []
    wanted = sorted(each for each in closures if each.day.year in years)
    for year, of_year in groupby(wanted, lambda each: each.day.year):
        own = list(of_year)
        texts.append(_block(f"holidays {year}", [each for each in own if not each.sessions]))
        if in_part := [each for each in own if each.sessions]:
            texts.append(_block(f"special_days {year}", in_part))
            warn(
                f"closed for only a part of the day: {days_text(each.day for each in in_part)}; "
                "in `special_days`, replace each `todo` with hours such as `closed until 17:00`"
            )
    return "\n".join(texts)


def _block(heading: str, closures: Sequence[Closure]) -> str:
    """Write one block from closures that are in order, with one line for each day."""
    source = "; ".join(dict.fromkeys(each.source for each in closures))
    lines = [f"source: {quoted_source(source[: 10 * LONGEST_NAME])}"]
    for day, of_day in groupby(closures, lambda each: each.day):
        own = list(of_day)
        name = _joined(each.name.strip() or "Holiday" for each in own)
        if any(each.sessions for each in own):
            lines.append(f"{day} {name}: todo {_joined(each.sessions for each in own)}")
        else:
            lines.append(f"{day}: {name}")
    return f"{heading} {{\n" + "".join(f"  {line}\n" for line in lines) + "}\n"


def _joined(texts: Iterable[str]) -> str:
    distinct = dict.fromkeys(" ".join(text.split()) for text in texts)
    return quoted_source("; ".join(distinct)[:LONGEST_NAME])
