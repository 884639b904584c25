"""Binds a job's fields to a table's columns, and finds each row's contract."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal
from operator import itemgetter
from typing import Any, NamedTuple

from cspec.diagnostics.finding import quoted
from cspec.model.version import Version
from cspec.runtime.contract import Contract
from cspec.runtime.errors import InvalidInput, NotInForce, SpecError
from cspec.runtime.exact import remainder
from cspec.runtime.sessions import for_look_up
from cspec.tools.desk.asides import TOTAL, RepeatedHeader, is_footer
from cspec.tools.desk.cells import Cells, Conventions, Remembered, Text, is_empty
from cspec.tools.desk.columns import Columns
from cspec.tools.desk.fields import (
    BESIDE,
    FIGURES,
    LISTED_TICKER,
    MONTH,
    SYMBOL,
    TICKER,
    TIME,
    UNIT,
    CellKind,
    Field,
    has_clock,
    is_clock,
)
from cspec.tools.desk.jobs import Job
from cspec.tools.desk.naming import Named, Naming, Unnamed, read_symbol
from cspec.tools.desk.readers.headings import Column, Headings, folded
from cspec.tools.desk.readers.table import (
    BadCell,
    Fault,
    IsHeader,
    Lacking,
    SetTwice,
    Table,
    UnreadableTable,
)
from cspec.tools.evaluation.rules import LoadedRules
from cspec.vocabulary.own_names import OwnNames, in_scope
from cspec.vocabulary.units import PERCENT

_MOST_REMEMBERED = 20_000
_MOST_WARNINGS = 50


class BadRow(Exception):
    """A row cannot be judged. `has_column` says whether the message starts with a column."""

    def __init__(
        self, cause: str, faults: Sequence[Fault] = (), *, has_column: bool = False
    ) -> None:
        super().__init__(cause)
        self.has_column = has_column
        self.faults = faults
        """The fields that are at fault, where that is known."""


class MissingColumns(UnreadableTable):
    """The table has no column for some fields that every row needs."""

    def __init__(self, cause: str, faults: Sequence[Fault]) -> None:
        super().__init__(cause)
        self.faults = faults


def _spellings(field: Field, stated: Mapping[str, str]) -> list[str]:
    return [*filter(None, [stated.get(field.name)]), *field.spellings, *field.aliases]


def names_contracts(stated: Mapping[str, str], set_fields: Collection[str] = ()) -> IsHeader:
    """Return a test for a header row that has the columns which name a contract."""

    def is_header(cells: Sequence[str]) -> bool:
        headings = Headings(cells)
        symbol, ticker, month = (
            headings.has(_spellings(field, stated)) for field in (SYMBOL, TICKER, MONTH)
        )
        # Two cells may be a label and its value, above the header.
        is_month_set = MONTH.name in set_fields and sum(map(bool, cells)) > 2
        return symbol or (ticker and (month or (is_month_set and TICKER.name not in set_fields)))

    return is_header


def has_naming_column(table: Table, stated: Mapping[str, str]) -> bool:
    """Say whether a column of the file itself has a row's ticker, month or trading symbol."""
    fields = (field for field in (SYMBOL, TICKER, MONTH) if stated.get(field.name) != "")
    return Headings(table.own_headings).has(n for f in fields for n in _spellings(f, stated))


def has_some_fields(job: Job, stated: Mapping[str, str], least: int = 2) -> IsHeader:
    """Return a test for a header row that lacks a column, so that the message can say which."""

    def is_header(cells: Sequence[str]) -> bool:
        headings, known = Headings(cells), {*job.common, *job.of_any_version}
        count = sum(headings.has(_spellings(field, stated)) for field in known)
        return count + sum(headings.has([text]) for text in stated.values()) >= least

    return is_header


def ticker_cells(table: Table, stated: Mapping[str, str], *, is_list: bool) -> set[str]:
    """Return the different cells of every column that may hold a ticker or a trading symbol."""
    names = [*_spellings(LISTED_TICKER if is_list else TICKER, stated), *_spellings(SYMBOL, stated)]
    places = Headings(table.headings).places(names)
    return {cells[place] for _, cells in table.rows() for place in places if place < len(cells)}


