"""Sets of contract months, as sorted inclusive ranges."""

from collections.abc import Iterable
from typing import TypeAlias

from cspec.runtime.days import add_months

MonthRanges: TypeAlias = tuple[tuple[str, str], ...]


def merged(ranges: Iterable[tuple[str, str]]) -> MonthRanges:
    result: list[tuple[str, str]] = []
    for first, last in sorted(ranges):
        if result and first <= add_months(result[-1][1], 1):
            first, earlier_last = result.pop()
            last = max(last, earlier_last)
        result.append((first, last))
    return tuple(result)


def of_months(listed: Iterable[str]) -> MonthRanges:
    return merged((month, month) for month in listed)


def common(one: MonthRanges, other: MonthRanges) -> MonthRanges:
    pairs = ((max(a, c), min(b, d)) for a, b in one for c, d in other)
    return tuple((first, last) for first, last in pairs if first <= last)


def without(ranges: MonthRanges, taken: MonthRanges) -> MonthRanges:
    for start, end in taken:
        if any(first <= end and start <= last for first, last in ranges):
            before, after = add_months(start, -1), add_months(end, 1)
            ranges = common(ranges, (("0000-00", before), (after, "9999-99")))
    return ranges


def holds(ranges: MonthRanges, month: str) -> bool:
    return any(first <= month <= last for first, last in ranges)
