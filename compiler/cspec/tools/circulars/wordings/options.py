"""Reads the rows that only options have."""

import re

from cspec.tools.circulars.passage import Passage, Unread, compiled, values_of
from cspec.tools.circulars.reading import Reading
from cspec.tools.circulars.text import Text

_BESIDES_CTM = r"option contracts,? except those belonging to '?CTM'? option series,? shall"
_EXERCISE = {
    ("itm", "unless declined"): rf"all in the money \(ITM\) {_BESIDES_CTM} be exercised "
    r"automatically,? unless '?contrary instruction'? has been given … for not doing so",
    ("otm", "never"): rf"all out of the money \(OTM\) {_BESIDES_CTM} expire worthless",
    ("ctm", "on instruction"): r"all option contracts belonging to '?CTM'? option series shall be "
    r"exercised only on '?explicit instruction'? for exercise … of such contracts",
}
_MARGINS = {
    "margin_confidence": (r"cover at least {figure} % VaR", "{figure}%"),
    "margin_period_of_risk": (r"\(MPOR\)? shall be at least {figure} days", "{figure} days"),
    "calendar_spread_charge": (r"calendar spread charge of {figure} % on each leg", "{figure}%"),
}


def read_symbol(text: Text, reading: Reading) -> None:
    """Read the last letter of an option's symbol from the row's example.

    The pattern itself is lost, since extraction takes its angle brackets for HTML.
    """
    example = re.search(r"\d\d[A-Z]{3}\d\d[CP]E[\d.]{1,20}([SF])\b", text.string)
    if example is None:
        raise Unread
    reading.add("symbol", f"ends in {example[1]}", text)


def read_exercise(text: Text, reading: Reading) -> None:
    """Read how options in, out of and close to the money are exercised."""
    passage = Passage(text)
    for (key, choice), phrase in _EXERCISE.items():
        if passage.has(phrase):
            reading.add(f"exercise.{key}", choice, text)
    passage.has(r"all exercised contracts … fair and non ?- ?preferential manner")
    reading.finish(passage, "exercise")


def read_margins(text: Text, reading: Reading) -> None:
    """Read the margin figures that stand in a row which is otherwise prose."""
    for key, (phrase, form) in _MARGINS.items():
        found = list(compiled(phrase).finditer(text.string))
        if found:
            with reading.attempt(text.part(*found[0].span()), key):
                passage = Passage(text)
                passage.has(phrase)
                passage.confirm("figure", passage["figure"])
                reading.add(key, form.format_map(values_of(found[0])), text.part(*found[0].span()))
