"""Month and weekday names, which never come from the locale, and the reserved words."""

import keyword

from cspec.vocabulary.units import CURRENCY_BY_SPELLING

MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")

MONTH_NUMBERS = {
    spelling.lower(): number
    for number, name in enumerate(MONTHS, start=1)
    for spelling in (name, name[:3])
} | {"sept": 9}
WEEKDAY_NUMBERS = {
    spelling.lower(): number
    for number, name in enumerate(WEEKDAYS)
    for spelling in (name, name[:3])
}

_WORDS_OF_EXPRESSIONS = """
    higher lower average highest lowest first last previous next not and or of in when otherwise
    else rounded divided after up down to per day days trading working calendar date
"""
RESERVED_WORDS = frozenset(
    [
        *_WORDS_OF_EXPRESSIONS.split(),
        *MONTH_NUMBERS,
        *WEEKDAY_NUMBERS,
        *map(str.lower, keyword.kwlist),
    ]
)
"""The words, in lower case, that cannot name an author's input, step, date, unit or calendar."""
UNUSABLE_NAMES = (
    "assuming",
    "printed",
    "because",
    "allow",
    "remove",
    "todo",
    *CURRENCY_BY_SPELLING,
)
"""The words that an expression could not use as names, since each starts something else."""
JOB_NAMES = ("assess", "orders", "positions", "deliveries", "outbound", "settlement", "book")
"""The jobs of `cspec run` whose names no formula may have. A formula may hide any later job."""
OTHER_JOB_NAMES = ("trade",)
"""The later jobs of `cspec run` that need not be among the runtime's questions."""
UNNUMBERED = "unnumbered"
"""What stands for the number of a circular that has none."""
