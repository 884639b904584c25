"""The columns of an answer, as `tables` gives them: from an outcome, or from scalar answers."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

import polars as pl

from ..errors import InvalidInput
from ..exact import round_half_up as round_one
from .inputs import Outcome, Shown
from .numbers import NumberColumn, round_half_up
from .objects import ObjectColumn
from .plan import Flag, Value
from .rows import Rows

SCALE, _DIGITS = 12, 38
_STEP = Decimal(f"1e-{SCALE}")
DECIMAL = pl.Decimal(_DIGITS, SCALE)
TYPES: Mapping[str, Any] = {"decimal": DECIMAL, "flag": pl.Boolean, "date": pl.Date}
_CODES_IN_A_TABLE = 8
_TEXTS = ("violations", "unchecked", "version", "error")


def schema(figures: Mapping[str, str]) -> dict[str, Any]:
    """Return the type of each column of an answer. `figures` gives each output's kind."""
    texts = dict.fromkeys(_TEXTS, pl.String)
    return {"ok": pl.Boolean, **{n: TYPES.get(k, pl.String) for n, k in figures.items()}, **texts}


def violation_codes(rows: Rows) -> pl.Expr:
    return spaced(rows, [(check.code, check.is_broken) for check in rows.checks])


def spaced(rows: Rows, codes: Sequence[tuple[str, Flag]]) -> pl.Expr:
    """Join the codes that hold in each row, with spaces between them.

    The flags of a few codes index a table of ready texts, which is faster than joining.
    """
    possible = [(code, rows.step(flag)) for code, flag in codes if flag.holds is not False]
    if all(flag.holds is True for _, flag in possible):
        return pl.lit(" ".join(code for code, _ in possible))
    texts = []
    for start in range(0, len(possible), _CODES_IN_A_TABLE):
        table, bits = [""], pl.lit(0, pl.UInt8)
        for code, flag in possible[start : start + _CODES_IN_A_TABLE]:
            bits += flag.expression.cast(pl.UInt8) * pl.lit(len(table), pl.UInt8)
            table += [f"{text} {code}".lstrip() for text in table]
        ready = pl.Series(table if len(possible) <= _CODES_IN_A_TABLE else [None, *table[1:]])
        texts.append(rows.plan.keep(bits).map_batches(ready.gather, pl.String, is_elementwise=True))
    if len(texts) == 1:
        return texts[0]
    return pl.concat_str(texts, separator=" ", ignore_nulls=True)


def only_where(rows: Flag, values: pl.Expr) -> pl.Expr:
    return values if rows.holds is True else pl.when(rows.expression).then(values)


def as_decimal(figure: NumberColumn, rows: Flag) -> pl.Expr:
    units = only_where(rows, figure.units).cast(pl.Int128)
    return units.reinterpret(dtype=pl.Decimal(_DIGITS, figure.scale))


def as_text(value: Value) -> pl.Expr:
    if isinstance(value, NumberColumn):
        text = as_decimal(value, Flag(value.plan, True)).cast(pl.String)
        return text.str.strip_chars_end("0").str.strip_suffix(".") if value.scale else text
    if isinstance(value, Flag):
        return value.expression.cast(pl.String)
    assert isinstance(value, ObjectColumn)
    return value.column(pl.String, str)


def _column(rows: Rows, shown: Shown | None, dtype: Any) -> pl.Expr:
    if shown is None:
        return pl.lit(None, dtype)
    value = shown.value
    with rows.where(shown.rows):
        if isinstance(value, NumberColumn) and dtype == DECIMAL:
            if value.scale > SCALE or value.slack:
                value = round_half_up(value, rows.number(str(_STEP)))
            return as_decimal(rows.step(value.at_scale(SCALE)), shown.rows)
        rows.step(value)
    if isinstance(value, ObjectColumn) and dtype == pl.Date:
        return only_where(shown.rows, value.column(dtype))
    is_flag = isinstance(value, Flag) and dtype == pl.Boolean
    return only_where(shown.rows, value.expression if is_flag else as_text(value))  # type: ignore[attr-defined]


def of_outcome(outcome: Outcome, version: str, types: Mapping[str, Any]) -> dict[str, pl.Expr]:
    """Return the columns of the answer, in the order of `types`."""
    rows = outcome.rows
    columns = {"ok": rows.is_ok().expression}
    for name in [name for name in types if name != "ok" and name not in _TEXTS]:
        columns[name] = _column(rows, outcome.figures.get(name), types[name])
    return columns | {
        "violations": violation_codes(rows),
        "unchecked": spaced(rows, outcome.unchecked),
        "version": pl.lit(version),
        "error": pl.lit(None, pl.String),
    }


def fitted(value: object, name: str, dtype: Any) -> object:
    """Convert one value of a scalar answer for a column of this type."""
    if value is None or (dtype != pl.String and not isinstance(value, Decimal)):
        return value
    if dtype == pl.String:
        return str(value).lower() if isinstance(value, bool) else str(value)
    assert isinstance(value, Decimal)
    figure = round_one(value, _STEP)
    if figure.adjusted() >= _DIGITS - SCALE:
        limit = f"{_DIGITS - SCALE} digits before the point"
        raise InvalidInput(f"{name} is {value}, which has more than the {limit} of its column")
    return figure
