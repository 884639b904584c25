"""Reads the blocks that list a year's days: holidays, bank holidays and special days."""

from collections.abc import Iterator
from datetime import date
from typing import TypeVar

from cspec.diagnostics.finding import Mistake
from cspec.model import keys
from cspec.model.clauses import Clause, Key
from cspec.model.exchange import HolidayList, SpecialDays
from cspec.model.version import special_day_of
from cspec.semantics.annotations import Report
from cspec.semantics.body import Body, RepeatedBlock
from cspec.semantics.keys import repeated
from cspec.semantics.years import in_other_years, year_in_heading

T = TypeVar("T")


class DayLists:
    """The lists of days in one `exchange` or `calendar` block, by their kind and year."""

    def __init__(self, body: Body, report: Report) -> None:
        self.is_sound = not any(table.body.lost_keys for table in body.tables)
        self._tables: dict[tuple[str, int], RepeatedBlock] = {}
        for table in body.tables:
            try:
                year = year_in_heading(table.heading, table.arguments)
                report.add(*in_other_years(table.body.as_clauses(), table.heading.key, year))
                first = self._tables.setdefault((table.heading.key, year), table)
                if first is not table:
                    span, hint = table.heading.span, "merge the two lists"
                    raise Mistake(*repeated(f"`{span.text}`", span, first.heading.span, hint))
            except Mistake as mistake:
                report.add(mistake.finding)
                self.is_sound = False

    def _lists(self, row: Key[T]) -> Iterator[tuple[int, str | None, dict[date, Clause[T]]]]:
        """Yield the year, the stated source and the days of each list of one kind."""
        block = row.partition(".")[0]
        for year in sorted(year for key, year in self._tables if key == block):
            clauses = self._tables[block, year].body.as_clauses()
            days = {date.fromisoformat(clause.name): clause for clause in clauses.of_row(row)}
            yield year, clauses.value(Key[str](f"{block}.source")), dict(sorted(days.items()))

    def closures(self, block: str) -> Iterator[HolidayList]:
        for year, source, days in self._lists(Key[str](f"{block}.<date>")):
            why = self._tables[block, year].body.as_clauses().get(f"{block}.provisional")
            names = {day: clause.value for day, clause in days.items()}
            yield HolidayList(year or None, source, names, str(why.value) if why else "")

    def holidays(self) -> dict[int, HolidayList]:
        return {listed.year: listed for listed in self.closures("holidays") if listed.year}

    def special_days(self) -> Iterator[SpecialDays]:
        for _, source, days in self._lists(keys.SPECIAL_DAY):
            yield SpecialDays(source, {day: special_day_of(each) for day, each in days.items()})
