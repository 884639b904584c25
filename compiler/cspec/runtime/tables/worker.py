"""The steps that a Spark worker takes on one batch of the columns that a job reads."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from .arrow import as_arrow, column_of, library
from .call import Job, Package, TableCall
from .midnights import has_times_of_day


def timed_headings(package: Package, batch: Any) -> list[str]:
    """Return the headings of the columns that have a time of day in this batch."""
    exchange = package.register.exchange
    return [h for h in batch.schema.names if has_times_of_day(column_of(batch, h), exchange)]


def answers(
    package: Package, job: Job, once: Mapping[str, object], headings: list[str], *columns: Any
) -> Any:
    """Return a batch's answers as one column of structs.

    After the columns of `headings` comes one that lists, in each row, the headings of those that
    have a time of day anywhere in the table.
    """
    pa = library("pyarrow")
    *own, timed = columns
    batch, call = pa.table(own, headings), TableCall(package, job, headings, once)
    with_times = timed[0].as_py() if len(timed) else ()
    found = as_arrow(call.answer(partial(column_of, batch), len(timed), with_times))
    fields = [column.combine_chunks() for column in found.columns]
    return pa.StructArray.from_arrays(fields, found.schema.names)
