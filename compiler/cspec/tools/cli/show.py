"""`cspec show` prints a contract's key dates and terms, with their sources."""

import json
from collections.abc import Iterator
from datetime import date
from pathlib import Path

import click

from cspec.diagnostics.terminal import printable
from cspec.model.coverage import notices
from cspec.model.overlay_wording import overlay_text
from cspec.model.phrases import month_text, sentence
from cspec.model.product import Product
from cspec.model.provenance import like_text, provisional_notes
from cspec.model.version import Version
from cspec.runtime.contract import Contract
from cspec.runtime.days import month_of
from cspec.runtime.errors import SpecError
from cspec.tools.cli.dates import day_at, read_day, read_month
from cspec.tools.cli.options import format_option, specs_option
from cspec.tools.cli.show_catalogue import show_catalogue
from cspec.tools.cli.show_ticker import (
    flag_second_hand,
    life,
    show_notices,
    show_section,
    show_ticker,
)
from cspec.tools.cli.sources import load, load_ticker, products_of
from cspec.tools.cli.tables import WIDEST_PIECE, say, screen_width, show_table
from cspec.tools.desk.key_dates import KeyDates, events_of, key_dates
from cspec.tools.desk.term_sheet import (
    NOTES,
    TermRow,
    contract_document,
    term_groups,
    underlying_month,
)
from cspec.tools.evaluation.rules import LoadedRules
from cspec.vocabulary.names import UNNUMBERED, WEEKDAYS


@click.command("show")
@click.argument("ticker", required=False)
@click.argument("month", required=False, callback=read_month)
@click.option("--on", metavar="DATE", callback=read_day, help="Without it, the terms at expiry.")
@click.option("--options", "kind", flag_value="options", help="The options, not the futures.")
@specs_option
@format_option("table", "json")
def command(
    ticker: str | None,
    month: date | str | None,
    on: date | None,
    kind: str | None,
    specs: tuple[Path, ...],
    form: str,
) -> None:
    """Print the key dates of a contract and its terms, with their sources and our assumptions.

    Without MONTH, list the ticker's versions and contracts. Without TICKER, list the tickers.
    """
    if ticker is None:
        if on is not None:
            raise click.UsageError(
                "--on needs a TICKER and a MONTH.\n"
                "For the key dates of all tickers, run `cspec calendar --from DATE`."
            )
        show_catalogue(load(specs, show_warnings=False).catalogue, kind, form)
        return
    rules = LoadedRules(load_ticker(specs, ticker))
    products = {product.kind: product for product in products_of(rules.catalogue, ticker)}
    if month is None:
        if on is not None:
            raise click.UsageError("--on needs a MONTH.")
        if kind and kind not in products:
            raise click.ClickException(printable(f"there are no {kind} on {ticker}"))
        show_ticker([products[kind]] if kind else list(products.values()), form)
        return
    if isinstance(month, date):
        month = month_of(day_at(month, products.values()))
    on = on and day_at(on, products.values())
    try:
        contract = rules.contract(ticker, kind or "futures", month, on)
    except SpecError as error:
        raise click.ClickException(printable(str(error))) from None
    dates = key_dates(rules, products[contract.kind], month)
    version = rules.version_of(contract)
    if form == "json":
        document = contract_document(contract, dates, version)
        click.echo(json.dumps(document, indent=2, ensure_ascii=False))
    else:
        _show(contract, dates, version)


def _overlay_lines(version: Version) -> Iterator[str]:
    """Yield each `when` block and directive that holds, with its assumptions and misprints."""
    for each in version.all_overlays:
        text = overlay_text(each, version)
        if each not in version.overlays:
            text = f"for the futures, {text}"
        yield f"{sentence(text)} ({Path(each.span.file.path).name}:{each.span.line})"
        yield from (f"  Assuming {text}" for text in each.assumptions)
        yield from (f"  Printed as {text}" for text in each.misprints)