def _with_ticker_column(
    table: Table, stated: Mapping[str, str], tickers: Collection[str]
) -> Mapping[str, str]:
    """Choose among the columns that may hold a list's tickers, by which of them has ours."""
    headings = Headings(table.headings)
    places = sorted(headings.places(LISTED_TICKER.aliases) - headings.places(stated.values()))
    if TICKER.name in stated or headings.has(TICKER.spellings) or len(places) < 2:
        return stated
    ours: dict[int, list[tuple[int, str]]] = {place: [] for place in places}
    for number, cells in table.rows():
        for place in places:
            if (name := cells[place].strip().upper()) in tickers:
                ours[place].append((number, name))
    places = [place for place in places if ours[place]] or places
    first = places[0]
    if rival := next((p for p in places[1:] if ours[p] != ours[first] or not ours[p]), None):
        one, other = quoted(table.headings[first]), quoted(table.headings[rival])
        raise UnreadableTable(
            f"`ticker` may be in {one} or in {other}; give --column ticker=HEADING"
        )
    return {**stated, TICKER.name: table.headings[first]}


def in_column(column: Column, cause: object) -> str:
    return f"column {quoted(column.heading)}: {cause}"


def bad_cell(column: Column, cause: object) -> BadRow:
    return BadRow(in_column(column, cause), [Fault(column.heading, str(cause))], has_column=True)


class FieldColumn(NamedTuple):
    """A field, the column that feeds it, and the reader of that column's cells."""

    field: Field
    column: Column
    values: Remembered

    @property
    def places(self) -> tuple[int, ...]:
        place, beside = self.column.place, self.column.beside
        return (place,) if beside is None else (place, beside)


class Arguments:
    """Reads some fields of a row. `lacking` says which needed columns the table does not have."""

    def __init__(self, sources: Sequence[FieldColumn], lacking: str = "") -> None:
        self.sources, self.lacking = sources, lacking
        self.columns = {field.name: column for field, column, _ in sources}
        self._readers: list[tuple[str, Callable[[Sequence[str]], Text], Remembered]] = [
            (each.field.name, itemgetter(*each.places), each.values) for each in sources
        ]
        self._optional = [field.name for field, *_ in sources if not field.is_required]

    def read(self, cells: Sequence[str]) -> dict[str, Any]:
        try:
            found = {name: values[pick(cells)] for name, pick, values in self._readers}
        except BadCell:
            raise self._bad_row(cells) from None
        if self.lacking:
            raise self._bad_row(cells)
        for name in self._optional:
            if found[name] is None:
                del found[name]
        return found

    def readable(self, cells: Sequence[str]) -> dict[str, Any]:
        """Return as much as can be read of a bad row."""
        found = {}
        for name, pick, values in self._readers:
            with suppress(BadCell):
                found[name] = values[pick(cells)]
        return found

    def faults(self, cells: Sequence[str]) -> list[Fault]:
        """List the fields that cannot be read in a row, and those that have no column."""
        return list(self._bad_row(cells).faults)

    def _bad_row(self, cells: Sequence[str]) -> BadRow:
        errors = []
        for name, pick, values in self._readers:
            try:
                values[pick(cells)]
            except BadCell as error:
                errors.append(bad_cell(self.columns[name], error))
        faults = [fault for error in errors for fault in error.faults]
        faults += self.lacking.faults if isinstance(self.lacking, Lacking) else ()
        cause = "; ".join(filter(None, [*map(str, errors), self.lacking]))
        return BadRow(cause, faults, has_column=bool(errors))


class Bound(NamedTuple):
    """A contract, and how to read a row of it."""

    contract: Contract
    version: str
    arguments: Arguments
    bundles: dict[str, Arguments]
    """The readers of each assay, or of a formula's inputs."""
    terms: Version
    named: Named
    on: date | None

    def blame(self, error: SpecError) -> BadRow:
        """Turn an error of the API into one that names the column of its argument."""
        argument = error.argument if isinstance(error, InvalidInput) else error._cause_argument
        which, _, name = (argument or "").rpartition(".")
        parts = [self.bundles[which]] if which in self.bundles else [self.arguments]
        for part in [*parts, *self.bundles.values()]:
            if name in part.columns:
                return bad_cell(part.columns[name], error)
        return BadRow(str(error))


