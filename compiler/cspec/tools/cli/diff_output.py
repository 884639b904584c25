"""Prints the result of `cspec diff` as text, Markdown or JSON."""

import json
from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

import click

from cspec.diff.breaks import Break
from cspec.diff.comparison import HEADINGS, VersionComparison
from cspec.diff.differences import ClauseChange
from cspec.emit.markdown.changes import changes_table
from cspec.emit.markdown.text import escape, table
from cspec.model import months
from cspec.model.clauses import Origin
from cspec.model.phrases import months_text
from cspec.runtime.arguments import FIRST_MONTH, LAST_MONTH
from cspec.tools.cli.tables import say, show_table

_BREAKS = "Breaking changes"
_BREAK_HEADINGS = ("Ticker", "Contracts", "Cause")
_NO_BREAK = "No change breaks a program."


class Section(NamedTuple):
    """A section is one comparison, with any notes that are printed below its table."""

    comparison: VersionComparison
    for_programs: Sequence[ClauseChange] = ()
    """An amendment's changed units and renamed keys, which a circular's table would not list."""

    @property
    def notes(self) -> list[str]:
        return [
            f"For programs: {each.parameter} was {each.existing}, and is now {each.modified}."
            for each in self.for_programs
        ]


class Report(NamedTuple):
    """A report is all that one run of `cspec diff` found."""

    sections: Sequence[Section]
    if_empty: str
    """The sentence to print when there is no change."""
    lists_breaks: bool = False
    package_breaks: Sequence[Break] = ()

    @property
    def is_broken(self) -> bool:
        return bool(self.package_breaks) or any(each.comparison.breaks for each in self.sections)

    @property
    def tables(self) -> list[Section]:
        """Return the sections that have a table. One that holds only breaks has none."""
        return [s for s in self.sections if s.comparison.changes or not s.comparison.breaks]


def show_text(report: Report) -> None:
    """Print each table, and then the breaks, since a terminal or a log shows its end."""
    for place, section in enumerate(report.tables):
        if place:
            click.echo()
        _show_section(section)
    if report.is_broken:
        if report.tables:
            click.echo()
        say(_BREAKS, bold=True)
        click.echo()
        show_table(_BREAK_HEADINGS, _break_rows(report))
    elif not report.tables:
        say(report.if_empty)
    elif report.lists_breaks:
        click.echo()
        say(_NO_BREAK)


def _show_section(section: Section) -> None:
    comparison = section.comparison
    say(_title(comparison), bold=True)
    say(f"Contracts: {comparison.contracts}")
    click.echo()
    if comparison.changes:
        rows = [(c.parameter, c.existing, c.modified, c.rationale) for c in comparison.changes]
        show_table(HEADINGS, rows)
    else:
        click.echo("No term changes.")
    if section.notes:
        click.echo()
    for note in section.notes:
        say(note)


def show_markdown(report: Report) -> None:
    """Print the breaks, and then each table, since a page is read from its top."""
    parts = []
    if report.is_broken:
        rows = ([escape(cell) for cell in row] for row in _break_rows(report))
        parts += [f"## {_BREAKS}", table(_BREAK_HEADINGS, rows)]
    elif report.lists_breaks and report.tables:
        parts.append(_NO_BREAK)
    for section in report.tables:
        parts += [f"## {escape(_title(section.comparison))}", changes_table(section.comparison)]
        parts += map(escape, section.notes)
    click.echo("\n\n".join(parts) or escape(report.if_empty))


def show_json(report: Report) -> None:
    """Print a list with an object for each section, and one for any breaks of the whole package."""
    documents = []
    for comparison, for_programs in report.sections:
        document = _document(comparison)
        if for_programs:
            document["for_programs"] = _objects(for_programs)
        if report.lists_breaks:
            document["breaks"] = _objects(comparison.breaks)
        documents.append(document)
    if report.package_breaks:
        names = "exchange", "ticker", "kind", "existing_version", "modified_version"
        lists = {"applies": [], "changes": [], "breaks": _objects(report.package_breaks)}
        documents.append({**dict.fromkeys(names), **lists})
    click.echo(json.dumps(documents, indent=2, ensure_ascii=False))


def _objects(records: Iterable[ClauseChange | Break]) -> list[dict[str, str]]:
    return [each._asdict() for each in records]


def _break_rows(report: Report) -> list[tuple[str, str, str]]:
    """Return the ticker, the contracts and the cause of each break."""
    rows = [("All", "All", each.cause) for each in report.package_breaks]
    for comparison, _ in report.sections:
        for each in comparison.breaks:
            rows.append((_title(comparison), _contracts_in_short(comparison), each.cause))
    return rows


def _contracts_in_short(comparison: VersionComparison) -> str:
    """Name a comparison's months in ranges. Its table, or the JSON, has the days of each."""
    ranges = months.merged((rule.first_month, rule.last_month) for rule in comparison.applies)
    text = months_text(ranges) if ranges else "None listed"
    return f"{text}, and likewise in later years" if comparison.recurs else text


def _title(comparison: VersionComparison) -> str:
    product, modified = comparison.product, comparison.modified
    title = f"{product.exchange.code} {product.ticker} {product.kind}"
    return f"{title}: {comparison.title} ({modified.circular})" if modified else title


def _version(origin: Origin | None) -> dict[str, str] | None:
    return origin and {"circular": origin.circular, "annexure": origin.annexure}


def _document(comparison: VersionComparison) -> dict[str, object]:
    """Return a comparison as the object that `--format json` prints."""
    return {
        "exchange": comparison.product.exchange.code,
        "ticker": comparison.product.ticker,
        "kind": comparison.product.kind,
        "existing_version": _version(comparison.existing),
        "modified_version": _version(comparison.modified),
        "applies": [
            {
                "first_month": max(rule.first_month, FIRST_MONTH),
                "last_month": None if rule.last_month == LAST_MONTH else rule.last_month,
                "from": None if rule.start == date.min else str(rule.start),
                "until": None if rule.until == date.max else str(rule.until),
            }
            for rule in comparison.applies
        ],
        "changes": [change._asdict() for change in comparison.changes],
        **({"recurs": True} if comparison.recurs else {}),
    }