def _show(contract: Contract, dates: KeyDates, version: Version) -> None:
    """Print a contract for people. Its dates and terms come first, and their background last."""
    product, month = dates.product, contract.month
    _show_heading(contract, product, version)
    click.echo()
    _show_dates(dates)
    _show_terms(contract, version)
    show_section("Conditions and orders that hold", list(_overlay_lines(version)))
    stages = life(product, month)
    if len(stages) > 1 and stages != life(product, month, with_orders=False):
        show_section("Terms over the contract's life", [", then ".join(stages)])
    places = [f"Read at second hand: {where}" for where in contract.second_hand]
    show_section("Second-hand sources", places)


def _show_heading(contract: Contract, product: Product, version: Version) -> None:
    """Print a contract's name, the warnings about it, and what governs it."""
    title = f"{contract.ticker} {month_text(contract.month)} {contract.kind}"
    say(f"{product.exchange.code} {title}", bold=True)
    if contract.second_hand:
        flag_second_hand(is_whole=bool(version.origin.second_hand))
    show_notices(notices([product]))
    origin = version.origin
    circular = "an unnumbered circular" if origin.circular == UNNUMBERED else origin.circular
    say(f"Under {circular}, {origin.annexure}")
    if model := like_text(version):
        say(f"Modelled on {model}")
    if version.months_to_futures is not None and (underlying := underlying_month(contract)):
        say(f"On the {month_text(underlying)} futures")
    how = "--on DATE shows those of a day."
    if len(stages := life(product, contract.month, with_orders=False)) > 1:
        say(f"Its terms changed in mid-life: {', then '.join(stages)}. {how}")
    elif len(life(product, contract.month)) > 1:
        say(f"Its terms vary in mid-life, by order. {how}")
    elif len({each.terms for each in product.timeline.life(contract.month)}) > 1:
        say(f"Its terms vary in mid-life, by `when` blocks. {how}")


def _show_dates(dates: KeyDates) -> None:
    """Print the key dates, and why any of them is provisional."""
    days = {event: f"{day}, {WEEKDAYS[day.weekday()]}" for event, day in dates.days.items()}
    for event in dates.provisional:
        days[event] += " (provisional)"
    days |= {
        event: f"Unknown: {error._calendar} has no holiday list for {error.day.year}"
        for event, error in dates.uncovered.items()
    }
    labels = events_of([dates.product])
    events = [event for event in labels if event in days]
    if "tender_end" in events and "last_pay_in" in events:
        events.remove("tender_end")
        events.insert(events.index("last_pay_in"), "tender_end")
    show_table(["Event", "Date"], [[labels[event], days[event]] for event in events])
    for note in provisional_notes([dates.product]) if dates.provisional else ():
        say(note)


def _show_terms(contract: Contract, version: Version) -> None:
    """Print the clauses in groups, with assumptions and misprints as numbered footnotes."""
    numbers: dict[str, int] = {}
    width = screen_width()

    def mark(note: str) -> str:
        return f"[{numbers.setdefault(note, len(numbers) + 1)}]"

    def marked(term: TermRow) -> list[str]:
        value, source = " ".join([term.text, *map(mark, term.notes)]), term.source
        # A long circular number or file name cannot be wrapped, so it would break the table.
        if width and max(map(len, source.split())) > WIDEST_PIECE:
            file, _, line = source.rpartition(":")
            source = f"line {line} of {mark(file)}"
        return [term.heading, value, source]

    groups = term_groups(contract, version)
    # Notes are prose, and may quote a long circular number, so they get the screen's whole width.
    notes = groups.pop(NOTES, [])
    rows = [row for title, own in groups.items() for row in ([title.upper()], *map(marked, own))]
    click.echo()
    show_table(["Term", "Value", "Source"], rows)
    lines = [f"{heading}: {text} ({source})" for heading, text, source in map(marked, notes)]
    show_section(NOTES, lines)
    if numbers:
        click.echo()
    for text, number in numbers.items():
        say(f"[{number}] {text}")
