"""`cspec show` prints a contract's key dates and terms, with their sources."""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from itertools import starmap
from pathlib import Path

import click

from cspec.diagnostics.terminal import printable
from cspec.model.clauses import Clause, block_of
from cspec.model.coverage import notices
from cspec.model.formulas import Given
from cspec.model.keys import FORMULA, VARIETY
from cspec.model.overlay_wording import condition_text, overlay_name, overlay_text, set_by
from cspec.model.overlays import Directive, Overlay, WhenBlock
from cspec.model.phrases import month_text, sentence
from cspec.model.provenance import like_text, provisional_notes
from cspec.model.version import Version
from cspec.model.wording import Wording
from cspec.runtime.citations import Explanation
from cspec.runtime.contract import Contract
from cspec.runtime.days import month_of
from cspec.runtime.errors import NotSpecified, SpecError
from cspec.runtime.options import Options
from cspec.tools.cli.dates import day_at, read_day, read_month
from cspec.tools.cli.options import format_option, specs_option
from cspec.tools.cli.show_ticker import life, show_notices, show_ticker
from cspec.tools.cli.sources import load_ticker, products_of
from cspec.tools.cli.tables import say, show_table
from cspec.tools.desk.key_dates import KeyDates, events_of, key_dates
from cspec.tools.evaluation.rules import LoadedRules
from cspec.vocabulary.names import WEEKDAYS
from cspec.vocabulary.rows import PREMIUM_BLOCKS, Row
from cspec.vocabulary.table import ROWS, row_for

_GROUPS = {
    "Trading": (),
    "Date rules": ("months", "dates", "expiries", "moved_expiries"),
    "Daily price limit": ("price_limit",),
    "Position limits": ("position_limits",),
    "Margins": (
        "min_initial_margin",
        "margins",
        "margin_confidence",
        "margin_period_of_risk",
        "calendar_spread_charge",
    ),
    "Exercise": ("exercise",),
    "Quality specification": ("quality",),
    "Outbound tolerance": ("outbound_tolerance",),
    "Delivery": (
        "delivery",
        "delivery_unit",
        "quantity_variation",
        "centres",
        "varieties",
        *PREMIUM_BLOCKS,
    ),
    "Settlement": ("final_settlement",),
    "Formulas": ("formula",),
    "Notes": ("notes",),
}
_FIXED_EXPIRIES = {"expiries": "as announced", "moved_expiries": "as moved"}
_CITED = ("text", "circular", "annexure", "file", "line", "assumptions", "misprints")


@click.command("show")
@click.argument("ticker")
@click.argument("month", required=False, callback=read_month)
@click.option("--on", metavar="DATE", callback=read_day, help="Without it, the terms at expiry.")
@click.option("--options", "kind", flag_value="options", help="The options, not the futures.")
@specs_option
@format_option("table", "json")
def command(
    ticker: str,
    month: date | str | None,
    on: date | None,
    kind: str | None,
    specs: tuple[Path, ...],
    form: str,
) -> None:
    """Print the key dates of a contract and its terms, with their sources and our assumptions.

    Without MONTH, list the ticker's versions and contracts.
    """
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
    terms = list(_terms(contract, version))
    if form == "json":
        document = _document(contract, dates, terms) | _overlays(version)
        document |= {
            "underlying": _underlying(contract),
            "like": like_text(version),
            "second_hand": contract.second_hand,
            "provisional": dates.provisional,
            "notices": notices([dates.product]),
        }
        click.echo(json.dumps(document, indent=2, ensure_ascii=False))
    else:
        _show(contract, dates, list(_by_line(terms, version)), version)


def _underlying(contract: Contract) -> str | None:
    """Return the month of the futures that a contract is on, if it is an option that has any."""
    with suppress(SpecError):
        if isinstance(contract, Options):
            return contract.futures.month
    return None


