"""Runs the checks on a resolved product. Each check yields findings, and raises nothing."""

from collections.abc import Callable, Iterable

from cspec.diagnostics.finding import Finding, has_errors
from cspec.model.product import Product
from cspec.model.sharing import shared
from cspec.model.version import Version
from cspec.semantics.checks import (
    centres,
    closures,
    dates,
    expressions,
    listings,
    lives,
    options,
    overlays,
    positions,
    quality,
    successions,
    trading,
    units,
    versions,
)
from cspec.semantics.checks.support import may_have_lost

_DECIDE_LIVES = ("applies", "launches", "dates")
# Few versions have these, so a key that could not be read is not taken for one of them.
_RARELY_DECIDE_LIVES = ("months", "moved_expiries", "expiries", "underlying")
_OF_ONE_VERSION = (
    units.check_units,
    units.check_coins,
    trading.check_order_size,
    trading.check_bands,
    positions.check_limits,
    quality.check_quality,
    centres.check_centres,
    dates.check_required_days,
    dates.check_named_days,
    expressions.check_general_limits,
    expressions.check_formulas,
    expressions.check_formula_names,
    expressions.check_margins,
    expressions.check_quality_expressions,
)


def _findings(terms: Version, check: Callable[[Version], Iterable[Finding]]) -> list[Finding]:
    return list(check(terms))


def check_product(product: Product, *, is_whole: bool) -> tuple[list[Finding], bool]:
    """Return the findings about a product, and whether its dates can be trusted.

    `is_whole` is false if a mistake elsewhere may have cost it a version, its calendar or the dates
    of its futures.
    """
    findings = list(versions.check_amendments(product))
    blocking = list(versions.check_overlaps(product))
    if is_whole and not blocking:
        findings += successions.check_dropped_terms(product)
        findings += successions.check_inherited_moves(product)
    blocking += listings.check_listings(product)
    datings = product.datings
    for version in datings:
        blocking += [*dates.check_rules(version), *overlays.check_conditions(version)]
    has_dates = (
        is_whole
        and not blocking
        and all(version.applies for version in product.declared)
        and all("dates.expiry" in version.clauses for version in datings)
        and not any(may_have_lost(v, key) for v in datings for key in _DECIDE_LIVES)
        and not any(key.startswith(_RARELY_DECIDE_LIVES) for v in datings for key in v.lost_keys)
    )
    if has_dates:
        blocking += lives.check_lives(product)
    if has_dates and product.futures is not None:
        blocking += options.check_underlying(product, product.futures)
        blocking += options.check_openings(product, product.futures)

    # Without sound dates, it is not known which combinations occur. Terms that have none do.
    term_sets = [v for v in datings if all(when.is_by_month for when in v.whens)]
    if has_dates and not has_errors(blocking):
        findings += [*closures.check_expiries(product), *closures.check_bank_holidays(product)]
        findings += lives.check_spot_days(product)
        found = overlays.term_sets(product)
        if isinstance(found, Finding):
            blocking.append(found)
            term_sets = []
        else:
            term_sets = found
    findings += positions.check_multiples(term_sets)
    findings += successions.check_changed_units(product, term_sets)
    for version in term_sets:
        findings += [*overlays.check_overlays(version), *trading.check_inherited_bands(version)]
        for check in _OF_ONE_VERSION:
            findings += shared(_findings, version, check)
        if is_whole:
            findings += [*trading.check_hours(version), *trading.check_nights(version)]
    return findings + blocking, has_dates and not has_errors(blocking)
