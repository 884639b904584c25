"""Month and weekday names, which never come from the locale, and the reserved words."""

import keyword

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
"""In lower case. None of them can name an input or a step."""
JOB_NAMES = ("assess", "orders", "positions", "deliveries", "outbound", "settlement", "book")
"""The jobs of `cspec run`, which runs a formula by its name too."""
