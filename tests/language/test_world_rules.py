"""Each family of expiry rules in the shared data is one rule, and gives every date there.

The dates are from the test data of QuantConnect Lean (Apache-2.0). The families are model-labelled.
"""

import csv
import re

import pytest

from support import SHARED, imported, needs_shared, outputs

MONTH, PRIOR = "contract_month", "(contract_month - 1 month)"
LAST, IMM = f"last trading day of {MONTH}", f"3rd Wednesday of {MONTH}"
BACK, ON = "else previous trading day", "else next trading day"
FRIDAY = "(3rd Friday of (contract_month + 1 month))"
WEDNESDAY = f"({FRIDAY} - 30 days)"
RULES = {
    "last": LAST,
    "third_last": f"3rd {LAST}",
    "second_last": f"2nd {LAST}",
    "second_last_hk": f"2nd last HONGKONG day of {MONTH}",
    "last_london": f"last LONDON day of {MONTH}",
    "last_singapore": f"last SINGAPORE day of {MONTH}",
    "last_london_singapore": f"last LONDON_SINGAPORE day of {MONTH}",
    "last_platts": f"last BOTH day of {MONTH}",
    "last_less_2_india": f"3rd last INDIA day of {MONTH}",
    **{f"last_less_{n}": f"{LAST} - {n} trading days" for n in (7, 8, 11, 14, 16)},
    "prior_last": f"last trading day of {PRIOR}",
    "prior_last_singapore": f"last SINGAPORE day of {PRIOR}",
    "prior_last_brazil": f"last BRAZIL day of {PRIOR}",
    "prior_third_last": f"1st day of {MONTH} - 3 trading days",
    "prior_fourth_last": f"1st day of {MONTH} - 4 trading days",
    "prior_25th": f"25th day of {PRIOR} {BACK}",
    "prior_25th_less_3": f"(25th day of {PRIOR} {BACK}) - 3 trading days",
    "prior_25th_less_4": f"(25th day of {PRIOR} {BACK}) - 4 trading days",
    "brent": f"2nd last LONDON day of ({MONTH} - 2 months) when {MONTH} in Feb, "
    f"last LONDON day of ({MONTH} - 2 months) otherwise",
    "before_15th": f"15th day of {MONTH} - 1 trading day",
    "before_16th": f"16th day of {MONTH} - 1 trading day",
    "two_before_14th": f"14th day of {MONTH} - 2 trading days",
    "15th_next_moscow": f"15th day of {MONTH} else next MOSCOW day",
    "third_bd": f"3rd trading day of {MONTH}",
    "tenth_bd": f"10th trading day of {MONTH}",
    "eleventh_bd": f"11th trading day of {MONTH}",
    "third_friday": f"3rd Friday of {MONTH} {BACK}",
    "third_wednesday": f"{IMM} {BACK}",
    "second_thursday": f"2nd Thursday of {MONTH} {BACK}",
    "last_thursday": f"last Thursday of {MONTH} {BACK}",
    "before_second_friday": f"2nd Friday of {MONTH} - 1 trading day",
    "before_last_wednesday": f"last Wednesday of {MONTH} - 1 trading day",
    "imm_less_1": f"{IMM} - 1 trading day else previous working day",
    "imm_less_2": f"{IMM} - 2 trading days else previous working day",
    "imm_less_2_london": f"{IMM} - 2 LONDON days",
    "imm_less_2_hk": f"{IMM} - 2 HONGKONG days",
    "last_friday_both": f"last Friday of {MONTH} else previous BOTH day",
    "last_thursday_both": f"last Thursday of {MONTH} else previous BOTH day",
    "last_friday_either": f"last Friday of {MONTH} else previous EITHER day",
    "vix": f"{WEDNESDAY} {BACK} when ({FRIDAY} {BACK}) = {FRIDAY}, "
    f"{WEDNESDAY} - 1 trading day otherwise",
    "wednesday_near_15th": f"(2nd Wednesday of {MONTH} when 2nd Wednesday of {MONTH} >= "
    f"12th day of {MONTH}, {IMM} otherwise) else next BRAZIL day",
    "feeder": "start when (trading days after start - 7 days up to start) = 5, "
    "start - 7 days when (trading days after start - 14 days up to start - 7 days) = 5, "
    "start - 14 days otherwise\n"
    f'start "Start": 3rd Thursday of {MONTH} when {MONTH} in Nov, '
    f"last Thursday of {MONTH} otherwise",
}
JOINED = {
    "BOTH": "LONDON and US",
    "EITHER": "LONDON or US",
    "LONDON_SINGAPORE": "LONDON and SINGAPORE",
}
HOME_OF_MARKET = {"SGX": "SINGAPORE", "India": "INDIA", "HKFE": "HONGKONG", "KRX": "KOREA"}
HOME_OF_SYMBOL = {"B": "ICEEU", "G": "ICEEU", "NK": "JAPAN", "TW": "TAIWAN"}


def rows_of(name):
    with (SHARED / "data" / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def home(row):
    return HOME_OF_SYMBOL.get(row["symbol"]) or HOME_OF_MARKET.get(row["market"], "US")


def calendars():
    lists = {}
    for row in rows_of("world-holidays.csv"):
        name, block = (
            ("US", "bank_holidays")
            if row["calendar"] == "USBANK"
            else (row["calendar"], "holidays")
        )
        heading = f"{block} {row['date'][:4]}"
        lists.setdefault(name, {}).setdefault(heading, []).append(f'{row["date"]}: "Shut"\n')
    return "".join(
        f"exchange {name} {{\ntrading_week: Mon .. Fri\n"
        + "".join(f"{heading} {{\n{''.join(days)}}}\n" for heading, days in blocks.items())
        + "}\n"
        for name, blocks in lists.items()
    ) + "".join(f"calendar {name} {{ open: {rule} }}\n" for name, rule in JOINED.items())


@pytest.mark.slow
@needs_shared
def test_every_family_is_one_rule_and_gives_every_date():
    page = (SHARED / "data/world-rules.md").read_text("utf-8")
    assert set(re.findall(r"(?m)^\| `(\w+)`", page)) == set(RULES)
    rows = rows_of("world-expiries.csv")
    used = {(home(row), row["family"]) for row in rows} | {("US", family) for family in RULES}
    sources = [
        f"circular unnumbered {{ exchange: {exchange} }}\n"
        f'futures {family.upper()} "Rule" {{\napplies: Jan 2014 .. Dec 2031\n'
        f"dates {{\nexpiry: {RULES[family]}\n}}\n}}\n"
        for exchange, family in sorted(used)
    ]
    files = outputs(*sources, exchange=calendars())
    packages = {exchange: imported(files, exchange.lower()) for exchange in dict(used)}
    found = [
        str(packages[home(row)].futures(row["family"], row["contract_month"]).expiry_date)
        for row in rows
    ]
    assert found == [row["last_trade_date"] for row in rows]
    assert len(found) == 4197
