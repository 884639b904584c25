"""Works with sets of contract months, which are held as sorted, inclusive ranges."""

from collections.abc import Iterable
from typing import TypeAlias

from cspec.runtime.days import add_months

MonthRanges: TypeAlias = tuple[tuple[str, str], ...]


def merged(ranges: Iterable[tuple[str, str]]) -> MonthRanges:
    """Sort ranges of months, and join those that overlap or touch."""
    result: list[tuple[str, str]] = []
    for first, last in sorted(ranges):
        if result and first <= add_months(result[-1][1], 1):
            first, earlier_last = result.pop()
            last = max(last, earlier_last)
        result.append((first, last))
    return tuple(result)


def of_months(listed: Iterable[str]) -> MonthRanges:
    """Return single months as ranges."""
    return merged((month, month) for month in listed)


def common(one: MonthRanges, other: MonthRanges) -> MonthRanges:
    """Return the months that are in both sets."""
    pairs = ((max(a, c), min(b, d)) for a, b in one for c, d in other)
    return tuple((first, last) for first, last in pairs if first <= last)


def without(ranges: MonthRanges, taken: MonthRanges) -> MonthRanges:
    """Return the months of `ranges` that are not in `taken`."""
    for start, end in taken:
        if any(first <= end and start <= last for first, last in ranges):
            before, after = add_months(start, -1), add_months(end, 1)
            ranges = common(ranges, (("0000-00", before), (after, "9999-99")))
    return ranges


def holds(ranges: MonthRanges, month: str) -> bool:
    """Return whether a month is in one of the ranges."""
    return any(first <= month <= last for first, last in ranges)
