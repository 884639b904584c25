"""Each job over columns: it reads them, and runs the rules in the order of the scalar method."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date, datetime
from functools import partial
from math import inf
from typing import NamedTuple, TypeAlias

import polars as pl

from .. import breaches
from ..arguments import SMALLEST, choice, flag
from ..assays import is_found
from ..contract import Contract
from ..options import Options
from ..positions import PARTICIPANTS
from ..questions import spelling
from ..unsure import sure
from .distinct import ABSENT, Column, Distinct
from .numbers import NumberColumn
from .objects import ObjectColumn, apply
from .plan import Flag, Unfit, Value, where_any
from .reading import figure_of, stretches
from .rows import Rows

_ABOVE_ZERO = float(SMALLEST)
Codes: TypeAlias = list[tuple[str, Flag]]


class Shown(NamedTuple):
    """A figure of the answer, and the rows that have it."""

    value: Value
    rows: Flag
    keeps_zeros: bool = False


class Outcome(NamedTuple):
    rows: Rows
    figures: Mapping[str, Shown]
    unchecked: Codes


class Inputs:
    """An assay's columns are named as `retest.moisture`."""

    def __init__(self, rows: Rows, columns: Mapping[str, Column]) -> None:
        self._rows, self._columns = rows, columns

    def optional(self, name: str, least: float = -inf, most: float = inf) -> NumberColumn:
        figure, is_wrong = figure_of(self._rows.plan, self._columns.get(name, ABSENT), least, most)
        self._rows.leave(is_wrong)
        return figure

    def figure(self, name: str, least: float = -inf, most: float = inf) -> NumberColumn:
        figure = self.optional(name, least, most)
        self._rows.leave(~self._rows.is_given(figure))
        return figure

    def term(self, name: str) -> ObjectColumn:
        return self._rows.step(
            ObjectColumn(self._rows.plan, Distinct.of(self._columns.get(name, ABSENT)))
        )

    def moment(self, name: str) -> ObjectColumn:
        rows, terms = self._rows, self._rows.terms
        found = stretches(self._columns.get(name, ABSENT), terms._EXCHANGE, [terms._series])
        return rows.step(ObjectColumn(rows.plan, found))

    def read(self, name: str, reader: Callable[..., object], *arguments: object) -> ObjectColumn:
        return self._rows.step(apply(reader, self.term(name), *arguments))

    def flag(self, name: str) -> ObjectColumn:
        return self.read(name, lambda value: value is not None and flag(value, name))

    def readings(self, which: str) -> list[NumberColumn]:
        keys = self._rows.terms._ASSAY
        return [
            self.figure(f"{which}.{key}", 0, inf if key in keys.not_in_percent else 100)
            for key in keys.measured
        ]


Job: TypeAlias = Callable[[Rows, Inputs], Outcome]


def _is_none(value: object) -> bool:
    return value is None


def is_ok(rows: Rows) -> Flag:
    broken = [check.is_broken.expression for check in rows.checks]
    return Flag(rows.plan, ~pl.any_horizontal(broken) if broken else True).kept()


def _of_sound_rows(rows: Rows, **figures: Value) -> dict[str, Shown]:
    ok = is_ok(rows)
    return {name: Shown(figure, ok, name == "amount") for name, figure in figures.items()}


def _check_breaches(rows: Rows, found: ObjectColumn) -> None:
    """Those that scalar code found, as a tuple for each row."""
    tuples = [each for each in rows.step(found).distinct.values if isinstance(each, tuple)]
    for place, code in sorted({(n, own[0]) for each in tuples for n, own in enumerate(each)}):
        is_broken = found.flag(partial(_has_breach, place, code))
        rows.check(code, is_broken, partial(_breach_at, place), found)


def _has_breach(place: int, code: str, broken: Sequence[breaches.Breach]) -> bool:
    return place < len(broken) and broken[place][0] == code


def _breach_at(place: int, broken: Sequence[breaches.Breach]) -> breaches.Breach:
    if any(isinstance(figure, datetime) for figure in broken[place][-1]):
        raise ValueError("its time is the start of a stretch, and not the order's own")
    return broken[place]


