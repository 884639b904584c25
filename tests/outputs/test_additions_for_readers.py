"""How the pages, `show` and `calendar` present margins, listings, nights and computed quality.

In 2021, 20 December is a Monday. In 2022, 20 January is a Thursday and 20 February a Sunday.
"""

import csv
import json

import pytest
from icalendar import Calendar

from support import EXCHANGE, contract, cspec, directive, outputs, write_files

PROVISIONAL = EXCHANGE.replace(
    "  holidays 2020 {", '  holidays 2022 { provisional: "Not *out* <yet>" }\n  holidays 2020 {'
)
UNITS = "trading_unit: 10 MT\nquoted_in: Rs/quintal\n"
LISTINGS = """
circular "DEMO/1" {
  exchange: DEMO
  second_hand: "A <b>broker's</b> list"
}
futures RICE "First" {
  applies: Oct 2021 .. Feb 2022
  months: Feb, Oct, Dec
  trading_unit: 10 MT
  dates {
    expiry: 20th day of contract_month else previous trading day
    tender_start: expiry - 1 trading day
    tender_end: expiry + 2 trading days
    pay_in: tender_date + 1 day
  }
}
options RICE "Options" {
  applies: Nov 2021 .. Dec 2021
  underlying: first futures from (contract_month + 1 month)
  dates { expiry: 10th day of contract_month }
}
futures OIL "Announced" {
  applies: Nov 2021 onwards
  expiries {
    Nov 2021: 2021-11-18
    Dec 2021: 2021-12-17
  }
}
"""
MINI = """
circular "DEMO/2" { exchange: DEMO }
futures MINI "Mini" like "DEMO/1" RICE "First" {
  applies: Dec 2021
  trading_unit: 1 MT
}
"""


def page(*sources, ticker="rice", **options):
    return outputs(*sources, **options)[f"markdown/demo/{ticker}.md"]


@pytest.fixture
def desk(tmp_path):
    def run(*arguments, sources=(LISTINGS, MINI)):
        files = {f"{n}.cspec": text for n, text in enumerate([PROVISIONAL, *sources])}
        result = cspec(*arguments, "--specs", write_files(tmp_path, files))
        assert result.exit_code == 0, result.output
        return result.stdout

    return run


def lines(text):
    return [" ".join(line.split()) for line in text.splitlines()]


MARGINS = f"""{UNITS}min_initial_margin: 12%
margins {{
  initial: Rs 500 × lots
  late "Late | *extra*": 1% × (days after (expiry - 7 days) up to date)
  special: 5% when side = long, 0% otherwise
}}"""


def test_margins_are_a_table_with_the_minimum_first():
    text = page(contract(MARGINS), directive("margins { more: 2% }"))
    assert (
        "| Minimum initial margin | 12%<br>**Name:** `initial` |\n"
        "| Initial | Rs 500 × the number of lots<br>**Name:** `initial` |\n"
        r"| Late \| \*extra\* | 1% × (the number of calendar days after "
        "(7 calendar days before the expiry date) up to the day in question)"
        "<br>**Name:** `late` |\n"
        "| Special | 5% when the position is long; otherwise 0%<br>**Name:** `special` |\n"
    ) in text
    assert "only the higher counts" in text
    assert "risk model may ask for more" in text
    assert "A margin with a new name adds to the others." in text


def test_show_groups_the_margins(desk):
    shown = lines(desk("show", "RICE", "2021-04", sources=[contract(MARGINS)]))
    names = [line.split()[0] for line in shown[shown.index("MARGINS") + 1 :]]
    assert sorted(names) == ["Initial", "Late", "Minimum", "Special"]


def test_a_computed_parameter_shows_how_it_is_computed():
    quality = "quality {\nsand: max 2%\nhusk: max 3%\ndirt: equals (sand + husk), max 4%\n}"
    assert (
        "| Dirt | **Computed as:** sand + husk<br>**Maximum:** 4%<br>"
        "**Assay key:** `dirt` (not in an assay) |"
    ) in page(contract(quality))


@pytest.mark.parametrize(
    ("closes", "words"),
    [
        ("01:00", "21:00 on the trading day before to 01:00 that night"),
        ("23:00", "21:00 to 23:00 on the trading day before"),
    ],
)
def test_a_night_session_says_on_which_day_each_time_falls(closes, words):
    text = page(contract(f"hours: Mon .. Fri 21:00 .. {closes} opening the trading day before"))
    assert f"Monday to Friday, {words}. The weekdays are those of the trade date." in text


def test_a_special_day_with_a_label_keeps_its_date():
    days = 'special_days 2021 { 2021-04-14 "Feast": open 09:00 .. 12:00 }'
    text = page(contract(f"hours: Mon .. Fri 09:00 .. 17:00\n{days}"))
    assert "| Special days | 14 April 2021 (Feast): Open 09:00 to 12:00 |" in text


def test_a_named_settlement_day_goes_by_its_label():
    settlement = "final_settlement { price: average of first 1 available of due, E0 }"
    text = page(contract(UNITS + settlement, dates='due "Due | day": expiry + 1 day'))
    assert r"| 1 | Yes: Due \| day<br>Either: E0 | Due \| day |" in text
    assert r"| 2 | Yes: E0<br>No: Due \| day | E0 |" in text


