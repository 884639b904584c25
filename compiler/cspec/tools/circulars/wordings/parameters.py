"""Reads one quality parameter, from each place where a circular states something of it."""

import re
from fractions import Fraction

from attrs import Factory, define

from cspec.tools.circulars.passage import (
    DIGITS,
    Contradiction,
    Passage,
    Unread,
    compiled,
    values_of,
)
from cspec.tools.circulars.text import Text, joined
from cspec.tools.circulars.wordings.figures import unit_source

_UNIT = r"(?: (?:%|percent|(?:gms?|grams?|g|kg|mm|ppm|ppb)\b))"
_ACCEPTED = r"(?:accept(?:ed|able) )?"
_PRO_RATA = r"(?: or part there of)?"
_AT_MOST = r"(?:(?:shall|should) )?(?:be )?(?:not (?:be )?more than|not exceed(?:ing)?|within)"
_FIGURE = f"(?P<{{}}>{DIGITS}{_UNIT}?)"
_BASIS, _MAX, _MIN, _END = map(_FIGURE.format, ("basis", "max", "min", "end"))
_BEFORE, _AFTER = r"\(? ", r"\b\.? \)?"
_NAMED = {"basis": _BASIS, "max(?:imum)?": _MAX, "min(?:imum)?": _MIN}
_PHRASES = (
    rf"(?:more than|above) {_BASIS} {_ACCEPTED}at {{premium_above:ratio}} premium{_PRO_RATA}",
    rf"(?:less than|below) {_BASIS} {_ACCEPTED}at {{premium_below:ratio}} premium{_PRO_RATA}",
    rf"from {_BASIS} to {_END} {_ACCEPTED}at {{discount:ratio}} discount{_PRO_RATA}",
    rf"(?:above|more than) {_MAX} (?:is |will be )?rejected",
    rf"(?:below|less than) {_MIN} (?:is |will be )?rejected",
    r"with (?P<weighed>[a-z]+ adjusted weight)(?: \(MAW\))?(?: of {weight:ratio})?",
    r"(?:with|at)(?: a)? (?:discount of {discount:ratio}|{discount:ratio} discount)" + _PRO_RATA,
    rf"(?:{_AT_MOST}|{_ACCEPTED}up to) {_MAX}(?: {_BEFORE}max(?:imum)?{_AFTER})?",
    rf"(?:(?:shall|should) )?not (?:be )?less than {_MIN}",
    r"by weight|^\([a-z\s]{1,40}\)",
)
# A statement keeps to one order: `basis 5% max 7%`, or `5% basis 7% max`.
_WORD_FIRST = tuple(rf"\b{word}\b[.:]? {figure}" for word, figure in _NAMED.items())
_FIGURE_FIRST = tuple(rf"{figure} {_BEFORE}{word}{_AFTER}" for word, figure in _NAMED.items())
_PARTS = (
    rf"{_AT_MOST} {_MAX}(?: by weight)? ,? shall be (?P<name>[a-z\s]{{3,50}})",
    rf"(?P<name>[a-z\s]{{3,50}}?) {_AT_MOST} {_MAX}(?: by weight)?",
)
_OF_WHICH = re.compile(r"(?i),?\s?(?:out\s)?of which\b")
_LIMITS = ("basis", "min", "max")

_ASSUMED_PRO_RATA = "each point moves the price by the stated ratio, and a part of a point pro rata"
_ASSUMED_OFF_THE_WEIGHT = "each point over the basis takes 1% off the weight"


def _meaning(value: str) -> object:
    """Return a form of a value in which `5%` and `5.0 %` are equal."""
    figures = re.findall(r"[0-9.,]+", value)
    if all(re.fullmatch(r"[0-9]{1,20}(\.[0-9]{1,20})?", figure) for figure in figures):
        return list(map(Fraction, figures)), re.sub(r"[0-9.,\s]", "", value)
    return value


