"""Gathers a table's rows for a question that answers once for each group of them.

If a bad row might belong to a group, that group gets no answer.
"""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from itertools import product
from typing import NamedTuple

from cspec.diagnostics.finding import closest
from cspec.runtime.contract import Contract
from cspec.runtime.declaration import Given, Grouping
from cspec.runtime.errors import SpecError
from cspec.tools.desk.binding import BadRow, Binding, Bound
from cspec.tools.desk.jobs import Job
from cspec.tools.desk.judging import Result, Totals, at_row, bound_row, result_of
from cspec.tools.desk.naming import Unnamed
from cspec.tools.desk.readers.headings import folded
from cspec.tools.desk.readers.table import BadCell, BrokenRow, Rows

_MOST_JOINED = 20


def _owner(grouping: Grouping, given: Given) -> str | None:
    owner = given.get(grouping.owner.name) if grouping.owner else None
    return None if owner is None else str(owner).casefold()


class _Stray(NamedTuple):
    """A bad row that is in no group, with as much as can be read of it."""

    number: int
    months: Sequence[str]
    """The months that it may be of. It is empty if it may be of any."""
    given: Given


class _Strays:
    """The strays of a table, filed so that a group looks only at those that could be its own."""

    def __init__(self, grouping: Grouping, binding: Binding) -> None:
        self._grouping, self._binding = grouping, binding
        self._tickers = {each.ticker.upper() for each in binding.catalogue.products}
        self._resemblances: dict[str, list[str]] = {}
        # By owner and ticker, with None for any. Of strays that read alike, the first is kept.
        self._filed: dict[tuple[str | None, str | None], dict[Hashable, _Stray]] = {}

    def add(self, number: int, cells: list[str]) -> None:
        binding, given, known, months = self._binding, {}, [], tuple[str, ...]()
        tickers: Sequence[str | None] = [None]
        if not isinstance(cells, BrokenRow):
            found = binding.naming.readable(cells) | binding.common.readable(cells)
            given = {name: value for name, value in found.items() if value is not None}
            with suppress(Unnamed):
                ticker, _ = binding.names.ticker(given)
                known = [
                    f"{each.exchange.code}:{each.ticker}".upper()
                    for each in binding.names.products(ticker)
                ]
                tickers = known or self._resembling(ticker.rpartition(":")[2])
        # With a known ticker, the month is the likely slip.
        if not known and "month" in given:
            with suppress(BadCell, SpecError):
                place = binding.naming.columns["month"].place
                months = binding.names.possible_months(cells[place])
        days = [value for name, value in given.items() if name in binding.day_fields]
        for each in tickers:
            alike = self._filed.setdefault((_owner(self._grouping, given), each), {})
            alike.setdefault((tuple(months), *days), _Stray(number, months, given))

    def _resembling(self, text: str) -> list[str]:
        """Return the tickers of which a name that is not known could be a misspelling."""
        name = folded(text).upper()
        if name not in self._resemblances:
            self._resemblances[name] = [
                each
                for each in self._tickers
                if closest(name, [each]) or name in each or each in name
            ]
        return self._resemblances[name]

    def of(self, owner: str | None, contract: Contract) -> list[_Stray]:
        """Return the strays that could be in the group of an owner and a contract."""
        tickers, code = self._grouping.tickers(contract), contract._EXCHANGE.code.upper()
        keys = product({owner, None}, (*tickers, *(f"{code}:{each}" for each in tickers), None))
        found = (stray for key in keys for stray in self._filed.get(key, {}).values())
        return sorted(found, key=lambda stray: stray.number)


class _Gathered:
    """One group, with the cells that pass through for it and the errors of its rows."""

    def __init__(self, grouping: Grouping, number: int, bound: Bound, by: Given) -> None:
        self._grouping, self._first_row, self._first = grouping, number, bound
        self._group, self._owner = grouping.start(bound.contract, by), _owner(grouping, by)
        self._errors: list[str] = []
        self._tickers: set[str] = set()
        self._texts: dict[int, dict[str, None]] = {}

    def add(self, number: int, cells: list[str], bound: Bound, kept: Sequence[int]) -> None:
        self._tickers.add(bound.contract.ticker)
        for place in (place for place in kept if cells[place].strip()):
            texts = self._texts.setdefault(place, {})
            texts[cells[place] if len(texts) < _MOST_JOINED else "..."] = None
        try:
            if isinstance(cells, BrokenRow):
                raise BadRow(cells.cause)
            right, strike = bound.named.series
            given = bound.arguments.read(cells) | {"right": right, "strike": strike}
            self._group.add(bound.contract, given)
        except BadRow as error:
            self._errors.append(at_row(number, error))
        except SpecError as error:
            self._errors.append(at_row(number, bound.blame(error)))

    def _cells(self, kept: Sequence[int], naming: set[int]) -> list[str]:
        """Join the different texts of each column. A column that names the group has its first."""
        texts = {place: list(self._texts.get(place, [""])) for place in kept}
        return [own[0] if place in naming else "; ".join(own) for place, own in texts.items()]

    def results(
        self, job: Job, binding: Binding, kept: Sequence[int], strays: _Strays
    ) -> list[Result]:
        grouping, errors = self._grouping, self._errors
        named_by = [*grouping.named_by, *(["ticker"] if len(self._tickers) == 1 else [])]
        cells = self._cells(kept, binding.places_of(named_by))
        try:
            for stray in [] if errors else strays.of(self._owner, self._first.contract):
                if self._group.could_be_changed_by(stray.months, stray.given):
                    errors.append(at_row(stray.number, grouping.bad_row_cause))
                    break
            if not errors:
                found = self._group.answers()
                binding.warnings |= {text: None for each in found for text in each.warnings}
                return [result_of(cells, each.answer, str(each.contract.version)) for each in found]
        except SpecError as error:
            errors.append(at_row(self._first_row, self._first.blame(error)))
        no_figures = [None] * len(job.figures)
        return [Result(cells, (), no_figures, self._first.version, "; ".join(errors))]


def _bind(grouping: Grouping, binding: Binding, number: int, cells: list[str]) -> Bound:
    if not grouping.by:
        # The contract alone places the row, even if its other cells are damaged.
        with suppress(BadRow):
            return binding.bound(cells)
    return bound_row(binding, number, cells)


def gather(job: Job, binding: Binding, rows: Rows, kept: Sequence[int]) -> Iterator[Result]:
    """Yield a result for each group and each stray. `kept` has the columns that pass through."""
    grouping = job.question.grouping
    assert grouping is not None
    strays, no_figures = _Strays(grouping, binding), [None] * len(job.figures)
    groups: dict[Hashable, _Gathered] = {}
    in_order: list[_Gathered | Result] = []
    for number, cells in rows:
        try:
            bound = _bind(grouping, binding, number, cells)
            by = binding.common.read(cells) if grouping.by else {}
            key = grouping.key(bound.contract, by)
        except Totals:
            continue
        except (BadRow, SpecError) as error:
            passed = [cells[place] for place in kept]
            in_order.append(Result(passed, (), no_figures, "", at_row(number, error)))
            strays.add(number, cells)
            continue
        if key not in groups:
            groups[key] = _Gathered(grouping, number, bound, by)
            in_order.append(groups[key])
        groups[key].add(number, cells, bound, kept)
    for each in in_order:
        yield from [each] if isinstance(each, Result) else each.results(job, binding, kept, strays)
