"""Contracts that the compiler was not written for, from tests/sources/, in one compile."""

import csv
import json
import re
import sys
from datetime import date
from decimal import Decimal

import pytest
from jsonschema import Draft202012Validator

import assays
from support import (
    CONTRACTS,
    NCDEX,
    ROOT,
    SHARED,
    analysed,
    broken,
    imported,
    needs_shared,
    outputs,
    package,
    rendered,
    run,
    write_files,
)

SOURCES = {
    path.stem: path.read_text("utf-8") for path in sorted(ROOT.glob("tests/sources/*.cspec"))
}
ALL = [*SOURCES.values(), (CONTRACTS / "ncdex/rmseed.cspec").read_text("utf-8")]
FILES = outputs(*ALL, exchange=NCDEX)
cme, mcx, ncdex = (imported(FILES, name) for name in ("cme", "mcx", "ncdex"))


def test_no_findings():
    assert rendered(analysed(*ALL, exchange=NCDEX).findings) == ""


@pytest.mark.clients
def test_the_python_passes_the_linters(tmp_path):
    folder = write_files(tmp_path, FILES) / "python"
    for tool in (["ruff", "check", "--isolated", "."], ["mypy", "--strict", "cme", "mcx", "ncdex"]):
        result = run(sys.executable, "-m", *tool, cwd=folder)
        assert result.returncode == 0, result.stdout


def test_the_json_is_valid():
    validator = Draft202012Validator(json.loads(FILES["schemas/mcx/terms.schema.json"]))
    for path, text in FILES.items():
        if path.endswith(".schema.json"):
            Draft202012Validator.check_schema(json.loads(text))
        elif path.endswith(".json"):
            validator.validate(json.loads(text))


@needs_shared
def test_all_91_us_expiries():
    days = (SHARED / "data/us-holidays.csv").read_text().split()[1:]
    lists = "".join(
        f"holidays {year} {{\n" + "".join(f'{d}: ""\n' for d in days if d[:4] == str(year)) + "}\n"
        for year in range(2016, 2028)
    )
    source = re.sub(r"(?s)holidays 2020 \{.*?\}", lists, SOURCES["us"]).replace(
        "Feb 2020", "Jan 2017"
    )
    us = package(source, name="cme")
    with (SHARED / "data/us-expiries.csv").open() as file:
        rows = list(csv.DictReader(file))
    found = [str(us.futures(row["symbol"], row["contract_month"]).expiry_date) for row in rows]
    assert found == [row["last_trading_day"] for row in rows]
    assert len(rows) == 91


def test_us_expiries_by_hand():
    # 25 April 2020 is a Saturday, so crude counts back from the 24th.
    assert cme.futures("CL", "2020-05").expiry_date == date(2020, 4, 21)
    assert cme.futures("ZC", "2020-03").expiry_date == date(2020, 3, 13)
    assert cme.futures("ES", "2020-06").expiry_date == date(2020, 6, 19)


def test_corn():
    corn = cme.zc.futures("2020-12")
    assert corn.check_order(4.2025, 10_000).ok
    assert broken(corn.check_order("4.201", 7500)) == ["tick", "lot"]
    assert corn.initial_margin("4.2025", 5000) == Decimal("1050.625")
    with pytest.raises(cme.NoSuchContract):
        cme.futures("ZC", "2020-04")
    assert "12,500,000 bushels" in FILES["markdown/cme/zc.md"]
    assert "USD 0.0025 per bushel" in FILES["markdown/cme/zc.md"]


def test_summer_time_moves_the_hours():
    # Chicago's clocks went forward on 8 March 2020.
    corn = cme.futures("ZC", "2020-12")
    assert broken(corn.check_order(4, 5000, at="2020-03-06T13:30Z")) == ["closed"]
    assert corn.check_order(4, 5000, at="2020-03-09T13:30Z").ok


