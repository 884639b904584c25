"""`cspec holidays` prints `holidays` blocks from a list that is kept elsewhere."""

import re
from datetime import tzinfo
from pathlib import Path

import click

from cspec.diagnostics.terminal import printable
from cspec.runtime.arguments import FIRST_MONTH, LAST_MONTH
from cspec.tools.cli.files import STANDARD_STREAM, rereadable
from cspec.tools.cli.options import encoding_option
from cspec.tools.desk.holiday_lists.closures import Closure, NoList, Warn, blocks
from cspec.tools.desk.holiday_lists.instants import zone_named
from cspec.tools.desk.holiday_lists.package import of_package
from cspec.tools.desk.holiday_lists.table import TableOptions, of_table
from cspec.tools.desk.readers.table import UnreadableTable
from cspec.tools.desk.readers.text import TextFile


def _years(context: click.Context, parameter: click.Parameter, text: str) -> range:
    match = re.fullmatch(r"\s*([0-9]{4})\s*(?:(?:\.\.|-)\s*([0-9]{4})\s*)?", text)
    if not (match and FIRST_MONTH[:4] <= match[1] <= (match[2] or match[1]) <= LAST_MONTH[:4]):
        limits = f"{FIRST_MONTH[:4]} to {LAST_MONTH[:4]}"
        raise click.BadParameter(f"write 2027 or 2025..2027, with years from {limits}.")
    return range(int(match[1]), int(match[2] or match[1]) + 1)


def _zone(context: click.Context, parameter: click.Parameter, name: str | None) -> tzinfo | None:
    zone = None if name is None else zone_named(name)
    if name is not None and zone is None:
        raise click.BadParameter(f"{name!r} is not a time zone such as Asia/Kolkata.")
    return zone


@click.command("holidays")
@click.argument("source")
@click.option("--years", required=True, metavar="FIRST..LAST", callback=_years, help="Or one year.")
@click.option("--date-order", type=click.Choice(["dmy", "mdy"]), help="How to read 04/05/2021.")
@encoding_option
@click.option(
    "--timezone", "zone", metavar="ZONE", callback=_zone, help="The market's, such as Asia/Kolkata."
)
@click.option("--sheet", metavar="NAME", help="The sheet of a workbook to read.")
@click.option(
    "--category",
    "categories",
    metavar="NAME",
    multiple=True,
    help="A category of the holidays package to add, such as half_day. Repeat it for more.",
)
def command(
    source: str,
    years: range,
    date_order: str | None,
    encoding: str | None,
    zone: tzinfo | None,
    sheet: str | None,
    categories: tuple[str, ...],
) -> None:
    """Print `holidays` blocks to paste into an exchange or a calendar.

    SOURCE is a table with a column of dates, an iCalendar file, or a market or country of the
    holidays package, such as NSE, NYSE or GB-ENG. A warning names each date that is left out.
    """
    path = Path(source)
    is_file = path == STANDARD_STREAM or (path.exists() and not path.is_dir())
    if is_file and categories:
        raise click.UsageError("--category is for a market or a country, and not for a file.")

    def warn(text: str) -> None:
        click.echo(printable(f"warning: {source}: {text}"), err=True)

    try:
        if is_file:
            closures = _of_file(path, years, TableOptions(date_order, encoding, sheet, zone), warn)
        else:
            closures = of_package(source, years, categories, warn)
        click.echo(blocks(closures, years, warn), nl=False)
    except (NoList, UnreadableTable) as error:
        raise click.ClickException(printable(f"{source}: {error}")) from None


def _of_file(path: Path, years: range, options: TableOptions, warn: Warn) -> list[Closure]:
    """Read an iCalendar file or a table, whichever the content shows it to be."""
    name = "Standard input" if path == STANDARD_STREAM else path.name
    with rereadable(path) as file:
        text = TextFile(lambda: file.open("rb"), options.encoding)
        first = next(filter(str.strip, text.lines()), "")
        if first.strip().upper() != "BEGIN:VCALENDAR":
            name += f", sheet {options.sheet}" if options.sheet else ""
            return list(of_table(file, name, options, warn))
        # Its libraries take a while to import.
        from cspec.tools.desk.holiday_lists.events import of_icalendar

        for warning in text.warnings:
            warn(warning)
        return of_icalendar("\n".join(text.lines()), name, years, options.zone, warn)
