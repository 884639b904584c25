"""`cspec holidays`"""

from datetime import UTC, datetime
from pathlib import Path

import pytest

from support import analysed, cspec

FILES = Path(__file__).parent / "holiday_files"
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


def days_of(source, *options, stdin=None):
    """Return the month and day of each holiday of 2026, and the warnings."""
    lists, warnings = pasted(source, "--years", "2026", *options, stdin=stdin)
    return " ".join(f"{day:%m-%d}" for day in lists[2026].days), warnings


def refusal(source, *options, stdin=None):
    result = cspec("holidays", source, "--years", "2026", *options, stdin=stdin)
    assert (result.exit_code > 0, result.stdout) == (True, "")
    return result.stderr


def icalendar(*events):
    """Return a calendar with Christmas and these events, whose lines are parted by spaces."""
    texts = ["\n".join(each.split()) for each in ("DTSTART;VALUE=DATE:20261225", *events)]
    body = "".join(f"BEGIN:VEVENT\n{text}\nEND:VEVENT\n" for text in texts)
    return f"BEGIN:VCALENDAR\n{body}END:VCALENDAR\n"


INDIA = ("--timezone", "Asia/Kolkata")


@pytest.mark.parametrize(
    ("name", "options", "days", "warned"),
    [
        ("from-to.csv", (), "03-03 03-04 11-09 11-10 11-11", []),
        ("instants.csv", INDIA, "01-26 03-03", []),
        ("footnote.csv", (), "01-26 11-08", ["*Muhurat Trading"]),
        ("star.csv", (), "01-26 11-08", ["2026-11-08 is marked `*`"]),
        ("two-sheets.xlsx", ("--sheet", "clearing"), "02-19", []),
        ("until-utc.ics", (), "01-26 12-25", []),
        ("outlook.ics", (), "01-26 04-03", ["01-15 is cancelled", "02-13 is only", "05-01 is ex"]),
        ("outlook.ics", INDIA, "01-26 03-03 04-03", []),
    ],
)
def test_files_as_markets_publish_them(name, options, days, warned):
    found, warnings = days_of(FILES / name, *options)
    assert found == days
    assert [text for text in warned if text not in warnings] == []


def test_a_day_with_one_session_is_a_special_day_to_complete():
    printed = cspec("holidays", FILES / "mcx-sessions.csv", "--years", "2026").stdout
    assert '2026-03-03 "Holi": todo "Morning Session: Closed, Evening Session: Open"' in printed
    exchange = f"exchange X {{\ntrading_week: Mon .. Fri\n{printed}}}"
    assert [str(each.code) for each in analysed(exchange=exchange).findings] == ["todo", "todo"]
    assert printed.split("special_days")[0].count("2026-") == 1


@pytest.mark.parametrize(
    ("text", "days", "warned"),
    [
        ("# Kept by hand\n2026-01-26,A\n# 2026-03-03,B, moved, twice\n", "01-26", "2026-03-03"),
        ("# holiday, date, and so on\nname,date\nA,2026-01-26\n", "01-26", ""),
        ("#,Date,Name\n1,2026-01-26,A\n", "01-26", "not used: `#`"),
        ("2026-01-26  # A\n2026-03-03\n", "01-26 03-03", "marked `# A`"),
        ("As on,15-Jan-2026\nDate,Name\n26-Jan-2026,A\n", "01-26", "above the list: `15-Jan-2026`"),
        ("Date:;15-Jan-2026\nDate;Name\n26-Jan-2026;A\n", "01-26", "above the list: `15-Jan-2026`"),
        ("As on,15-Jan-2026\n26-Jan-2026,A\n03-Mar-2026,B\n", "01-26 03-03", "15-Jan-2026"),
        ("date,name\n3-4 Mar 2026,A\n9 Nov 2026 to 10 Nov 2026,B\n", "03-03 03-04 11-09 11-10", ""),
        ("date,end date\n2026-03-03,2026-03-04\n2026-05-01,\n", "03-03 03-04 05-01", ""),
        ("date,name,observed\n2026-07-04,A,2026-07-03\n", "07-04", "`2026-07-03`"),
        ("date\n2026-01-26\n2027-01-26\n", "01-26", "outside --years: 2027-01-26"),
        ("date\n2026-01-26T00:00:00+05:30\n", "01-26", ""),
        ("date,status\n2026-01-26,Closed\n2026-02-01,Open\n", "01-26", "open: 2026-02-01"),
        ("date,status\n2026-01-26,\n2026-02-01,Cancelled\n", "01-26", "cancelled: 2026-02-01"),
    ],
)
def test_each_date_of_a_table_is_printed_or_named(text, days, warned):
    found, warnings = days_of("-", stdin=text)
    assert found == days
    assert warned in warnings if warned else not warnings


