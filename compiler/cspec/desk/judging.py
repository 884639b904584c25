"""A result for each row of a table, or for each contract among its spot prices."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from attrs import Factory, define

from cspec.desk.binding import BadRow, Binding, Bound
from cspec.desk.jobs import Job
from cspec.desk.sheets.table import BrokenRow, Rows
from cspec.runtime.contract import Contract
from cspec.runtime.errors import SpecError
from cspec.runtime.verdicts import Violation

_MOST_JOINED = 20


class Result(NamedTuple):
    cells: Sequence[str]
    violations: Sequence[Violation]
    figures: Sequence[object]
    version: str
    error: str = ""


def _at_row(number: int, cause: object) -> str:
    return f"row {number}{',' if str(cause).startswith('column ') else ':'} {cause}"


def _bound(binding: Binding, cells: list[str]) -> Bound:
    if type(cells) is BrokenRow:
        raise BadRow(cells.cause)
    return binding.bound(cells)


def judge(job: Job, binding: Binding, rows: Rows) -> Iterator[Result]:
    ask, no_figures = job.ask, (None,) * len(job.figures)
    assert ask is not None
    for number, cells in rows:
        bound = None
        try:
            bound = _bound(binding, cells)
            given = bound.arguments.read(cells)
            for which, assay in bound.assays.items():
                given[which] = assay.read(cells)
            verdict, figures = ask(bound.contract, given)
        except (BadRow, SpecError) as error:
            cause = bound.blame(error) if bound and isinstance(error, SpecError) else error
            yield Result(
                cells, (), no_figures, bound.version if bound else "", _at_row(number, cause)
            )
        else:
            violations = () if verdict is None or verdict else verdict.violations
            yield Result(cells, violations, figures, bound.version)


@define
class _Spots:
    """The rows of one contract."""

    bound: Bound
    first_row: int
    others: list[dict[str, None]]
    prices: dict[date, Decimal | None] = Factory(dict)
    errors: list[str] = Factory(list)

    def add(self, number: int, cells: list[str], kept: Sequence[int]) -> None:
        for values, place in zip(self.others, kept, strict=True):
            if cells[place].strip():
                values[cells[place] if len(values) < _MOST_JOINED else "..."] = None
        try:
            if isinstance(cells, BrokenRow):
                raise BadRow(cells.cause)
            given = self.bound.arguments.read(cells)
            day, price = given["date"], given["spot"]
            if price is not None and price <= 0:
                raise BadRow(f"a spot price must be above zero, not {price}")
            if self.prices.setdefault(day, price) != price:
                raise BadRow(f"an earlier row has another price for {day}")
        except BadRow as error:
            self.errors.append(_at_row(number, error))

    def result(self, naming: Sequence[int]) -> Result:
        """A price is not made from the rest where a row is bad: that would be another scenario."""
        cells = [
            next(iter(values)) if place in naming or len(values) == 1 else "; ".join(values)
            for place, values in enumerate(self.others)
        ]
        if not self.errors:
            try:
                settled = self.bound.contract.final_settlement_price(self.prices)
                return Result(cells, (), (settled.price, settled.days), self.bound.version)
            except SpecError as error:
                self.errors.append(_at_row(self.first_row, error))
        return Result(cells, (), (None, None), self.bound.version, "; ".join(self.errors))


def settle(binding: Binding, rows: Rows, kept: Sequence[int]) -> Iterator[Result]:
    """`kept` has the places of the columns that pass through."""
    groups: dict[Contract | int, _Spots | Result] = {}
    for number, cells in rows:
        try:
            bound = binding.bound(cells)
        except BadRow as error:
            cause = _at_row(number, cells.cause if isinstance(cells, BrokenRow) else error)
            groups[number] = Result([cells[place] for place in kept], (), (None, None), "", cause)
            continue
        spots = groups.get(bound.contract)
        if not isinstance(spots, _Spots):
            spots = groups[bound.contract] = _Spots(bound, number, [{} for _ in kept])
        spots.add(number, cells, kept)
    naming = [kept.index(binding.columns[name].place) for name in ("ticker", "month")]
    return (
        group.result(naming) if isinstance(group, _Spots) else group for group in groups.values()
    )
