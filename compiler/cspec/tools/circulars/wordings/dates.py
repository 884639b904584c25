"""Reads the trading hours, and the date rules for opening, tender, pay-in and expiry."""

import re

from cspec.model.phrases import ordinal
from cspec.tools.circulars.passage import Passage, Unread, values_of
from cspec.tools.circulars.reading import Reading
from cspec.tools.circulars.text import Text

TH = "(?:st|nd|rd|th)"
_IF_CLOSED = (
    rf"(?:if|in case)(?: the)? {{day}} {TH}?(?: day)?(?: of the month)? "
    r"(?:happens to be|is|falls on) "
    r"… (?:holiday|non ?- ?trading day)"
)

_FORWARD = ("next", "following", "succeeding")
_WEEKDAY = r"(?:mon|tues|wednes|thurs|fri|satur|sun)day"
_CLOCK = r"\d\d?(?:[.:]\d\d)? (?:[ap]\.? m\b\.?|noon)|\d\d:\d\d"
_HOURS = rf"(?P<opens>{_CLOCK}) (?:to|-) (?P<closes>{_CLOCK})"
_SESSION = (
    rf"(?P<first>{_WEEKDAY})s?(?: (?:through|to|-) (?P<last>{_WEEKDAY})s?)? [-:,]* \(? {_HOURS}"
)


def whole_number(figure: str) -> int:
    if not re.fullmatch(r"[0-9]{1,4}", figure):
        raise Unread(f"{figure} is not a whole number")
    return int(figure)


def day_rule(passage: Passage, month: str) -> str:
    """Spell the date rule for a day of `month`, once the passage has read a `moved_to` phrase."""
    day = ordinal(whole_number(passage["day"]))
    side = "next" if passage["side"].lower() in _FORWARD else "previous"
    return f"{day} day of {month} else {side} {passage['kind'].lower()} day"


def moved_to(subject: str) -> str:
    """Return the phrase which says that `subject` moves to another day if its own is a holiday."""
    return (
        rf"{_IF_CLOSED} … {subject} … (?:immediately )?"
        r"(?P<side>next|following|succeeding|preceding|previous) (?P<kind>trading|working) day"
    )


def _clock(words: str) -> str:
    """Spell a printed time of day on the 24-hour clock."""
    hour, *minutes = map(int, re.findall(r"\d+", words))
    minute = minutes[0] if minutes else 0
    if half := re.search("[ap]", words.lower()):
        if not 1 <= hour <= 12:
            raise Unread(f"{words} is no time")
        hour %= 12
        if half[0] == "p":
            hour += 12
    return f"{hour:02}:{minute:02}"


def read_hours(text: Text, reading: Reading) -> None:
    """Read the trading hours of each run of weekdays."""
    passage, sessions = Passage(text), []
    for found in map(values_of, passage.matches(_SESSION)):
        days = " .. ".join(found[end][:3].title() for end in ("first", "last") if end in found)
        sessions.append(f"{days} {_clock(found['opens'])} .. {_clock(found['closes'])}")
    passage.has(
        r"as (?:notified|per) … currently",
        r"\(?\bIST\b\)?",
        r"the exchange may (?:vary|change) … with due notice",
    )
    if not sessions or any(re.search(_WEEKDAY, str(rest), re.I) for rest in passage.unread()):
        raise Unread
    reading.finish(passage)
    reading.add("hours", ", ".join(sessions), text)


def read_opening(text: Text, reading: Reading) -> None:
    """Read the day on which a contract opens for trading."""
    passage = Passage(text)
    if passage.has(
        r"options? contracts? … launched on the (?:next )?trading day following the day on which "
        r"the futures contract … launched"
    ):
        rule = "futures_opening + 1 trading day"
    elif passage.has(
        rf"trading in … open on the {{day}} {TH} (?P<kind>trading|working) day of the month"
    ):
        day = ordinal(whole_number(passage["day"]))
        rule = f"{day} {passage['kind'].lower()} day of launch_month"
    else:
        passage.need(rf"trading in … open on the {{day}} {TH}(?: day)? of (?:the|every|each) month")
        passage.need(moved_to("open"))
        rule = day_rule(passage, "launch_month")
    reading.finish(passage, "dates")
    reading.add("dates.opening", rule, text)


def read_expiry(text: Text, reading: Reading) -> None:
    """Read the day on which a contract expires."""
    passage = Passage(text)
    passage.has(
        "expiry date of the contract",
        r"the settlement of (?:the )?contract … staggered … final settlement of the contract",
    )
    month = r"of the (?:delivery|expiry|contract)(?: expiry)? month"
    if passage.has(rf"\blast (?P<kind>trading|working) day {month}"):
        rule = f"last {passage['kind'].lower()} day of contract_month"
    else:
        passage.need(rf"{{day}} {TH}(?: day)? {month}")
        passage.need(moved_to("(?:due|expiry) date"))
        passage.has(r"of the exchange", r"which is (?:other than|not) a saturday")
        rule = day_rule(passage, "contract_month")
    reading.finish(passage, "dates")
    reading.add("dates.expiry", rule, text)


def _read_tender_start(text: Text, reading: Reading) -> None:
    passage = Passage(text)
    if passage.has(
        r"the tender period (?:would|shall|will) be the last {count} "
        r"(?P<kind>trading|working) days \(including (?:the )?expiry day\)(?: of the contracts?)?"
    ):
        rule = f"expiry - {whole_number(passage['count']) - 1} {passage['kind'].lower()} days"
    else:
        passage.need(
            rf"the tender period (?:would|shall|will) start (?:on|from)(?: the)? {{day}} {TH} "
            "of every month in which the contract is due to expire"
        )
        passage.need(moved_to("tender period"))
        rule = day_rule(passage, "contract_month")
    passage.has(r"tender (?:date|period) (?:- T|:)")
    reading.finish(passage, "dates")
    reading.add("dates.tender_start", rule, text)


def _read_pay_in(text: Text, elsewhere: Text, reading: Reading) -> None:
    """Read the pay-in day, and confirm that the rows in `elsewhere` give the same one."""
    passage = Passage(text)
    passage.has(r"on a T \+ {days} basis")
    passage.need(
        r"if the tender date is T,? then pay ?- ?in and pay ?- ?out would happen on T \+ {days} day"
        r"(?: \(excluding saturday\))?"
    )
    passage.need(
        r"if such a T \+ {days} day happens to be … holiday … effected on the next "
        r"(?P<kind>trading|working) day"
    )
    passage.has(r"pay ?- ?in and pay ?- ?out")
    reading.finish(passage, "dates")
    other_rows = Passage(elsewhere)
    other_rows.has(r"\bT \+ {days}")
    other_rows.confirm("days", passage["days"])
    rule = f"tender_date + {passage['days']} days else next {passage['kind'].lower()} day"
    reading.add("dates.pay_in", rule, text, assuming=f"T+{passage['days']} counts calendar days")


def read_tender(text: Text, elsewhere: Text, reading: Reading) -> None:
    """Read the start of the tender period and the pay-in day, which share a row.

    `elsewhere` has the other rows that repeat the pay-in day.
    """
    second = re.search(r"(?i)pay\s?-\s?in and pay", text.string)
    period = text.part(0, second.start()) if second else text
    with reading.attempt(period or text, "dates.tender_start"):
        _read_tender_start(period, reading)
    if second:
        with reading.attempt(text.part(second.start()), "dates.pay_in"):
            _read_pay_in(text.part(second.start()), elsewhere, reading)
