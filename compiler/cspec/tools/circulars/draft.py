"""Writes what was read from a circular as a source, with a `todo` for each hole."""

from collections.abc import Iterator
from typing import NamedTuple

from cspec.diagnostics.source import SourceFile
from cspec.model.keys import LEFT_OPEN
from cspec.model.phrases import sentence
from cspec.runtime.names import unused_name
from cspec.semantics.declarations import UNNUMBERED
from cspec.syntax.formatter import formatted
from cspec.syntax.spelling import place_source, quoted_source
from cspec.tools.circulars.circular import Annexure, PrintedCircular
from cspec.tools.circulars.edges import UNCLEAR
from cspec.tools.circulars.names import key_for
from cspec.tools.circulars.places import place_name
from cspec.tools.circulars.reading import Fact, Hole, Reading, Trouble
from cspec.tools.circulars.text import Text, joined
from cspec.tools.circulars.times import month_source, range_source
from cspec.vocabulary.rows import KeyForm, Row, ValueType
from cspec.vocabulary.table import ROWS, rows_in

_LONGEST_QUOTE = 1500
_ORDER = {row.key: place for place, row in enumerate(ROWS)}
_CITED_FOR = {
    "price_limit": 'launch_day_limit "Price limit on the launch day"',
    "position_limits": 'hedgers "Hedgers"',
}


class _Entry(NamedTuple):
    block: str
    order: int
    text: str


def _name_source(row: Row, name: str) -> str:
    if row.key_form is KeyForm.LAUNCH and len(name) == len("YYYY-MM"):
        return month_source(name)
    return place_source(name) if row.key_form is KeyForm.PLACE else name


def _key_source(row: Row, key: str, label: str) -> str:
    name = _name_source(row, key.removeprefix(f"{row.block}."))
    is_shown = label and row.block != "outbound_tolerance"
    return f"{name} {quoted_source(sentence(label))}" if is_shown else name


def _fact_entry(fact: Fact) -> _Entry:
    key = _key_source(fact.row, fact.key, fact.label)
    text = "\n".join(f"{key}: {line}" for line in fact.source.split("\n"))
    text += f" assuming {quoted_source(fact.assuming)}" * bool(fact.assuming)
    return _Entry(fact.row.block, _ORDER[fact.row.key], text)


def _nested(entries: list[_Entry], block: str, kind: str) -> Iterator[str]:
    """The lines of a block, in the order of the vocabulary."""
    items = [(entry.order, [entry.text]) for entry in entries if entry.block == block]
    for row in rows_in(kind, block).values():
        if row.type is ValueType.BLOCK and (inside := list(_nested(entries, row.key, kind))):
            inside += [
                f'# Not stated. To assume it: {each.name}: {each.example} assuming "..."'
                for each in rows_in(kind, row.key).values()
                if each.key in LEFT_OPEN
            ]
            items.append((_ORDER[row.key], ["", f"{row.name} {{", *inside, "}", ""]))
    return (line for _, lines in sorted(items, key=lambda item: item[0]) for line in lines)


