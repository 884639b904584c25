"""`cspec calendar`"""

import sys
from datetime import date
from pathlib import Path

import click

from cspec.cli.dates import read_day
from cspec.cli.options import format_option, specs_option
from cspec.cli.sources import load, products_of
from cspec.cli.tables import show_table
from cspec.desk.key_dates import calendar, events_of, icalendar_text
from cspec.desk.output import write_csv
from cspec.evaluation.rules import Rules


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
    first, last = first or date.min, last or date.max
    if last < first:
        raise click.UsageError(f"--to {last} is before --from {first}.")
    catalogue = load(specs, show_warnings=False).catalogue
    named = dict.fromkeys(
        product for ticker in tickers for product in products_of(catalogue, ticker)
    )
    contracts = list(calendar(Rules(catalogue), list(named or catalogue.products), first, last))
    events = events_of(dict.fromkeys(each.product for each in contracts))
    rows = [
        [product.exchange.code, product.ticker, product.kind, month]
        + [str(days.get(event, "unknown" * (event in uncovered))) for event in events]
        for product, month, days, uncovered in contracts
    ]
    if form == "ics":
        click.echo(icalendar_text(contracts, first, last), nl=False)
    elif form == "csv":
        write_csv(["exchange", "ticker", "kind", "month", *events], rows, sys.stdout)
    else:
        show_table(["Exchange", "Ticker", "Type", "Month", *events.values()], rows)
    gaps = {(error._calendar, error.day.year) for c in contracts for error in c.uncovered.values()}
    for exchange, year in sorted(gaps):
        click.echo(
            f"warning: {exchange} has no holiday list for {year}, so some dates are unknown",
            err=True,
        )
