"""What a question's column steps take and give: the columns of its inputs, and its outcome."""

from collections.abc import Callable, Mapping
from math import inf
from typing import NamedTuple

from ..arguments import flag
from ..declaration import NOT_NEGATIVE, Input
from .distinct import ABSENT, Column, Distinct
from .numbers import NumberColumn
from .objects import ObjectColumn, apply
from .plan import Flag, Value, where_any
from .reading import figure_of, stretches
from .rows import Rows


class Shown(NamedTuple):
    """An output of the answer, and the rows that have it."""

    value: Value
    rows: Flag
    keeps_zeros: bool = False
    """Whether it is written with all the places of its rounding step, as money is."""


class Outcome:
    """The answers for some rows, as the steps of a question gather them."""

    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        self.figures: dict[str, Shown] = {}
        self.unchecked: list[tuple[str, Flag]] = []

    def note_unchecked(self, rule: str, rows: Flag) -> None:
        self.unchecked.append((rule, rows))

    def show(self, rows: Flag, /, **outputs: Value) -> None:
        """Give outputs their values in some rows. The other rows have none."""
        self.figures |= {name: Shown(value, rows) for name, value in outputs.items()}

    def show_as_rounded(self, rows: Flag, /, **outputs: Value) -> None:
        self.figures |= {name: Shown(value, rows, True) for name, value in outputs.items()}

    def show_unless_refused(self, **outputs: Value) -> None:
        """Give outputs their values, except in the rows for which their rule raises an error."""
        for name, value in outputs.items():
            refusals = frozenset(doubt for doubt in value.doubts if doubt.is_refusal)
            value.doubts -= refusals
            is_stated = Flag(self.rows.plan, ~where_any(refusals))
            self.figures[name] = Shown(self.rows.step(value), is_stated)


class Inputs:
    """Reads the columns of declared inputs. A row that cannot be right is left to the scalar rule.

    The columns of a bundle are named like `retest.moisture`.
    """

    def __init__(self, rows: Rows, columns: Mapping[str, Column]) -> None:
        self.rows, self._columns = rows, columns

    def outcome(self) -> Outcome:
        return Outcome(self.rows)

    def under_futures(self) -> "Inputs":
        """Return the same columns, to be judged by the terms of the options' futures."""
        rows = Rows(self.rows.look_up("futures"))
        rows.doubts = self.rows.doubts
        return Inputs(rows, self._columns)

    def key_of(self, bundle: Input, key: str) -> Input:
        """Declare one key of a bundle as an input of its own."""
        return bundle._replace(name=f"{bundle.name}.{key}", is_needed=True)

    def _column(self, declared: Input) -> Column:
        return self._columns.get(declared.name, ABSENT)

    def figure(self, declared: Input, most: float = inf) -> NumberColumn:
        rows = self.rows
        figure, is_wrong = figure_of(rows.plan, self._column(declared), declared.bounds.least, most)
        rows.leave(is_wrong)
        if declared.is_needed:
            rows.leave(~rows.is_given(figure))
        return figure

    def objects(self, declared: Input) -> ObjectColumn:
        """Read a column's values as they are."""
        return self.rows.step(ObjectColumn(self.rows.plan, Distinct.of(self._column(declared))))

    def moment(self, declared: Input) -> ObjectColumn:
        """Read times, each moved back to the start of its stretch of the trading day."""
        rows, terms = self.rows, self.rows.terms
        found = stretches(self._column(declared), terms._EXCHANGE, [terms._series])
        return rows.step(ObjectColumn(rows.plan, found))

    def read(
        self, declared: Input, reader: Callable[..., object], *arguments: object
    ) -> ObjectColumn:
        """Pass each distinct value of a column through a scalar reader."""
        return self.rows.step(apply(reader, self.objects(declared), *arguments))

    def flag(self, declared: Input) -> ObjectColumn:
        return self.read(declared, lambda value: value is not None and flag(value, declared.name))

    def readings(self, assay: Input) -> list[NumberColumn]:
        """Read an assay's figures, in the order of the contract's measured keys."""
        keys = self.rows.terms._ASSAY
        return [
            self.figure(
                self.key_of(assay, key)._replace(bounds=NOT_NEGATIVE),
                most=inf if key in keys.not_in_percent else 100,
            )
            for key in keys.measured
        ]
