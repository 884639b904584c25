import json
from datetime import date

import pytest
from icalendar import Calendar

from support import FIRST_HAND, cspec


def desk(*arguments):
    return cspec(*arguments, "--specs", FIRST_HAND)


def shown(*arguments):
    return json.loads(desk("show", *arguments, "--format", "json").stdout)


def test_show_gives_the_terms_of_the_day():
    before, after = (shown("rmseed", "Apr-21", "--on", day) for day in ("20NOV2020", "2020-11-23"))
    assert [each["version"]["annexure"] for each in (before, after)] == [
        "Annexure II",
        "Annexure III",
    ]
    assert "centres.Tonk" in [term["clause"] for term in before["terms"]]
    assert "centres.Tonk" not in [term["clause"] for term in after["terms"]]
    # 14 and 21 April are holidays.
    assert after["dates"] == {
        "opening_date": "2020-11-02",
        "near_month_start": "2021-04-01",
        "tender_start": "2021-04-13",
        "expiry_date": "2021-04-20",
        "last_pay_in": "2021-04-22",
    }


def test_show_cites_sources_and_assumptions():
    text = desk("show", "BAJRA", "2023-08").stdout
    assert "bajra.cspec:" in text
    assert "Assuming the variation is judged on the net weight" in text
    assert "Printed as 23,5000 MT" in text


def test_show_options():
    terms = {
        term["clause"]: term["text"] for term in shown("CHANA", "2021-04", "--options")["terms"]
    }
    assert terms["tick"] == "Rs 0.50 per quintal"


@pytest.mark.parametrize(
    ("arguments", "exit_code", "words"),
    [
        (("show", "RMSED", "2021-04"), 2, "RMSEED"),
        (("show", "RMSEED", "2021-03"), 1, "2021-03"),
        (("show", "BAJRA", "2023-10", "--options"), 1, "options"),
        (("show", "RMSEED", "2021-04", "--on", "04/03/2021"), 2, "ambiguous"),
        (("calendar", "--from", "2021-05-01", "--to", "2021-04-01"), 2, "before"),
    ],
)
def test_refusals(arguments, exit_code, words):
    result = desk(*arguments)
    assert (result.exit_code, result.stdout) == (exit_code, "")
    assert words in result.stderr


def test_calendar_as_csv():
    # 20 October 2023 is a Friday, and 2 October a holiday.
    result = desk(
        "calendar", "BAJRA", "--from", "2023-10-04", "--to", "2023-10-31", "--format", "csv"
    )
    assert result.stdout.splitlines()[1:] == [
        "NCDEX,BAJRA,futures,2023-10,2023-06-01,2023-10-03,2023-10-16,2023-10-20,2023-10-23,,"
    ]


def test_calendar_as_icalendar():
    result = desk("calendar", "--from", "2023-10-17", "--to", "2023-10-31", "--format", "ics")
    events = Calendar.from_ical(result.stdout_bytes).walk("VEVENT")
    assert [(event["dtstart"].dt, event["summary"]) for event in events] == [
        (date(2023, 10, 20), "BAJRA October 2023 futures: expires"),
        (date(2023, 10, 23), "BAJRA October 2023 futures: last pay-in"),
    ]
    assert len({event["uid"] for event in events}) == 2
