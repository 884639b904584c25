"""`cspec show`, with no ticker, lists the tickers and the months that the sources cover."""

import json
from typing import TypedDict

import click

from cspec.model import keys
from cspec.model.product import Catalogue, Product
from cspec.runtime.days import add_months
from cspec.tools.cli.tables import aligned, screen_width, wrapped

_WIDTH = 80
_HEADINGS = ("Exchange", "Ticker", "Commodity", "Kind", "From", "To", "Second-hand")


class _Listed(TypedDict):
    """One row of the list, as JSON has it."""

    exchange: str
    ticker: str
    commodity: str | None
    kind: str
    first_month: str | None
    last_month: str | None
    """It is None if contracts go on being listed for ever, or if there are none."""
    second_hand: str


def _runs(product: Product) -> list[list[str]]:
    """Split a product's months wherever more than a year passes between two contracts."""
    runs: list[list[str]] = [[]]
    for month in product.months:
        if runs[-1] and runs[-1][-1] < add_months(month, -12):
            runs.append([])
        runs[-1].append(month)
    return runs


def _listed(product: Product, months: list[str]) -> _Listed:
    """Describe one run of a product's months by the terms that govern them."""
    terms = [stretch.terms for month in months for stretch in product.timeline.life(month)]
    terms = terms or list(product.declared)
    if all(each.origin.second_hand for each in terms):
        second_hand = "yes"
    else:
        second_hand = "partly" if any(each.second_hand for each in set(terms)) else "no"
    commodity = terms[-1].clauses.value(keys.COMMODITY)
    if commodity is None and (futures := terms[-1].futures):
        commodity = futures.clauses.value(keys.COMMODITY)
    has_end = bool(months) and not (product.is_endless and months[-1] == product.months[-1])
    return {
        "exchange": product.exchange.code,
        "ticker": product.ticker,
        "commodity": commodity,
        "kind": product.kind,
        "first_month": months[0] if months else None,
        "last_month": months[-1] if has_end else None,
        "second_hand": second_hand,
    }


def _cells(row: _Listed) -> list[str]:
    first = row["first_month"]
    months = [first, row["last_month"] or "no end"] if first else ["none", ""]
    name = [row["exchange"], row["ticker"], row["commodity"] or "", row["kind"]]
    return [*name, *months, row["second_hand"]]


def show_catalogue(catalogue: Catalogue, kind: str | None, form: str) -> None:
    """List the products, or only those of one kind, as a table or as JSON."""
    products = [each for each in catalogue.products if kind in (None, each.kind)]
    rows = [_listed(product, months) for product in products for months in _runs(product)]
    if form == "json":
        click.echo(json.dumps(rows, indent=2, ensure_ascii=False))
        return
    if not rows:
        click.echo(f"These sources state no {kind or 'futures and no options'}.")
        return
    width = screen_width() or _WIDTH
    click.echo("\n".join(aligned(_HEADINGS, map(_cells, rows), width)) + "\n")
    flag = f" --{kind}" if kind else ""
    notes = [
        f"For a ticker's contracts: cspec show TICKER{flag}",
        f"For one contract's terms: cspec show TICKER MONTH{flag}",
    ]
    if any(row["second_hand"] != "no" for row in rows):
        warning = "Second-hand terms were not read in the exchange's own circular."
        notes.insert(0, f"{warning} Check them against the exchange's master before use.")
    for note in notes:
        click.echo("\n".join(wrapped(note, width)))
