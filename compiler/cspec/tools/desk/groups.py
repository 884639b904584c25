"""What the jobs share that give one result for several rows."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from attrs import Factory, define

from cspec.runtime.contract import Contract
from cspec.tools.desk.binding import Binding
from cspec.tools.desk.judging import Result
from cspec.tools.desk.naming import Unnamed
from cspec.tools.desk.readers.table import BadCell, BrokenRow

_MOST_JOINED = 20


@define
class Group:
    """`kept` has the places of the columns that pass through, and `naming` those of its key."""

    kept: Sequence[int]
    naming: set[int]
    first_row: int
    errors: list[str] = Factory(list)
    _values: dict[int, dict[str, None]] = Factory(dict)

    def pass_through(self, cells: Sequence[str]) -> None:
        for place in (place for place in self.kept if cells[place].strip()):
            values = self._values.setdefault(place, {})
            values[cells[place] if len(values) < _MOST_JOINED else "..."] = None

    @property
    def cells(self) -> list[str]:
        values = [list(self._values.get(place, [""])) for place in self.kept]
        pairs = zip(self.kept, values, strict=True)
        return [
            own[0] if place in self.naming or not own[1:] else "; ".join(own)
            for place, own in pairs
        ]

    def failure(self, figures: int, version: str) -> Result:
        return Result(self.cells, (), (None,) * figures, version, "; ".join(self.errors))


class Unplaced(NamedTuple):
    """A bad row that names no contract, with as much as can be made of it."""

    number: int
    tickers: list[str]
    """Empty if it may be of any, as `months` is."""
    months: Sequence[str]
    given: dict[str, Any]
    result: Result

    def may_be_of(self, contract: Contract) -> bool:
        return contract.ticker in (self.tickers or [contract.ticker])


def unplaced(binding: Binding, number: int, cells: list[str], result: Result) -> Unplaced:
    if isinstance(cells, BrokenRow):
        return Unplaced(number, [], (), {}, result)
    given = binding.naming.readable(cells) | binding.common.readable(cells)
    given = {name: value for name, value in given.items() if value is not None}
    tickers, months = [], tuple[str, ...]()
    with suppress(Unnamed):
        tickers = [each.ticker for each in binding.names.products(binding.names.ticker(given)[0])]
    # Of a known ticker, the month is the likely slip.
    if not tickers and "month" in given:
        with suppress(BadCell):
            place = binding.naming.columns["month"].place
            months = binding.cells.dates(place).month(cells[place]).candidates
    return Unplaced(number, tickers, months, given, result)
