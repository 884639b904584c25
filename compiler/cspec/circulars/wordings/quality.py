"""The quality row, the row on premiums and discounts, and the tolerance table, read together."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise, zip_longest

from cspec.circulars.names import is_named_in, key_for, likeness, pair_up
from cspec.circulars.passage import PLUS_MINUS, Contradiction, Passage, Unread, compiled, whole
from cspec.circulars.reading import Hole, Reading, Trouble
from cspec.circulars.rows import Row
from cspec.circulars.text import Line, Text, joined
from cspec.circulars.wordings.figures import unit_source
from cspec.circulars.wordings.parameters import Draft
from cspec.model.identifiers import unused_name

_ALIKE = 0.6
_MOST_WORDS_IN_A_LABEL = 10
_GOES_ON = re.compile(r"(?i)(?:,|\b(?:and|of|which|than|from|with|to|upto|at|be|not|by|or))$")
_STATEMENT = re.compile(
    r"(?i)\s?[:-]?\s(?=\d[^()]*(?:\(|$)|(?:max|min)(?:imum)?\b|basis\b"
    r"|not more|up\s?to\b|should\b|shall\b)"
)
_FREE_FROM = re.compile(
    r"(?i)(?:(?:should|shall) be )?free from\s(?:any |[a-z\s-]{1,40} such as )?([^.]*)\.?"
)
_INTRODUCTION = re.compile(r"(?i)following|as under|conform|\bsound\b")
_TOLERANCE = rf"{PLUS_MINUS} {{amount}} (?P<unit>%|[a-z]+)"
_TOTAL = re.compile(
    r"(?i)\btotal of\b|\btotal tolerance|max(?:imum)?\.? tolerance|all characteristics"
)


def _unwrapped(lines: Sequence[Line]) -> list[list[Text]]:
    """The filled cells of each line, with a sentence that runs over several put together."""
    result: list[list[Text]] = []
    for first, *others in (line.filled for line in lines):
        if (
            result
            and not others
            and (not first.string[0].isupper() or _GOES_ON.search(result[-1][-1].string))
        ):
            result[-1][-1] = joined([result[-1][-1], first])
        else:
            result.append([first, *others])
    return result


def _is_label(text: Text) -> bool:
    words = re.sub(r"\([^()]*\)", "", text.string)
    is_prose = re.search(r"(?i)\b(shall|should|will)\b|\d", words) or "\t" in words
    return words[:1].isupper() and len(words.split()) <= _MOST_WORDS_IN_A_LABEL and not is_prose


class _Quality:
    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._drafts: list[Draft] = []
        self._free_from: list[Text] = []
        self._is_list_garbled = False
        self._tolerances: list[tuple[Draft, Text, Text]] = []

    def _new(self, label: Text, whole: Draft | None = None) -> Draft:
        self._drafts.append(Draft(label.part(0, len(label.string.rstrip(":;- "))), whole))
        return self._drafts[-1]

    def _state(self, draft: Draft, statement: Text) -> None:
        for label, said in draft.read(statement):
            parts = (d for d in self._drafts if d.whole is draft)
            known = next((d for d in parts if likeness(str(d.label), str(label)) == 1), None)
            (known or self._new(label, draft)).read(said)

    def _hole(self, text: Text, key: str = "quality", trouble: Trouble = Trouble.UNREAD) -> None:
        self._reading.holes.append(Hole(key, text, "its wording is not known", trouble))

    def _without_free_from(self, text: Text) -> Text:
        kept, start = [], 0
        for match in _FREE_FROM.finditer(text.string):
            self._free_from.append(text.part(*match.span(1)) or text)
            kept.append(text.part(start, match.start()))
            start = match.end()
        return joined([*kept, text.part(start)])

    def read_row(self, row: Row) -> None:
        for cells in _unwrapped(row.lines):
            text = joined(cells, "\t")
            label, statement = cells[0], joined(cells[1:], "\t")
            if not statement and (cut := _STATEMENT.search(label.string)):
                label, statement = label.part(0, cut.start()), label.part(cut.end())
            if not re.search(r"\d", text.string):
                rest = self._without_free_from(text)
                if rest and not _INTRODUCTION.search(rest.string):
                    self._hole(text, trouble=Trouble.REMARK)
            elif _is_label(label) and statement and not _FREE_FROM.search(text.string):
                same = (d for d in self._drafts if str(d.label) == str(label).rstrip(":;- "))
                self._state(next(same, None) or self._new(label), statement)
            else:
                self._is_list_garbled |= bool(_FREE_FROM.search(text.string))
                self._hole(text)
                for draft in self._drafts:
                    if is_named_in(str(draft.label), text.string) and text.string[0].isupper():
                        draft.fault = draft.fault or Unread("another line speaks of it too")

    def _subheadings(self, text: Text) -> Iterator[tuple[int, int, Draft]]:
        for colon in re.finditer(r"(?<!\d)\s?:", text.string):
            start = max(0, colon.start() - 60)
            words = re.finditer(r"\b[A-Z]", text.string[start : colon.start()])
            for word in words:
                label = text.string[start + word.start() : colon.start()]
                named = (d for d in self._drafts if likeness(label, str(d.label)) == 1)
                if not re.search(r"[\d.]", label) and (draft := next(named, None)):
                    yield start + word.start(), colon.end(), draft
                    break

    def read_pricing(self, row: Row) -> None:
        text = self._without_free_from(row.text)
        heads = list(self._subheadings(text))
        starts = [*(start for start, _, _ in heads), len(text.string)]
        for (_, body, draft), (_, end) in zip(heads, pairwise(starts), strict=True):
            self._state(draft, text.part(body, end) or text)
        rest = text.part(0, starts[0])
        if re.search(r"\d", rest.string):
            self._hole(rest)
            for draft in self._drafts:
                if "basis" in draft.values or is_named_in(str(draft.label), rest.string):
                    draft.fault = draft.fault or Unread("its premium or discount is not understood")
        elif not heads:
            self._reading.prose.append(row)
        elif rest and not _INTRODUCTION.search(rest.string):
            self._hole(rest, trouble=Trouble.REMARK)

    def read_tolerances(self, lines: Sequence[Line]) -> None:
        rows: list[Line] = []
        for line in lines:
            if rows and (not line.cells[0] or line.cells[0].string[0].islower()):
                pairs = zip_longest(rows[-1].cells, line.cells, fillvalue=Text())
                rows[-1] = Line(tuple(map(joined, pairs)))
            else:
                rows.append(line)
        stated = {}
        for line in filter(lambda line: re.search(r"\d", line.text.string), rows):
            if _TOTAL.search(line.text.string):
                self._read_total(line.text)
            elif line.cells[1:] and _is_label(line.cells[0]):
                stated[line] = [str(line.cells[0])]
            else:
                self._hole(line.text, "outbound_tolerance")
        known = pair_up(stated, {draft: [str(draft.label)] for draft in self._drafts}, _ALIKE)
        for line in stated:
            draft = known.get(line) or self._new(line.cells[0])
            self._confirm_label(draft, line.cells[0])
            for cell in line.filled[1:]:
                if compiled(f"{_TOLERANCE}|none|nil").fullmatch(cell.string):
                    self._tolerances.append((draft, cell, line.text))
                elif compiled(PLUS_MINUS).match(cell.string):
                    self._hole(line.text, "outbound_tolerance")
                elif cell.string != "-":
                    self._state(draft, cell)

    @staticmethod
    def _confirm_label(draft: Draft, label: Text) -> None:
        figures = [re.findall(r"[\d.]*\d", text.string) for text in (draft.label, label)]
        if all(figures) and figures[0] != figures[1]:
            draft.fault = draft.fault or Contradiction(f"it is also called {draft.label}", label)

    def _read_total(self, text: Text) -> None:
        with self._reading.attempt(text, "outbound_tolerance.total"):
            passage = Passage(text)
            passage.need(f"{PLUS_MINUS} {{amount}} %")
            passage.check_figures()
            self._reading.add("outbound_tolerance.total", f"±{passage['amount']}%", text)

    def finish(self) -> None:
        reading, taken = self._reading, {"free_from", "total", "todo", "remove"}
        for draft in self._drafts:
            draft.key = unused_name(key_for(str(draft.label)) or "parameter", taken)
        for draft in self._drafts:
            key, label = f"quality.{draft.key}", str(draft.label)
            with reading.attempt(joined([draft.label, *draft.places]), key, label=label):
                source, assumption = draft.source()
                reading.add(key, source, draft.places[0], label, assumption)
        for draft, cell, line in self._tolerances:
            key, source = f"outbound_tolerance.{draft.key}", "none"
            with reading.attempt(line, key, label=str(draft.label)):
                if not cell.string.isalpha():
                    found = whole(_TOLERANCE, cell)
                    unit = "%" if found["unit"] == "%" else f" {unit_source(found['unit'])}"
                    source = f"±{found['amount']}{unit}"
                reading.add(key, source, cell, str(draft.label))
        if self._free_from and not self._is_list_garbled:
            place = joined(self._free_from)
            with reading.attempt(place, "quality.free_from"):
                keys = dict.fromkeys(key for text in self._free_from for key in _banned(text))
                reading.add("quality.free_from", ", ".join(keys), place)


def _banned(text: Text) -> Iterator[str]:
    for name in re.split(r",\s?(?:and\s)?|\s(?:and|or|&)\s", text.string):
        if not re.fullmatch(r"[A-Za-z-]+(?: [A-Za-z-]+){0,2}", name) or not key_for(name):
            raise Unread
        yield key_for(name)


def read(
    quality: Row | None, pricing: Row | None, tolerances: Sequence[Line], reading: Reading
) -> None:
    reader = _Quality(reading)
    if quality is not None:
        reader.read_row(quality)
    reader.read_tolerances(tolerances)
    if pricing is not None:
        reader.read_pricing(pricing)
    reader.finish()
