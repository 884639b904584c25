"""Counts the results of a run."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from cspec.tools.desk.judging import Result

MOST_ERRORS_SHOWN = 50


class Tally:
    def __init__(self) -> None:
        self.count = self.broken = self.bad = 0
        self.errors: list[str] = []
        self.unchecked = Counter[Sequence[str]]()
        """Rows, by the rules that they left."""

    def counting(self, results: Iterable[Result]) -> Iterator[Result]:
        for result in results:
            self.count += 1
            if result.unchecked:
                self.unchecked[result.unchecked] += 1
            if result.violations:
                self.broken += 1
            elif result.error:
                self.bad += 1
                self.errors += [result.error] * (self.bad <= MOST_ERRORS_SHOWN)
            yield result

    def add(self, count: int, *, is_broken: bool, unchecked: Sequence[str]) -> None:
        """Rows that are not bad."""
        self.count += count
        self.broken += count * is_broken
        if unchecked:
            self.unchecked[unchecked] += count
