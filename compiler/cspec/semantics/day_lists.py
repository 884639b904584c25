"""Reads the blocks that list a year's days: holidays, bank holidays and special days."""

from collections.abc import Iterator
from datetime import date
from typing import TypeVar

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Mistake
from cspec.model import keys
from cspec.model.clauses import Clause, Key
from cspec.model.exchange import HolidayList, SpecialDays
from cspec.semantics.annotations import Report
from cspec.semantics.body import Body, RepeatedBlock
from cspec.semantics.keys import repeated
from cspec.semantics.values import times
from cspec.syntax.phrases import read_phrase, single

T = TypeVar("T")


class DayLists:
    """The lists of days in one `exchange` or `calendar` block, by their kind and year."""

    def __init__(self, body: Body, report: Report) -> None:
        self.is_sound = not any(table.body.lost_keys for table in body.tables)
        self._tables: dict[tuple[str, int], RepeatedBlock] = {}
        for table in body.tables:
            try:
                year = _year(table)
                report.add(*_in_other_years(table, year))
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
            yield HolidayList(year or None, source, {day: c.value for day, c in days.items()})

    def holidays(self) -> dict[int, HolidayList]:
        return {listed.year: listed for listed in self.closures("holidays") if listed.year}

    def special_days(self) -> Iterator[SpecialDays]:
        for _, source, days in self._lists(keys.SPECIAL_DAY):
            named = {}
            for day, clause in days.items():
                text = clause.value.text
                if clause.label:
                    text += f" ({clause.label})"
                named[day] = clause.value._replace(text=text)
            yield SpecialDays(source, named)


def _year(table: RepeatedBlock) -> int:
    """Return the year in a list's heading, or 0 for bank holidays that do not go by year."""
    key = table.heading.key
    hint = f"write `{key} 2021 {{ ... }}`"
    if table.arguments:
        return read_phrase("holidays_heading", table.arguments, single(times.year), hint)
    if key != "bank_holidays":
        raise Mistake(Code.BAD_VALUE, "this list has no year", table.heading.span, hint=hint)
    return 0


def _in_other_years(table: RepeatedBlock, year: int) -> Iterator[Finding]:
    if not year:
        return
    key = table.heading.key
    for clause in table.body.as_clauses().of_row(f"{key}.<date>"):
        stated_year = date.fromisoformat(clause.name).year
        if stated_year != year:
            message = f"{clause.name} is not in {year}"
            hint = f"correct it, or move it to `{key} {stated_year}`"
            yield Finding(Code.IMPOSSIBLE_DATE, message, clause.span, hint=hint)
