"""Months and dates as circulars print them."""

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
    number, year = _month_number(words), re.findall(r"\d+", words)[-1]
    return f"{'20' * (len(year) == 2)}{year}-{number:02}"


def date_in(words: str) -> date:
    day, year = map(int, re.findall(r"\d+", words))
    try:
        return date(year, _month_number(words), day)
    except ValueError:
        raise Suspect(f"there is no such date as {words}") from None


def month_source(month: str) -> str:
    return f"{MONTHS[int(month[5:]) - 1][:3]} {month[:4]}"


def range_source(first: str, last: str) -> str:
    if last == LAST_MONTH:
        return f"{month_source(first)} onwards"
    return " .. ".join(map(month_source, dict.fromkeys([first, last])))
