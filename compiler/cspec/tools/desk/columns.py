"""Shares a table's columns among fields, so that none feeds two."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from cspec.diagnostics.finding import quoted, suggest
from cspec.tools.desk.fields import CellKind, Field
from cspec.tools.desk.readers.dates import ZONES
from cspec.tools.desk.readers.headings import Column, Headings, folded, readings
from cspec.tools.desk.readers.table import (
    BrokenRow,
    Fault,
    Lacking,
    SetTwice,
    Table,
    UnreadableTable,
)
from cspec.tools.desk.readers.units import read_mark

NO_COLUMN = "there is no column"
LEFT_OUT = "it is needed, and was left out"
_ROWS_SAMPLED = 200
_MOST_SUGGESTED = 3
_LOTS = ("lots", "no of lots")


class _Option(NamedTuple):
    """A column that a field could take, and the name by which it could."""

    rank: tuple[int, ...]
    spelling: str
    place: int


class Columns:
    """Finds the column of each field by its heading.

    `stated` has the user's heading for some fields. An empty one says that there is no such column.
    """

    def __init__(self, table: Table, stated: Mapping[str, str]) -> None:
        self.texts, self.headings = table.own_headings, Headings(table.own_headings)
        rows = (cells for _, cells in table.rows() if not isinstance(cells, BrokenRow))
        self._sample = list(islice(rows, _ROWS_SAMPLED))
        self._stated = {name: self._headed(text) if text else None for name, text in stated.items()}
        set_columns = {
            name: Column(place, name, "")
            for place, name in enumerate(table.set_fields, len(self.texts))
        }
        self.set_places = {column.place for column in set_columns.values()}
        # With `--column FIELD=`, the user has said that no column has the field.
        self._may_clash = {column for name, column in set_columns.items() if name not in stated}
        self._stated |= set_columns
        self.stated_places = {column.place for column in self._stated.values() if column}

    def _headed(self, text: str) -> Column:
        """Find the column that a user names. A unit in brackets may follow its heading."""
        places = [place for place, each in enumerate(self.texts) if each == text.strip()]
        with_unit = re.fullmatch(r"(.+?)\s*\(([^()]+)\)", text.strip())
        if not places and with_unit and not self.headings.places([text]):
            column, unit = self._headed(with_unit[1]), with_unit[2].strip()
            if not (read_mark(unit) or unit.upper() in ZONES):
                raise UnreadableTable(f"{quoted(unit)} in {quoted(text)} is not a known unit")
            return column._replace(unit=unit)
        places = places or sorted(self.headings.places([text]))
        if len(places) != 1:
            fault = "there is more than one column" if places else "there is no column"
            hint = "rename one" if places else suggest(text, self.texts)
            raise UnreadableTable(f"{fault} {quoted(text)}; {hint}".removesuffix("; "))
        return Column(places[0], self.texts[places[0]], _unit_in(self.texts[places[0]]))

    def stated_for(self, field: Field) -> set[int]:
        stated = (self._stated.get(name) for name in (field.marked, field.name))
        return {column.place for column in stated if column}

    def cells(self, place: int) -> list[str]:
        """Return a sample of a column's cells that are not empty."""
        return [row[place] for row in self._sample if row[place].strip(" -")]

    def named_by(self, fields: Iterable[Field]) -> set[int]:
        """Return the places that these fields would take by their own names."""
        found = (filter(None, (self.headings.places([s]) for s in f.spellings)) for f in fields)
        return {place for places in found for place in next(places, ())}

    def _claims(
        self, field: Field, taken: set[int], reserved: Collection[int]
    ) -> dict[str, set[int]]:
        """Return the places that a field could take, under each of its names."""
        claims: dict[str, set[int]] = {}
        for spelling in (*field.spellings, *field.aliases):
            places = self.headings.places([spelling]) - taken
            if spelling not in field.spellings:
                is_needed = field.is_required and spelling == field.name
                free = places - set(reserved)
                if is_needed and not any(self.headings.places(field.aliases) - {*reserved, *taken}):
                    free = places
                places = {
                    p
                    for p in free
                    if any(map(field.fits, self.cells(p) or [""])) or field.fits is bool
                }
            claims |= {spelling: places} if places else {}
        return claims

    def share(
        self, fields: Sequence[Field], taken: Collection[int] = (), reserved: Collection[int] = ()
    ) -> dict[Field, Column]:
        """Give each field a column, if there is one. No alias takes a `reserved` place.

        The field with the fewest columns to choose from goes first, so that a key does not take
        the column that has another's label.
        """
        found, busy = {}, {*taken, *self.stated_places}
        waiting = []
        for field in fields:
            # A job's own field has the first call on a name that an author's key has too.
            name = next((n for n in (field.marked, field.name) if n in self._stated), None)
            column = self._stated[name] if name else None
            is_own = name == field.marked or field.name in (*field.spellings, *field.aliases)
            if name is None or not is_own or (column and column.place in taken):
                waiting.append(field)
            elif column:
                found[field] = column
        claims = {field: self._claims(field, busy, reserved) for field in waiting}
        # `Price Unit` is that field's, and no `price` that is counted in units.
        whole = {
            (place, field)
            for field, own in claims.items()
            for spelling, places in own.items()
            for place in places
            if folded(self.texts[place]) == folded(spelling)
        }

        def options(field: Field) -> list[_Option]:
            barred = busy | ({p for p, _ in whole} - {p for p, owner in whole if owner == field})
            return sorted(
                _Option(self._rank(field, spelling), spelling, place)
                for spelling, places in claims[field].items()
                for place in places - barred
            )

        def urgency(field: Field) -> tuple[object, ...]:
            own = options(field)
            return not field.is_required, len({option.place for option in own}), own[0].rank

        while waiting := list(filter(options, waiting)):
            field = min(waiting, key=urgency)
            own = options(field)
            best = [place for rank, _, place in own if rank == own[0].rank]
            others = set(range(len(self.texts))) - set(best)
            column = self.headings.find([own[0].spelling], others)
            assert column is not None
            waiting.remove(field)
            self._refuse_twins(field, column, [f for f in waiting if options(f)[0] == own[0]])
            found[field] = _with_its_unit(field, column, own[0].spelling)
            busy.add(column.place)
        for field, column in found.items():
            if column in self._may_clash:
                self._refuse_clash(column, self._claims(field, busy, reserved))
        return {field: found[field] for field in fields if field in found}

    def _refuse_clash(self, column: Column, claims: Mapping[str, set[int]]) -> None:
        """Refuse a field that is set for the whole file, if a column could give it too."""
        for places in claims.values():
            raise SetTwice(
                f"`{column.heading}` is given by --set and by the column "
                f"{quoted(self.texts[min(places)])}; leave out the --set, or pass the column "
                f"over with --column {column.heading}="
            )

    def _rank(self, field: Field, spelling: str) -> tuple[int, ...]:
        """Rank a name, the best lowest: a marked one, one spelt exactly, any own name, an alias."""
        if spelling not in field.spellings:
            return 3, field.aliases.index(spelling)
        is_marked = field.marked and field.marked.partition("_")[0] in spelling.split("_")
        rivals = self.headings.places([spelling])
        is_exact = any(self.texts[each] == spelling for each in rivals)
        return 0 if is_marked else 1 if is_exact else 2, field.spellings.index(spelling)

    def _refuse_twins(self, field: Field, column: Column, twins: Sequence[Field]) -> None:
        if twins and field.marked:
            raise UnreadableTable(
                f"the column {quoted(column.heading)} may be `{field.name}` or `{twins[0].name}`; "
                "head each by its key, or give --column"
            )

    def lacking(
        self, fields: Iterable[Field], found: Mapping[Field, Column], taken: set[int]
    ) -> Lacking:
        """Say which needed fields have no column. The text is empty if all have one."""
        hints, used = {}, taken | {column.place for column in found.values()}
        for field in (each for each in fields if each.is_required and each not in found):
            is_plain = field.name in (*field.spellings, *field.aliases)
            is_plain &= not field.marked.startswith("certificate")
            is_hidden = field.marked and field.name in map(str.lower, self.texts)
            name = field.name if is_plain and not is_hidden else field.marked
            near = self.headings.resembling(name, field.spellings, used)[:_MOST_SUGGESTED]
            meant = f" (is {' or '.join(map(quoted, near))} meant?)" if near else ""
            hints[name] = meant
        hint = "give --column FIELD=HEADING if it has another name, or --set FIELD=VALUE"
        names = ", ".join(f"`{name}`{meant}" for name, meant in hints.items())
        lacking = Lacking(f"{NO_COLUMN} {names}; {hint}" if hints else "")
        lacking.faults = [Fault(name, f"{LEFT_OUT}{meant}") for name, meant in hints.items()]
        return lacking


def _unit_in(heading: str) -> str:
    if folded(heading) in map(folded, _LOTS):
        return "lots"
    return next(unit for _, unit in readings(heading) if read_mark(unit) or unit.upper() in ZONES)


def _with_its_unit(field: Field, column: Column, spelling: str) -> Column:
    if spelling in _LOTS and field.kind is CellKind.QUANTITY:
        return column._replace(unit="lots")
    if folded(column.heading) != folded(spelling) or column.unit in ("%", "₹", "$", "€", "£"):
        return column
    # A label may itself end in brackets. Under `Weight (kg)`, figures are in kilograms.
    bracket = re.search(r"[(\[]([^(\[)\]]+)[)\]]\s*$", column.heading)
    has_unit = (
        field.kind in (CellKind.PRICE, CellKind.QUANTITY, CellKind.MONEY)
        and bracket
        and read_mark(bracket[1])
    )
    return column._replace(unit=bracket[1] if bracket and has_unit else "")
