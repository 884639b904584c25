"""Goes through a list of contracts, for a question that compares it with the sources."""

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from operator import itemgetter
from typing import Any, NamedTuple

from cspec.model.product import Product
from cspec.runtime.days import first_day
from cspec.runtime.declaration import Comparing, Sought
from cspec.runtime.errors import CalendarNotCovered, SpecError
from cspec.tools.desk.binding import Arguments, BadRow, Binding
from cspec.tools.desk.cells import is_empty
from cspec.tools.desk.fields import kind_in_list, kind_of_contract
from cspec.tools.desk.instants import clock_of
from cspec.tools.desk.jobs import Job
from cspec.tools.desk.judging import Result, bad_result, result_of
from cspec.tools.desk.naming import Unnamed, expiries_near, kind_of_row, right_of
from cspec.tools.desk.readers.table import BrokenRow, Rows
from cspec.tools.desk.tally import Tally

_ABOVE_ZERO = re.compile(r"[^-−(1-9]*[1-9]")
_MOST_REMEMBERED = 20_000


class _Found(NamedTuple):
    """What a row names, and how to read the rest of it."""

    sought: Sought
    day: date
    arguments: Arguments
    version: str = ""


class _Finder:
    """Finds what the rows of one list name. The strikes of one expiry share a look-up."""

    def __init__(self, comparing: Comparing, binding: Binding) -> None:
        self._comparing, self._binding = comparing, binding
        self._expiry = binding.common.columns[comparing.expiry.name]
        self._strikes = binding.places_of(["strike"])
        places = (column.place for column in binding.naming.columns.values())
        self._key = itemgetter(self._expiry.place, *places)
        self._known: dict[object, _Found | str] = {}

    def find(self, cells: Sequence[str]) -> _Found | str:
        """Return what a row names, or else the name under which it is left out."""
        has_strike = any(_ABOVE_ZERO.match(cells[place]) for place in self._strikes)
        key = self._key(cells), has_strike
        if key not in self._known:
            if len(self._known) == _MOST_REMEMBERED:
                self._known.clear()
            try:
                self._known[key] = self._look_up(cells, has_strike)
            except Unnamed as error:
                raise self._binding.blame_naming(error.field, error) from None
        return self._known[key]

    def _look_up(self, cells: Sequence[str], has_strike: bool) -> _Found | str:
        binding = self._binding
        given = binding.naming.read(cells)
        ticker = binding.names.on_exchange(given["ticker"], given)
        if binding.names.is_lacking(ticker):
            return ticker
        products, stated = binding.names.products_named(ticker), given.get("kind")
        if stated and not kind_in_list(stated) and is_empty(cells[self._expiry.place]):
            # A broker lists the commodity itself beside its contracts.
            return f"{ticker} ({stated})"
        if stated and not kind_of_contract(stated):
            stated = kind_in_list(stated) or stated
        kind = kind_of_row(stated, bool(right_of(given)) or has_strike, None)
        when = binding.common.read(cells)[self._comparing.expiry.name]
        day = clock_of(products[0].exchange).day(when, self._comparing.expiry.name)
        return self._contract(products, kind, day, given)

    def _contract(
        self, products: Sequence[Product], kind: str, day: date, given: Mapping[str, Any]
    ) -> _Found:
        rules = self._binding.rules
        product = next((each for each in products if each.kind == kind), products[0])
        is_stated, latest = product.kind == kind, product.declared[-1]
        expiries = expiries_near(product, day) if is_stated else {}
        month = self._comparing.month(day, expiries)
        ticker = f"{product.exchange.code}:{product.ticker}"
        sought = Sought(
            f"{product.exchange.code} {product.ticker} {kind}",
            kind,
            month,
            (latest.origin.circular, latest.origin.annexure),
            is_stated,
            announces_expiries=is_stated and latest.announced_months is not None,
        )
        if month not in expiries:
            return _Found(sought, day, Arguments(()))
        try:
            contract = rules.contract(ticker, kind, month, given.get("on"))
        except CalendarNotCovered:
            # The terms at expiry cannot be told without that day, but the lot and the tick can.
            contract = rules.contract(ticker, kind, month, first_day(month))
        arguments, _ = self._binding.readers_under(rules.version_of(contract))
        return _Found(sought._replace(contract=contract), day, arguments, str(contract.version))


def compare(job: Job, binding: Binding, rows: Rows, tally: Tally) -> Iterator[Result]:
    """Yield a result for each row of a ticker that the sources have, and note the differences."""
    comparing = job.question.comparing
    assert comparing is not None
    finder = _Finder(comparing, binding)
    for number, cells in rows:
        version = ""
        try:
            if isinstance(cells, BrokenRow):
                raise BadRow(cells.cause)
            found = finder.find(cells)
            if isinstance(found, str):
                if not binding.skips(number, cells):
                    tally.left_out[found] += 1
                continue
            version = found.version
            given = found.arguments.read(cells) | {comparing.expiry.name: found.day}
            answer, differences = comparing.ask(found.sought, given)
        except (BadRow, SpecError) as error:
            if not binding.skips(number, cells):
                yield bad_result(job, number, cells, version, error)
        else:
            for each in differences:
                tally.differences[each] += 1
            yield result_of(cells, answer, version)