def test_the_page_marks_what_is_provisional_or_second_hand():
    text = page(LISTINGS, exchange=PROVISIONAL)
    note = "- Circular DEMO/1 was read at second hand: A &lt;b&gt;broker's&lt;/b&gt; list"
    assert "# RICE\n\n> Terms on this page were [read at second hand](#read-at-second-hand)" in text
    assert f"## Read at second hand\n\n{note}\n" in text
    assert "| December 2021 | 20 Dec 2021 |" in text
    assert "| February 2022 | 18 Feb 2022 (provisional) |" in text
    assert "| Contract | Tender from | Tender until |" in text
    assert "| December 2021 | 17 Dec 2021 | 22 Dec 2021 |" in text
    assert "| 22 Feb 2022 (provisional) |" in text
    assert "These terms govern every contract: First." in text
    source = r"**Source:** Not stated<br>Not final: Not \*out\* &lt;yet&gt;"
    assert f"| 2022 (provisional) | **Closures:** 0<br>{source} |" in text
    assert "| November 2021 | 10 Nov 2021 |\n| December 2021 | 10 Dec 2021 |" in text
    assert "| November 2021 | December 2021 futures |" in text
    assert "| December 2021 | February 2022 futures |" in text


def test_a_contract_like_another_names_it_and_where_its_terms_were_read(desk):
    text = page(LISTINGS, MINI, ticker="mini", exchange=PROVISIONAL)
    assert "| Modelled on | RICE futures under DEMO/1, First<br>" in text
    assert "- Circular DEMO/1 was read at second hand" in text
    shown = lines(desk("show", "MINI", "2021-12"))
    assert "Modelled on RICE futures under DEMO/1, First" in shown
    assert "Read at second hand: A <b>broker's</b> list" in shown


def test_tenders_end_at_expiry_in_a_version_that_states_no_end():
    later = (
        'futures RICE "Second" amends "First" {\napplies: Dec 2021\n'
        "dates { tender_end: expiry + 1 day }\n}"
    )
    text = page(contract(dates="tender_start: expiry - 1 day", then=later))
    assert "| October 2021 | 19 Oct 2021 | 20 Oct 2021 |" in text
    assert "| December 2021 | 19 Dec 2021 | 21 Dec 2021 |" in text
    assert "| November 2021 | First |\n| December 2021 | Second |" in text
    assert "not known" not in text


def test_show_marks_provisional_dates(desk):
    shown = lines(desk("show", "RICE", "2022-02"))
    first = shown.index("Expires 2022-02-18, Friday (provisional)")
    assert shown[first + 1 : first + 4] == [
        "Tender ends 2022-02-22, Tuesday (provisional)",
        "Last pay-in 2022-02-23, Wednesday (provisional)",
        "DEMO's holiday list for 2022 is provisional: Not *out* <yet>",
    ]
    assert "provisional" not in desk("show", "RICE", "2021-12")


def test_show_gives_the_additions_in_json(desk):
    options = json.loads(desk("show", "RICE", "2021-12", "--options", "--format", "json"))
    assert (options["underlying"], options["provisional"]) == ("2022-02", [])
    assert options["second_hand"] == ["A <b>broker's</b> list"]
    futures, _ = json.loads(desk("show", "RICE", "--format", "json"))
    assert [each["provisional"] for each in futures["contracts"]] == [[], [], ["expiry_date"]]


def test_show_lists_each_option_with_its_underlying(desk):
    shown = lines(desk("show", "RICE"))
    assert "2022-02 unknown 2022-02-18* First" in shown
    assert "2021-12 unknown 2021-12-10 Options 2022-02" in shown


def test_show_gives_only_its_own_announced_expiry(desk):
    text = desk("show", "OIL", "2021-12")
    shown = lines(text)
    row = shown[shown.index("DATE RULES") + 1]
    assert row.startswith("Expiry date, as announced 17 December 2021")
    assert "18 November" not in text


def test_the_calendar_ends_with_the_underlying_and_what_is_provisional(desk):
    rows = list(csv.reader(desk("calendar", "RICE", "--format", "csv").splitlines()))
    last = {(row[2], row[3]): row[-3:] for row in rows}
    assert last["kind", "month"] == ["tender_end", "underlying", "provisional"]
    assert last["futures", "2021-12"] == ["2021-12-22", "", ""]
    all_dates = "tender_start expiry_date last_pay_in tender_end"
    assert last["futures", "2022-02"] == ["2022-02-22", "", all_dates]
    assert last["options", "2021-12"] == ["", "2022-02", ""]


def test_an_authors_date_keeps_its_column(desk):
    source = contract(dates='provisional "First notice": expiry - 1 day')
    header = desk("calendar", "--format", "csv", sources=[source]).splitlines()[0]
    assert header.endswith(",last_pay_in,provisional,underlying,provisional_2")


def test_a_provisional_date_is_tentative(desk):
    events = Calendar.from_ical(desk("calendar", "RICE", "--format", "ics")).walk("VEVENT")
    status = {str(event["summary"]): event.get("status") for event in events}
    assert status["RICE December 2021 futures: tender ends"] is None
    assert status["RICE February 2022 futures: expires (provisional)"] == "TENTATIVE"
    assert "2022-02-18*" in desk("calendar", "RICE")
