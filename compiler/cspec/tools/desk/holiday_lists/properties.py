"""Reads the properties of iCalendar events, alike in every version of the icalendar library."""

import re
from typing import Any

# Older versions unescape text twice, and decode `%2C`. These noncharacters pass through unharmed.
_BACKSLASH, _PERCENT = "\ufdd0", "\ufdd1"


def for_parser(text: str) -> bytes:
    """Return a file's text unfolded, without spaces at its line ends, and safe from unescaping.

    It is returned as bytes, since the parser may take one line of text for the name of a file.
    """
    lines = re.sub(r"\n[ \t]", "", text).split("\n")
    trimmed = "\n".join(line.rstrip(" \t") for line in lines)
    return trimmed.replace("\\\\", _BACKSLASH).replace("%", _PERCENT).encode(errors="replace")


def name_of(event: Any) -> str:
    """Return an event's summary, from text that `for_parser` prepared."""
    return str(event.get("SUMMARY", "")).replace(_BACKSLASH, "\\").replace(_PERCENT, "%")


def values_of(event: Any, key: str) -> list[Any]:
    """Return the values of a property, which an event may have any number of times."""
    found = event.get(key, [])
    return found if isinstance(found, list) else [found]


def dates_of(event: Any, key: str) -> list[Any]:
    """Return the parsed values, each with its `dt`, of a property that lists dates."""
    return [one for each in values_of(event, key) for one in getattr(each, "dts", [each])]
