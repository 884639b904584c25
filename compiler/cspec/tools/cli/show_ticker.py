"""`cspec show TICKER`, with no month, lists a ticker's versions and contracts."""

import json
from collections.abc import Sequence
from itertools import groupby
from typing import TypedDict

import click

from cspec.model.coverage import is_second_hand, notices
from cspec.model.overlay_wording import order_text
from cspec.model.overlays import Directive
from cspec.model.phrases import applies_text, date_text, listing, sentence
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


def _name(terms: Version, product: Product, with_orders: bool) -> str:
    """Name the version that a set of terms comes from, and if asked, the directives over it."""
    name = product.name_of(terms)
    if futures := product.futures_that_tell_apart(terms):
        name += f" with the futures under {futures.origin.annexure}"
    orders = [f'"{o.origin.annexure}"' for o in terms.all_overlays if isinstance(o, Directive)]
    return f"{name} under {listing(orders)}" if orders and with_orders else name


def life(product: Product, month: str, *, with_orders: bool = True) -> list[str]:
    """Name the versions and directives that govern a contract, one after the other."""
    stretches = product.timeline.life(month)
    runs = groupby(stretches, lambda each: _name(each.terms, product, with_orders))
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
        # Directives are listed once below the table, since naming them in each row buries it.
        terms = ", then ".join(life(product, each["month"], with_orders=False))
        rows.append([each["month"], *marked, terms, *underlying])
    headings = ["Month", "Opens", "Expires", "Terms"]
    show_table([*headings, "Underlying"] if has_underlying else headings, rows)
    if any(each["provisional"] for each in contracts):
        for note in provisional_notes([product]):
            say(f"* {note}")
    if product.is_endless:
        say("Contracts go on past the end of this table.")


def show_notices(texts: Sequence[str]) -> None:
    """Print the notices of a ticker, so that they stand out."""
    for text in texts:
        say(f"Notice: {text}", bold=True)


def flag_second_hand(*, is_whole: bool) -> None:
    """Warn in one line that all of the terms below, or some of them, are second-hand."""
    which = "These" if is_whole else "Some"
    say(f"{which} terms are second-hand. Check them against the exchange's master.", bold=True)


def show_section(title: str, lines: Sequence[str]) -> None:
    """Print some lines under a title, or nothing if there are none."""
    if lines:
        click.echo(f"\n{title.upper()}")
    for line in lines:
        say(line)


def _orders(product: Product) -> list[str]:
    """Word a product's directives. Options are also under those of their futures."""
    own = [order_text(each) for each in product.directives]
    stretches = (each for month in product.months for each in product.timeline.life(month))
    overlays = (overlay for each in stretches for overlay in each.terms.all_overlays)
    in_force = dict.fromkeys(order_text(each) for each in overlays if isinstance(each, Directive))
    of_futures = [f"for the futures, {text}" for text in in_force if text not in own]
    return [sentence(text) for text in own + of_futures]


def _show_product(product: Product) -> None:
    """Print the versions of the futures or of the options, their contracts and the directives."""
    say(f"{product.exchange.code} {product.ticker} {product.kind}", bold=True)
    if second_hand_notes([product]):
        flag_second_hand(is_whole=is_second_hand([product]))
    show_notices(notices([product]))
    for version in product.declared:
        if version.like:
            say(f"{product.name_of(version)} is modelled on {like_text(version)}")
    click.echo()
    versions = [
        [each.origin.annexure, each.origin.circular, applies_text(each.applies)]
        for each in product.declared
    ]
    show_table(["Version", "Circular", "Applies to"], versions)
    click.echo()
    _show_contracts(product)
    show_section("Orders that change these terms", _orders(product))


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
        if product is not products[0]:
            click.echo()
        _show_product(product)
    show_section("Second-hand sources", second_hand_notes(products))
    click.echo()
    flag = " --options" if products[0].kind == "options" else ""
    say(f"For one contract's terms: cspec show {products[0].ticker} MONTH{flag}")
