"""A settlement price for each contract among a table's spot prices."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from cspec.model.phrases import listing, spot_day_text
from cspec.runtime.contract import Contract
from cspec.runtime.errors import SpecError
from cspec.runtime.exact import ONE
from cspec.tools.desk.binding import BadRow, Binding, Bound
from cspec.tools.desk.groups import Group, Unplaced, unplaced
from cspec.tools.desk.judging import Result, Totals, at_row, bound_row
from cspec.tools.desk.readers.table import BrokenRow, Rows


class _Spots:
    """The rows of one contract."""

    def __init__(self, bound: Bound, group: Group) -> None:
        self._bound, self._contract, self._group = bound, bound.contract, group
        self._prices: dict[date, Decimal | None] = {}

    def add(self, number: int, cells: list[str]) -> None:
        self._group.pass_through(cells)
        try:
            if isinstance(cells, BrokenRow):
                raise BadRow(cells.cause)
            given = self._bound.arguments.read(cells)
            day, price = self._contract._EXCHANGE.day(given["date"], "date"), given["spot"]
            if price is not None and price <= 0:
                raise BadRow(f"a spot price must be above zero, not {price}")
            if self._prices.setdefault(day, price) != price:
                raise BadRow(f"an earlier row has another price for {day}")
        except (BadRow, SpecError) as error:
            self._group.errors.append(at_row(number, error))

    def result(self, binding: Binding, strays: Sequence[Unplaced]) -> Result:
        """A price is not made from the rest where a row is bad: that would be another scenario."""
        contract, group = self._contract, self._group
        try:
            if not group.errors:
                settled = contract.final_settlement_price(self._prices)
                self._look_for_gaps(binding, strays)
            if not group.errors:
                return Result(group.cells, (), (settled.price, settled.days), self._bound.version)
        except SpecError as error:
            group.errors.append(at_row(group.first_row, error))
        return group.failure(2, self._bound.version)

    def _look_for_gaps(self, binding: Binding, strays: Sequence[Unplaced]) -> None:
        contract, prices = self._contract, self._prices
        days = contract._EXCHANGE.trading_days
        polled = {days.add(contract.expiry_date, -n): n for n in contract._SPOT_DAYS.polled}
        gaps = {
            day: n
            for day, n in polled.items()
            if day not in prices
            and day in contract.final_settlement_price(prices | {day: ONE}).days
        }
        for stray in (each for each in strays if gaps and each.may_be_of(contract)):
            day = (
                contract._EXCHANGE.day(stray.given["date"], "date")
                if "date" in stray.given
                else None
            )
            if contract.month in (stray.months or [contract.month]) and (
                day is None or day in gaps
            ):
                cause = "it names no contract, and may hold a spot price of this one"
                self._group.errors.append(at_row(stray.number, cause))
                return
        if gaps:
            named = listing(f"{spot_day_text(n)} ({day})" for day, n in gaps.items())
            unused = sum(day not in polled for day in prices)
            others = f", and {unused} row{' was' if unused == 1 else 's were'} unused" * bool(
                unused
            )
            text = (
                f"{contract.ticker} {contract.month}: {named} {'have' if len(gaps) > 1 else 'has'}"
            )
            binding.warnings[f"{text} no row{others}; a day with no row counts as not polled"] = (
                None
            )


def settle(binding: Binding, rows: Rows, kept: Sequence[int]) -> Iterator[Result]:
    """`kept` has the places of the columns that pass through."""
    groups: dict[Contract | int, _Spots | Unplaced] = {}
    naming = binding.places_of(["ticker", "month"])
    for number, cells in rows:
        try:
            try:
                bound = binding.bound(cells)
            except BadRow:
                bound = bound_row(binding, number, cells)
        except Totals:
            continue
        except BadRow as error:
            failure = Result([cells[p] for p in kept], (), (None, None), "", at_row(number, error))
            groups[number] = unplaced(binding, number, cells, failure)
            continue
        spots = groups.get(bound.contract)
        if not isinstance(spots, _Spots):
            spots = groups[bound.contract] = _Spots(bound, Group(kept, naming, number))
        spots.add(number, cells)
    strays = [each for each in groups.values() if isinstance(each, Unplaced)]
    for group in groups.values():
        yield group.result(binding, strays) if isinstance(group, _Spots) else group.result
