"""Writes a version's main table, which has a row for each row of an annexure."""

from collections.abc import Collection, Iterator, Sequence

from cspec.emit.markdown.cells import PageCells, changed_mark
from cspec.emit.markdown.text import escape, table
from cspec.model import keys
from cspec.model.clauses import Clause, block_of
from cspec.model.coverage import NOTICE, notice_of
from cspec.model.phrases import sentence
from cspec.model.provenance import like_text
from cspec.vocabulary.rows import PREMIUM_BLOCKS
from cspec.vocabulary.table import ROWS, row_for

_TYPE = "Type of contract"
_LIKE = "The terms taken from it are included here. Its later amendments do not change them."
_BLOCKS_WITH_A_TABLE = ("quality", "outbound_tolerance", "launches", "margins", *PREMIUM_BLOCKS)
# Where the circulars put a clause in another row than its block's.
_TITLES = {
    "dates.tender_start": "Tender period",
    "dates.tender_end": "Tender period",
    "dates.pay_in": "Tender period",
    "dates.near_month_start": "Position limits",
    "margin_confidence": "Initial margin",
    "margin_period_of_risk": "Initial margin",
    "calendar_spread_charge": "Other margins",
}
_PLACES = {row.key: place for place, row in enumerate(ROWS)}
_PLACES["dates.near_month_start"] = _PLACES["position_limits.near_month"]
UNLABELLED = ("price_limit.bands", "price_limit.after_limit_close")