def test_gold():
    gold = mcx.futures("GOLD", "2014-04")
    assert gold.expiry_date == date(2014, 4, 5)
    assert gold.initial_margin(30_000, 1) == 150_000
    times = ("2014-03-07T23:29", "2014-03-08T13:59", "2014-03-08T14:00", "2014-03-09T11:00")
    assert [gold.check_order(30_000, 1, at=at).ok for at in times] == [True, True, False, False]
    hits = ["2014-03-07T11:00", "2014-03-07T12:00"]
    clocks = ("10:59", "11:00", "12:14", "12:15")
    uppers = [gold.price_band(30_000, at=f"2014-03-07T{c}", hits=hits).upper for c in clocks]
    assert uppers == [30_900, 31_800, 31_800, 32_700]
    assert (
        "to ±6% at once. Once ±6% is reached, it widens to ±9% after 15 minutes"
        in FILES["markdown/mcx/gold.md"]
    )


def test_coriander_takes_moisture_off_the_price():
    coriander, lot = ncdex.futures("DHANIYA", "2008-10"), {"damaged": 5, "moisture": "9.5"}
    verdict = coriander.assess(lot)
    assert (verdict.price_adjustment, verdict.weight_deduction) == (-3, 0)
    assert coriander.delivery_value(9000, 10, lot, centre="Kota").amount == 873_000


@pytest.mark.parametrize(
    ("change", "points"),
    [
        ({"sand": "1.01"}, "-0.25"),
        ({"sand": "1.25"}, "-0.25"),
        ({"sand": "1.26"}, "-0.5"),
        ({"oil": "40.24"}, "0"),
        ({"oil": "40.74"}, "1"),
        ({"class": "0.99"}, "0.5"),
        ({"class": "2"}, "0"),
        ({"class": "2.01"}, "-1"),
        ({"class": "4"}, "-1"),
        ({"class": "6"}, "-2.5"),
    ],
)
def test_steps_and_slabs(change, points):
    lot = {"sand": 1, "oil": 40, "class": 1} | change
    assert str(ncdex.yield_.futures("2021-04").assess(lot).price_adjustment) == points


def test_a_moved_expiry_takes_its_tender_days_and_options_along():
    castor = ncdex.futures("CASTOR", "2022-08")
    assert [day.day for day in castor.tender_days] == [10, 11, 12, 16, 17]
    assert ncdex.options("CASTOR", "2022-08").expiry_date == date(2022, 8, 17)
    assert ncdex.futures("CASTOR", "2022-09").expiry_date == date(2022, 9, 20)
    page = FILES["markdown/ncdex/castor.md"]
    assert "| August 2022 | 17 Aug 2022 |" in page
    assert "| August 2022 | 10 Aug 2022 |" in page


def test_a_ticker_with_digits_and_fractional_strikes():
    options = ncdex.options("5GUAR10", "2021-04")
    assert options.strikes("3.75") == (Decimal("2.5"), 5, Decimal("7.5"), 10)
    assert options.option_symbol("PE", "102.50") == "5GUAR1016APR21PE102.5F"
    assert ncdex._5guar10.options("2021-04") is options


def test_options_follow_a_later_circular():
    before, after = (ncdex.options("RMSEED", "2021-04", on) for on in ("2021-01-29", "2021-02-01"))
    wet = assays.RMSEED | {"moisture": "6.25"}
    assert before.assess(wet).ok
    assert (
        str(after.assess(wet).violations[0].source) == "TEST/2021/1, Annexure I, quality.moisture"
    )
    assert broken(after.check_order(50, 10, at="2021-02-01T09:30")) == ["closed"]
    assert (after.version.annexure, after.futures.version.circular) == (
        "Annexure III",
        "TEST/2021/1",
    )
    assert ncdex.options("RMSEED", "2021-02").assess(wet).ok
    with pytest.raises(ncdex.NotInForce):
        before.check_order(50, 10, at="2021-02-01T10:00")
    schema = FILES["schemas/ncdex/rmseed/options-annexure-iii-with-annexure-i/assay.schema.json"]
    assert json.loads(schema)["properties"]["moisture"]["maximum"] == 6
