"""Checks on resolved terms. Each yields findings, and none stops another."""

from collections.abc import Iterator

from cspec.diagnostics.finding import Finding
from cspec.model.product import Product
from cspec.semantics.checks import centres, dates, lives, quality, units, versions
from cspec.semantics.checks.support import is_unsure

_DECIDE_LIVES = ("applies", "launches", "months", "dates", "moved_expiries")


def check_product(product: Product, *, is_whole: bool) -> Iterator[Finding]:
    """`is_whole` is false if a mistake elsewhere may have cost it a version or its calendar."""
    blocking = list(versions.check_overlaps(product))
    for version in product.versions:
        blocking += dates.check_rules(version)
        yield from units.check_units(version)
        yield from quality.check_quality(version)
        yield from centres.check_centres(version)
    yield from blocking
    is_sure = not any(is_unsure(v, key) for v in product.versions for key in _DECIDE_LIVES)
    if is_whole and is_sure and not blocking and all(v.applies for v in product.declared):
        yield from lives.check_lives(product)
