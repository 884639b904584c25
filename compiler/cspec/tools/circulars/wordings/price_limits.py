"""Reads the daily price limit, whose bands widen within a day or after a close at the limit."""

import re
from decimal import Decimal

from cspec.tools.circulars.passage import PLUS_MINUS, Passage, Unread
from cspec.tools.circulars.reading import Reading
from cspec.tools.circulars.text import Text

_FIRST = f"{PLUS_MINUS}? {{first}} %"
_TOTAL = f"{PLUS_MINUS}? {{total}} %"
_STEP = f"{PLUS_MINUS}? {{step}} %"
_LIMIT = r"(?:the )?(?:daily price (?:fluctuation )?limit|DPL)"
_COOLING = r"co+ling ?-? ?off period"

_AFTER_A_CLOSE = (
    rf"if a contract closes at {{closed}} % … subsequent day … DPL will be {_FIRST} … hit … "
    rf"further relaxed by {_STEP} with a {_COOLING} of {{wait}} minutes(?: in between)?"
)
_WITHIN_A_DAY = (
    rf"once the {_FIRST} limit is reached … after a period of {{wait}} minutes … "
    rf"increased (?:further )?by {_STEP}",
    rf"if the trade hits … {_COOLING} (?:for|of) {{wait}} minutes … raised by (?:another )?{_STEP}",
)
_CONTINUES = (
    rf"(?:the )?trading shall be permitted during the {{wait}} minutes period "
    rf"within the {_FIRST} limit",
    rf"trade will be allowed during this {_COOLING} within the price band",
)
_HALTS = (
    rf"trad(?:e|ing) (?:will|shall) not be (?:allowed|permitted) during (?:the|this) {_COOLING}",
    r"(?:no trading shall|(?:the )?trading shall not) be permitted during the {wait} minutes"
    r"(?: period)?",
)
_RESTATEMENTS = (
    rf"after the DPL is enhanced … enhanced total DPL of {_TOTAL}",
    rf"if {_FIRST} DPL is hit on a day, no trading will be allowed beyond {_FIRST}\. however, "
    rf"trading will continue within {_FIRST} DPL on that day",
    rf"if {{first}} \+ {_STEP} DPL is also hit, no trading will be allowed beyond {_TOTAL}\. "
    rf"however, trading will continue within {_TOTAL} DPL on that day",
    rf"once all contracts … close below {{first}} \+ {_STEP} DPL i\.e\. below {_TOTAL} … "
    rf"reset to {_FIRST} for all contracts in the commodity",
    r"if the DPL is hit in a contract … stopped for {wait} minutes "
    "only in that contract … as usual",
    rf"if the price hits the revised price band(?: \({_TOTAL}\))? "
    "again … within the revised price band",
    rf"no trade ?/ ?order shall be permitted during the day "
    rf"beyond the revised limit of {_TOTAL}",
    r"and trade will be resumed",
    r"the DPL on the launch \(first\) day … §",
)


def _sum(*figures: str) -> str:
    if not all(re.fullmatch(r"[0-9]{1,3}(\.[0-9]{1,6})?", figure) for figure in figures):
        raise Unread
    return str(sum(map(Decimal, figures)))


def read(text: Text, reading: Reading) -> None:
    """Read the row on the daily price limit, and confirm that its restated figures agree."""
    passage = Passage(text)
    passage.need(rf"{_LIMIT} (?:is|shall be|will be|of) {_FIRST}", rf"^{_FIRST}\.?$", most=1)
    halts, continues = passage.has(*_HALTS), passage.has(*_CONTINUES)
    # The sentence stands for a close at the first band, then again for one at the widest.
    closes = passage.has(_AFTER_A_CLOSE.replace("{closed}", "{first}"), most=1)
    passage.has(_AFTER_A_CLOSE.replace("{closed}", "{total}"))
    widens = passage.has(*_WITHIN_A_DAY)
    passage.has(*_RESTATEMENTS)
    if (closes and widens) or (continues and halts):
        raise Unread
    reading.finish(passage, "price_limit")
    first = bands = f"{passage['first']}%"
    if closes or widens:
        total = _sum(passage["first"], passage["step"])
        passage.confirm("total", total)
        bands += f", {total}% after {passage['wait']} minutes"
    elif passage.get("total") or passage.get("wait"):
        raise Unread
    reading.add("price_limit.bands", first if closes else bands, text)
    if closes:
        reading.add("price_limit.after_limit_close", bands, text)
    if continues or halts:
        reading.add("price_limit.during_wait", f"trading {'halts' if halts else 'continues'}", text)
