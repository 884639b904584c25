"""Reads the final settlement price, and checks the table of scenarios that must follow from it."""

import re

from cspec.tools.circulars.passage import SPOT_DAY, Contradiction, Passage, Unread, values_of
from cspec.tools.circulars.reading import Reading
from cspec.tools.circulars.text import Text
from cspec.tools.circulars.wordings.dates import whole_number

_ANSWER = r"(?:yes ?/ ?no|yes|no)\b"
_SCENARIO = rf"\b{{number}}(?P<answers>(?: {_ANSWER}){{2,9}}) {{used:days}}"
_SPARE = (
    r"in the event … any one or both of {others:days} is not available … average of … "
    r"{all:days} ,? whichever (?:is )?available … FSP",
    r"in the event … any one of (?:the )?{others:days} is not available … spot price of "
    r"{spare:day} would be used for arriving at the average",
)
_RESTATEMENTS = (
    r"in case the spot prices are not available for both {others:days} … average of {ends:days} "
    r"\({two} days\) would be taken",
    r"if all the {count} days'? prices viz\.?,? {earlier:days} are not available … only one day's "
    r"price viz\.?,? {expiry:day} will be taken as the FSP",
    r"thus, the FSP under various scenarios … as under",
)


def _days(words: str) -> list[str]:
    """Return the days that some words name, spelled as `E0`, `E-1` and so on."""
    return [
        re.sub(r"\s", "", day).upper().replace("O", "0")
        for day in re.findall(SPOT_DAY, words, re.I)
    ]


def _check_scenarios(passage: Passage, days: list[str], count: int) -> None:
    """Raise unless each scenario averages the first `count` of `days` that have a price."""
    number = 0
    for match in passage.matches(_SCENARIO):
        found, place = values_of(match), passage.text.part(*match.span())
        answers = re.findall(_ANSWER, found["answers"].lower())
        polled = [day for day, answer in zip(days, answers, strict=False) if answer != "no"]
        if _days(found["used"]) != polled[:count]:
            raise Contradiction("a scenario does not follow from the rule above it", place)
        number = 1 if found["number"] == "1" and set(answers[:count]) == {"yes"} else number + 1
        if found["number"] != str(number):
            raise Contradiction(f"scenario {number} is numbered {found['number']}", place)
        if answers[0] != "yes":
            raise Unread


def read(text: Text, reading: Reading) -> None:
    """Read which days' spot prices are averaged for the final settlement price."""
    passage = Passage(text)
    passage.need(
        r"(?:the final settlement price \(FSP\)|FSP) shall be … simple average of the "
        r"last polled … last {count} trading days viz\.?,? "
        r"{expiry:day} \(expiry day\),? {others:days}"
    )
    count = whole_number(passage["count"])
    usual = ["E0", *(f"E-{back}" for back in range(1, min(count, 40)))]
    has_spare = passage.has(*_SPARE)
    days = [*usual, f"E-{count}"] if has_spare else usual
    passage.has(*_RESTATEMENTS)
    _check_scenarios(passage, days, count)
    passage.has(r"scenario … {all:days}(?: prices on)?", r"\bpolled spot price availability on")
    # What is left of a table's header is no sentence.
    if "scenario" in text.string.lower():
        passage.check_figures()
    else:
        reading.finish(passage, "final_settlement")
    if _days(passage["others"]) != usual[1:] or _days(passage.get("all") or " ".join(days)) != days:
        raise Unread
    passage.confirm("expiry", "E0")
    passage.confirm("spare", days[-1])
    passage.confirm("earlier", " ".join(days[1:]))
    passage.confirm("ends", f"E0 {days[-1]}")
    passage.confirm("two", 2)
    choice = f"first {count} available of " if has_spare else ""
    reading.add("final_settlement.price", f"average of {choice}{', '.join(days)}", text)
    if has_spare:
        reading.add("final_settlement.requires", "E0", text)