def _findings(rows: Rows, inputs: Inputs, which: str) -> Codes:
    unchecked = []
    for key in rows.terms._ASSAY.free_from:
        name = f"{which}.{key}"
        found = inputs.read(name, lambda v, key: None if v is None else is_found(v, key), key)
        if which != "certificate":
            rows.check(key, found.flag(), breaches.not_free_from, rows.term(key))
        unchecked.append((key, found.flag(_is_none)))
    return unchecked


def _variety(rows: Rows, centre: ObjectColumn, variety: ObjectColumn) -> Codes:
    terms = rows.terms
    _check_breaches(
        rows, apply(lambda *given: tuple(terms._check_variety(*given)), centre, variety)
    )
    return [(name, variety.flag(_is_none)) for name in terms._unnamed(None)]


def _lot(rows: Rows, inputs: Inputs) -> tuple[list[NumberColumn], Codes]:
    readings = inputs.readings("assay")
    rows.judge("_check_lot", readings)
    return rows.outputs("_price_lot", readings)[:3], _findings(rows, inputs, "assay")


def assess(rows: Rows, inputs: Inputs) -> Outcome:
    (adjustment, deduction, differential), unchecked = _lot(rows, inputs)
    unchecked += _variety(rows, inputs.term("centre"), inputs.term("variety"))
    figures = _of_sound_rows(
        rows,
        price_adjustment=adjustment,
        weight_deduction=deduction,
        price_differential=differential,
    )
    return Outcome(rows, figures, unchecked)


def outbound(rows: Rows, inputs: Inputs) -> Outcome:
    if isinstance(rows.terms, Options) and rows.terms._OUTBOUND_AS_FUTURES:
        outer, rows = rows, Rows(rows.look_up("futures"))
        inputs, rows.doubts = Inputs(rows, inputs._columns), outer.doubts
    before, after = inputs.readings("certificate"), inputs.readings("retest")
    for readings in before, after:
        # This refuses a part that is above its whole.
        rows.judge("_check_lot", readings)
    rows.checks.clear()
    _findings(rows, inputs, "certificate")
    rows.judge("_check_own_limits", after)
    unchecked = _findings(rows, inputs, "retest")
    rows.judge("_check_changes", before, after)
    return Outcome(rows, {}, unchecked)


def deliveries(rows: Rows, inputs: Inputs) -> Outcome:
    terms, zero, one = rows.terms, rows.number(0), rows.number(1)
    price, weight = inputs.figure("price", _ABOVE_ZERO), inputs.figure("weight", _ABOVE_ZERO)
    lots = inputs.optional("lots", 1)
    lots = lots.where(rows.is_given(lots), one)
    rows.leave(lots % one != zero)
    centre, variety = inputs.read("centre", choice, terms.centres, ""), inputs.term("variety")
    rows.leave(variety.flag(_is_none) & rows.flag(not terms._VARIETIES_ARE_AT_PAR))
    points, unchecked = _lot(rows, inputs) if "quality" in terms._CLAUSES else ([zero] * 3, [])
    unchecked += _variety(rows, centre, variety)
    net = rows.output("_net_weight", weight, points[1])
    if rows.has("_check_weight"):
        rows.judge("_check_weight", net, lots)
    premiums = [rows.look_up("location_premium", centre).figure(), zero]
    if not terms._VARIETIES_ARE_AT_PAR:
        premiums[1] = rows.look_up("variety_premium", variety).figure()
    unit_price, amount = rows.outputs("_value_delivery", price, net, *points[::2], *premiums)
    figures = _of_sound_rows(rows, net_weight=net, unit_price=unit_price, amount=amount)
    return Outcome(rows, figures, unchecked)


def _has_any(hits: object) -> bool:
    return hits is not None and not (isinstance(hits, str | list | tuple) and len(hits) == 0)


def _timing(contract: Contract, at: date | None) -> tuple[Sequence[breaches.Breach], bool]:
    broken, is_timed = contract._judge_time(at)
    return tuple(broken), is_timed


