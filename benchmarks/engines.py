"""Times `assess` against ZEN and OpenFisca, on the same lots."""

import pickle
import time
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from random import Random
from typing import Any, NamedTuple

import numpy

import openfisca_rules
import zen_rules
from lots import lots
from measure import Row, at_least
from ncdex import rmseed

_COUNT, _FEW = 30_000, 3000
_LOTS_IN_A_TURN = 150
_ROUNDS = 3
_ASSESS = rmseed.futures("2021-04").assess


class _Side(NamedTuple):
    """One side of a comparison: its lots, and a function that gives a lot's three answers."""

    judge: Callable[[Any], tuple[Any, Any, Any]]
    lots: Sequence[Any]


class _Turn(NamedTuple):
    """The microseconds that each side took for one lot, over the same few lots."""

    ours: float
    rival: float


def _own_copy(inputs: Sequence[Any]) -> list[Any]:
    """Copy lots down to their floats, so that one side's turn warms no cache for the other's."""
    return list(pickle.loads(pickle.dumps(inputs)))


def _ours(inputs: Sequence[Any]) -> _Side:
    def judge(lot: Any) -> tuple[Any, Any, Any]:
        verdict = _ASSESS(lot)
        return verdict.ok, verdict.price_adjustment, verdict.weight_deduction

    return _Side(judge, _own_copy(inputs))


def _rival(engine: Callable[[Any], Any], inputs: Sequence[Any]) -> _Side:
    def judge(lot: Any) -> tuple[Any, Any, Any]:
        answer = engine(lot)
        return answer["ok"], answer["price"], answer["weight"]

    return _Side(judge, _own_copy(inputs))


def _require_same_answers(work: str, ours: _Side, rival: _Side) -> None:
    for own_lot, rivals_lot in zip(ours.lots, rival.lots, strict=True):
        ok, *figures = ours.judge(own_lot)
        rivals_ok, *rivals_figures = rival.judge(rivals_lot)
        if ok != rivals_ok or (
            ok
            and not numpy.allclose(
                numpy.array(figures, float), numpy.ravel(rivals_figures), atol=1e-4
            )
        ):
            raise SystemExit(f"{work}: the answers differ on {own_lot}")


def _cpu_microseconds(side: _Side, first_lot: int) -> float:
    """Return the CPU time that one lot takes, in the turn that starts at `first_lot`."""
    judge, turn = side.judge, side.lots[first_lot : first_lot + _LOTS_IN_A_TURN]
    start = time.process_time()
    for lot in turn:
        judge(lot)
    return (time.process_time() - start) / len(turn) * 1e6


def _compared(work: str, ours: _Side, rival: _Side, goal: float | None) -> Row:
    """Time both sides in short turns, and report the turn whose ratio is the median.

    A busy machine changes speed from moment to moment, but slows both sides of one turn alike.
    """
    _require_same_answers(work, ours, rival)
    turns = [
        _Turn(_cpu_microseconds(ours, first_lot), _cpu_microseconds(rival, first_lot))
        for _ in range(_ROUNDS)
        for first_lot in range(0, len(ours.lots), _LOTS_IN_A_TURN)
    ]
    turns.sort(key=lambda turn: turn.ours / turn.rival)
    middle = turns[len(turns) // 2]
    return at_least(work, middle.ours, middle.rival, goal)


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
        yield _compared(work, _ours(own_lots), _rival(engine, rivals_lots), goal)