class Binding:
    """Knows which column feeds each field of a job, and reads a row's contract from its cells."""

    def __init__(
        self, job: Job, table: Table, rules: LoadedRules, conventions: Conventions
    ) -> None:
        self.warnings: dict[str, None] = {}
        self.read_as: dict[int, dict[str, None]] = {}
        """The names of the fields that each column feeds."""
        self.skipped: dict[str, list[int]] = {}
        """The numbers of the rows that hold no data, by what they were taken for."""
        self.set_places = range(len(table.own_headings), len(table.headings))
        """The places of the columns that `--set` adds."""
        self._width, self._header = len(table.own_headings), RepeatedHeader(table.own_headings)
        self._has_asides = table.may_have_asides
        self._job, self.rules, self.catalogue = job, rules, rules.catalogue
        units = {n: unit for each in rules.catalogue.exchanges for n, unit in each.units.items()}
        stated = conventions.columns
        if job.question.comparing and TICKER.name not in table.set_fields:
            tickers = {each.ticker.upper() for each in rules.catalogue.products}
            stated = _with_ticker_column(table, stated, tickers)
        with in_scope(OwnNames(units=units)):
            self._columns = columns = Columns(table, stated)
            self._common = self._share_common()
        self._taken = {column.place for column in self._common.values()}
        names = (name for field in job.of_any_version for name in field.spellings)
        self._known = self._taken | columns.stated_places | columns.headings.places(names)
        self._refuse_gaps()
        figures = {
            place: field.unit is PERCENT
            for field in job.of_any_version
            if field.kind in FIGURES
            for place in columns.named_by([field]) | columns.stated_for(field)
        }
        figures |= {c.place: False for field, c in self._common.items() if field.kind in FIGURES}
        # What is typed in a flag says nothing of the file's decimal mark.
        figures = {place: figures[place] for place in figures.keys() - columns.set_places}
        self.cells = Cells(table, figures, conventions)
        self._note(self._common, job.common)
        self._warn_of_lot_sizes()
        self._warn_of_unused_times()

        named = (*job.naming, job.on)
        self.naming = self._bind(
            [f._replace(is_required=False) if self._has_symbol(f) else f for f in named],
            None,
            named,
        )
        self.dating = self._bind([field for field in job.fields if field.name == "at"], None)
        self.common = self._bind([f for f in job.arguments if f.kind not in FIGURES], None)
        self.day_fields = {f.name for f in job.arguments if f.kind is CellKind.MOMENT}
        month = self.naming.columns.get("month")
        self.names = Naming(rules.catalogue, month, self.cells.dates(month.place if month else 0))
        self._key = itemgetter(*(place for each in self.naming.sources for place in each.places))
        self.has_nights = any(terms.has_nights for terms in rules.term_sets)
        self._by_cells: dict[object, Bound] = {}
        self._by_version: dict[Version, tuple[Arguments, dict[str, Arguments]]] = {}

    def _share_common(self) -> dict[Field, Column]:
        """Find the columns of the fields that are the same for every contract."""
        job, columns = self._job, self._columns
        found = columns.share(job.common, reserved=columns.named_by(job.of_any_version))
        at = next((field for field in job.fields if field.name == "at"), None)
        if at and TIME in found and at not in found and job.on in found:
            # A day in `on` and a time beside it are the time of the order.
            found[at] = found.pop(job.on)
        if TIME in found and at not in found:
            del found[TIME]
        for field, column in found.items():
            if (spoiler := self._spoiler(field, column, found)) is not None:
                raise UnreadableTable(
                    f"`{field.name}` may be in {quoted(column.heading)} or in {quoted(spoiler)}; "
                    f"give --column {field.name}=HEADING"
                )
        return found

    def _spoiler(self, field: Field, column: Column, found: Mapping[Field, Column]) -> str | None:
        """Return a heading that makes the column doubtful: `Price` beside one that says `spot`."""
        is_vague = field.name == "spot" and "spot" not in folded(column.heading)
        if not is_vague or column.place in self._columns.stated_places:
            return None
        used = {each.heading for each in found.values()}
        others = (text for text in self._columns.texts if text not in used)
        return next((text for text in others if "spot" in folded(text)), None)

    def _has_symbol(self, field: Field) -> bool:
        """Say whether a trading symbol can stand in for the field."""
        found = {each.name: column for each, column in self._common.items()}
        if SYMBOL.name in found:
            return field.name in ("ticker", "month")
        symbols = self._columns.cells(found["ticker"].place) if "ticker" in found else []
        return field.name == "month" and any(map(read_symbol, symbols))

    def _refuse_gaps(self) -> None:
        job, columns = self._job, self._columns
        needed = [field for field in job.common if not self._has_symbol(field)]
        if lacking := columns.lacking(needed, self._common, self._taken):
            if job.question.comparing and LISTED_TICKER not in self._common:
                raise MissingColumns(lacking.replace("FIELD=", "ticker="), lacking.faults)
            raise MissingColumns(lacking, lacking.faults)
        gaps = (
            columns.lacking(fields, columns.share(fields, self._taken), self._taken)
            for fields in (set(job.own.values()) if job.formula else ())
        )
        if lacking := min(gaps, key=lambda text: (len(text), text), default=Lacking()):
            raise MissingColumns(lacking, lacking.faults)

    def _note(self, found: Mapping[Field, Column], fields: Iterable[Field]) -> None:
        """Record what each column is read as, and warn of the ones that may be misnamed."""
        for field in fields:
            if column := found.get(field):
                is_plain = (
                    field.name in (*field.spellings, *field.aliases) and len(self._job.assays) < 2
                )
                name = field.name if is_plain or not field.marked else field.marked
                self.read_as.setdefault(column.place, {})[name] = None
            elif (
                self._job.formula
                and field.name in self._columns.texts
                and field.name in ("on", "kind")
            ):
                self.warnings[
                    f"the column `{field.name}` is read as the formula's input; head the "
                    f"contract's `{field.name}` `{field.aliases[1]}`"
                ] = None
            elif not field.is_required and (field.spellings or field.marked):
                for text in self._columns.headings.near_misses(field.name, self._known):
                    self.warnings[
                        f"the column {quoted(text)} is not used; is `{field.name}` meant?"
                    ] = None

    def _warn_of_lot_sizes(self) -> None:
        """A table that gives each contract's lot size often counts its quantities in lots."""
        sizes = self._columns.headings.places(["lot size", "market lot"]) - self._known
        for field, column in self._common.items() if sizes and UNIT not in self._common else ():
            if field.kind is CellKind.QUANTITY and field.is_required and not column.unit:
                self.warnings[
                    f"the table has lot sizes, but {quoted(column.heading)} is read in the "
                    "contract's own unit; if it counts lots, give "
                    f'--column {field.name}="{column.heading} (lots)"'
                ] = None

    def _warn_of_unused_times(self) -> None:
        """Warn if orders are judged with no time of day, while an unused column has one."""
        columns, read = self._columns, self.places_of(["at", TIME.name])
        has_times = any(has_clock(cell) for place in read for cell in columns.cells(place))
        if has_times or all(field.name != "at" for field in self._job.fields):
            return
        for place, heading in enumerate(columns.texts):
            if place not in self._known and any(map(has_clock, cells := columns.cells(place))):
                field = TIME.name if is_clock(cells[0]) else "at"
                self.warnings[
                    f"the column {quoted(heading)} has times of day, and is not used; if they are "
                    f'the orders\', give --column {field}="{heading}"'
                ] = None

    def places_of(self, names: Iterable[str]) -> set[int]:
        return {column.place for field, column in self._common.items() if field.name in names}

    def _source(self, field: Field, column: Column, version: Version | None) -> FieldColumn:
        other = self._common.get(BESIDE.get(field.kind))  # type: ignore[arg-type]
        if other and (field.name == "at" if field.kind is CellKind.MOMENT else not column.unit):
            # The heading of a column of times may name their zone.
            zone = other.unit if field.kind is CellKind.MOMENT else ""
            column = column._replace(beside=other.place, unit=column.unit or zone)
        return FieldColumn(field, column, self.cells.reader(field, column, version))

    def _bind(
        self, fields: Sequence[Field], version: Version | None, keys: Sequence[Field] = ()
    ) -> Arguments:
        pairs = zip(fields, keys or fields, strict=True)
        return Arguments(
            [self._source(f, self._common[key], version) for f, key in pairs if key in self._common]
        )

    def readers_under(self, version: Version) -> tuple[Arguments, dict[str, Arguments]]:
        """Return the readers of a row's arguments and of its bundles, under some terms."""
        if version not in self._by_version:
            self._by_version[version] = self._bind_version(version)
        return self._by_version[version]

    def _bind_version(self, version: Version) -> tuple[Arguments, dict[str, Arguments]]:
        job, columns = self._job, self._columns
        if job.formula and version not in job.own:
            terms = f"these terms of {version.ticker} {version.kind}"
            return Arguments((), f"{terms} have no formula {quoted(job.formula)}"), {}
        fields = job.own.get(version, ())
        try:
            found = columns.share(fields, self._taken)
        except SetTwice:
            raise
        except UnreadableTable as error:
            return Arguments((), str(error)), {}
        self._note(found, fields)

        def part(prefix: str) -> Arguments:
            own = [field for field in fields if field.marked.startswith(prefix)]
            sources = [self._source(f, found[f], version) for f in own if f in found]
            return Arguments(sources, columns.lacking(own, found, self._taken))

        bundles = {each.name: part(f"{each.name}_") for each in job.question.bundles}
        return self._bind(job.arguments, version), bundles

    def skips(self, number: int, cells: Sequence[str]) -> bool:
        """Say whether a row that names no contract is an aside, and note it if so."""
        if not self._has_asides:
            return False
        own = cells[: self._width]
        if self._header.matches(own):
            what = "a repeated header"
        elif self._is_total(own):
            what = "totals"
        elif is_footer(own) and all(map(self.names.is_lacking, own)):
            what = "a footer"
        else:
            return False
        self.skipped.setdefault(what, []).append(number)
        return True

    def _is_total(self, cells: Sequence[str]) -> bool:
        named = [
            cells[c.place]
            for n, c in self.naming.columns.items()
            if n in ("ticker", "month", SYMBOL.name) and c.place < self._width
        ]
        is_vague = all(is_empty(cell) or TOTAL.search(cell) for cell in named)
        return is_vague and any(map(TOTAL.search, cells))

    def bound(self, cells: Sequence[str]) -> Bound:
        """Return a row's contract and readers, or raise `BadRow`."""
        key, at = self._key(cells), None
        if self.dating.columns:
            at = self.dating.read(cells).get("at")
            key = key, for_look_up(at, has_nights=self.has_nights)
        found = self._by_cells.get(key)
        if found is None:
            if len(self._by_cells) == _MOST_REMEMBERED:
                self._by_cells.clear()
            found = self._by_cells[key] = self._bind_row(cells, at)
        return found

    def blame_naming(self, field: str, error: Exception) -> BadRow:
        """Return the error of a row that names no contract, with the column at fault."""
        columns = self.naming.columns
        return bad_cell(columns.get(field) or columns.get(SYMBOL.name) or columns["ticker"], error)

    def _bind_row(self, cells: Sequence[str], at: date | None) -> Bound:
        given, columns, blamed = self.naming.read(cells), self.naming.columns, self.blame_naming
        try:
            named = self.names.named(
                given, cells[columns["month"].place] if "month" in given else None
            )
            contract = self.rules.contract(
                named.ticker, named.kind, named.month, given.get("on", at)
            )
            contract = contract if at is None else self.rules.on_day(contract, at)
        except Unnamed as error:
            raise blamed(error.field, error) from None
        except NotInForce as error:
            column = (
                columns["on"]
                if "on" in given
                else self.dating.columns.get("at", columns.get("month"))
            )
            raise (bad_cell(column, error) if column else blamed("month", error)) from None
        except SpecError as error:
            raise blamed("month", error) from None
        if at is None and "on" not in given:
            self._warn_of_no_day(contract)
        self._warn_of_series(contract, named)
        terms = self.rules.version_of(contract)
        arguments, bundles = self.readers_under(terms)
        version = str(contract.version)
        return Bound(contract, version, arguments, bundles, terms, named, given.get("on"))

    def _warn_of_no_day(self, contract: Contract) -> None:
        """Warn if the terms could differ on the day that the row does not give.

        An empty cell in a column of dates may be a lost one, so then any change of terms counts.
        """
        is_lost = "on" in self.naming.columns and self.rules.changes_terms(contract)
        if self._job.on.aliases and (is_lost or self.rules.varies_by_day(contract)):
            cause = f"the terms of {contract.ticker} {contract.kind} vary by day"
            self.warnings[f"{cause}; a row with no `on` is judged as on its expiry day"] = None

    def _warn_of_series(self, contract: Contract, named: Named) -> None:
        (right, strike), fault = named.series, named.mismatch
        interval = getattr(type(contract), "strike_interval", None)
        if strike and isinstance(interval, Decimal) and remainder(strike, interval):
            fault = f"is not on the strike interval of {interval}"
        if fault and len(self.warnings) < _MOST_WARNINGS:
            series = " ".join(
                filter(None, [contract.ticker, contract.month, right, str(strike or "")])
            )
            self.warnings[f"the option {series} {fault}; no verdict covers that"] = None
