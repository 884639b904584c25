"""Announced expiries, later futures, provisional years, and sessions at night."""

import pickle
from datetime import date, datetime, timedelta

import pytest

from support import CIRCULAR, amendment, broken, contract, package
from third_release_sources import PACKAGES, frozen_package

NEXT_YEAR = 'holidays 2022 {\n provisional: "Not published"\n 2022-01-03: "Holiday"\n}'
NIGHTS = (
    "hours: Mon .. Fri 21:00 .. 01:00 opening the trading day before, Mon .. Fri 09:00 .. 15:00"
)
UNITS = "trading_unit: 1 MT\nquoted_in: Rs/MT\ntick: Rs 1/MT\n"


def exchange(own="", london="", zone="Asia/Kolkata"):
    return (
        f'exchange DEMO {{\n timezone: "{zone}"\n trading_week: Mon .. Fri\n'
        f" holidays 2021 {{\n}}\n{own}\n}}\n"
        f"calendar LONDON {{\n week: Mon .. Fri\n holidays 2021 {{\n}}\n{london}\n}}\n"
    )


def is_uncovered(demo, ask, *arguments):
    try:
        ask(demo, *arguments)
    except demo.CalendarNotCovered:
        return True
    return False


def order(demo, month, at):
    return demo.futures("RICE", month).check_order(100, 1, at=at)


def position(demo, month, at):
    found = demo.futures("RICE", month)
    return found.check_position("client", 1, on=at, near_month_position=1)


def dated(demo, month, key):
    return demo.futures("RICE", month).dates[key]


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("is_the_exchanges", [True, False])
def test_an_answer_is_provisional_exactly_when_it_needs_the_list(is_the_exchanges, step):
    limits = "position_limits { client: 9 MT\n near_month { client: 5 MT } }"
    dates = "near_month_start: 1st day of contract_month - 2 trading days\n"
    dates += 'fixing "Fixing": 5th day of contract_month - 1 LONDON day'
    source = contract(f"{UNITS}{NIGHTS}\n{limits}", applies="Dec 2021 .. Feb 2022", dates=dates)
    firm = "holidays 2022 {\n}"
    years = [(year, firm) if is_the_exchanges else (firm, year) for year in (NEXT_YEAR, "")]
    marked, lacking = (package(source, exchange=exchange(*each)) for each in years)
    times = [datetime(2021, 12, 27, 0, 30) + timedelta(hours=n) for n in range(24 * 10)][::step]
    marks = set()
    for month in "2021-12", "2022-01", "2022-02":
        found = marked.futures("RICE", month)
        wanted = tuple(key for key in found.dates if is_uncovered(lacking, dated, month, key))
        assert found.provisional == wanted
        marks.add(bool(wanted))
        for ask in order, position:
            for at in times:
                is_marked = "holidays" in ask(marked, month, at).unchecked
                assert is_marked == is_uncovered(lacking, ask, month, at), (ask, month, at)
    assert marks == {True, False}


def test_a_wait_is_elapsed_time_when_the_clocks_go_forward():
    # In London, 01:00 on 28 March 2021 became 02:00.
    limit = "price_limit { bands: 3%, 6% after 30 minutes }"
    demo = package(contract(UNITS + limit), exchange=exchange(zone="Europe/London"))
    april, hits = demo.futures("RICE", "2021-04"), ["2021-03-28T00:50"]
    times = ("2021-03-28T02:10", "2021-03-28T02:20", "2021-03-28T01:19Z", "2021-03-28T01:20Z")
    assert [april.price_band(100, at=at, hits=hits).percent for at in times] == [3, 6, 3, 6]


def test_an_amendment_merges_special_days_by_date():
    own = "special_days 2021 { 2021-06-05: open 09:00 .. 10:00\n 2021-06-12: open 09:00 .. 10:00 }"
    later = amendment("special_days 2021 { 2021-06-12: open 11:00 .. 12:00 }")
    demo = package(contract(f"{UNITS}{NIGHTS}\n{own}", then=later))
    times = ("05T09:30", "12T09:30", "12T11:30")
    found = [broken(order(demo, "2021-06", f"2021-06-{at}")) for at in times]
    assert found == [[], ["closed"], []]


def test_an_expiry_and_an_underlying_may_move_in_a_contracts_life():
    source = f"""{CIRCULAR}
    futures RICE "First" {{
      applies: Apr 2021 onwards
      expiries {{ Apr 2021: 2021-04-16\n Jun 2021: 2021-06-18\n Aug 2021: 2021-08-18 }}
    }}
    futures RICE "Second" amends "First" {{
      applies: Jun 2021 from 2021-05-03
      expiries {{ Jun 2021: 2021-06-25 }}
    }}
    options RICE "Options" {{
      applies: Apr 2021 .. Jun 2021
      underlying: first futures from contract_month
      dates {{ expiry: 5th day of contract_month else next trading day }}
      when contract_month in Jun {{ underlying: first futures from (contract_month + 1 month) }}
    }}"""
    demo = package(source)
    before, after = (demo.futures("RICE", "2021-06", on) for on in ("2021-04-30", "2021-05-03"))
    assert (before.expiry_date, after.expiry_date) == (date(2021, 6, 18), date(2021, 6, 25))
    options = [demo.options("RICE", f"2021-0{month}") for month in (4, 5, 6)]
    assert [each.futures.month for each in options] == ["2021-04", "2021-06", "2021-08"]
    assert [demo.options("RICE", "2021-05", "2021-04-30").futures, options[1].futures] == [
        before,
        after,
    ]
    assert [each.month for each in demo.listed("2021-06-21")] == ["2021-06", "2021-08"]
    assert pickle.loads(pickle.dumps([before, after, *options])) == [before, after, *options]


@pytest.mark.parametrize("case", PACKAGES)
def test_every_listed_contract_pickles(case):
    listed = frozen_package(case).listed
    contracts = [*listed("2026-08-03"), *listed("2026-08-03", kind="options")]
    assert contracts
    assert pickle.loads(pickle.dumps(contracts)) == contracts
