"""`cspec holidays` prints `holidays` blocks from a list that is kept elsewhere."""

import re
from pathlib import Path

import click

from cspec.diagnostics.terminal import printable
from cspec.runtime.arguments import FIRST_MONTH, LAST_MONTH
from cspec.tools.cli.files import STANDARD_STREAM, rereadable
from cspec.tools.cli.options import encoding_option
from cspec.tools.desk import holiday_lists as lists
from cspec.tools.desk.readers.table import UnreadableTable
from cspec.tools.desk.readers.text import TextFile


def _years(context: click.Context, parameter: click.Parameter, text: str) -> range:
    match = re.fullmatch(r"\s*([0-9]{4})\s*(?:(?:\.\.|-)\s*([0-9]{4})\s*)?", text)
    if not (match and FIRST_MONTH[:4] <= match[1] <= (match[2] or match[1]) <= LAST_MONTH[:4]):
        limits = f"{FIRST_MONTH[:4]} to {LAST_MONTH[:4]}"
        raise click.BadParameter(f"write 2027 or 2025..2027, with years from {limits}.")
    return range(int(match[1]), int(match[2] or match[1]) + 1)


@click.command("holidays")
@click.argument("source")
@click.option("--years", required=True, metavar="FIRST..LAST", callback=_years, help="Or one year.")
@click.option("--date-order", type=click.Choice(["dmy", "mdy"]), help="How to read 04/05/2021.")
@encoding_option
def command(source: str, years: range, date_order: str | None, encoding: str | None) -> None:
    """Print `holidays` blocks to paste into an exchange or a calendar.

    SOURCE is a table with a column of dates, an iCalendar file, or a market or country of the
    holidays package, such as NSE, NYSE or GB-ENG.
    """
    path = Path(source)

    def warn(text: str) -> None:
        click.echo(printable(f"warning: {source}: {text}"), err=True)

    try:
        if path == STANDARD_STREAM or (path.exists() and not path.is_dir()):
            name = "Standard input" if path == STANDARD_STREAM else path.name
            with rereadable(path) as file:
                text = TextFile(lambda: file.open("rb"), encoding)
                first = next(filter(str.strip, text.lines()), "")
                if first.strip().upper() == "BEGIN:VCALENDAR":
                    for warning in text.warnings:
                        warn(warning)
                    closures = list(lists.of_icalendar("\n".join(text.lines()), name, years, warn))
                else:
                    closures = list(lists.of_table(file, name, date_order, encoding, warn))
        else:
            closures = lists.of_package(source, years, warn)
        click.echo(lists.blocks(closures, years), nl=False)
    except (lists.NoList, UnreadableTable) as error:
        raise click.ClickException(printable(f"{source}: {error}")) from None
