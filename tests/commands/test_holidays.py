"""`cspec holidays`"""

import pytest

from support import analysed, cspec

EVENTS = """BEGIN:VCALENDAR
BEGIN:VEVENT
DTSTART;VALUE=DATE:20200126
RRULE:FREQ=YEARLY
SUMMARY:Republic "Day"
END:VEVENT
BEGIN:VEVENT
DTSTART;VALUE=DATE:20271028
DTEND;VALUE=DATE:20271030
SUMMARY:Diwali
END:VEVENT
BEGIN:VEVENT
DTSTART:20271029T180000
DTEND:20271029T190000
SUMMARY:Muhurat
END:VEVENT
BEGIN:VEVENT
DTSTART;VALUE=DATE:20270301
STATUS:CANCELLED
END:VEVENT
END:VCALENDAR
"""


def pasted(*arguments, stdin=None):
    result = cspec("holidays", *arguments, stdin=stdin)
    assert result.exit_code == 0, result.stderr
    analysis = analysed(exchange=f"exchange X {{\ntrading_week: Mon .. Fri\n{result.stdout}}}")
    assert analysis.findings == []
    return analysis.catalogue.exchanges[0].holidays, result.stderr


def named(listed):
    return {str(day): name for day, name in listed.days.items()}


def test_a_market_of_the_package():
    lists, _ = pasted("nyse", "--years", "2025..2026")
    assert named(lists[2026])["2026-04-03"] == "Good Friday"
    assert list(lists) == [2025, 2026]
    assert "NYSE of the holidays package" in lists[2025].source


def test_a_part_of_a_country():
    assert "2025-08-25" in named(pasted("GB-ENG", "--years", "2025")[0][2025])


@pytest.mark.parametrize(
    "text",
    [
        "Sr;Holiday;Date\n1;Republic Day;26/01/2027\n2;Holi;22/03/2027\n3;Other;01/01/2028\n",
        "26-Jan-2027,Republic Day\n22-Mar-2027,Holi\n",
    ],
)
def test_a_table(text):
    lists, _ = pasted("-", "--years", "2027", stdin=text)
    assert named(lists[2027]) == {"2027-01-26": "Republic Day", "2027-03-22": "Holi"}


def test_icalendar():
    lists, warnings = pasted("-", "--years", "2027", stdin=EVENTS)
    days = {"2027-01-26": 'Republic "Day"', "2027-10-28": "Diwali", "2027-10-29": "Diwali"}
    assert named(lists[2027]) == days
    assert "`Muhurat` on 2027-10-29 is not a whole day" in warnings


@pytest.mark.parametrize(
    ("source", "text", "cause"),
    [
        ("-", "date\n2026-01-26\n", "no holiday in 2027"),
        ("-", "date\n04/05/2027\n", "row 2: `04/05/2027` is ambiguous"),
        ("-", "market,date\nA,2027-01-01\nB,2027-01-02\n", "the lists of `A` and `B`"),
        ("-", "BEGIN:VCALENDAR\nBEGIN:VEVENT\nEND:VEVENT\nEND:VCALENDAR", "has no DTSTART"),
        ("NYSEE", None, "is `NYSE` meant?"),
        ("GB-XX", None, "no part `XX`"),
    ],
)
def test_refusals(source, text, cause):
    result = cspec("holidays", source, "--years", "2027", stdin=text)
    assert (result.exit_code, result.stdout) == (1, "")
    assert cause in result.stderr
