"""Writes what was read from a circular as a source, with a `todo` for each hole."""

from collections.abc import Iterator
from typing import NamedTuple

from cspec.diagnostics.source import SourceFile
from cspec.model.keys import LEFT_OPEN
from cspec.model.phrases import sentence
from cspec.runtime.names import unused_name
from cspec.syntax.formatter import formatted
from cspec.syntax.spelling import place_source, quoted_source
from cspec.tools.circulars.circular import Annexure, PrintedCircular
from cspec.tools.circulars.edges import UNCLEAR
from cspec.tools.circulars.names import key_for
from cspec.tools.circulars.places import place_name
from cspec.tools.circulars.premium_tables import NO_MONTH_HINT
from cspec.tools.circulars.reading import Fact, Hole, Reading, Trouble
from cspec.tools.circulars.text import Text, joined
from cspec.tools.circulars.times import month_source, range_source
from cspec.vocabulary.names import UNNUMBERED
from cspec.vocabulary.rows import KeyForm, Row, ValueType
from cspec.vocabulary.table import ROWS, rows_in

_LONGEST_QUOTE = 1500
_ORDER = {row.key: place for place, row in enumerate(ROWS)}
_CITED_FOR = {
    "price_limit": 'launch_day_limit "Price limit on the launch day"',
    "position_limits": 'hedgers "Hedgers"',
}


class _Entry(NamedTuple):
    """A piece of the draft's text, with the block that it goes in and its order there."""

    block: str
    order: int
    text: str


def _todo_entry(block: str, quoted: str) -> _Entry:
    """Return a `todo` entry that stands last in its block."""
    return _Entry(block, len(ROWS), f"todo: {quoted}")


def _name_source(row: Row, name: str) -> str:
    """Spell the last part of a key as a source writes it."""
    if row.key_form is KeyForm.LAUNCH and len(name) == len("YYYY-MM"):
        return month_source(name)
    return place_source(name) if row.key_form is KeyForm.PLACE else name


def _key_source(row: Row, key: str, label: str) -> str:
    """Spell what stands before an entry's colon: its name, and its label if it shows one."""
    name = _name_source(row, key.removeprefix(f"{row.block}."))
    is_shown = label and row.block != "outbound_tolerance"
    return f"{name} {quoted_source(sentence(label))}" if is_shown else name


def _fact_entry(fact: Fact) -> _Entry:
    key = _key_source(fact.row, fact.key, fact.label)
    text = "\n".join(f"{key}: {line}" for line in fact.source.split("\n"))
    if fact.assuming:
        text += f" assuming {quoted_source(fact.assuming)}"
    return _Entry(fact.row.block, _ORDER[fact.row.key], text)


def _nested(entries: list[_Entry], block: str, kind: str) -> Iterator[str]:
    """Return the text of a block's entries and inner blocks, in the order of the vocabulary."""
    own = [entry for entry in entries if entry.block == block]
    for row in rows_in(kind, block).values():
        if row.type is ValueType.BLOCK and (inside := list(_nested(entries, row.key, kind))):
            inside += [
                f'# Not stated. To assume it: {each.name}: {each.example} assuming todo "say why"'
                for each in rows_in(kind, row.key).values()
                if each.key in LEFT_OPEN
            ]
            text = "\n".join(["", f"{row.name} {{", *inside, "}", ""])
            own.append(_Entry(block, _ORDER[row.key], text))
    return (entry.text for entry in sorted(own, key=lambda entry: entry.order))


