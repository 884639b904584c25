import json

import pytest
from jsonschema import Draft202012Validator

from listed_terms import CALENDAR, SOURCE
from support import outputs


@pytest.fixture(scope="module")
def files():
    emitted = outputs(SOURCE, exchange=CALENDAR).items()
    return {p.lower(): json.loads(text) for p, text in emitted if p.startswith("schemas/")}


def document(files, ticker="rice", name="terms", folder="futures-first"):
    return files[f"schemas/demo/{ticker}/{folder}/{name}.json"]


def value(files, key, **where):
    return document(files, **where)["clauses"][key]["value"]


def test_every_document_follows_the_schema(files):
    validator = Draft202012Validator(files["schemas/demo/terms.schema.json"])
    documents = [each for path, each in files.items() if path.endswith("/terms.json")]
    assert [list(validator.iter_errors(each)) for each in documents] == [[]] * 4


def test_margins_and_quality_are_expressions(files):
    assert value(files, "margins.loss") == {"amount": "1", "unit": "%"}
    total = {"operation": "+", "operands": [{"name": "husk"}, {"name": "damaged"}]}
    assert value(files, "quality.impurities")["equals"] == total
    twice = {"operation": "×", "operands": [{"number": "2"}, {"name": "damaged"}]}
    assert value(files, "quality.damaged")["pricings"] == [
        {"kind": "discount", "expression": twice}
    ]
    priced, at_par = value(files, "quality.whitish")["slabs"]
    assert priced["pricing"]["expression"]["operation"] == "-"
    assert "pricing" not in at_par


def test_an_assay_gives_only_what_is_measured(files):
    validator = Draft202012Validator(document(files, name="assay.schema"))
    assay = {"whitish": 95, "damaged": 1, "husk": 1}
    assert validator.is_valid(assay)
    assert not validator.is_valid(assay | {"impurities": 2})


def test_a_margin_needs_a_day_and_may_be_short(files):
    validator = Draft202012Validator(document(files, name="margin.schema"))
    assert validator.is_valid({"price": 5000, "quantity": -10, "on": "2021-02-01"})
    assert not validator.is_valid({"price": 5000, "quantity": 10})
    assert not validator.is_valid({"price": -1, "quantity": 10, "on": "2021-02-01"})
    assert "schemas/demo/oil/futures-first/margin.schema.json" not in files


def test_a_night_is_not_the_day_before(files):
    night, early = value(files, "hours")
    del night["weekday"], early["weekday"]
    assert night == {"opens": "21:00", "opens_the_trading_day_before": True, "closes": "01:00"}
    assert early == {"opens": "19:00", "opens_the_day_before": True, "closes": "07:00"}


def test_special_days_and_settlement_days(files):
    assert value(files, "special_days.2021-03-10")["open"] == [{"from": "09:00", "until": "12:00"}]
    assert value(files, "special_days.2021-03-11")["closed"] == [{"from": None, "until": "11:00"}]
    assert value(files, "final_settlement.price")["days"] == [1, "due"]


def test_dates_and_which_are_provisional(files):
    terms = document(files)
    december, february, _ = terms["contracts"]
    # 15 December 2020 is a Tuesday.
    assert list(december["own_dates"].items()) == [
        ("due", "2020-12-16"),
        ("tender_end", "2020-12-17"),
    ]
    assert december["tender_end"] == "2020-12-17"
    assert "provisional" not in december
    assert february["provisional"] == ["tender_start", "expiry", "tender_end", "due"]
    assert terms["provisional_years"] == [
        {"calendar": "DEMO", "year": 2021, "reason": "Not published"}
    ]


def test_listings(files):
    assert value(files, "dates.expiry", ticker="oil") == {"announced": True}
    assert value(files, "expiries.2020-11", ticker="oil") == "2020-11-19"
    mini = document(files, "mini")
    assert mini["like"] == {"ticker": "RICE", "circular": "DEMO/1", "annexure": "First"}
    assert (mini["amends"], mini["second_hand"]) == (None, ["A broker's list"])
    [option] = document(files, folder="options-options")["contracts"]
    assert option["futures_month"] == "2021-02"
