"""Compares the CPU time of two functions, which take short turns at the same inputs."""

import pickle
import time
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from measure import Row, at_least

_CALLS_IN_A_TURN = 150
_ROUNDS = 3


class Side(NamedTuple):
    """One side of a comparison: its inputs, and a function that gives the answers for one."""

    judge: Callable[[Any], tuple[Any, ...]]
    inputs: Sequence[Any]


class _Turn(NamedTuple):
    """The microseconds that each side took for one call, over the same few inputs."""

    ours: float
    rival: float


def own_copy(inputs: Sequence[Any]) -> list[Any]:
    """Copy inputs down to their floats, so that one side's turn warms no cache for the other's."""
    return list(pickle.loads(pickle.dumps(inputs)))


def _cpu_microseconds(side: Side, first: int) -> float:
    """Return the CPU time that one call takes, in the turn that starts at the input `first`."""
    judge, turn = side.judge, side.inputs[first : first + _CALLS_IN_A_TURN]
    start = time.process_time()
    for each in turn:
        judge(each)
    return (time.process_time() - start) / len(turn) * 1e6


def compared(work: str, ours: Side, rival: Side, goal: float | None) -> Row:
    """Time both sides in short turns, and report the turn whose ratio is the median.

    A busy machine changes speed from moment to moment, but slows both sides of one turn alike.
    """
    turns = [
        _Turn(_cpu_microseconds(ours, first), _cpu_microseconds(rival, first))
        for _ in range(_ROUNDS)
        for first in range(0, len(ours.inputs), _CALLS_IN_A_TURN)
    ]
    turns.sort(key=lambda turn: turn.ours / turn.rival)
    middle = turns[len(turns) // 2]
    return at_least(work, middle.ours, middle.rival, goal)
