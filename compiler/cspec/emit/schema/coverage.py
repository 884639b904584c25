"""Tells each set of a product's terms from the others, by name and by dates."""

from datetime import date
from typing import NamedTuple

from cspec.model import months
from cspec.model.overlay_wording import condition_text, overlay_name
from cspec.model.phrases import applies_text
from cspec.model.product import Product
from cspec.model.version import Version
from cspec.runtime.schedule import Applies

_MOST_RANGES = 12


class Coverage(NamedTuple):
    """The name of a set of terms and what it governs, for a schema's title and description."""

    name: str
    dates: str
    """Whole sentences that give the contracts, dates and conditions that they govern."""


def coverage_of(terms: Version, product: Product) -> Coverage:
    """Describe a set of terms so that a reader can tell it from the product's other sets."""
    name, futures = _name(terms), terms.futures
    meets_others = sum(other.origin is terms.origin for other in product.versions) > 1
    if futures and (meets_others or futures.overlays):
        name += f", with the futures under {_name(futures)}"
    if not (product.has_overlays or meets_others or _is_overridden(terms, product)):
        return Coverage(name, f"Applies to {applies_text(terms.applies)}.")
    return Coverage(name, " ".join([_dates(terms, product), *_conditions(terms, product)]))


def _name(terms: Version) -> str:
    overlays = (overlay_name(each, terms) for each in terms.overlays)
    return ", ".join([terms.origin.circular, terms.origin.annexure, *overlays])


def _is_overridden(terms: Version, product: Product) -> bool:
    """Tell whether an amendment takes over some of what this version's `applies` names."""
    later = product.versions[product.versions.index(terms) + 1 :]
    return any(
        months.common(((own.first_month, own.last_month),), ((rule.first_month, rule.last_month),))
        and own.start <= rule.until
        and rule.start <= own.until
        for other in later
        for rule in other.applies
        for own in terms.applies
    )


def _dates(terms: Version, product: Product) -> str:
    """Write a sentence that lists the contracts and dates that some terms govern."""
    places = {month: place for place, month in enumerate(product.months)}
    by_dates: dict[tuple[date, date], list[str]] = {}
    for month, period in product.timeline.under(terms):
        by_dates.setdefault((period.start, period.until), []).append(month)
    rules = []
    for days, governed in by_dates.items():
        for run in _unbroken_runs(governed, places):
            rules.append(Applies(run[0], run[-1], *days))
    text = f"Applies to {applies_text(sorted(rules)[:_MOST_RANGES]) or 'no listed contract'}"
    if len(rules) > _MOST_RANGES:
        text += f"; and {len(rules) - _MOST_RANGES} more ranges, which terms.json lists"
    if product.is_endless:
        text += ". Contracts past the holiday lists are not named"
    return f"{text}."


def _unbroken_runs(governed: list[str], places: dict[str, int]) -> list[list[str]]:
    """Split some contract months wherever a listed month between them is missing."""
    runs: list[list[str]] = []
    for month in governed:
        if runs and places[month] == places[runs[-1][-1]] + 1:
            runs[-1].append(month)
        else:
            runs.append([month])
    return runs


def _conditions(terms: Version, product: Product) -> list[str]:
    """Write sentences that say which overlays hold for some terms, and which do not."""
    sentences = []
    for side, whose in (terms, "Holds"), (terms.futures, "Its futures' terms hold"):
        if side is not None:
            parts = [overlay_name(each, side) for each in side.overlays]
            unmet = (when for when in side.whens if when not in side.overlays)
            parts += [f"not when {condition_text(when, side)}" for when in unmet]
            if parts:
                sentences.append(f"{whose} {'; '.join(parts)}.")
    if product.directives or (product.futures and product.futures.directives):
        has_some = terms.directives or (terms.futures and terms.futures.directives)
        sentences.append(f"No {'other ' if has_some else ''}directive is in force.")
    return sentences
