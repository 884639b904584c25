"""`cspec show TICKER`, with no month, lists a ticker's versions and contracts."""

import json
from collections.abc import Sequence
from itertools import groupby
from typing import TypedDict

import click

from cspec.model.coverage import notices
from cspec.model.overlays import Directive
from cspec.model.phrases import applies_text, date_text, listing
from cspec.model.product import Product
from cspec.model.provenance import like_text, provisional_notes, second_hand_notes
from cspec.model.version import Version
from cspec.tools.cli.tables import say, show_table

_DATES = {"opening_date": "opening", "expiry_date": "expiry"}


class _Listed(TypedDict):
    """One contract in the list, as JSON has it."""

    month: str
    opening_date: str | None
    expiry_date: str | None
    terms: str
    underlying: str | None
    provisional: list[str]


def _name(terms: Version, product: Product) -> str:
    """Name the version and the directives that make up a set of terms."""
    name = product.name_of(terms)
    if futures := product.futures_that_tell_apart(terms):
        name += f" with the futures under {futures.origin.annexure}"
    orders = [f'"{o.origin.annexure}"' for o in terms.all_overlays if isinstance(o, Directive)]
    return f"{name} under {listing(orders)}" if orders else name


def life(product: Product, month: str) -> list[str]:
    """Name the versions and directives that govern a contract, one after the other."""
    runs = groupby(product.timeline.life(month), lambda each: _name(each.terms, product))
    starts = [(name, next(run).start) for name, run in runs]
    return [f"{name} from {date_text(day)}" if n else name for n, (name, day) in enumerate(starts)]


def _contracts(product: Product) -> list[_Listed]:
    def day(month: str, name: str) -> str | None:
        found = product.known_date(month, name)
        return str(found) if found else None

    return [
        {
            "month": month,
            "opening_date": day(month, "opening"),
            "expiry_date": day(month, "expiry"),
            "terms": ", then ".join(life(product, month)),
            "underlying": product.life(month)[-1].futures_month or None,
            "provisional": [e for e, name in _DATES.items() if product.is_provisional(month, name)],
        }
        for month in product.months
    ]


def _versions(product: Product) -> list[dict[str, str]]:
    found = [(each.origin, each.applies, like_text(each)) for each in product.declared]
    found += [(each.origin, each.applies, "") for each in product.directives]
    return [
        {
            "circular": origin.circular,
            "annexure": origin.annexure,
            "applies": applies_text(applies),
            "type": "directive" if origin.is_directive else "version",
            "like": like,
            "second_hand": origin.second_hand,
        }
        for origin, applies, like in found
    ]


def _show_contracts(product: Product) -> None:
    """Print the contracts, with their underlying if options are on another month's futures."""
    contracts = _contracts(product)
    has_underlying = any(each["underlying"] not in (None, each["month"]) for each in contracts)
    rows = []
    for each in contracts:
        days = {"opening_date": each["opening_date"], "expiry_date": each["expiry_date"]}
        marked = (f"{d}*" if e in each["provisional"] else d or "unknown" for e, d in days.items())
        underlying = [each["underlying"] or ""] if has_underlying else []
        rows.append([each["month"], *marked, each["terms"], *underlying])
    headings = ["Month", "Opens", "Expires", "Terms"]
    show_table([*headings, "Underlying"] if has_underlying else headings, rows)
    if any(each["provisional"] for each in contracts):
        for note in provisional_notes([product]):
            say(f"* {note}")


def show_notices(texts: Sequence[str]) -> None:
    """Print the notices of a ticker, so that they stand out."""
    for text in texts:
        say(f"Notice: {text}", bold=True)


def show_ticker(products: Sequence[Product], form: str) -> None:
    """Print the versions and the contracts of each product, as tables or as JSON."""
    if form == "json":
        documents = [
            {"exchange": each.exchange.code, "ticker": each.ticker, "kind": each.kind}
            | {"versions": _versions(each), "contracts": _contracts(each)}
            | {"notices": notices([each])}
            for each in products
        ]
        click.echo(json.dumps(documents, indent=2, ensure_ascii=False))
        return
    for product in products:
        say(f"{product.exchange.code} {product.ticker} {product.kind}", bold=True)
        show_notices(notices([product]))
        for note in second_hand_notes([product]):
            say(note)
        for version in product.declared:
            if version.like:
                say(f"{product.name_of(version)} is modelled on {like_text(version)}")
        click.echo()
        versions = [
            [
                f"{v['annexure']} (directive)" if v["type"] == "directive" else v["annexure"],
                v["circular"],
                v["applies"],
            ]
            for v in _versions(product)
        ]
        show_table(["Version", "Circular", "Applies to"], versions)
        click.echo()
        _show_contracts(product)
        if product.is_endless:
            click.echo("Contracts go on past the end of this table.")
        click.echo()
    say(f"For one contract's terms: cspec show {products[0].ticker} MONTH")
