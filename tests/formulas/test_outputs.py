"""The frozen sample of expressions, in every output."""

import json
from datetime import date
from decimal import Decimal

import pytest
from jsonschema import Draft202012Validator

from support import ROOT, imported, outputs

SAMPLE = (ROOT / "tests/compatibility/format_1/formulas/sesame.cspec").read_text("utf-8")
PENALTY = {"side": "seller", "price": 9000, "quantity": 15, "repeated": True}
PENALTY |= {"spot_1": 9100, "spot_2": 8000, "spot_3": 9205}


@pytest.fixture(scope="module")
def files():
    return outputs(SAMPLE)


def document(files, name):
    (path,) = [path for path in files if "/sample/" in path and path.endswith(name)]
    return json.loads(files[path])


def test_the_answers(files):
    sample = imported(files, "sample")
    april = sample.futures("SESAME", "2021-04")
    result = april.formulas.penalty(**PENALTY)
    # 9,152.50 goes up to the tick; (630 + 155) a quintal on 150 quintals.
    assert (result.spot, result.rate, result.amount, result.per_quintal) == (9155, 7, 117750, 785)
    storage = april.formulas.storage(today="2021-04-30", days_free=3, deposit=100, rebate=20)
    assert (storage.charge, storage.refund, storage.is_late) == (Decimal("87.5"), 30, False)
    assert april.tender_start == date(2021, 4, 8)
    assert sample.futures("SESAME", "2021-03").expiry_date == date(2021, 3, 15)
    assert april.near_month_limit("client", open_interest=4000) == 65
    assert sample.futures("SESAME", "2021-08").formulas.penalty(price=100, quantity=1).amount == 30


def test_the_schema_of_the_inputs(files):
    schema = document(files, "first/formula-penalty.schema.json")
    Draft202012Validator.check_schema(schema)
    is_valid = Draft202012Validator(schema).is_valid
    assert is_valid(PENALTY | {"price": -1})
    for slip in {"side": "broker"}, {"repeated": "no"}, {"price": "high"}, {"other": 1}:
        assert not is_valid(PENALTY | slip)
    assert not is_valid({"price": 1})
    assert schema["properties"]["price"]["x-unit"] == "Rs per quintal"


def test_a_general_limit_needs_open_interest(files):
    is_valid = Draft202012Validator(document(files, "first/position.schema.json")).is_valid
    assert is_valid({"participant": "client", "position": 5, "open_interest": 0})
    assert not is_valid({"participant": "client", "position": 5})


def test_the_terms_document(files):
    terms = document(files, "first/terms.json")
    Draft202012Validator(document(files, "terms.schema.json")).validate(terms)
    share = {
        "operation": "of",
        "operands": [{"amount": "2", "unit": "%"}, {"name": "open_interest"}],
    }
    assert terms["clauses"]["position_limits.member"]["value"] == {
        "operation": "+",
        "operands": [{"amount": "1000", "unit": "MT"}, share],
    }
    assert terms["contracts"][0]["expiry"] == "2021-02-15"


def test_the_page_with_its_changes(files, snapshot):
    (page,) = [text for path, text in files.items() if path.endswith("sample/sesame.md")]
    assert page[page.index("## Summary") : page.index("\n## Assumptions")] == snapshot
