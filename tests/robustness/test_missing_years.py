"""An answer given with a year's holidays missing is the same whatever that list turns out to be."""

from contextlib import suppress
from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from support import CIRCULAR, analysed, broken, contract, forget, package

EXPIRIES = [
    "20th day of contract_month else previous trading day",
    "1st day of contract_month else previous trading day",
    "last day of (contract_month - 1 month) else next trading day",
    "3rd last trading day of contract_month",
    "2nd trading day of contract_month + 3 days",
    "3rd Wednesday of contract_month - 12 trading days",
    "higher of (1st trading day of contract_month) and (1st Friday of contract_month)",
    "lower of (5th day of contract_month - 2 working days) and (3rd day of contract_month)",
]
OVERLAYS = [
    "",
    "when date = expiry { max_order: 10 MT }",
    "when date in Jan .. Mar { max_order: 10 MT }",
    "when date >= expiry - 5 trading days { max_order: 10 MT }",
    "when trading days after date up to expiry <= 3 { max_order: 10 MT }",
]
TERMS = """trading_unit: 10 MT
hours: Mon .. Fri 09:00 .. 17:00
position_limits {
  client: 100 MT
  near_month { client: 10 MT }
}
"""
DATES = """opening: 1st day of (contract_month - 4 months) else next trading day
near_month_start: expiry - 10 trading days
"""
QUESTIONS = [
    lambda p, month, on: [each.month for each in p.listed(on)],
    lambda p, month, on: broken(p.futures("RICE", month, on).check_order(1, 20, at=f"{on}T11:00")),
    lambda p, month, on: broken(p.futures("RICE", month).check_order(1, 20)),
    lambda p, month, on: p.futures("RICE", month, on).expiry_date,
    lambda p, month, on: p.futures("RICE", month, on).opening_date,
    lambda p, month, on: broken(
        p.futures("RICE", month, on).check_position("client", 50, on=on, near_month_position=50)
    ),
]


def exchange(lists):
    blocks = "".join(
        f"holidays {year} {{\n" + "".join(f'{day}: "Shut"\n' for day in sorted(days)) + "}\n"
        for year, days in lists.items()
    )
    return f"exchange DEMO {{\ntrading_week: Mon .. Fri\n{blocks}}}"


def rice(expiry, overlay, lists):
    source = contract(TERMS + overlay, applies="Nov 2021 .. Mar 2022", dates=DATES, expiry=expiry)
    return package(source, exchange=exchange(lists))


@pytest.mark.slow
@given(
    st.sampled_from(EXPIRIES),
    st.sampled_from(OVERLAYS),
    st.sampled_from([2021, 2022]),
    st.randoms(use_true_random=False),
)
def test_no_list_changes_an_answer(expiry, overlay, missing, random):
    days = [date(2021, 11, 1) + timedelta(n) for n in range(150)]
    share = random.choice([0.1, 0.5])
    closed = [day for day in days if random.random() < share and day.weekday() != 2]
    lists = {year: [day for day in closed if day.year == year] for year in (2021, 2022)}
    whole = rice(expiry, overlay, lists)
    partial = rice(expiry, overlay, {year: lists[year] for year in lists if year != missing})
    for on in random.sample(days[30:100], 12):
        for month in "2021-12", "2022-01", "2022-02":
            for ask in QUESTIONS:
                try:
                    answer = ask(partial, month, on)
                except partial.CalendarNotCovered:
                    continue
                assert answer == ask(whole, month, on), (on, month)
    forget(whole)
    forget(partial)


@pytest.mark.parametrize("overlay", OVERLAYS[:4])
def test_next_years_contract_trades_this_year(overlay):
    demo = rice(EXPIRIES[0], overlay, {2021: []})
    january = demo.futures("RICE", "2022-01", on="2021-12-06")
    assert january.check_order(1, 20, at="2021-12-06T11:00").ok
    assert january.check_position("client", 50, on="2021-12-06", near_month_position=50).ok
    assert [each.month for each in demo.listed("2021-12-21")] == ["2022-01", "2022-02", "2022-03"]
    with pytest.raises(demo.CalendarNotCovered, match="no holiday list for 2022"):
        _ = january.expiry_date


def test_a_date_that_needs_a_missing_year_is_shown_with_the_cause():
    source = contract(applies="Jan 2022", dates="opening: 1st day of (contract_month - 1 month)")
    january = package(source).futures("RICE", "2022-01")
    for shown in (repr(january.dates), str(january.dates)):
        assert "'opening': datetime.date(2021, 12, 1)" in shown
        assert "'expiry': <CalendarNotCovered: " in shown
    members = [january]
    for name in dir(january):
        with suppress(LookupError):
            members.append(getattr(january, name))
    assert all(repr(member) + str(member) for member in members)


def warnings_of(**applies):
    block = 'futures {} "A" {{\n  applies: {}\n  dates {{ expiry: {} }}\n}}\n'
    blocks = [block.format(ticker, months, EXPIRIES[0]) for ticker, months in applies.items()]
    return [finding.message for finding in analysed(CIRCULAR + "".join(blocks)).findings]


def test_a_missing_year_gives_one_warning():
    first, second = warnings_of(A="Mar 2022", B="Apr 2022", C="May 2023", D="May 2022")
    assert "for 2022," in first and first.endswith("(one of 3 such places)")
    assert "for 2023," in second and second.endswith("computed")


def test_an_allowed_warning_hides_no_other():
    [warning] = warnings_of(A='Mar 2022\n  allow year-not-covered "Soon."', B="Apr 2022")
    assert "April 2022" in warning
