"""April 2021 starts on a Thursday; the 14th and the 21st, both Wednesdays, are holidays."""

from datetime import date

import pytest

from support import EXCHANGE, codes, contract, package, rice


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("18th day of contract_month else previous trading day", "2021-04-16"),
        ("14th day of contract_month else next trading day", "2021-04-15"),
        ("15th day of contract_month - 1 trading day", "2021-04-13"),
        ("18th day of contract_month - 1 trading day", "2021-04-16"),
        ("last trading day of (contract_month - 1 month)", "2021-03-31"),
        ("3rd last trading day of contract_month", "2021-04-28"),
        ("10th trading day of contract_month", "2021-04-15"),
        ("3rd Wednesday of contract_month - 2 trading days", "2021-04-19"),
        ("last Thursday of contract_month", "2021-04-29"),
        ("last day of contract_month - 2 months", "2021-02-28"),
        ("15th day of contract_month + 2 days else next working day", "2021-04-19"),
        (
            "(28th day of (contract_month - 1 month) else previous trading day) - 3 trading days",
            "2021-03-23",
        ),
    ],
)
def test_rules(rule, expected):
    assert rice(expiry=rule).expiry_date == date.fromisoformat(expected)


def test_a_bank_holiday_trades_but_does_not_work():
    exchange = EXCHANGE[:-2] + 'bank_holidays 2021 {\n 2021-04-22: "Banks shut"\n}\n}'
    dates = "tender_start: expiry\npay_in: tender_date + 2 days else next working day"
    lot = package(contract(dates=dates), exchange=exchange).futures("RICE", "2021-04")
    assert lot.pay_in_date("2021-04-20") == date(2021, 4, 23)


def test_a_year_with_no_list_is_not_covered():
    demo = package(contract(applies="Jan 2021 onwards"))
    with pytest.raises(demo.CalendarNotCovered, match="no holiday list for 2022"):
        _ = demo.futures("RICE", "2022-01").expiry_date


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"expiry": "tender_start + 1 day", "dates": "tender_start: expiry"}, "date-cycle"),
        ({"expiry": "expiry"}, "date-cycle"),
        ({"expiry": "tender_date"}, "unknown-reference"),
        ({"expiry": "opening + 9 days"}, "unknown-reference"),
        ({"dates": "opening: 1st day of launch_month"}, "unknown-reference"),
        ({"expiry": "contract_month"}, "bad-value"),
        ({"expiry": "32nd day of contract_month"}, "impossible-date"),
        ({"expiry": "30th day of contract_month"}, "impossible-date"),
        ({"dates": "tender_start: expiry - 4"}, "missing-unit"),
        ({"dates": "tender_start: expiry + 1 day"}, "dates-out-of-order"),
    ],
)
def test_mistakes(options, code):
    assert codes(contract(**options)) == [code]