def _heading(clause: Clause, found: Explanation, kind: str) -> str:
    """Return a clause's heading, after that of its block where it would be unclear alone."""
    if clause.row.key == FORMULA:
        return f"Formula: {clause.name}"
    if clause.key == "dates.expiry" and (how := _FIXED_EXPIRIES.get(block_of(found.clause))):
        return f"{clause.heading}, {how}"
    if clause.row.block in ("", "notes", "dates") or not (
        clause.row.key_form or clause.name == "total" or clause.row.block == "special_days"
    ):
        return found.heading
    return f"{row_for(kind, clause.row.block).heading}: {found.heading}"


def _terms(contract: Contract, version: Version) -> Iterator[tuple[str, Explanation]]:
    """Yield the heading and the explanation of each clause, in the circulars' order.

    What concerns only other months is left out.
    """
    for row in ROWS:
        if row.key in PREMIUM_BLOCKS:
            yield from _premiums(contract, version, row)
        elif not row.key.startswith(("launches", "moved_expiries", "expiries.")):
            for clause in version.clauses.of_row(row.key) if version.kind in row.scopes else ():
                found = contract.explain(clause.key)
                if not clause.is_block:
                    yield _heading(clause, found, version.kind), found
                elif clause.assumptions or clause.misprints:
                    yield (
                        found.heading,
                        replace(
                            found,
                            value="",
                            text="",
                            assumptions=clause.assumptions,
                            misprints=clause.misprints,
                        ),
                    )


def _premiums(contract: Contract, version: Version, row: Row) -> Iterator[tuple[str, Explanation]]:
    """Yield the premium of each additional centre, or of each variety, that has one."""
    is_of_centres = row.key == "location_premiums"
    for priced in version.centres[1:] if is_of_centres else version.clauses.of_row(VARIETY):
        with suppress(NotSpecified):
            found = contract.explain(f"{row.key}.{priced.name}")
            readings = contract.explain(row.key).assumptions
            heading = f"{row.heading.removesuffix('s')}: {priced.name}"
            yield heading, replace(found, assumptions=readings)


def _by_line(
    terms: Sequence[tuple[str, Explanation]], version: Version
) -> Iterator[tuple[str, Explanation]]:
    """Give each line of a formula a row of its own, since a formula is too long for one row."""
    formulas = {clause.key: clause for clause in version.clauses.of_row(FORMULA)}
    for heading, found in terms:
        clause = formulas.get(found.clause.casefold())
        if clause is None:
            yield heading, found
            continue
        notes = replace(found, assumptions=clause.assumptions, misprints=clause.misprints)
        yield heading, replace(notes, text=clause.heading)
        for line in clause.value.lines:
            titles = ["Given"] if isinstance(line, Given) else []
            if line.label:
                titles.append(line.label)
            text = Wording(version).line(line, clause.value)
            if titles:
                text = f"{', '.join(titles)}: {text}"
            notes = replace(found, assumptions=line.assumptions, misprints=line.misprints)
            yield f"  {line.name}", replace(notes, text=text, line=line.span.line)


def _document(
    contract: Contract, dates: KeyDates, terms: Sequence[tuple[str, Explanation]]
) -> dict[str, object]:
    """Return the contract as the object that `--format json` prints."""
    return {
        "exchange": dates.product.exchange.code,
        "ticker": contract.ticker,
        "month": contract.month,
        "kind": contract.kind,
        "version": {"circular": contract.version.circular, "annexure": contract.version.annexure},
        "dates": {
            event: str(dates.days[event]) if event in dates.days else None
            for event in events_of([dates.product])
        },
        "terms": [
            {
                "clause": found.clause,
                "heading": heading,
                "value": str(found.value),
                **{name: getattr(found, name) for name in _CITED},
            }
            for heading, found in terms
        ],
    }


def _place(overlay: Overlay) -> dict[str, object]:
    return {
        "circular": overlay.origin.circular,
        "annexure": overlay.origin.annexure,
        "file": Path(overlay.span.file.path).name,
        "line": overlay.span.line,
        "assumptions": overlay.assumptions,
        "misprints": overlay.misprints,
    }


