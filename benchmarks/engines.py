"""Times `assess` against ZEN and OpenFisca, on the same lots."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from random import Random
from typing import Any

import numpy

import openfisca_rules
import zen_rules
from lots import lots
from measure import Row
from ncdex import rmseed
from turns import Side, compared, own_copy

_COUNT, _FEW = 30_000, 3000
_ASSESS = rmseed.futures("2021-04").assess


def _ours(inputs: Sequence[Any]) -> Side:
    def judge(lot: Any) -> tuple[Any, Any, Any]:
        verdict = _ASSESS(lot)
        return verdict.ok, verdict.price_adjustment, verdict.weight_deduction

    return Side(judge, own_copy(inputs))


def _rival(engine: Callable[[Any], Any], inputs: Sequence[Any]) -> Side:
    def judge(lot: Any) -> tuple[Any, Any, Any]:
        answer = engine(lot)
        return answer["ok"], answer["price"], answer["weight"]

    return Side(judge, own_copy(inputs))


def _require_same_answers(work: str, ours: Side, rival: Side) -> None:
    for own_lot, rivals_lot in zip(ours.inputs, rival.inputs, strict=True):
        ok, *figures = ours.judge(own_lot)
        rivals_ok, *rivals_figures = rival.judge(rivals_lot)
        if ok != rivals_ok or (
            ok
            and not numpy.allclose(
                numpy.array(figures, float), numpy.ravel(rivals_figures), atol=1e-4
            )
        ):
            raise SystemExit(f"{work}: the answers differ on {own_lot}")


def rows() -> Iterator[Row]:
    texts, random = list(lots(_COUNT)), Random(2)
    floats = [{key: float(text) for key, text in lot.items()} for lot in texts]
    decimals = [{key: Decimal(text) for key, text in lot.items()} for lot in texts]
    # Readings that were worked out and not rounded defeat the memo of floats.
    unrounded = [
        {key: value * random.uniform(0.999, 0.9999) for key, value in lot.items()} for lot in floats
    ]
    few = floats[:_FEW]
    arrays = [{key: numpy.array([value], "float32") for key, value in lot.items()} for lot in few]
    expression = zen_rules.expression()
    for form, rival, own_lots, engine, rivals_lots, goal in (
        ("floats", "a ZEN expression", floats, expression, floats, 1),
        ("Decimals", "a ZEN expression", decimals, expression, floats, 1),
        ("floats", "a ZEN decision graph", few, zen_rules.graph(), few, 75),
        ("floats", "a one-row OpenFisca simulation", few, openfisca_rules.simulate, arrays, None),
        ("floats that never repeat", "a ZEN expression", unrounded, expression, unrounded, None),
    ):
        work = f"`assess` on {form}, against {rival}"
        ours, theirs = _ours(own_lots), _rival(engine, rivals_lots)
        _require_same_answers(work, ours, theirs)
        yield compared(work, ours, theirs, goal)