def test_instants_in_a_workbook_and_in_parquet(tmp_path):
    import openpyxl
    import polars as pl

    book, instant = openpyxl.Workbook(), datetime(2026, 1, 25, 18, 30)
    book.active.append(["Date (UTC)"])
    book.active.append([instant])
    book.save(tmp_path / "a.xlsx")
    pl.DataFrame({"date": [instant.replace(tzinfo=UTC)]}).write_parquet(tmp_path / "a.parquet")
    for path in (tmp_path / "a.xlsx", tmp_path / "a.parquet", FILES / "instants.csv"):
        assert "--timezone" in refusal(path)
        assert days_of(path, *INDIA)[0].startswith("01-26")


YEARLY = "UID:a DTSTART;VALUE=DATE:20240126 RRULE:FREQ=YEARLY"
IN_INDIA = "UID:a DTSTART;TZID=Asia/Kolkata:20240126T000000 DURATION:P1D RRULE:FREQ=YEARLY"
MOVED = "UID:a RECURRENCE-ID:20260125T183000Z DTSTART;VALUE=DATE:20260127"


@pytest.mark.parametrize(
    ("events", "days"),
    [
        ([f"{YEARLY};UNTIL=20260125T183000Z"], "01-26 12-25"),
        ([f"{YEARLY};UNTIL=20260125T182959Z"], "12-25"),
        ([f"{YEARLY} EXDATE:20260125T183000Z"], "12-25"),
        ([YEARLY, MOVED], "01-27 12-25"),
        ([IN_INDIA, MOVED], "01-27 12-25"),
        ([IN_INDIA, f"{MOVED} STATUS:CANCELLED"], "12-25"),
        ([YEARLY, "UID:a DTSTART;VALUE=DATE:20260303"], "01-26 03-03 12-25"),
        ([YEARLY, "UID:a SEQUENCE:1 DTSTART;VALUE=DATE:20260303"], "03-03 12-25"),
        (["DTSTART;VALUE=DATE:19701126 RRULE:FREQ=YEARLY;BYMONTH=11;BYDAY=4TH"], "11-26 12-25"),
    ],
)
def test_recurrences(events, days):
    assert days_of("-", *INDIA, stdin=icalendar(*events))[0] == days


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ("FREQ=SECONDLY", "more often than daily"),
        ("FREQ=DAILY;BYHOUR=0,1,2", "more often than daily"),
        ("FREQ=DAILY;INTERVAL=0", "INTERVAL"),
        ("FREQ=DAILY;BYMONTH=2;BYMONTHDAY=30", "gives no day"),
        ("FREQ=SOMETIMES", "bad RRULE"),
    ],
)
def test_rules_that_no_holiday_has(rule, cause):
    assert cause in refusal("-", stdin=icalendar(f"DTSTART;VALUE=DATE:20200101 RRULE:{rule}"))


def test_the_work_on_recurrences_is_bounded():
    daily = "DTSTART;VALUE=DATE:00010101 RRULE:FREQ=DAILY"
    assert "recur too often" in refusal("-", stdin=icalendar(f"{daily} RRULE:FREQ=DAILY"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name,place\nA,B\n", "it lists no holidays"),
        ("date,name\n2026-01-26,A\n31-Feb-2026,\n", "row 3: `31-Feb-2026` is not a date"),
        ("date,name\n2026-01-26,A\n#N/A,B\n", "row 3: `#N/A` is not a date"),
        ("from,to\n2026-03-04,2026-03-03\n", "before it starts"),
    ],
)
def test_a_bad_table_is_refused(text, cause):
    assert cause in refusal("-", stdin=text)


def test_backslashes_in_a_name_stay_text():
    event = r"DTSTART;VALUE=DATE:20260126 SUMMARY:a\\Nb\\nc\\\,d\Ne%2C"
    lists, _ = pasted("-", "--years", "2026", stdin=icalendar(event))
    assert named(lists[2026])["2026-01-26"] == r"a\Nb\nc\,d e%2C"


def test_other_categories_are_named_until_they_are_added():
    days, warnings = days_of("CME")
    assert "05-25" not in days
    assert "--category half_day" in warnings
    assert "2026-05-25 Memorial Day" in warnings
    assert "05-25" in days_of("CME", "--category", "HALF_DAY")[0]
    assert "no category `x`" in refusal("CME", "--category", "x")


def test_estimated_dates_are_warned_of():
    assert "estimated dates" in pasted("AE", "--years", "2040")[1]


def test_a_part_of_a_country_in_any_case():
    assert "08-08" in days_of("DE-Augsburg")[0]


def test_one_column_that_says_which_sessions_close():
    text = "date,session\n2026-01-26,Full day\n2026-03-03,Morning only\n2026-04-03,Both closed\n"
    printed = cspec("holidays", "-", "--years", "2026", stdin=text).stdout
    whole, in_part = printed.split("special_days")
    assert (whole.count("2026-"), in_part.count("2026-")) == (2, 1)
    assert '2026-03-03 "Holiday": todo "session: Morning only"' in in_part


def test_spaces_at_the_ends_of_lines_and_a_ruled_line():
    assert days_of("-", stdin=icalendar(YEARLY).replace("\n", " \n"))[0] == "01-26 12-25"
    assert days_of("-", stdin="date,name\n----,----\n2026-01-26,A\n")[0] == "01-26"
