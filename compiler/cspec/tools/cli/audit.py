"""Defines `cspec audit`, which proof-reads a ticker's source against its circular."""

from collections.abc import Sequence
from pathlib import Path

import click

from cspec.diagnostics.finding import Label
from cspec.diagnostics.terminal import fill, printable, render_report, words_of
from cspec.tools.circulars.audit.annexures import audit
from cspec.tools.circulars.audit.outcome import AnnexureAudit, Remark
from cspec.tools.circulars.circular import PrintedCircular
from cspec.tools.circulars.places import shown_span
from cspec.tools.cli.circulars import circular_argument, load_circular
from cspec.tools.cli.options import encoding_option, specs_option
from cspec.tools.cli.sources import load, paint, products_of
from cspec.tools.cli.tables import report_width


def _labels(remark: Remark, circular: PrintedCircular) -> list[Label]:
    """Return the places that a remark points to, in the source and in the circular."""
    labels = [Label(remark.in_source, "the source")] if remark.in_source else []
    if remark.inherited_by:
        labels.append(Label(remark.inherited_by, "this block inherits it"))
    if remark.in_circular:
        labels.append(Label(shown_span(remark.in_circular, circular.file), "the circular"))
    return labels


def _counts(outcomes: list[AnnexureAudit]) -> str:
    agreed = sum(outcome.agreed for outcome in outcomes)
    differing = sum(len(outcome.mismatches) for outcome in outcomes)
    unchecked = sum(len(outcome.unchecked) for outcome in outcomes)
    return f"{agreed} agree, {differing} differ, {unchecked} not checked"


def _say(text: str, places: Sequence[str] = (), *, lead: str = "", bold: bool = False) -> None:
    """Print a text that is wrapped to fit, and then its places in brackets. No place is split."""
    listed = ("(" + ",\n".join(map(printable, places)) + ")").splitlines() if places else []
    for line in fill(lead, [*words_of(text), *listed], report_width(), indent=4):
        click.secho(line, bold=bold or None)


@click.command("audit")
@circular_argument
@click.argument("ticker")
@specs_option
@encoding_option
def command(path: Path, ticker: str, specs: tuple[Path, ...], encoding: str | None) -> None:
    """Proof-read the source of TICKER against its circular. Exits with 1 on a mismatch."""
    products = products_of(load(specs, show_warnings=False).catalogue, ticker)
    circular = load_circular(path, encoding)
    outcomes = audit(circular, products)
    if not outcomes:
        tickers = ", ".join(sorted({annexure.ticker for annexure in circular.annexures}))
        raise click.ClickException(
            printable(f"{path} is about {tickers}, not {products[0].ticker}.")
        )
    for outcome in outcomes:
        if outcome.unchecked:
            _say(f"Not checked in {outcome.title}", bold=True)
            for remark in outcome.unchecked:
                spans = (label.span for label in _labels(remark, circular))
                places = [f"{Path(span.file.path).name}:{span.line}" for span in spans]
                _say(remark.message, places, lead="  ")
            click.echo()
    for outcome in outcomes:
        for remark in outcome.mismatches:
            message = f"{outcome.title}: {remark.message}"
            labels = _labels(remark, circular)
            report = render_report("mismatch", message, labels, remark.hint, paint, report_width())
            click.echo(report)
    for outcome in outcomes:
        _say(f"{outcome.title}: {_counts([outcome])}")
    summary = f"In all: {_counts(outcomes)}"
    if any(outcome.unchecked for outcome in outcomes):
        summary += ": read those against the circular"
    _say(summary)
    if any(outcome.mismatches for outcome in outcomes):
        raise SystemExit(1)
