"""`cspec show TICKER`, with no month, lists a ticker's versions and contracts."""

import json
from collections.abc import Sequence
from itertools import groupby

import click

from cspec.model.overlays import Directive
from cspec.model.phrases import applies_text, date_text, listing
from cspec.model.product import Product
from cspec.model.version import Version
from cspec.tools.cli.tables import say, show_table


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


def _contracts(product: Product) -> list[dict[str, str | None]]:
    def day(month: str, name: str) -> str | None:
        found = product.known_date(month, name)
        return str(found) if found else None

    return [
        {
            "month": month,
            "opening_date": day(month, "opening"),
            "expiry_date": day(month, "expiry"),
            "terms": ", then ".join(life(product, month)),
        }
        for month in product.months
    ]


def _versions(product: Product) -> list[dict[str, str]]:
    found = [(each.origin, each.applies) for each in product.declared]
    found += [(each.origin, each.applies) for each in product.directives]
    return [
        {
            "circular": origin.circular,
            "annexure": origin.annexure,
            "applies": applies_text(applies),
            "type": "directive" if origin.is_directive else "version",
        }
        for origin, applies in found
    ]


def show_ticker(products: Sequence[Product], form: str) -> None:
    """Print the versions and the contracts of each product, as tables or as JSON."""
    if form == "json":
        documents = [
            {"exchange": each.exchange.code, "ticker": each.ticker, "kind": each.kind}
            | {"versions": _versions(each), "contracts": _contracts(each)}
            for each in products
        ]
        click.echo(json.dumps(documents, indent=2, ensure_ascii=False))
        return
    for product in products:
        say(f"{product.exchange.code} {product.ticker} {product.kind}", bold=True)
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
        contracts = [[cell or "unknown" for cell in row.values()] for row in _contracts(product)]
        show_table(["Month", "Opens", "Expires", "Terms"], contracts)
        if product.is_endless:
            click.echo("Contracts go on past the end of this table.")
        click.echo()
    say(f"For one contract's terms: cspec show {products[0].ticker} MONTH")
