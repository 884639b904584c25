"""Counts the results of a run."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from cspec.tools.desk.columns import NO_COLUMN
from cspec.tools.desk.judging import Result

MOST_ERRORS_SHOWN = 50


class Tally:
    """The counts of all rows, of those that break a rule, and of those that are bad."""

    def __init__(self) -> None:
        self.count = self.broken = self.bad = 0
        self.errors: list[str] = []
        self.lacking = Counter[str]()
        """The number of bad rows for each message about missing columns."""
        self.unshown = 0
        """The number of rows with a fault of their own that is not among the `errors`."""
        self.unchecked = Counter[Sequence[str]]()
        """The number of rows for each set of rules that was left unchecked."""
        self.differences = Counter[str]()
        """The number of rows for each way in which a list of contracts differs from the sources."""
        self.left_out = Counter[str]()
        """The number of rows in such a list for each ticker that the sources lack."""

    def counting(self, results: Iterable[Result]) -> Iterator[Result]:
        """Yield the results unchanged, and count them on the way."""
        for result in results:
            self.count += 1
            if result.unchecked:
                self.unchecked[result.unchecked] += 1
            if result.violations:
                self.broken += 1
            elif result.error:
                self.bad += 1
                self._note(result.error)
            yield result

    def _note(self, error: str) -> None:
        """Keep a row's error for the summary. A missing column is kept once for all rows."""
        own, start, rest = error.partition(f"{NO_COLUMN} `")
        if start:
            self.lacking[start + rest] += 1
        if start and not own.endswith("; "):
            return
        if len(self.errors) < MOST_ERRORS_SHOWN:
            self.errors.append(own.removesuffix("; "))
        else:
            self.unshown += 1

    def add(self, count: int, *, is_broken: bool, unchecked: Sequence[str]) -> None:
        """Count several rows that have the same outcome. None of them may be bad."""
        self.count += count
        if is_broken:
            self.broken += count
        if unchecked:
            self.unchecked[unchecked] += count