class _Draft:
    def __init__(self, circular: PrintedCircular) -> None:
        self._circular = circular

    def _todo(self, place: Text, cause: str) -> str:
        words = str(place)
        words = words[:_LONGEST_QUOTE] + " ..." * (len(words) > _LONGEST_QUOTE)
        return quoted_source(f"{place_name(place, self._circular.file)}: {words} ({cause})")

    def _hole_entry(self, hole: Hole, reading: Reading, is_first: bool) -> _Entry:
        row, todo = reading.row_for(hole.key), self._todo(hole.place, hole.cause)
        if row is None:
            return _Entry("", len(ROWS), f"todo: {todo}")
        if row.type is ValueType.BLOCK:
            return _Entry(row.key, len(ROWS), f"todo: {todo}")
        if hole.trouble is Trouble.REMARK or reading.get(hole.key) or not is_first:
            return _Entry(row.block, len(ROWS), f"todo: {todo}")
        key = _key_source(row, hole.key, hole.label)
        return _Entry(row.block, _ORDER[row.key], f"{key}: todo {todo}")

    def _entries(self, reading: Reading) -> list[_Entry]:
        firsts = {hole.key: hole for hole in reversed(reading.holes)}
        holes = [self._hole_entry(h, reading, firsts[h.key] is h) for h in reading.holes]
        followed = {fact.key for fact in reading.facts if fact.row.type is ValueType.BLOCK}
        entries = [*map(_fact_entry, reading.facts), *holes]
        # A block that follows the futures has no inside, so what else was found stays open.
        return [
            _Entry("", len(ROWS), f"todo: {quoted_source(f'{e.block}: {e.text}')}")
            if e.block.partition(".")[0] in followed
            else e
            for e in entries
        ]

    def _notes(self, reading: Reading) -> Iterator[_Entry]:
        cited: dict[str, list[str]] = {}
        for document, dated, _, topic in reading.citations:
            reference = f"see {quoted_source(document)}" + f" dated {dated}" * bool(dated)
            cited.setdefault(topic, []).append(reference)
        cited.pop("", None)
        taken: set[str] = set()
        for row in reading.prose:
            if row.heading is None or not row.text:
                todo = self._todo(joined([row.title, row.text]), "this row is not known")
                yield _Entry("", len(ROWS), f"todo: {todo}")
            elif row in reading.unclear:
                cited.pop(row.heading.topic, None)
                todo = self._todo(joined([row.title, row.text]), UNCLEAR)
                yield _Entry("", len(ROWS), f"todo: {todo}")
            else:
                name = unused_name(key_for(row.heading.topic), taken)
                key = f"{name} {quoted_source(str(row.title))}"
                parts = [quoted_source(str(row.text)), *cited.pop(row.heading.topic, ())]
                yield _Entry("notes", 0, f"{key}: {', '.join(parts)}")
        for topic, references in cited.items():
            key = _CITED_FOR.get(topic) or unused_name(key_for(topic), taken)
            yield _Entry("notes", 0, f"{key}: {', '.join(references)}")

    def _premiums(self, annexure: Annexure) -> Iterator[_Entry]:
        order = _ORDER["location_premiums"]
        for months, table, printed_in in annexure.reading.premiums:
            if months:
                heading = (
                    f"location_premiums {', '.join(range_source(*pair) for pair in months)} {{"
                )
                is_elsewhere = printed_in not in ("", annexure.name)
                cited = [f"cited {quoted_source(printed_in)}"] * is_elsewhere
                lines = [
                    "",
                    heading,
                    *cited,
                    *(entry.text for entry in self._entries(table)),
                    "}",
                    "",
                ]
                yield _Entry("", order, "\n".join(lines))
            else:
                place = joined([*(f.place for f in table.facts), *(h.place for h in table.holes)])
                yield _Entry(
                    "", order, f"todo: {self._todo(place, 'these premiums name no month')}"
                )

    def _block(self, annexure: Annexure, name: str) -> Iterator[str]:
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
        circular = self._circular
        number = quoted_source(str(circular.number)) if circular.number else UNNUMBERED
        yield f"circular {number} {{"
        unnamed = self._todo(circular.annexures[0].title, "the exchange is not named")
        yield f"exchange: {circular.exchange or f'todo {unnamed}'}"
        if circular.dated:
            yield f"dated: {circular.dated[0]}"
        yield "}"
        taken: dict[tuple[str, str], set[str]] = {}
        for annexure in circular.annexures:
            names = taken.setdefault((annexure.ticker, annexure.reading.kind), set())
            name = unused_name(annexure.name or f"Table {len(names) + 1}", names, ", table ")
            yield from self._block(annexure, name)
        yield from (f"todo: {self._todo(hole.place, hole.cause)}" for hole in circular.holes)


def draft(circular: PrintedCircular) -> str:
    return formatted(SourceFile("", "\n".join(_Draft(circular).lines())))