class Specification:
    """The main table of one version. Several clauses and notes may share a row.

    `notices` stand at the top of the page, and get no row unless they have a mark to show.
    """

    def __init__(self, cells: PageCells, notices: Collection[str] = ()) -> None:
        self._cells, self._version, self._notices = cells, cells.version, notices
        self._rows: dict[str, list[str]] = {
            _TYPE: [],
            "Ticker symbol": [escape(cells.version.ticker)],
        }
        if model := like_text(cells.version):
            self._rows["Modelled on"] = [escape(model), _LIKE]
        self._changed: set[str] = set()
        self._named = {_TYPE.casefold(): _TYPE}
        """The title of the row for each key and heading by which a note can name it."""
        self._inner: dict[str, str] = {}
        """The title of the row that points to a clause's own table, by the clause's names."""
        self._noted: set[str] = set()

    def table(self) -> str:
        version, cells = self._version, self._cells
        marks = cells.readings.marks(version.origin.annexure, version)
        for clause in self._clauses():
            self._add(clause)
        for clause in version.clauses.values():
            if (block := block_of(clause.key)) in ("quality", "outbound_tolerance", "margins"):
                for name in clause.name, clause.heading:
                    self._inner.setdefault(name.casefold(), self._named[block])
        for note in version.clauses.of_row(keys.NOTE):
            is_on_top = note.key == NOTICE and notice_of(version) in self._notices
            if not version.parameter_named(note.name) and (not is_on_top or cells.marks(note)):
                self._add_note(note)
        kind, notes = sentence(version.kind), self._rows[_TYPE]
        # A note may give the exchange's own name for the type, as "Options in Goods".
        if not (notes and notes[0].startswith(kind)):
            notes.insert(0, kind)
        notes.append(marks)
        blocks = {block_of(key) for key in cells.changed}
        self._changed |= {self._named.get(block, "") for block in blocks - {"centres", "dates"}}
        if any(key not in version.clauses for key in cells.changed if block_of(key) == "centres"):
            self._changed.add(self._title(version.centres[-1]) if version.centres else "")
        rows = (
            [escape(title) + changed_mark(title in self._changed), _joined(lines)]
            for title, lines in self._rows.items()
        )
        return table(["Parameter", "Specification"], rows)

    def has_note(self, clause: Clause) -> bool:
        """Tell whether a note stands in a clause's row. The table must have been written."""
        return self._title(clause) in self._noted

    def _clauses(self) -> Iterator[Clause]:
        """List the clauses that the table shows, in the order of the vocabulary."""
        version = self._version
        found = [c for c in version.clauses.values() if block_of(c.key) != "notes"]
        for block in PREMIUM_BLOCKS:
            if block not in version.clauses:
                found += [each.heading for each in version.premiums_in_force(block)[:1]]
        found.sort(key=self._place)
        return (c for c in found if c.is_block or block_of(c.key) not in _BLOCKS_WITH_A_TABLE)

    def _place(self, clause: Clause) -> tuple[float, bool]:
        """Give a clause's key for sorting. The marks of a block come after its lines."""
        key, version = clause.row.key, self._version
        if clause.is_block and not version.follows_whole(key) and key not in _BLOCKS_WITH_A_TABLE:
            return max(_PLACES[each] for each in _PLACES if each.startswith(key)) + 0.5, True
        return _PLACES[key], clause not in version.centres[:1]

    def _title(self, clause: Clause) -> str:
        """Give the title of the row in which a clause stands."""
        block = block_of(clause.row.key)
        if block == "centres":
            is_basis = clause.is_block or clause in self._version.centres[:1]
            return "Delivery centre" if is_basis else "Additional delivery centres"
        if clause.key in _TITLES or block in ("dates", "formula", clause.row.key):
            return _TITLES.get(clause.key, clause.heading)
        return row_for(self._version.kind, block).heading

    def _add(self, clause: Clause) -> None:
        """Put a clause in its row, and remember the names by which a note can find that row."""
        title, line = self._title(clause), self._line(clause)
        names = (
            clause.row.key if clause.is_block else clause.key,
            clause.name,
            clause.heading,
            title,
        )
        if line or clause.key != "dates":
            for name in names:
                self._named.setdefault(name.casefold(), title)
        if line:
            self._rows.setdefault(title, []).append(line)
        if clause.key in self._cells.changed:
            self._changed.add(title)

    def _line(self, clause: Clause) -> str:
        """Write a clause's line. That of a block has only its marks, or points to its table."""
        cells, version, key = self._cells, self._version, clause.row.key
        if key == keys.FORMULA:
            return f"See the formula below{cells.marks(clause)}"
        if clause.is_block and version.follows_whole(key):
            return f"Same as futures{cells.marks(clause)}"
        if key in PREMIUM_BLOCKS:
            return "See the table below; other months are not on file"
        if clause.is_block:
            if key in _BLOCKS_WITH_A_TABLE:
                return f"See the table below{cells.marks(clause)}"
            if key == "centres" and not version.centres:
                return f"None{cells.marks(clause)}"
            return cells.marks(clause)
        heading = cells.wording.heading(clause)
        needs_heading = heading != self._title(clause) and key not in UNLABELLED
        text = cells.text(clause, heading if needs_heading else "")
        is_said = "Same as futures" in text or version.follows_whole(clause.row.block)
        return f"Same as futures: {text}" if clause.follows_futures and not is_said else text

    def _add_note(self, note: Clause) -> None:
        """Put a note in the row that its key names, or that its label names before any colon."""
        first, _, rest = note.heading.partition(": ")
        title = self._named.get(note.name.casefold())
        lead = note.label or "" if title else sentence(rest)
        inner = self._inner.get(note.name.casefold()) or self._inner.get(first.casefold())
        if title is None and inner and first.casefold() not in self._named:
            title, lead = inner, note.heading
        elif title is None or self._named.get(first.casefold()) == title:
            title, lead = self._named.setdefault(first.casefold(), first), sentence(rest)
        self._rows.setdefault(title, []).append(self._cells.text(note, lead))
        self._noted.add(title)
        if note.key in self._cells.changed:
            self._changed.add(title)


def _joined(lines: Sequence[str]) -> str:
    """Join the lines of one cell. The marks of a whole block get a line of their own."""
    return "<br>".join(line.strip().removeprefix("<br>") for line in lines if line)
