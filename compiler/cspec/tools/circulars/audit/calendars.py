"""Compares the months that a version applies to, its launches and its premiums."""

from collections.abc import Sequence
from datetime import date

from cspec.diagnostics.finding import quoted
from cspec.model import months
from cspec.model.clauses import SAME_AS_FUTURES
from cspec.model.keys import LAUNCH, NOTE
from cspec.model.phrases import applies_text, launch_text, listing, month_text, months_text
from cspec.model.product import Product
from cspec.model.version import Version
from cspec.runtime.schedule import Applies
from cspec.tools.circulars.audit.clauses import Comparer
from cspec.tools.circulars.audit.figures import figures_of, first_stray
from cspec.tools.circulars.audit.outcome import AnnexureAudit
from cspec.tools.circulars.circular import Annexure
from cspec.tools.circulars.premium_tables import NO_MONTH_HINT
from cspec.tools.circulars.reading import Fact, Reading
from cspec.tools.circulars.text import Text


def _dates(applies: Sequence[Applies], month: str) -> set[tuple[date, date]]:
    """Return the first and last day of each period in which a contract month is governed."""
    return {
        (each.start, each.until) for each in applies if each.first_month <= month <= each.last_month
    }


def applies_alike(printed: Sequence[Applies], version: Version, product: Product) -> bool:
    """Return whether a version applies to the same months and dates as its annexure.

    They are compared month by month, because a range may span a month that is never launched.
    """
    both = (*printed, *version.applies)
    named = {month for each in both for month in (each.first_month, each.last_month)}
    return all(_dates(printed, m) == _dates(version.applies, m) for m in {*named, *product.months})


def compare_applies(fact: Fact, version: Version, product: Product, outcome: AnnexureAudit) -> None:
    """Compare the months and dates that an annexure applies to with the version's."""
    if applies_alike(fact.value, version, product):
        outcome.agreed += 1
    else:
        texts = applies_text(fact.value), applies_text(version.applies)
        message = "Applies to: the circular has {!r}, the source {!r}".format(*texts)
        outcome.mismatch(message, fact.place, version.clauses["applies"].span)


def compare_launches(
    annexure: Annexure, version: Version, product: Product, outcome: AnnexureAudit
) -> None:
    """Compare an annexure's launch calendar with the version's, one launch at a time."""
    facts = [fact for fact in annexure.reading.facts if fact.key.startswith("launches")]
    holes = [hole for hole in annexure.reading.holes if hole.key == "launches"]
    clauses = {clause.name: clause for clause in version.clauses.of_row(LAUNCH)}
    heading = version.clauses.get("launches")
    span = heading.span if heading else version.span
    if any(fact.source == SAME_AS_FUTURES for fact in facts):
        own = [month for month in product.months if months.holds(version.months, month)]
        theirs = product.futures.months if product.futures else []
        if own == [month for month in theirs if months.holds(version.months, month)]:
            outcome.agreed += 1
        else:
            outcome.mismatch("Launch calendar: it is not the futures'", facts[0].place, span)
        return
    for fact in facts:
        clause = clauses.pop(fact.name, None)
        launched = (
            month for month, row in product.launches.items() if str(row.launch) == fact.name
        )
        stated = set(clause.value if clause else launched)
        if set(fact.value) == stated or (
            fact.value and set(fact.value) == {m for m in stated if months.holds(version.months, m)}
        ):
            outcome.agreed += 1
        else:
            texts = (
                ", ".join(map(month_text, sorted(side))) or "none" for side in (fact.value, stated)
            )
            message = "Launch of {}: the circular has {}, the source {}".format(fact.name, *texts)
            outcome.mismatch(message, fact.place, clause.span if clause else span)
    if holes:
        Comparer(annexure.reading, version.clauses, version, outcome).compare_holes(holes)
        return
    for clause in filter(version.states, clauses.values()):
        message = f"Launch of {launch_text(clause.when)}: the circular lacks it"
        if clause.assumptions:
            outcome.skip(message, annexure.title, clause.span)
        else:
            outcome.mismatch(message, facts[0].place if facts else annexure.title, clause.span)


def _compare_without_months(
    table: Reading, place: Text, version: Version, outcome: AnnexureAudit
) -> None:
    """Check premiums that name no month, and that the source has no table for, by their figures.

    Only a note can hold them then. The 20 of an expiry day is not a premium of Rs 20.
    """
    known = figures_of(version.clauses.of_row(NOTE), version)
    rows = [*(fact.place for fact in table.facts), *(hole.place for hole in table.holes)]
    lacking = [row for row in rows if not row.is_struck and first_stray(row, known)]
    if lacking:
        listed = listing(quoted(str(row)) for row in lacking)
        message = f"Location premiums: the circular has {listed}, which the source lacks"
        outcome.mismatch(message, lacking[0], version.span, NO_MONTH_HINT)
    else:
        outcome.skip("Location premiums: the circular names no month for them", place, None)


def compare_premiums(
    annexure: Annexure, version: Version, outcome: AnnexureAudit, may_be_unread: bool
) -> None:
    """Compare an annexure's tables of location premiums with the version's.

    With `may_be_unread`, a table that only the source has is listed as not checked, and is no
    mismatch.
    """
    tables = (
        []
        if version.follows_whole("location_premiums")
        else version.premiums_in_force("location_premiums")
    )
    unread = list(tables)
    for ranges, reading, printed_in in annexure.reading.premiums:
        place = reading.facts[0].place if reading.facts else annexure.title
        meeting = [table for table in tables if not ranges or months.common(table.months, ranges)]
        if not meeting and not ranges:
            _compare_without_months(reading, place, version, outcome)
        elif ranges and months.merged(pair for t in meeting for pair in t.months) != ranges:
            stated = months_text(
                months.merged(pair for t in meeting or tables for pair in t.months)
            )
            message = f"Location premiums for {months_text(ranges)}: the source's are for {stated}"
            outcome.mismatch(message, place, tables[0].heading.span if tables else version.span)
        for table in meeting:
            unread = [other for other in unread if other is not table]
            cited = table.heading.cited
            if ranges and cited and printed_in and cited.casefold() != printed_in.casefold():
                message = f"Location premiums: they are in {printed_in}, the source cites {cited}"
                outcome.mismatch(message, place, table.heading.span)
            Comparer(reading, table.clauses, version, outcome).compare(
                reading.facts, reading.holes, place
            )
    for table in unread:
        cause = "none were read" if may_be_unread else "the annexure has none"
        message = f"Location premiums for {months_text(table.months)}: {cause}"
        if may_be_unread or table.heading.assumptions or not version.states(table.heading):
            outcome.skip(message, annexure.title, table.heading.span)
        else:
            outcome.mismatch(message, annexure.title, table.heading.span)
