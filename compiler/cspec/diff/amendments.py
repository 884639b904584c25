"""Lists what each amendment of a product changes, as a circular's Annexure I does."""

from collections.abc import Iterator

from cspec.diff.comparison import VersionComparison
from cspec.diff.differences import (
    REMOVED,
    ClauseChange,
    Difference,
    describe,
    differences,
    rationale,
    second_hand_changes,
)
from cspec.diff.overlays import when_changes
from cspec.model import keys, months
from cspec.model.clauses import Origin
from cspec.model.phrases import launch_text, month_text, months_text
from cspec.model.product import Product
from cspec.model.product_dates import LaunchRow
from cspec.model.version import Version


def amendments(product: Product) -> Iterator[VersionComparison]:
    """Yield a comparison for each version of a product with the version before it.

    Options are amended by their own circulars, and by those of the futures that they follow.

    >>> from cspec.diagnostics.source import SourceFile
    >>> from cspec.semantics.analysis import analyse_sources
    >>> text = '''
    ... exchange DEMO { name: "Demo"
    ...   trading_week: Mon .. Fri }
    ... circular "DEMO/1" { exchange: DEMO }
    ... futures RICE "First" { applies: Jan 2021
    ...   trading_unit: 10 MT
    ...   dates { expiry: 20th day of contract_month } }
    ... futures RICE "Second" amends "First" { applies: Feb 2021
    ...   trading_unit: 5 MT }'''
    >>> [rice] = analyse_sources([SourceFile("rice.cspec", text)]).catalogue.products
    >>> [comparison] = amendments(rice)
    >>> comparison.title
    'Second amends First'
    >>> [(change.key, change.existing, change.modified) for change in comparison.changes]
    [('trading_unit', '10 MT', '5 MT')]
    """
    latest: dict[Origin, Version] = {}
    for version in product.versions:
        origin, futures = version.origin, version.futures
        if futures is not None and origin in latest:
            before = latest[origin]
            if changes := _changes(
                product, before, version, months.common(version.months, futures.months)
            ):
                title = f"{origin.annexure} follows the futures' {_name(futures.origin, origin)}"
                yield VersionComparison(
                    product,
                    futures.applies,
                    changes,
                    title,
                    origin,
                    futures.origin,
                    version=version,
                    compared=((before, version),),
                )
        elif (earlier := _predecessor(version, latest)) is not None:
            verb = "amends" if version.parent else "replaces"
            title = f"{origin.annexure} {verb} {_name(earlier.origin, origin)}"
            changes = _changes(product, earlier, version, version.months)
            yield VersionComparison(
                product,
                version.applies,
                changes,
                title,
                earlier.origin,
                origin,
                version=version,
                compared=((earlier, version),),
            )
        latest[origin] = version


def _predecessor(version: Version, latest: dict[Origin, Version]) -> Version | None:
    """Return the version that this one amends, or if it amends none, the version before it."""
    parent = version.parent
    if parent is None:
        return next(reversed(latest.values()), None)
    # Options that never met their futures have no full terms, so their parent stands in.
    while parent is not None and parent.origin not in latest:
        parent = parent.parent
    return None if parent is None else latest[parent.origin]


def _name(origin: Origin, beside: Origin) -> str:
    """Name an annexure, with its circular if that is not the circular of `beside`."""
    is_same = origin.circular == beside.circular
    return origin.annexure if is_same else f"{origin.annexure} of {origin.circular}"


def _changes(
    product: Product, before: Version, after: Version, within: months.MonthRanges
) -> list[ClauseChange]:
    """Return the changes to clauses, to `when` blocks, to launches and to where they were read."""
    found = (
        each for each in differences(before, after, within) if not each.clause.is_inside("launches")
    )
    return [
        *(change for each in found for change in describe(each, before, after)),
        *when_changes(product, before, after),
        *_launch_changes(product, before, after),
        *second_hand_changes(before, after),
    ]


def _launches(product: Product, version: Version) -> dict[str, LaunchRow]:
    """Return the launches that a version states or takes from its futures, by contract month."""
    heading = version.clauses.get("launches")
    followed = product.launches if heading and heading.follows_futures else {}
    return {
        month: row for month, row in followed.items() if months.holds(version.months, month)
    } | {
        month: LaunchRow(clause.when, clause)
        for clause in version.clauses.of_row(keys.LAUNCH)
        for month in clause.value
    }


def _launch_changes(product: Product, before: Version, after: Version) -> Iterator[ClauseChange]:
    """Yield the launches that an amendment moves, removes or adds.

    They are compared by contract, since a launch written another way is still the same launch.
    """
    old, new = _launches(product, before), _launches(product, after)
    for month, (launch, clause) in sorted(old.items()):
        row = new.get(month)
        if months.holds(after.months, month) and (row is None or row.launch != launch):
            reason = rationale(Difference(clause, row and row.clause), before, after)
            texts = launch_text(launch), launch_text(row.launch) if row else REMOVED
            yield ClauseChange(
                "launches", f"Launch of the {month_text(month)} contract", *texts, reason
            )
    if added := sorted(new.keys() - old.keys()):
        text = f"Adds {months_text(months.of_months(added))}"
        reason = rationale(Difference(None, new[added[0]].clause), before, after)
        listed = old or [month for month in product.months if months.holds(before.months, month)]
        existing = f"Has {months_text(months.of_months(listed))}" if listed else "Has no contract"
        yield ClauseChange("launches", "Launch calendar", existing, text, reason)