def _overlays(version: Version) -> dict[str, object]:
    """Describe a version's overlays for JSON. Options have those of their futures too."""
    return {
        "conditions": [
            {"text": condition_text(each, version), **_place(each)}
            for each in version.all_overlays
            if isinstance(each, WhenBlock)
        ],
        "directives": [
            {"issuer": each.origin.issuer or None, "dated": str(each.origin.dated), **_place(each)}
            for each in version.all_overlays
            if isinstance(each, Directive)
        ],
    }


def _show_overlays(version: Version) -> None:
    for each in version.all_overlays:
        text = overlay_text(each, version)
        if each not in version.overlays:
            text = f"for the futures, {text}"
        place = f"{Path(each.span.file.path).name}:{each.span.line}"
        lines = [f"{sentence(text)} ({place})"]
        lines += [f"  Assuming {text}" for text in each.assumptions]
        lines += [f"  Printed as {text}" for text in each.misprints]
        for line in lines:
            say(line)


def _show(
    contract: Contract, dates: KeyDates, terms: Sequence[tuple[str, Explanation]], version: Version
) -> None:
    """Print a contract for people: what governs it, its key dates, and then its terms."""
    title = f"{contract.ticker} {month_text(contract.month)} {contract.kind}"
    say(f"{dates.product.exchange.code} {title}", bold=True)
    show_notices(notices([dates.product]))
    say(f"Under {contract.version}")
    for where in contract.second_hand:
        say(f"Read at second hand: {where}")
    if model := like_text(version):
        say(f"Modelled on {model}")
    if version.months_to_futures is not None and (underlying := _underlying(contract)):
        say(f"On the {month_text(underlying)} futures")
    if len(stages := life(dates.product, contract.month)) > 1:
        changes = ", then ".join(stages)
        say(f"Its terms changed in mid-life: {changes}. --on DATE shows those of a day.")
    elif len({each.terms for each in dates.product.timeline.life(contract.month)}) > 1:
        say("Its terms vary in mid-life, by `when` blocks. --on DATE shows those of a day.")
    _show_overlays(version)
    click.echo()
    _show_dates(dates)
    _show_terms(contract, terms, version)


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


def _show_terms(
    contract: Contract, terms: Sequence[tuple[str, Explanation]], version: Version
) -> None:
    """Print the clauses in groups, with assumptions and misprints as numbered footnotes."""
    readings: dict[str, int] = {}
    groups: dict[str, list[list[str]]] = {title: [] for title in _GROUPS}
    for heading, found in terms:
        texts = [f"Assuming {text}" for text in found.assumptions]
        texts += [f"Printed as {text}" for text in found.misprints]
        source = f"{found.file}:{found.line}"
        if found.circular != contract.version.circular:
            source = f"{found.circular}, {source}"
        clause = version.clauses.get(found.clause.casefold())
        overlay = set_by(clause, version) if clause else None
        cause = f" ({overlay_name(overlay, version)})" if overlay and heading[0] != " " else ""
        is_own = clause and found.text and clause.row.key != FORMULA
        text = Wording(version).in_full(clause) if clause and is_own else found.text
        block = re.split(r"[. ]", found.clause)[0]
        title = next((title for title in _GROUPS if block in _GROUPS[title]), "Trading")
        groups[title].append([heading.removeprefix(f"{title}: "), text + cause, source, *texts])

    def marked(heading: str, text: str, source: str, *texts: str) -> list[str]:
        marks = "".join(f" [{readings.setdefault(each, len(readings) + 1)}]" for each in texts)
        return [heading, (text or "As a whole:") + marks, source]

    rows = [
        r for title, own in groups.items() if own for r in ([title.upper()], *starmap(marked, own))
    ]
    click.echo()
    show_table(["Term", "Value", "Source"], rows)
    if readings:
        click.echo()
    for text, number in readings.items():
        say(f"[{number}] {text}")
