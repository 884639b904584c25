"""Tables of location premiums."""

import re
from collections.abc import Iterable, Sequence

from cspec.tools.circulars.passage import Unread, compiled, whole
from cspec.tools.circulars.reading import Reading
from cspec.tools.circulars.text import Line, Text
from cspec.tools.circulars.wordings.centres import PLACE, REGION
from cspec.tools.circulars.wordings.figures import CURRENCY, PER, price_source

_PAR = r"no premium(?: (?:/|or) discount)?|(?:at )?par|nil|0"
_PREMIUM = (
    rf"(?:(?P<word>premium|discount) (?:of )?|\(? (?P<sign>[-+]) \)?)? {CURRENCY} "
    rf"(?:\(? (?P<inner>[-+]) \)?)? {{amount}}(?: /-)?(?: {PER})?"
)
_HEADING = (
    r"(?:\(\+\) )?(?:location )?premiums? (?:/|or) (?:\(-\) )?discounts?(?: \(P/D\))?"
    rf"(?: \(? (?:in )?{CURRENCY}(?: {PER})? \)?)?"
)
_SIGNS = {"premium": "+", "discount": "-"}


def _source(cell: Text, heading: Text, reading: Reading) -> str:
    if compiled(_PAR).fullmatch(cell.string):
        return "par"
    found = whole(_PREMIUM, cell)
    signs = _SIGNS.get(found.get("word", "").lower(), found.get("sign", "")) + found.get(
        "inner", ""
    )
    if len(signs) != 1:
        raise Unread("it is not clear whether this is a premium or a discount")
    if "unit" not in found and heading:
        found = whole(_HEADING, heading) | found
    return signs + price_source(found, reading)


def read_premiums(pairs: Iterable[Sequence[Text]], heading: Text, contract: Reading) -> Reading:
    """Each pair is a centre and its premium. Their column's heading may give the unit."""
    table = Reading(contract.kind)
    for cells in pairs:
        text = Line(tuple(cells)).text
        name = re.fullmatch(rf"({PLACE})(?: ?{REGION})?", cells[0].string) if cells[1:] else None
        with table.attempt(text, "location_premiums" + (f".{name[1]}" if name else "")):
            if name is None:
                raise Unread
            table.add(f"location_premiums.{name[1]}", _source(cells[1], heading, contract), text)
    return table


def is_premium(cell: Text) -> bool:
    return bool(compiled(f"{_PAR}|{_PREMIUM}").fullmatch(cell.string))
