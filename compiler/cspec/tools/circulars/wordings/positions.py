"""Reads the position limits, and the day on which those of the near month start."""

import re
from itertools import pairwise

from cspec.tools.circulars.passage import NUMBER_WORDS, Passage, Unread, compiled, whole
from cspec.tools.circulars.reading import Reading
from cspec.tools.circulars.text import Text, joined
from cspec.tools.circulars.wordings.dates import TH, day_rule, moved_to
from cspec.tools.circulars.wordings.figures import UNIT, unit_source

PARTS = {
    "half": 2,
    "third": 3,
    "fourth": 4,
    "quarter": 4,
    "fifth": 5,
    "sixth": 6,
    "eighth": 8,
    "tenth": 10,
}

_BLOCK = "position_limits"
_NEAR_MONTH = re.compile(
    r"(?i)(?:for (?:the )?)?(?<!as )near[- ]month (?:contracts?|(?:position )?limits?)"
)
_PARTICIPANT = r"(?:for )?(?P<who>member|client)s? (?:-? wise [-:]?|-? level [-:]|:)"
_CUTS = re.compile(
    rf"(?i)\b{compiled(_PARTICIPANT).pattern}"
    r"|bona\s?fide hedger clients|the (?:above|following) limits|§\.?"
)
_SHARE = (
    rf"(?:{{percent}} %|one -? (?P<part>{'|'.join(PARTS)})|1/{{divisor}} {TH}?) of (?:the )?"
    r"(?:(?P<overall>(?:member|client)'?s'? overall position limit)"
    r"|(?:total )?(?P<near>near -? month )?(?:market -? wide|market) (?P<also_near>near -? month )?"
    r"open (?:interest|position))(?: in th(?:e|at) commodity)?"
)
_LIMIT = (
    rf"{{amount}} {UNIT}(?: for all contracts)?"
    rf"(?: or {_SHARE} ,? whichever is (?P<side>higher|lower))?"
)
_SCOPES = {
    "this exchange": (
        r"the position limits will be applicable on exchange -? wise basis",
        r"the following limits … grossed across all … contracts on the exchange",
    ),
    "all exchanges": (r"limits on open positions … across all contracts and all exchanges",),
}
_MULTIPLES = {"twice": 2, "double": 2, "thrice": 3} | {
    f"{w} times": n for w, n in NUMBER_WORDS.items()
}
_PROSE = (
    r"bona fide hedger clients may seek exemption … §",
    r"the above limits will not apply to bona fide hedgers … decide the hedge limits"
    r"(?:\. please refer to §)?",
    r"position limits for '?options? in goods'? shall be clubbed … goods "
    "but shall remain separate … same underlying",
)


def _limit_source(text: Text) -> str:
    """Spell one limit: a quantity, or the higher or lower of a quantity and a share."""
    found = whole(_LIMIT, text)
    fixed = f"{found['amount']} {unit_source(found['unit'])}"
    if "side" not in found:
        return fixed
    divisor = found.get("divisor") or PARTS.get(found.get("part", "").lower())
    share = f"1/{divisor}" if divisor else f"{found['percent']}%"
    is_near = "near" in found or "also_near" in found
    if "overall" in found:
        base = "overall_limit"
    elif is_near:
        base = "near_month_open_interest"
    else:
        base = "open_interest"
    return f"{found['side'].lower()} of {fixed} and {share} of {base}"


def _read_participants(text: Text, block: str, reading: Reading) -> Text:
    """Read the member's and the client's limits into `block`, and return the rest of the text."""
    cuts = list(_CUTS.finditer(text.string))
    starts = [*(cut.start() for cut in cuts), len(text.string)]
    rest = [text.part(0, starts[0])]
    named = [cut["who"].lower() for cut in cuts if cut["who"]]
    for cut, (start, end) in zip(cuts, pairwise(starts), strict=True):
        if cut["who"]:
            key, place = f"{block}.{cut['who'].lower()}", text.part(start, end)
            with reading.attempt(place, key):
                if named.count(cut["who"].lower()) > 1:
                    raise Unread("it has several limits for this participant")
                reading.add(key, _limit_source(text.part(cut.end(), end)), place)
        else:
            rest.append(text.part(start, end))
    return joined(rest)


def _read_overall(text: Text, reading: Reading) -> None:
    """Read the other sentences on the overall limits, such as which exchanges they cover."""
    passage = Passage(text)
    passage.has(*_PROSE)
    for scope, phrases in _SCOPES.items():
        if passage.has(*phrases):
            reading.add(f"{_BLOCK}.scope", scope, text)
    if passage.has(
        rf"numerical value for … shall be (?P<times>{'|'.join(_MULTIPLES)}) … futures contracts"
    ):
        multiple = _MULTIPLES.get(passage["times"].lower())
        reading.add(f"{_BLOCK}.multiple_of_futures", str(multiple), passage.place_of("times"))
    if passage.has(
        r"(?:[^.:\0\d]{1,150}:)? {member} (?P<member_unit>[a-z]+) "
        "and {client} (?P<client_unit>[a-z]+) "
        "for members? and clients? respectively"
    ):
        for who in "member", "client":
            place = passage.place_of(who)
            with reading.attempt(place, f"{_BLOCK}.{who}"):
                unit = unit_source(passage[f"{who}_unit"])
                reading.add(f"{_BLOCK}.{who}", f"{passage[who]} {unit}", place)
    reading.finish(passage, _BLOCK)


def _read_near_month_start(text: Text, reading: Reading) -> None:
    passage = Passage(text)
    passage.has(*_PROSE)
    passage.need(
        rf"the following limits … from(?: the)? {{day}} {TH} of every month in which the contract "
        "is due to expire"
    )
    passage.need(moved_to("near month limits"))
    reading.finish(passage, _BLOCK)
    reading.add("dates.near_month_start", day_rule(passage, "contract_month"), text)


def read(text: Text, reading: Reading) -> None:
    """Read the row on position limits: the overall limits, then those of the near month."""
    near = _NEAR_MONTH.search(text.string)
    overall = text.part(0, near.start()) if near else text
    if not text or re.search(r"(?i)(?<!well as )(?<!total )near[- ]month", overall.string):
        raise Unread
    rest = _read_participants(overall, _BLOCK, reading)
    with reading.attempt(rest, _BLOCK):
        _read_overall(rest, reading)
    if near:
        rest = _read_participants(text.part(near.end()), f"{_BLOCK}.near_month", reading)
        with reading.attempt(
            text.part(*near.span()) if len(str(rest)) < 3 else rest, "dates.near_month_start"
        ):
            _read_near_month_start(rest, reading)