@define(eq=False)
class PrintedParameter:
    """What a circular has stated so far about one quality parameter, such as moisture."""

    label: Text
    whole: "PrintedParameter | None" = None
    """This is the parameter that this one is a part of, if there is one."""
    places: list[Text] = Factory(list)
    values: dict[str, str] = Factory(dict)
    fault: Exception | None = None
    """This is the first reason why the parameter cannot be drafted. `source` raises it."""
    key: str = ""

    def refuse(self, cause: str) -> None:
        """Make the parameter a hole with this cause, unless it already has a fault."""
        self.fault = self.fault or Unread(cause)

    def _with_unit(self, words: str) -> str:
        """Spell a figure with its unit. A `%` in the label serves a figure that has none."""
        figure, unit = re.findall(rf"({DIGITS})\s?(.*)", words)[0]
        if unit.lower() in ("%", "percent") or (not unit and "%" in self.label.string):
            return f"{figure}%"
        if not unit:
            raise Unread("a figure has no unit")
        return f"{figure} {unit_source(unit)}"

    def _set(self, name: str, value: str, place: Text) -> None:
        """Keep a value, or raise `Contradiction` if another was stated under the same name."""
        if _meaning(self.values.setdefault(name, value)) != _meaning(value):
            raise Contradiction(
                f"it has both {self.values[name]} and {value} for {self.label}", place
            )

    def _read_bare(self, figure: str, place: Text) -> None:
        """Read a figure that stands alone. The label must name it, or it must repeat another."""
        if named := re.search(r"(?i)\((basis|min|max)(?:imum)?\.?\)", self.label.string):
            self._set(named[1].lower(), figure, place)
        elif _meaning(figure) not in map(_meaning, self.values.values()):
            raise Unread("it does not say what its figure is")

    def _read(self, text: Text) -> None:
        passage, stated = Passage(text), []
        if bare := compiled(_END).fullmatch(text.string):
            self._read_bare(self._with_unit(bare[0]), text)
            return
        is_word_first = re.match(r"(?i)basis|max|min", text.string)
        for phrase in *_PHRASES, *(_WORD_FIRST if is_word_first else _FIGURE_FIRST):
            for match in passage.matches(phrase):
                for name, value in values_of(match).items():
                    is_reading = name in (*_LIMITS, "end")
                    value = self._with_unit(value) if is_reading else value.replace(" ", "")
                    stated.append((name, value, text.part(*match.span())))
        known = {"and", *re.findall(r"\w+", self.label.string.lower())}
        if not stated or {*re.findall(r"\w+", str(joined(passage.unread())).lower())} - known:
            raise Unread
        if sum(name == "max" for name, *_ in stated) > 2:
            raise Unread("it holds the figures of several parameters")
        for name, value, place in stated:
            self._set(name, value, place)

    def read(self, text: Text) -> list[tuple[Text, Text]]:
        """Read a statement, and return the label and statement of each `of which` part in it."""
        self.places.append(text)
        cut = _OF_WHICH.search(text.string)
        try:
            self._read(text.part(0, cut.start()) if cut else text)
            return _parts(text.part(cut.end())) if cut else []
        except (Unread, Contradiction) as fault:
            self.fault = self.fault or fault
            return []

    def source(self) -> tuple[str, str]:
        """Return the value as a source writes it, and the assumption that it rests on."""
        if self.fault is not None:
            raise self.fault
        values, pricing, assumption = self.values, [], ""
        if "end" in values:
            is_above = _size(values["end"]) > _size(values["basis"])
            self._set("max" if is_above else "min", values["end"], self.places[-1])
        limits = [name for name in ("min", "max") if name in values]
        if not limits or (len(limits) == 2 and {"discount", "weighed"} & values.keys()):
            raise Unread("its limit is not clear")
        for side, implied_by in ("above", "min"), ("below", "max"):
            if ratio := values.get(f"premium_{side}"):
                is_implied = limits == [implied_by]
                pricing.append(f"premium {ratio}" if is_implied else f"premium {ratio} {side}")
        if "discount" in values:
            pricing.append(f"discount {values['discount']}")
        if pricing:
            assumption = _ASSUMED_PRO_RATA
        if "weighed" in values:
            pricing.append(f"weight discount {values.get('weight', '1:1')}")
            if not assumption and "weight" not in values:
                assumption = _ASSUMED_OFF_THE_WEIGHT
        part = [f"part of {self.whole.key}"] if self.whole else []
        figures = [f"{name} {values[name]}" for name in _LIMITS if name in values]
        return ", ".join([*figures, *part, *pricing]), assumption


def _size(reading: str) -> Fraction:
    """Return the number in a figure, without its unit."""
    figure = re.match(r"[0-9]{1,20}(\.[0-9]{1,20})?(?=[% ])", reading)
    if figure is None:
        raise Unread
    return Fraction(figure[0])


def _parts(text: Text) -> list[tuple[Text, Text]]:
    """Split the words after `of which` into a label and a statement for each part."""
    parts = []
    for item in re.finditer(r".+", text.string.rstrip(". ").replace(" and ", "\n" * len(" and "))):
        part = text.part(*item.span())
        match = next(
            filter(None, (compiled(p).fullmatch(part.string.rstrip(",")) for p in _PARTS)), None
        )
        if match is None:
            raise Unread
        start, end = match.span("name")
        statement = part.part(end) if start == 0 else part.part(0, match.end("max"))
        parts.append((part.part(start, end), statement))
    return parts
