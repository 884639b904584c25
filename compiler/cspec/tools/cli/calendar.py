"""`cspec calendar` prints the key dates of contracts as a table, as CSV or as iCalendar."""

import os
import sys
from collections.abc import Mapping, Sequence
from datetime import UTC, date, datetime
from itertools import groupby
from pathlib import Path

import click

from cspec.model.months import of_months
from cspec.model.phrases import months_text
from cspec.model.provenance import provisional_notes
from cspec.runtime.names import unused_name
from cspec.tools.cli.dates import day_at, read_day
from cspec.tools.cli.options import format_option, specs_option
from cspec.tools.cli.sources import load, products_of
from cspec.tools.cli.tables import fits, say, show_table
from cspec.tools.desk.key_dates import KeyDates, calendar, events_of, icalendar_text
from cspec.tools.desk.output import write_csv
from cspec.tools.evaluation.rules import LoadedRules


@click.command("calendar")
@click.argument("tickers", metavar="[TICKER...]", nargs=-1)
@click.option("--from", "first", metavar="DATE", callback=read_day, help="The first day.")
@click.option("--to", "last", metavar="DATE", callback=read_day, help="The last day.")
@specs_option
@format_option("table", "csv", "ics")
def command(
    tickers: tuple[str, ...],
    first: date | None,
    last: date | None,
    specs: tuple[Path, ...],
    form: str,
) -> None:
    """Print the key dates of each contract that has one between two days.

    The format ics is iCalendar.
    """
    catalogue = load(specs, show_warnings=False).catalogue
    named = dict.fromkeys(
        product for ticker in tickers for product in products_of(catalogue, ticker)
    )
    products = list(named or catalogue.products)
    first, last = day_at(first or date.min, products), day_at(last or date.max, products)
    if last < first:
        raise click.UsageError(f"--to {last} is before --from {first}.")
    contracts = list(calendar(LoadedRules(catalogue), products, first, last))
    events = events_of(dict.fromkeys(each.product for each in contracts))
    if form == "ics":
        click.echo(icalendar_text(contracts, first, last, _export_time()), nl=False)
    elif form == "csv":
        _write_csv(contracts, events)
    elif contracts:
        _show_contracts(contracts, events)
    for note in provisional_notes(dict.fromkeys(c.product for c in contracts if c.provisional)):
        say(f"* {note}" if form == "table" else f"warning: {note}", err=form != "table")
    if not contracts:
        say("No contract has a key date in that range. The sources cover:", err=form != "table")
        for product in products:
            covered = months_text(of_months(product.months)) or "no month"
            later = " and later" if product.is_endless else ""
            name = f"{product.exchange.code} {product.ticker} {product.kind}"
            say(f"  {name}: {covered}{later}", err=form != "table")
    gaps = {(error._calendar, error.day.year) for c in contracts for error in c.uncovered.values()}
    for exchange, year in sorted(gaps):
        say(
            f"warning: {exchange} has no holiday list for {year}, so some dates are unknown",
            err=True,
        )


def _cells(dates: KeyDates, events: Mapping[str, str], provisional_mark: str = "") -> list[str]:
    """Return the cells that name a contract, and then one for each event."""
    days = dict.fromkeys(dates.uncovered, "unknown") | {e: str(d) for e, d in dates.days.items()}
    for event in dates.provisional:
        days[event] += provisional_mark
    product = dates.product
    names = [product.exchange.code, product.ticker, product.kind, dates.month]
    return names + [days.get(event, "") for event in events]


def _write_csv(contracts: Sequence[KeyDates], events: Mapping[str, str]) -> None:
    """Print a row for each contract. An author's date keeps its name if ours is the same."""
    last = [unused_name(name, set(events)) for name in ("underlying", "provisional")]
    rows = [[*_cells(c, events), c.underlying, " ".join(c.provisional)] for c in contracts]
    write_csv(["exchange", "ticker", "kind", "month", *events, *last], rows, sys.stdout)


def _show_contracts(contracts: Sequence[KeyDates], events: Mapping[str, str]) -> None:
    """Print the contracts, with their underlying if any options are on another month's futures."""
    headings = ["Exchange", "Ticker", "Type", "Month", *events.values()]
    rows = [_cells(each, events, provisional_mark="*") for each in contracts]
    if any(each.underlying not in ("", each.month) for each in contracts):
        headings.append("Underlying")
        rows = [[*row, each.underlying] for row, each in zip(rows, contracts, strict=True)]
    _show(headings, rows)


def _show(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """Print the table. On a narrow screen, the contracts of a product stand under its name."""
    if not fits(headings, rows):
        first_own = headings.index("Month")
        runs = groupby(rows, lambda row: " ".join(row[:first_own]))
        rows = [row for name, own in runs for row in ([name], *(each[first_own:] for each in own))]
        headings = headings[first_own:]
    show_table(headings, rows)


def _export_time() -> datetime:
    """Return the time now, or SOURCE_DATE_EPOCH where a build must be reproducible."""
    if not (seconds := os.environ.get("SOURCE_DATE_EPOCH")):
        return datetime.now(UTC)
    try:
        return datetime.fromtimestamp(int(seconds), UTC)
    except (ValueError, OverflowError, OSError):
        cause = f"SOURCE_DATE_EPOCH must be a whole number of seconds since 1970, not {seconds!r}."
        raise click.UsageError(cause) from None
