"""Words where terms and dates come from, if that is not simply their own circular."""

from collections.abc import Iterable

from cspec.model.date_rules import calendars_in
from cspec.model.product import Product
from cspec.model.version import Version
from cspec.vocabulary.names import UNNUMBERED


def model_of(version: Version) -> Version | None:
    """Return the version that these terms are `like`, directly or through what they amend."""
    first = version.plain
    while first.parent is not None:
        first = first.parent
    return first.like


def like_text(version: Version) -> str:
    """Name the version that these terms are `like`. The text is empty if there is none."""
    model = model_of(version)
    if model is None:
        return ""
    return f"{model.ticker} {model.kind} under {model.origin.circular}, {model.origin.annexure}"


def second_hand_notes(products: Iterable[Product]) -> list[str]:
    """Say where each circular behind the products was read, if not at first hand."""
    origins = []
    for product in products:
        for version in product.declared:
            origins += [version.origin, *(each.origin for each in version.clauses.values())]
        origins += [directive.origin for directive in product.directives]
    notes = (
        f"{_circular_name(origin.circular)} was read at second hand: {origin.second_hand}"
        for origin in origins
        if origin.second_hand
    )
    return list(dict.fromkeys(notes))


def _circular_name(number: str) -> str:
    return "An unnumbered circular" if number == UNNUMBERED else f"Circular {number}"


def provisional_notes(products: Iterable[Product]) -> list[str]:
    """Say why each provisional holiday list that the products count by is not final."""
    notes = []
    for product in products:
        expressions = product.expressions + (product.futures.expressions if product.futures else [])
        used = product.exchange.calendars_behind({n for e in expressions for n in calendars_in(e)})
        notes += [
            f"{calendar.name}'s holiday list for {year} is provisional: {listed.provisional}"
            for calendar in (product.exchange.as_calendar, *used.values())
            for year, listed in sorted(calendar.holidays.items())
            if listed.provisional
        ]
    return list(dict.fromkeys(notes))
