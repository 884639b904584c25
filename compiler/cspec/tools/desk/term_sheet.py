"""Lays out a contract's terms with their sources, for the terminal, for pages and for JSON."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from cspec.model.clauses import Clause, block_of
from cspec.model.coverage import notices
from cspec.model.formulas import Given
from cspec.model.keys import FORMULA, VARIETY
from cspec.model.overlay_wording import condition_text, overlay_name, set_by
from cspec.model.overlays import Directive, Overlay, WhenBlock
from cspec.model.provenance import like_text
from cspec.model.version import Version
from cspec.model.wording import Wording
from cspec.runtime.citations import Explanation
from cspec.runtime.contract import Contract
from cspec.runtime.errors import NotSpecified, SpecError
from cspec.runtime.options import Options
from cspec.tools.desk.key_dates import KeyDates, events_of
from cspec.vocabulary.rows import PREMIUM_BLOCKS, Row
from cspec.vocabulary.table import ROWS, row_for

NOTES = "Notes"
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
    NOTES: ("notes",),
}
_FIXED_EXPIRIES = {"expiries": "as announced", "moved_expiries": "as moved"}
# A block has no value of its own. It gets a row only to show an assumption or a misprint.
_FOR_A_BLOCK = "A note on all these terms"
_CITED = ("text", "circular", "annexure", "file", "line", "assumptions", "misprints")


class TermRow(NamedTuple):
    """One term of a contract, as people read it."""

    heading: str
    text: str
    source: str
    notes: list[str]
    """The assumptions and misprints behind it."""


def underlying_month(contract: Contract) -> str | None:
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


def dates_document(dates: KeyDates) -> dict[str, str | None]:
    """Return each key date for JSON, or None where it is not stated or not known."""
    events = events_of([dates.product])
    return {event: str(dates.days[event]) if event in dates.days else None for event in events}


def contract_document(contract: Contract, dates: KeyDates, version: Version) -> dict[str, object]:
    """Return the contract as the object that `cspec show --format json` prints."""
    return {
        "exchange": dates.product.exchange.code,
        "ticker": contract.ticker,
        "month": contract.month,
        "kind": contract.kind,
        "version": {"circular": contract.version.circular, "annexure": contract.version.annexure},
        "dates": dates_document(dates),
        "terms": [
            {
                "clause": found.clause,
                "heading": heading,
                "value": str(found.value),
                **{name: getattr(found, name) for name in _CITED},
            }
            for heading, found in _terms(contract, version)
        ],
        **_overlays(version),
        "underlying": underlying_month(contract),
        "like": like_text(version),
        "second_hand": contract.second_hand,
        "provisional": dates.provisional,
        "notices": notices([dates.product]),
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


def _cause(overlay: Overlay, version: Version) -> str:
    """Name the overlay that sets a term. A directive's circular is left to the term's source."""
    if isinstance(overlay, Directive):
        return f'under "{overlay.origin.annexure}"'
    return overlay_name(overlay, version)


def term_groups(contract: Contract, version: Version) -> dict[str, list[TermRow]]:
    """Return a contract's terms under the titles of their groups, in the circulars' order."""
    groups: dict[str, list[TermRow]] = {title: [] for title in _GROUPS}
    for heading, found in _by_line(list(_terms(contract, version)), version):
        texts = [f"Assuming {text}" for text in found.assumptions]
        texts += [f"Printed as {text}" for text in found.misprints]
        source = f"{found.file}:{found.line}"
        if found.circular != contract.version.circular:
            source = f"{found.circular}, {source}"
        clause = version.clauses.get(found.clause.casefold())
        overlay = set_by(clause, version) if clause else None
        cause = f" ({_cause(overlay, version)})" if overlay and heading[0] != " " else ""
        is_own = clause and found.text and clause.row.key != FORMULA
        text = Wording(version).in_full(clause) if clause and is_own else found.text
        if texts and not text:
            text = _FOR_A_BLOCK
        block = re.split(r"[. ]", found.clause)[0]
        title = next((title for title in _GROUPS if block in _GROUPS[title]), "Trading")
        term = TermRow(heading.removeprefix(f"{title}: "), text + cause, source, texts)
        groups[title].append(term)
    return {title: own for title, own in groups.items() if own}
