"""Reads callers' columns as figures and times. A row that cannot be right gets a doubt."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from math import inf, nan
from typing import Any, cast

import polars as pl

from ..arguments import LARGEST, SMALLEST, number
from ..contract_base import ContractFinder
from ..exchange import Exchange
from ..sessions import DAY
from .distinct import FAILED, TICKS_IN_A_SECOND, Column, Distinct, each
from .numbers import NumberColumn, as_float
from .plan import Flag, Plan

# A float gives back any decimal of up to 15 digits as its shortest repr.
FLOAT_DIGITS = 15
_SAMPLE_SIZE = 128
# Adding this rounds a float to a whole number, which then stands in its last bits.
_ROUNDER, _ROUNDER_BITS = 1.5 * 2**52, 0x4338 << 48
_PLAIN = r"^-?[0-9]+(?:\.[0-9]+)?$"
_MINUTE = r"^[0-9]{4}-[0-9]{2}-[0-9]{2}[T ][0-9]{2}:[0-9]{2}$"
_SECONDS = r"^([0-9-]{10}[T ][0-9]{2}:[0-9]{2}):[0-5][0-9](?:\.[0-9]{1,9})?([-+Z]|$)"


def floats_of(column: Distinct, read: Callable[[Any], Decimal | None]) -> pl.Series:
    """Read a column as floats. A row is NaN if `read` fails, or if no float holds its figure."""

    def near(value: object) -> float | None:
        figure = read(value)
        found = None if figure is None else as_float(figure)
        return nan if found is None and figure is not None else found

    found = each(near, column)
    return found.spread(
        pl.Series([nan if v is FAILED else v for v in found.values], dtype=pl.Float64)
    )


def floats_of_text(
    texts: pl.Series, is_plain: pl.Series, read: Callable[[Any], Decimal | None]
) -> pl.Series:
    """Read texts as floats. Only the cells that are not plain go to `read`, each one once."""
    odd = (~(is_plain & (texts.str.len_bytes() <= FLOAT_DIGITS))).arg_true()
    floats = texts.cast(pl.Float64, strict=False)
    if odd.is_empty():
        return floats
    found = floats_of(Distinct.of(texts.gather(odd)), read)
    return floats.scatter(odd, found if len(found) == len(odd) else found[0])


def _number(value: object) -> Decimal | None:
    return None if value is None else number(value, "")


def _floats(column: Column) -> pl.Series:
    if isinstance(column, Distinct):
        return floats_of(column, _number)
    if column.dtype == pl.Float64:
        return column
    if column.dtype == pl.Float32:
        return column.cast(pl.String).cast(pl.Float64)
    if column.dtype.is_integer():
        floats = column.cast(pl.Float64)
        return floats.scatter((floats.abs() >= 10.0**FLOAT_DIGITS).arg_true(), nan)
    if column.dtype.is_decimal():
        column = column.cast(pl.String)
        if column.str.contains(".", literal=True).any():
            column = column.str.strip_chars_end("0").str.strip_suffix(".")
    if column.dtype == pl.String:
        return floats_of_text(column, column.str.contains(_PLAIN), _number)
    return floats_of(Distinct.of(column), _number)


def _best_scale(floats: pl.Series) -> int:
    """Return the fewest decimal places that hold most of a sample of the floats."""
    sample = set(floats.gather_every(len(floats) // _SAMPLE_SIZE | 1).drop_nulls().to_list())
    texts = (repr(abs(size)) for size in sample if 0 < abs(size) < inf)
    parts = (
        (f"{Decimal(t):f}" if "e" in t else t.removesuffix(".0")).partition(".") for t in texts
    )
    shapes = Counter((len(whole.lstrip("0")), len(places)) for whole, _, places in parts).items()
    return max(
        range(FLOAT_DIGITS + 1),
        key=lambda s: sum(
            n for (whole, places), n in shapes if places <= s <= FLOAT_DIGITS - whole
        ),
    )


def figure_of(plan: Plan, column: Column, least: float, most: float) -> tuple[NumberColumn, Flag]:
    """Return a column's figures, and the rows that hold no number from `least` to `most`.

    A value that was left out counts as zero.
    """
    series = _floats(column)
    low, high = (cast(float | None, end) for end in (series.min(), series.max()))
    if low is None or high is None:
        figure = NumberColumn.of(plan, 0)
        figure.is_given = Flag(plan, False)
        return figure, figure.is_given
    given = plan.keep(series)
    floats = plan.keep(given.fill_null(0.0)) if series.has_nulls() else given
    tiny, huge, is_wrong = float(SMALLEST), float(LARGEST), Flag(plan, False)
    # A sum is the fastest way to see a NaN.
    if not (max(least, tiny) <= low and high <= most and series.sum() < huge):
        size = given.abs()
        is_sound = given.is_between(least, most) & (size < huge) & ((size >= tiny) | (size == 0))
        is_wrong = Flag(plan, ~is_sound.fill_null(True))

    scale = _best_scale(series)
    rounded = plan.keep(floats * 10.0**scale + _ROUNDER)
    # Polars divides by a constant through its reciprocal, which is not exact.
    is_unfit = (rounded - _ROUNDER) / (floats * 0.0 + 10.0**scale) != floats
    bound, size_now = 10**FLOAT_DIGITS, max(high, -low) * 10.0**scale
    if size_now < bound - 1:
        bound = int(size_now) + 1
    else:
        is_unfit |= (rounded - _ROUNDER).abs() >= bound
    units = (rounded.reinterpret(dtype=pl.Int64) - _ROUNDER_BITS).clip(-bound, bound)
    figure = NumberColumn(plan, plan.keep(units), scale, bound, Flag(plan, is_unfit).as_doubts())
    figure.floats = floats
    figure.is_given = Flag(plan, given.is_not_null() if series.has_nulls() else True)
    return figure, is_wrong


def _snapped(column: pl.Series, turns: Sequence[int], exchange: Exchange) -> pl.Series:
    """Do most of the work of `stretches` in Polars, before any Python object is made."""
    if column.dtype == pl.String:
        column = column.str.replace(_SECONDS, "$1$2")
        if not column.str.contains(_MINUTE).all():
            return column
        found = column.str.replace(" ", "T").str.to_datetime("%Y-%m-%dT%H:%M", strict=False)
        column = found if found.null_count() == column.null_count() else column
    if not isinstance(column.dtype, pl.Datetime):
        return column
    if column.dtype.time_zone:
        offsets = {offset // timedelta(minutes=1) for offset in exchange._offsets}
        changes = {0, *(change.hour * 60 + change.minute for change in exchange._changes)}
        turns = sorted(changes | {(turn - offset) % DAY for turn in turns for offset in offsets})
    since_turn = pl.Series([n - turns[bisect_right(turns, n) - 1] for n in range(DAY)])
    ticks = 60 * TICKS_IN_A_SECOND[column.dtype.time_unit]
    minutes = column.to_physical() // ticks
    starts = (minutes - since_turn.gather(minutes % DAY)) * 60_000
    return starts.cast(pl.Datetime("ms", column.dtype.time_zone))


def stretches(moments: Column, exchange: Exchange, series: Iterable[ContractFinder]) -> Distinct:
    """Return each time in exchange time, moved back to when a session last opened or closed.

    No verdict tells two times of one such stretch apart, and there are far fewer stretches.
    """
    turns = sorted({0, *(minute for finder in series for minute in finder.turning_minutes)})
    clocks = [time(*divmod(minute, 60)) for minute in turns]

    def start(value: object) -> date | None:
        when = None if value is None else exchange.local(value, "")
        if not isinstance(when, datetime):
            return when
        return datetime.combine(when, clocks[bisect_right(turns, when.hour * 60 + when.minute) - 1])

    if isinstance(moments, pl.Series):
        moments = _snapped(moments, turns, exchange)
    return each(start, Distinct.of(moments))
