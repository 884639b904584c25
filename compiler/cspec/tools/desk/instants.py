"""Reads a table's times by an exchange's clock, and tells dates that were saved as midnights."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, time
from functools import lru_cache

from cspec.model.exchange import Exchange
from cspec.runtime import exchange as runtime
from cspec.runtime.errors import SpecError
from cspec.tools.desk.readers.dates import TypedTime
from cspec.tools.desk.readers.table import BadCell, Table


@lru_cache(maxsize=100)
def clock_of(exchange: Exchange) -> runtime.Exchange:
    """Return the exchange as generated code has it, to turn instants into its days and months."""
    years = dict.fromkeys(exchange.holidays, ())
    offsets = exchange.utc_offsets()
    return runtime.Exchange(exchange.code, week=exchange.week, holidays=years, utc_offsets=offsets)


def in_exchange_time(clock: time, exchange: Exchange) -> time:
    """Convert a time of day that has a zone and no date, if the exchange's clocks never change."""
    if len(exchange.utc_offsets()) != 1:
        raise BadCell(f"{clock:%H:%M} needs its date, to be read in the time of {exchange.code}")
    return clock_of(exchange).moment(datetime.combine(date(2020, 1, 2), clock), "it").time()


def day_of_midnight(when: datetime, exchange: Exchange | None) -> date | None:
    """Return the date of a midnight in exchange time, or None for any other time."""
    if exchange:
        with suppress(SpecError):
            return clock_of(exchange).day_of_midnight(when)
    return when.date() if when.time() == time() and not when.tzinfo else None


def _typed_times(table: Table, place: int) -> Iterator[str | None]:
    """Yield a column's cells that the file stores as times, and None for other text with a time."""
    if not (table.has_types and table.batches):
        cells = (row[place] for _, row in table.rows())
        yield from (cell if isinstance(cell, TypedTime) else None for cell in cells if ":" in cell)
        return
    import pyarrow as pa

    for batch in table.batches():
        if not pa.types.is_timestamp(batch.original.schema.field(place).type):
            return
        yield from filter(None, batch.cells.to_series(place).unique())


def holds_dates(table: Table, place: int, exchange: Exchange | None) -> bool:
    """Say whether a column is stored as times and has only midnights, as pandas saves dates."""
    has_any = False
    for text in _typed_times(table, place):
        if text is None:
            return False
        # A time that is out of range is a bad cell, and says nothing of the others.
        with suppress(ValueError):
            if not day_of_midnight(datetime.fromisoformat(text), exchange):
                return False
            has_any = True
    return has_any
