"""`assess` against ZEN and OpenFisca, on the same lots."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from typing import Any

import numpy

import openfisca_rules
import zen_rules
from lots import lots
from measure import Row, at_least, microseconds
from ncdex import rmseed

_COUNT, _FEW = 3000, 300


def _loop(judge: Callable[[Any], object], inputs: Sequence[Any]) -> tuple[Callable[[], None], int]:
    def work() -> None:
        for lot in inputs:
            judge(lot)

    return work, len(inputs)


def _check(name: str, ours: Sequence[Any], theirs: Sequence[Any]) -> None:
    for number, (verdict, answer) in enumerate(zip(ours, theirs, strict=True)):
        figures = (
            (verdict.price_adjustment, answer["price"]),
            (verdict.weight_deduction, answer["weight"]),
        )
        if verdict.ok != answer["ok"] or (
            verdict.ok and not all(numpy.allclose(float(a), b, atol=1e-4) for a, b in figures)
        ):
            raise SystemExit(f"{name} differs on lot {number}: {answer}, not {verdict}")


def rows() -> Iterator[Row]:
    assess = rmseed.futures("2021-04").assess
    exact = [{key: Decimal(text) for key, text in lot.items()} for lot in lots(_COUNT)]
    # Each engine gets its input in the form that it takes, made before the clock starts.
    floats = [{key: float(figure) for key, figure in lot.items()} for lot in exact]
    arrays = [{key: numpy.array([n], "float32") for key, n in lot.items()} for lot in floats]
    engines: dict[str, tuple[Callable[[Any], object], Sequence[Any], float | None]] = {
        "a ZEN expression": (zen_rules.expression(), floats, 1.5),
        "a ZEN decision graph": (zen_rules.graph(), floats[:_FEW], 75),
        "a one-row OpenFisca simulation": (openfisca_rules.simulate, arrays[:_FEW], None),
    }
    verdicts = list(map(assess, exact))
    for name, (judge, inputs, _) in engines.items():
        _check(name, verdicts[: len(inputs)], list(map(judge, inputs)))

    def with_figures(lot: dict[str, Decimal]) -> object:
        verdict = assess(lot)
        return verdict.ok, verdict.price_adjustment, verdict.weight_deduction

    ours, *theirs = microseconds(
        _loop(with_figures, exact),
        *(_loop(judge, inputs) for judge, inputs, _ in engines.values()),
    )
    for (name, (_, _, goal)), time in zip(engines.items(), theirs, strict=True):
        yield at_least(
            f"`assess` with its verdict and both figures read, against {name}", ours, time, goal
        )
