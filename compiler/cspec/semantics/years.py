"""Reads the year in the heading of a list of days, and checks that the days are in it."""

from collections.abc import Iterator
from datetime import date

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Mistake
from cspec.model.clauses import Clause, Clauses
from cspec.semantics.values import times
from cspec.syntax.phrases import read_phrase, single
from cspec.syntax.tree import Words


def year_in_heading(heading: Clause, arguments: Words) -> int:
    """Return the year in a list's heading, or 0 for bank holidays that do not go by year."""
    hint = f"write `{heading.key} 2021 {{ ... }}`"
    if arguments:
        return read_phrase("holidays_heading", arguments, single(times.year), hint)
    if heading.key != "bank_holidays":
        raise Mistake(Code.BAD_VALUE, "this list has no year", heading.span, hint=hint)
    return 0


def in_other_years(days: Clauses, key: str, year: int) -> Iterator[Finding]:
    """Report each day of the list `key` that is not in the list's year, if it has one."""
    for clause in days.of_row(f"{key}.<date>") if year else ():
        stated_year = date.fromisoformat(clause.name).year
        if stated_year != year:
            message = f"{clause.name} is not in {year}"
            hint = f"correct it, or move it to `{key} {stated_year}`"
            yield Finding(Code.IMPOSSIBLE_DATE, message, clause.span, hint=hint)
