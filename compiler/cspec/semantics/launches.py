"""Works out which contracts exist from the launch calendars of all versions."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Label
from cspec.model import keys, months
from cspec.model.phrases import month_text
from cspec.model.product_dates import LaunchRow
from cspec.model.version import Version
from cspec.runtime.days import month_of
from cspec.runtime.schedule import Schedule, launch_day
from cspec.semantics.annotations import Report


def _rows(
    version: Version, of_futures: Mapping[str, LaunchRow], report: Report
) -> dict[str, LaunchRow]:
    """Return the launch of each contract month that one set of terms lists."""
    rows: dict[str, LaunchRow] = {}
    for clause in version.clauses.of_row(keys.LAUNCH):
        for month in clause.value:
            if month in rows:
                message = f"the {month_text(month)} contract is launched twice"
                related = (Label(rows[month].clause.span, "first launched here"),)
                hint = "keep one launch; an amendment drops an inherited one with `remove`"
                report.add(Finding(Code.LAUNCHED_TWICE, message, clause.span, "", hint, related))
            else:
                rows[month] = LaunchRow(clause.when, clause)
    heading = version.clauses.get("launches")
    if heading is not None and heading.follows_futures:
        for month, row in of_futures.items():
            if months.holds(version.months, month):
                # A fixed opening day is the futures' own.
                rows.setdefault(month, LaunchRow(month_of(launch_day(row.launch)), heading))
    return rows


def _listed(
    version: Version,
    in_month: Callable[[str], Version],
    of_futures: Mapping[str, LaunchRow],
    report: Report,
) -> dict[str, LaunchRow]:
    """Return the launches that a version lists, by contract month.

    A launch in a `when` block counts for the contracts that its condition holds for.
    """
    if not any(when.is_by_month for when in version.whens):
        return _rows(version, of_futures, report)
    groups = [version.clauses, *(patch.clauses for when in version.whens for patch in when.patches)]
    named = {month for group in groups for c in group.of_row(keys.LAUNCH) for month in c.value}
    terms = {month: in_month(month) for month in sorted({*named, *of_futures})}
    rows = {each: _rows(each, of_futures, report) for each in dict.fromkeys(terms.values())}
    return {month: rows[each][month] for month, each in terms.items() if month in rows[each]}


def resolve_launches(
    versions: Sequence[Version],
    in_month: Callable[[int, str], Version],
    governing: Schedule,
    of_futures: Mapping[str, LaunchRow],
    report: Report,
) -> dict[str, LaunchRow]:
    """Return the launch of each contract month that exists.

    A version can move or withdraw a launch only if it is in force by the day of that launch.
    """
    listed = {
        version: _listed(version, partial(in_month, index), of_futures, report)
        for index, version in enumerate(versions)
    }
    ever_listed: dict[Version | None, set[str]] = {None: set()}
    first_listed: dict[str, LaunchRow] = {}
    for version, rows in listed.items():
        ever_listed[version] = ever_listed[version.parent] | rows.keys()
        first_listed = rows | first_listed

    launches = {}
    for month in sorted(first_listed):
        row, is_withdrawn = first_listed[month], False
        for period in governing.periods(month):
            version = versions[period.version]
            if not is_withdrawn and period.start > launch_day(row.launch):
                break
            if month in ever_listed[version]:
                is_withdrawn = month not in listed[version]
                row = listed[version].get(month, row)
        # What a contract is `like` may launch months that are not this contract's own.
        is_anothers = not any(row.clause.origin is version.origin for version in versions)
        if not is_withdrawn and not (is_anothers and not governing.periods(month)):
            launches[month] = row
    return launches
