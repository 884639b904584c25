"""Adds up each account's positions in a commodity, as SEBI's CDMRD/DMP/CIR/32/2016 has it.

Positions net within a contract. Longs and shorts are then added apart, and the larger counts.
"""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal

from cspec.runtime.arguments import number as number_of
from cspec.runtime.contract import Contract
from cspec.runtime.errors import SpecError
from cspec.runtime.exact import ZERO, add, negate, tidy, total
from cspec.runtime.questions import QUESTIONS, Given
from cspec.runtime.unsure import bounds
from cspec.tools.desk.binding import BadRow, Binding, Bound, in_column
from cspec.tools.desk.groups import Group, Unplaced, unplaced
from cspec.tools.desk.judging import Result, Totals, at_row, bound_row, result_of
from cspec.tools.desk.readers.table import Rows

_FIGURES = 4


def _larger_side(nets: Iterable[Decimal]) -> Decimal:
    sides = [(max(net, ZERO), negate(min(net, ZERO))) for net in nets]
    return tidy(max(total(long for long, _ in sides), total(short for _, short in sides)))


class _Holding:
    """The rows of one account, ticker, kind and day."""

    def __init__(self, bound: Bound, account: str, day: date, group: Group) -> None:
        self._first, self._account, self._day, self._group = bound, account, day, group
        self._nets: dict[tuple[Contract, object], Decimal] = {}
        self._given: Given = {}

    def add(self, number: int, cells: list[str], bound: Bound) -> None:
        self._group.pass_through(cells)
        try:
            given = bound.arguments.read(cells)
            if bound.terms.unit != self._first.terms.unit:
                raise BadRow("its contract is counted in another unit than the account's others")
            key, held = (bound.contract, bound.named.series), given.pop("position")
            self._nets[key] = add(self._nets.get(key, ZERO), number_of(held, "position"))
            for name in sorted(given.keys() - {"account", "on"}):
                value = given[name].casefold() if name == "participant" else given[name]
                if self._given.setdefault(name, value) != value:
                    cause = "an earlier row has another value; give the whole commodity's in each"
                    raise BadRow(in_column(bound.arguments.columns[name], cause))
        except (BadRow, SpecError) as error:
            self._group.errors.append(at_row(number, error))

    def _may_have(self, stray: Unplaced) -> bool:
        account, on = stray.given.get("account", self._account), stray.given.get("on", self._day)
        is_that_day = (
            abs((on.date() - self._day).days) <= 1 if isinstance(on, datetime) else on == self._day
        )
        return (
            account.casefold() == self._account
            and is_that_day
            and stray.may_be_of(self._first.contract)
        )

    def _near_month_position(self) -> Decimal | None:
        """None if the terms do not say when the near month starts."""
        held = {key: net for key, net in self._nets.items() if net}
        if any("dates.near_month_start" not in contract._CLAUSES for contract, _ in held):
            return None
        starts = {key: key[0]._date("near_month_start") for key in held}
        return _larger_side(net for key, net in held.items() if self._day >= starts[key])

    def result(self, strays: Sequence[Unplaced]) -> Result:
        group, version = self._group, self._first.version
        for stray in [each for each in strays if self._may_have(each)][:1]:
            group.errors.append(at_row(stray.number, "it is bad, and may belong to this position"))
        try:
            if not group.errors:
                held = [key[0] for key, net in self._nets.items() if net] or [
                    c for c, _ in self._nets
                ]
                first = min(held, key=lambda each: (bounds(each._date("expiry"))[1], each.month))
                sizes = _larger_side(self._nets.values()), self._near_month_position()
                facts = {"position": sizes[0], "near_month_position": sizes[1], "on": self._day}
                given = {"participant": "client"} | self._given | facts
                verdict, limits = QUESTIONS["positions"].ask(first, given)
                return result_of(group.cells, (verdict, (*sizes, *limits)), str(first.version))
        except SpecError as error:
            group.errors.append(at_row(group.first_row, self._first.blame(error)))
        return group.failure(_FIGURES, version)


def add_up(binding: Binding, rows: Rows, kept: Sequence[int]) -> Iterator[Result]:
    """`kept` has the places of the columns that pass through."""
    groups: dict[object, _Holding | Unplaced] = {}
    naming = binding.places_of(["account", "ticker", "kind", "on"])
    for number, cells in rows:
        try:
            bound = bound_row(binding, number, cells)
            given, contract = binding.common.read(cells), bound.contract
            account, day = given["account"].casefold(), contract.trade_date(given["on"])
        except Totals:
            continue
        except (BadRow, SpecError) as error:
            failure = Result(
                [cells[p] for p in kept], (), (None,) * _FIGURES, "", at_row(number, error)
            )
            groups[number] = unplaced(binding, number, cells, failure)
            continue
        key = account, contract._EXCHANGE.code, contract.ticker, contract.kind, day
        holding = groups.get(key)
        if not isinstance(holding, _Holding):
            holding = groups[key] = _Holding(bound, account, day, Group(kept, naming, number))
        holding.add(number, cells, bound)
    strays = [each for each in groups.values() if isinstance(each, Unplaced)]
    for group in groups.values():
        yield group.result(strays) if isinstance(group, _Holding) else group.result
