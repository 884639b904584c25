"""Reads the quality row, the row on premiums and discounts, and the tolerance table together."""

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
from cspec.tools.circulars.wordings.parameters import PrintedParameter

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
    """Return the filled cells of each line, with a sentence that runs over several joined."""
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
    """Return whether a text looks like the name of a parameter."""
    words = re.sub(r"\([^()]*\)", "", text.string)
    is_prose = re.search(r"(?i)\b(shall|should|will)\b|\d", words) or "\t" in words
    if _MORE_ON_THE_LAST.match(words) and not re.match(r"(?i)(?:max|min)\w*\.? \w", words):
        return False
    return words[:1].isupper() and len(words.split()) <= _MOST_WORDS_IN_A_LABEL and not is_prose


def _may_be_of_a_label(text: Text) -> bool:
    """Return whether a line with no figure could be a piece of a wrapped name."""
    return _is_label(text) and ":" not in text.string and len(text.string.split()) <= 4


class _Quality:
    """Gathers an annexure's quality parameters from its rows, then adds them to the reading."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._parameters: list[PrintedParameter] = []
        self._free_from = FreeFrom()
        self._tolerances: list[tuple[PrintedParameter, Text, Text]] = []

    def _new(self, label: Text, whole: PrintedParameter | None = None) -> PrintedParameter:
        self._parameters.append(
            PrintedParameter(label.part(0, len(label.string.rstrip(":;- "))), whole)
        )
        return self._parameters[-1]

    def _state(self, parameter: PrintedParameter, statement: Text) -> None:
        """Read a statement into a parameter, and its `of which` parts into their own."""
        for label, said in parameter.read(statement):
            parts = (each for each in self._parameters if each.whole is parameter)
            known = next(
                (each for each in parts if likeness(str(each.label), str(label)) == 1), None
            )
            (known or self._new(label, parameter)).read(said)

    def _hole(self, text: Text, key: str = "quality", trouble: Trouble = Trouble.UNREAD) -> None:
        cause = STRUCK if text.is_struck else "its wording is not known"
        self._reading.holes.append(Hole(key, text, cause, trouble))

    def _says_nothing(self, text: Text) -> bool:
        """Return whether a text only names the commodity, or introduces the lines below."""
        commodity = self._reading.get("commodity")
        name = re.findall(r"\w+", str(commodity.place).lower()) if commodity else []
        return {*re.findall(r"\w+", _INTRODUCTION.sub(" ", text.string).lower())} <= {*name}

    def _read_parameter(self, cells: list[Text]) -> PrintedParameter | None:
        """Read a line as a label and a statement. If it is not one, add a hole and return None."""
        label, statement = cells[0], joined(cells[1:], "\t")
        if not statement and (cut := _STATEMENT.search(label.string)):
            label, statement = label.part(0, cut.start()), label.part(cut.end())
        text = joined(cells, "\t")
        if _is_label(label) and statement and not (FREE_FROM.search(text.string) or text.is_struck):
            same = (
                each for each in self._parameters if str(each.label) == str(label).rstrip(":;- ")
            )
            parameter = next(same, None) or self._new(label)
            self._state(parameter, statement)
            if GOES_ON.search(label.string):
                parameter.refuse(_WRAPPED)
            return parameter
        self._free_from.is_garbled |= bool(FREE_FROM.search(text.string))
        self._hole(text)
        for parameter in self._parameters:
            if is_named_in(str(parameter.label), text.string) and text.string[0].isupper():
                parameter.refuse("another line speaks of it too")
        return None

    def read_row(self, row: PrintedRow, may_start_above: bool) -> None:
        """Read the quality row, one line at a time."""
        last, is_name_open = None, may_start_above
        for number, cells in enumerate(_unwrapped(row.lines)):
            text, parameter, is_piece = joined(cells, "\t"), None, False
            if re.search(r"\d", text.string) or text.is_struck:
                parameter = self._read_parameter(cells)
            elif not self._says_nothing(self._free_from.take_from(text)):
                self._hole(text, trouble=Trouble.REMARK)
                # The first line describes the goods.
                is_piece = (
                    row.layout is not Layout.COLUMNS and number > 0 and _may_be_of_a_label(text)
                )
            if parameter and is_name_open:
                parameter.refuse(_WRAPPED)
            if last and is_piece:
                last.refuse(_WRAPPED)
            elif last and not parameter and _MORE_ON_THE_LAST.match(text.string):
                last.refuse("another line speaks of it too")
            last, is_name_open = parameter, is_piece

    def _subheadings(self, text: Text) -> Iterator[tuple[int, int, PrintedParameter]]:
        """Yield the start, the end and the parameter of each subheading such as `Moisture:`."""
        for colon in re.finditer(r"(?<!\d)\s?:", text.string):
            start = max(0, colon.start() - 60)
            words = re.finditer(r"\b[A-Z]", text.string[start : colon.start()])
            for word in words:
                label = text.string[start + word.start() : colon.start()]
                named = (each for each in self._parameters if likeness(label, str(each.label)) == 1)
                if not re.search(r"[\d.]", label) and (parameter := next(named, None)):
                    yield start + word.start(), colon.end(), parameter
                    break

    def read_pricing(self, row: PrintedRow) -> None:
        """Read the row on premiums and discounts into the parameters that it names."""
        text = row.text if row.text.is_struck else self._free_from.take_from(row.text)
        self._free_from.is_garbled |= text.is_struck and bool(re.search(r"(?i)free", text.string))
        heads = [] if text.is_struck else list(self._subheadings(text))
        starts = [*(start for start, _, _ in heads), len(text.string)]
        for (_, body, parameter), (_, end) in zip(heads, pairwise(starts), strict=True):
            self._state(parameter, text.part(body, end) or text)
        rest = text.part(0, starts[0])
        if re.search(r"\d", rest.string) or rest.is_struck:
            self._hole(rest)
            for parameter in self._parameters:
                if "basis" in parameter.values or is_named_in(str(parameter.label), rest.string):
                    parameter.refuse("its premium or discount is not understood")
        elif not heads and "deliverable" not in row.title.string.lower():
            self._reading.prose.append(row)
        elif not self._says_nothing(rest):
            self._hole(rest, trouble=Trouble.REMARK)

    def read_tolerances(self, lines: Sequence[Line]) -> None:
        """Read the table of outbound tolerances, which may also restate a parameter's limits."""
        rows: list[Line] = []
        for line in lines:
            if rows and (not line.first_cell or line.first_cell.string[0].islower()):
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
            elif line.has_several_cells and _is_label(line.first_cell):
                stated[line] = [str(line.first_cell)]
            else:
                self._hole(line.text, "outbound_tolerance")
        known = pair_up(
            stated, {parameter: [str(parameter.label)] for parameter in self._parameters}, _ALIKE
        )
        for line in stated:
            parameter = known.get(line) or self._new(line.first_cell)
            self._confirm_label(parameter, line.first_cell)
            for cell in line.filled[1:]:
                if compiled(f"{_TOLERANCE}|none|nil").fullmatch(cell.string):
                    self._tolerances.append((parameter, cell, line.text))
                elif compiled(PLUS_MINUS).match(cell.string):
                    self._hole(line.text, "outbound_tolerance")
                elif cell.string != "-":
                    self._state(parameter, cell)

    @staticmethod
    def _confirm_label(parameter: PrintedParameter, label: Text) -> None:
        """Fault a parameter if another label for it has other figures, such as a sieve's size."""
        known, here = (re.findall(r"[\d.]*\d", text.string) for text in (parameter.label, label))
        if known and here and known != here:
            parameter.fault = parameter.fault or Contradiction(
                f"it is also called {parameter.label}", label
            )

    def _read_total(self, text: Text) -> None:
        with self._reading.attempt(text, "outbound_tolerance.total"):
            passage = Passage(text)
            passage.need(f"{PLUS_MINUS} {{amount}} %")
            passage.check_figures()
            self._reading.add("outbound_tolerance.total", f"±{passage['amount']}%", text)

    def finish(self) -> None:
        """Give each parameter a key, and add all that was gathered to the reading."""
        reading, taken = self._reading, {"free_from", "total", "todo", "remove"}
        for parameter in self._parameters:
            parameter.key = unused_name(key_for(str(parameter.label)) or "parameter", taken)
        for parameter in self._parameters:
            key, label = f"quality.{parameter.key}", str(parameter.label)
            with reading.attempt(joined([parameter.label, *parameter.places]), key, label=label):
                source, assumption = parameter.source()
                reading.add(key, source, parameter.places[0], label, assumption)
        for parameter, cell, line in self._tolerances:
            key, source = f"outbound_tolerance.{parameter.key}", "none"
            with reading.attempt(line, key, label=str(parameter.label)):
                if not cell.string.isalpha():
                    found = whole(_TOLERANCE, cell)
                    unit = "%" if found["unit"] == "%" else f" {unit_source(found['unit'])}"
                    source = f"±{found['amount']}{unit}"
                reading.add(key, source, cell, str(parameter.label))
        self._free_from.add_to(reading)


def read(
    quality: PrintedRow | None,
    pricing: PrintedRow | None,
    tolerances: Sequence[Line],
    reading: Reading,
    may_start_above: bool,
) -> None:
    """Read all that an annexure states about quality.

    `may_start_above` says that the quality row's first lines may be in the row above it.
    """
    reader = _Quality(reading)
    if quality is not None:
        reader.read_row(quality, may_start_above)
    reader.read_tolerances(tolerances)
    if pricing is not None:
        reader.read_pricing(pricing)
    reader.finish()