class _DraftWriter:
    """Writes the lines of one circular's draft, before they are formatted."""

    def __init__(self, circular: PrintedCircular) -> None:
        self._circular = circular

    def _todo(self, place: Text, cause: str) -> str:
        """Return the quoted text of a `todo`: where the passage is, its words, and the cause."""
        words = str(place)
        if len(words) > _LONGEST_QUOTE:
            words = f"{words[:_LONGEST_QUOTE]} ..."
        return quoted_source(f"{place_name(place, self._circular.file)}: {words} ({cause})")

    def _hole_entry(self, hole: Hole, reading: Reading, is_first: bool) -> _Entry:
        """Return the `todo` for a hole. Only a clause's first hole may stand as its value."""
        row, todo = reading.row_for(hole.key), self._todo(hole.place, hole.cause)
        if row is None:
            return _todo_entry("", todo)
        if row.type is ValueType.BLOCK:
            return _todo_entry(row.key, todo)
        if hole.trouble is Trouble.REMARK or reading.get(hole.key) or not is_first:
            return _todo_entry(row.block, todo)
        key = _key_source(row, hole.key, hole.label)
        return _Entry(row.block, _ORDER[row.key], f"{key}: todo {todo}")

    def _entries(self, reading: Reading) -> list[_Entry]:
        """Return an entry for each fact and each hole of a reading."""
        firsts = {hole.key: hole for hole in reversed(reading.holes)}
        holes = [self._hole_entry(h, reading, firsts[h.key] is h) for h in reading.holes]
        followed = {fact.key for fact in reading.facts if fact.row.type is ValueType.BLOCK}
        entries = [*map(_fact_entry, reading.facts), *holes]
        # A block that follows the futures has no inside, so what else was found stays open.
        return [
            _todo_entry("", quoted_source(f"{entry.block}: {entry.text}"))
            if entry.block.partition(".")[0] in followed
            else entry
            for entry in entries
        ]

    def _notes(self, reading: Reading) -> Iterator[_Entry]:
        """Yield the notes that hold the rows of prose and the references to other circulars."""
        cited: dict[str, list[str]] = {}
        for citation in reading.citations:
            reference = f"see {quoted_source(citation.document)}"
            if citation.dated:
                reference += f" dated {citation.dated}"
            cited.setdefault(citation.topic, []).append(reference)
        cited.pop("", None)
        taken: set[str] = set()
        for row in reading.prose:
            if row.heading is None or not row.text:
                todo = self._todo(joined([row.title, row.text]), "this row is not known")
                yield _todo_entry("", todo)
            elif row in reading.unclear:
                cited.pop(row.heading.topic, None)
                todo = self._todo(joined([row.title, row.text]), UNCLEAR)
                yield _todo_entry("", todo)
            else:
                name = unused_name(key_for(row.heading.topic), taken)
                key = f"{name} {quoted_source(str(row.title))}"
                parts = [quoted_source(str(row.text)), *cited.pop(row.heading.topic, ())]
                yield _Entry("notes", 0, f"{key}: {', '.join(parts)}")
        for topic, references in cited.items():
            key = _CITED_FOR.get(topic) or unused_name(key_for(topic), taken)
            yield _Entry("notes", 0, f"{key}: {', '.join(references)}")

    def _premiums(self, annexure: Annexure) -> Iterator[_Entry]:
        """Yield a `location_premiums` block for each of an annexure's tables of premiums."""
        order = _ORDER["location_premiums"]
        for months, table, printed_in in annexure.reading.premiums:
            if months:
                ranges = ", ".join(range_source(first, last) for first, last in months)
                lines = [f"location_premiums {ranges} {{"]
                if printed_in not in ("", annexure.name):
                    lines.append(f"cited {quoted_source(printed_in)}")
                lines += [entry.text for entry in self._entries(table)]
                yield _Entry("", order, "\n".join(["", *lines, "}", ""]))
            else:
                place = joined([*(f.place for f in table.facts), *(h.place for h in table.holes)])
                cause = f"these premiums name no month; {NO_MONTH_HINT}"
                yield _Entry("", order, f"todo: {self._todo(place, cause)}")

    def _block(self, annexure: Annexure, name: str) -> Iterator[str]:
        """Yield the lines of the `futures` or `options` block for one annexure."""
        reading = annexure.reading
        entries = [*self._entries(reading), *self._premiums(annexure), *self._notes(reading)]
        if not annexure.ticker:
            entries.append(
                _Entry("", 0, f"todo: {self._todo(annexure.title, 'the ticker is not given')}")
            )
        if not (reading.get("dates.expiry") or any(h.key == "dates.expiry" for h in reading.holes)):
            todo = self._todo(annexure.title, "no row gives the expiry date")
            entries.append(_Entry("dates", _ORDER["dates.expiry"], f"expiry: todo {todo}"))
        yield f"{reading.kind} {annexure.ticker or 'TICKER'} {quoted_source(name)} {{"
        yield from _nested(entries, "", reading.kind)
        yield "}"

    def lines(self) -> Iterator[str]:
        """Yield the whole draft: the `circular` block, the annexures, and the holes left over."""
        circular = self._circular
        number = quoted_source(str(circular.number)) if circular.number else UNNUMBERED
        yield f"circular {number} {{"
        unnamed = self._todo(circular.annexures[0].title, "the exchange is not named")
        yield f"exchange: {circular.exchange or f'todo {unnamed}'}"
        if circular.dated:
            yield f"dated: {circular.dated.day}"
        yield "}"
        taken: dict[tuple[str, str], set[str]] = {}
        for annexure in circular.annexures:
            names = taken.setdefault((annexure.ticker, annexure.reading.kind), set())
            name = unused_name(annexure.name or f"Table {len(names) + 1}", names, ", table ")
            yield from self._block(annexure, name)
        yield from (f"todo: {self._todo(hole.place, hole.cause)}" for hole in circular.holes)


def draft(circular: PrintedCircular) -> str:
    r"""Return a formatted source for a circular, with a `todo` wherever a person must decide.

    >>> from cspec.tools.circulars.circular import read_circular
    >>> text = "Ticker symbol\tMILLET\nUnit of trading\t5 MT\nDelivery unit\tOne truck"
    >>> source = draft(read_circular(SourceFile("millet.txt", text)))
    >>> print(*(line.strip() for line in source.splitlines() if "_unit" in line), sep="\n")
    trading_unit: 5 MT
    delivery_unit: todo "line 3: One truck (truck is not a known unit)"
    """
    return formatted(SourceFile("", "\n".join(_DraftWriter(circular).lines())))
