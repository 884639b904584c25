"""Reads `calendar` blocks, and checks how they join each other."""

from collections.abc import Iterator, Mapping

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, quoted
from cspec.model import keys
from cspec.model.clauses import Origin
from cspec.model.exchange import NamedCalendar
from cspec.model.expressions import Name, parts_of
from cspec.semantics.annotations import Report
from cspec.semantics.body import Body
from cspec.semantics.day_lists import DayLists
from cspec.semantics.exchanges import missing, nothing_inherited
from cspec.syntax.tree import Block

MAX_JOINED = 100
"""The most calendars that one calendar may join, directly or through others."""


def read_calendar(name: str, block: Block, report: Report) -> NamedCalendar | None:
    """Read a `calendar` block, or return None if it has a mistake."""
    body = Body("calendar", Origin(name, ""), report).read(block.body)
    lists, clauses = DayLists(body, report), body.as_clauses()
    faults = [nothing_inherited(removal.span) for removal in body.removals]
    if (joins := clauses.get(keys.OPEN)) and (keys.WEEK in clauses or body.tables):
        message = "a calendar that joins others has no week or holidays of its own"
        hint = "give those a `calendar` block of their own, and join that too"
        faults.append(Finding(Code.REPEATED_KEY, message, joins.span, hint=hint))
    elif body.lacks(keys.WEEK) and body.lacks(keys.OPEN):
        faults.append(missing("calendar", "week", block.span))
    report.add(*faults)
    if faults or body.lost_keys or not lists.is_sound:
        return None
    week = clauses.value(keys.WEEK) or ()
    return NamedCalendar(name, block.span, week, lists.holidays(), clauses.value(keys.OPEN))


def check_joins(calendars: Mapping[str, NamedCalendar]) -> Iterator[Finding]:
    """Report a calendar that joins itself, or too many others.

    Only the first fault is reported, since each calendar that rests on it would have it too.
    """

    def joined(name: str) -> list[str]:
        joins = calendars[name].joins if name in calendars else None
        return [part.name for part in parts_of(joins) if isinstance(part, Name)] if joins else []

    too_large = []
    for name, calendar in calendars.items():
        behind = joined(name)
        for each in behind:
            if each == name:
                message, hint = f"the calendar {quoted(name)} rests on itself", "join only others"
                yield Finding(Code.DATE_CYCLE, message, calendar.span, hint=hint)
                return
            if len(behind) <= MAX_JOINED:
                behind += joined(each)
        if len(behind) > MAX_JOINED:
            too_large.append(calendar.span)
    if too_large:
        message = f"this calendar rests on more than {MAX_JOINED} others, which is the limit"
        yield Finding(Code.TOO_LARGE, message, too_large[0], hint="join fewer")
