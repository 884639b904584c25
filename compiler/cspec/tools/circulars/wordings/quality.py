"""The quality row, the row on premiums and discounts, and the tolerance table, read together."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise, zip_longest

from cspec.runtime.names import unused_name
from cspec.tools.circulars.edges import GOES_ON
from cspec.tools.circulars.layout import Layout
from cspec.tools.circulars.names import is_named_in, key_for, likeness, pair_up
from cspec.tools.circulars.passage import PLUS_MINUS, Contradiction, Passage, compiled, whole
from cspec.tools.circulars.reading import Hole, Reading, Trouble
from cspec.tools.circulars.rows import PrintedRow
from cspec.tools.circulars.strikes import STRUCK
from cspec.tools.circulars.text import Line, Text, joined
from cspec.tools.circulars.wordings.figures import unit_source
from cspec.tools.circulars.wordings.free_from import FREE_FROM, FreeFrom
from cspec.tools.circulars.wordings.parameters import Draft

_ALIKE = 0.6
_WRAPPED = "its name may run over another line"
_MOST_WORDS_IN_A_LABEL = 10
_STATEMENT = re.compile(
    r"(?i)\s?[:-]?\s(?=\d[^()]*(?:\(|$)|(?:max|min)(?:imum)?\b|basis\b"
    r"|not more|up\s?to\b|should\b|shall\b)"
)
_INTRODUCTION = re.compile(
    r"(?i)\b(?:as|under|below|follows|following|the|with|to|of|and|shall|should|will|also|be|is|are"
    r"|it|goods|conform(?:ing)?|quality|specifications?|parameters?"
    r"|delivery|variation|acceptable|premium|discount)\b"
)
_MORE_ON_THE_LAST = re.compile(
    r"(?i)(?:basis|max(?:imum)?|min(?:imum)?|accept\w+|tenderable|deliverable|reject\w*|above|below"
    r"|beyond|up ?to|more|less|not?|out of|of which|premium|discount|tolerance)\b"
)
_COLUMN_NAME = re.compile(
    r"(?i)\b(?:specifications?|parameters?|basis|tolerance|commodity|acceptable|permissible)\b"
)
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
            and (not first.string[0].isupper() or GOES_ON.search(result[-1][-1].string))
        ):
            result[-1][-1] = joined([result[-1][-1], first])
        else:
            result.append([first, *others])
    return result


def _is_label(text: Text) -> bool:
    words = re.sub(r"\([^()]*\)", "", text.string)
    is_prose = re.search(r"(?i)\b(shall|should|will)\b|\d", words) or "\t" in words
    if _MORE_ON_THE_LAST.match(words) and not re.match(r"(?i)(?:max|min)\w*\.? \w", words):
        return False
    return words[:1].isupper() and len(words.split()) <= _MOST_WORDS_IN_A_LABEL and not is_prose


def _may_be_of_a_label(text: Text) -> bool:
    """Whether a line with no figure could be a piece of a wrapped name."""
    return _is_label(text) and ":" not in text.string and len(text.string.split()) <= 4


class _Quality:
    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._drafts: list[Draft] = []
        self._free_from = FreeFrom()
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
        cause = STRUCK if text.is_struck else "its wording is not known"
        self._reading.holes.append(Hole(key, text, cause, trouble))

    def _says_nothing(self, text: Text) -> bool:
        """Whether it only names the commodity, or introduces the lines below."""
        commodity = self._reading.get("commodity")
        name = re.findall(r"\w+", str(commodity.place).lower()) if commodity else []
        return {*re.findall(r"\w+", _INTRODUCTION.sub(" ", text.string).lower())} <= {*name}

    def _read_parameter(self, cells: list[Text]) -> Draft | None:
        label, statement = cells[0], joined(cells[1:], "\t")
        if not statement and (cut := _STATEMENT.search(label.string)):
            label, statement = label.part(0, cut.start()), label.part(cut.end())
        text = joined(cells, "\t")
        if _is_label(label) and statement and not (FREE_FROM.search(text.string) or text.is_struck):
            same = (d for d in self._drafts if str(d.label) == str(label).rstrip(":;- "))
            draft = next(same, None) or self._new(label)
            self._state(draft, statement)
            if GOES_ON.search(label.string):
                draft.doubt(_WRAPPED)
            return draft
        self._free_from.is_garbled |= bool(FREE_FROM.search(text.string))
        self._hole(text)
        for draft in self._drafts:
            if is_named_in(str(draft.label), text.string) and text.string[0].isupper():
                draft.doubt("another line speaks of it too")
        return None

    def read_row(self, row: PrintedRow, may_start_above: bool) -> None:
        last, is_name_open = None, may_start_above
        for number, cells in enumerate(_unwrapped(row.lines)):
            text, draft, is_piece = joined(cells, "\t"), None, False
            if re.search(r"\d", text.string) or text.is_struck:
                draft = self._read_parameter(cells)
            elif not self._says_nothing(self._free_from.take_from(text)):
                self._hole(text, trouble=Trouble.REMARK)
                # The first line describes the goods.
                is_piece = (
                    row.layout is not Layout.COLUMNS and number > 0 and _may_be_of_a_label(text)
                )
            if draft and is_name_open:
                draft.doubt(_WRAPPED)
            if last and is_piece:
                last.doubt(_WRAPPED)
            elif last and not draft and _MORE_ON_THE_LAST.match(text.string):
                last.doubt("another line speaks of it too")
            last, is_name_open = draft, is_piece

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

    def read_pricing(self, row: PrintedRow) -> None:
        text = row.text if row.text.is_struck else self._free_from.take_from(row.text)
        self._free_from.is_garbled |= text.is_struck and bool(re.search(r"(?i)free", text.string))
        heads = [] if text.is_struck else list(self._subheadings(text))
        starts = [*(start for start, _, _ in heads), len(text.string)]
        for (_, body, draft), (_, end) in zip(heads, pairwise(starts), strict=True):
            self._state(draft, text.part(body, end) or text)
        rest = text.part(0, starts[0])
        if re.search(r"\d", rest.string) or rest.is_struck:
            self._hole(rest)
            for draft in self._drafts:
                if "basis" in draft.values or is_named_in(str(draft.label), rest.string):
                    draft.doubt("its premium or discount is not understood")
        elif not heads and "deliverable" not in row.title.string.lower():
            self._reading.prose.append(row)
        elif not self._says_nothing(rest):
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
        for line in rows:
            if line.text.is_struck:
                self._hole(line.text, "outbound_tolerance")
            elif not re.search(r"\d", line.text.string):
                if not _COLUMN_NAME.search(line.text.string):
                    self._hole(line.text, "outbound_tolerance", Trouble.REMARK)
            elif _TOTAL.search(line.text.string):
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
        self._free_from.add_to(reading)


def read(
    quality: PrintedRow | None,
    pricing: PrintedRow | None,
    tolerances: Sequence[Line],
    reading: Reading,
    may_start_above: bool,
) -> None:
    reader = _Quality(reading)
    if quality is not None:
        reader.read_row(quality, may_start_above)
    reader.read_tolerances(tolerances)
    if pricing is not None:
        reader.read_pricing(pricing)
    reader.finish()