def orders(rows: Rows, inputs: Inputs) -> Outcome:
    terms = rows.terms
    least = -inf if terms._ALLOWS_NEGATIVE_PRICES else _ABOVE_ZERO
    price, base = inputs.figure("price", least), inputs.optional("base_price", least)
    rows.judge("_check_size", price, inputs.figure("quantity", _ABOVE_ZERO))
    timing = apply(_timing, rows.contracts, inputs.moment("at"))
    _check_breaches(rows, apply(lambda found: found[0], timing))
    unchecked = [("time", timing.flag(lambda found: not found[1]))]
    # Which band is open after a hit depends on the very second.
    rows.leave(inputs.term("hits").flag(_has_any))
    has_base, is_widened = rows.is_given(base), inputs.flag("after_limit_close")
    rows.leave(is_widened.flag() & ~has_base)
    figures = {}
    if "price_limit.bands" in terms._CLAUSES:
        band = apply(lambda widened: terms._bands(widened)[0], is_widened)
        width, is_price = apply(getattr, band, "width").figure(), band.flag(lambda b: b.is_price)
        lower, upper = rows.outputs("_limit_prices", base, width, is_price)
        with rows.where(has_base):
            rows.judge("_check_band", price, lower, upper)
        unchecked.append(("price_band", ~has_base))
        figures = {
            "lower": Shown(lower, has_base),
            "upper": Shown(upper, has_base),
            "percent": Shown(width, has_base & ~is_price),
            "halted": Shown(rows.flag(False), has_base),
        }
    reduces = inputs.flag("reduces").flag()
    if rows.has("_check_purpose"):
        rows.judge("_check_purpose", reduces)
    return Outcome(rows, figures, unchecked)


def _day_in_force(contract: Contract, on: object) -> date:
    day = contract._series.trade_date(contract.month, contract._EXCHANGE.local(on, "on"))
    contract._require_in_force(day)
    return day


def positions(rows: Rows, inputs: Inputs) -> Outcome:
    who = inputs.read("participant", choice, PARTICIPANTS, "")
    held, near = inputs.figure("position"), inputs.optional("near_month_position")
    interests = [inputs.optional(name, 0) for name in ("open_interest", "near_month_open_interest")]
    day = rows.step(apply(_day_in_force, rows.contracts, inputs.moment("on")))
    hedge = inputs.optional("hedge_limit", 0)
    rows.judge("_check_position", who, *interests, held, near, hedge, day)
    may_be_near = apply(Contract._may_be_near_month, rows.contracts, who, day).flag()
    limit = rows.output("_overall_limit", who, interests[0])
    figures = {"position_limit": Shown(limit, rows.flag(True))}
    if rows.has("_near_month_limit"):
        # Before the near month a row need not give what that limit depends on.
        limit = rows.output("_near_month_limit", who, *interests)
        refusals = frozenset(doubt for doubt in limit.doubts if doubt.is_refusal)
        limit.doubts -= refusals
        is_stated = Flag(rows.plan, ~where_any(refusals))
        figures["near_month_limit"] = Shown(rows.step(limit), is_stated)
    return Outcome(rows, figures, [("near_month", ~rows.is_given(near) & may_be_near)])


def formula(name: str) -> Job:
    def job(rows: Rows, inputs: Inputs) -> Outcome:
        if (stated := rows.terms._FORMULAS.get(spelling(rows.terms, name))) is None:
            raise Unfit
        given = [_formula_input(rows, inputs, *each) for each in stated.given.items()]
        values = [
            apply(_given_out, value) if isinstance(value, ObjectColumn) else value
            for value in rows.outputs(stated.rule, *given)
        ]
        pairs = zip(stated.steps, values, strict=True)
        return Outcome(rows, {step: Shown(value, rows.flag(True)) for step, value in pairs}, [])

    return job


def _given_out(value: date | str) -> date | str:
    return sure(value) if isinstance(value, date) else value


def _formula_input(rows: Rows, inputs: Inputs, name: str, kind: str | tuple[str, ...]) -> Value:
    if isinstance(kind, tuple):
        return inputs.read(name, choice, kind, name)
    if kind == "date":
        return inputs.read(name, rows.terms._EXCHANGE.day, name)
    return inputs.read(name, flag, name).flag() if kind == "flag" else inputs.figure(name)


JOBS: dict[str, Job] = {
    job.__name__: job for job in (assess, orders, positions, deliveries, outbound)
}
