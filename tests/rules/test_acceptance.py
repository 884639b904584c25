import csv
import sys
from datetime import date

import ncdex
from support import ROOT, SHARED, analysed, needs_shared, outputs, run

pytestmark = needs_shared


def test_acceptance_cases():
    result = run(sys.executable, SHARED / "acceptance/run.py", ROOT / "generated/python")
    assert result.returncode == 0, result.stdout


def test_the_design_examples_compile_as_written():
    exchange, rmseed = (p.read_text("utf-8") for p in sorted(SHARED.glob("design/examples/*")))
    assert analysed(rmseed, exchange=exchange).findings == []
    assert "python/ncdex/rmseed.py" in outputs(rmseed, exchange=exchange)


def test_every_listed_holiday_is_closed_and_no_other_weekday():
    with (SHARED / "data/ncdex-holidays.csv").open(encoding="utf-8") as file:
        listed = {date.fromisoformat(row["date"]) for row in csv.DictReader(file)}
    days = map(date.fromordinal, range(date(2015, 1, 1).toordinal(), date(2027, 1, 1).toordinal()))
    trades = ncdex._EXCHANGE.trading_days.includes
    assert {day for day in days if day.weekday() < 5 and not trades(day)} == listed
