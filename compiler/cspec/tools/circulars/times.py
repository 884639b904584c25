"""Reads months and dates as circulars print them, and spells months as a source writes them."""

import re
from datetime import date

from cspec.runtime.arguments import LAST_MONTH
from cspec.tools.circulars.passage import MONTH_NAME, Unread
from cspec.tools.circulars.reading import Suspect
from cspec.vocabulary.names import MONTH_NUMBERS, MONTHS


def _month_number(words: str) -> int:
    name = re.search(MONTH_NAME, words.lower())
    if name is None or name[0] not in MONTH_NUMBERS or not words.isascii():
        raise Unread
    return MONTH_NUMBERS[name[0]]


def month_in(words: str) -> str:
    """Read a printed month, such as `Oct-20`, as `2020-10`."""
    number, year = _month_number(words), re.findall(r"\d+", words)[-1]
    if len(year) == 2:
        year = f"20{year}"
    return f"{year}-{number:02}"


def date_in(words: str) -> date:
    """Read a printed date whose month is a name, such as `October 23, 2020`."""
    day, year = map(int, re.findall(r"\d+", words))
    try:
        return date(year, _month_number(words), day)
    except ValueError:
        raise Suspect(f"there is no such date as {words}") from None


def month_source(month: str) -> str:
    """Spell a month such as `2020-10` as `Oct 2020`."""
    year, number = month.split("-")
    return f"{MONTHS[int(number) - 1][:3]} {year}"


def range_source(first: str, last: str) -> str:
    """Spell a range of months as one month, `Oct 2020 .. Dec 2020` or `Oct 2020 onwards`."""
    if last == LAST_MONTH:
        return f"{month_source(first)} onwards"
    return " .. ".join(map(month_source, dict.fromkeys([first, last])))
