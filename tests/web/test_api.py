"""The JSON API gives the answers of the commands and of the generated package."""

import json
import sys
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import pytest

import ncdex
from cspec.tools.cli.sources import load
from cspec.tools.web.refusals import without_flags
from cspec.tools.web.service import Service
from support import EXCHANGE, contract, cspec, write_files

GROUPED = ("book", "settlement")
ORDER = {"ticker": "RMSEED", "month": "2021-04", "price": 5000, "quantity": 10}


def printed(sources, *arguments):
    specs = [word for each in sources for word in ("--specs", each)]
    return json.loads(cspec(*arguments, *specs, "--format", "json").stdout)


def faults(response):
    assert response.status_code == 422, response.text
    return [each["field"] for each in response.json()["fields"]]


def order_with(api, field, number):
    body = json.dumps(ORDER | {field: "@"}).replace('"@"', number)
    return api.post("/v1/orders", content=body)


def test_answers_are_those_of_cspec_run(api, api_sources, job_sample, tmp_path):
    job, rows = job_sample
    write_files(tmp_path, {"rows.jsonl": "\n".join(map(json.dumps, rows))})
    expected = printed(api_sources, "run", job, tmp_path / "rows.jsonl")
    assert expected
    assert api.post(f"/v1/{job}", json=rows).json() == expected
    if job not in GROUPED:
        # The second time, the binding is a remembered one.
        assert [api.post(f"/v1/{job}", json=row).json() for row in rows * 2] == expected * 2


def test_a_bad_row_names_its_field(api, job_sample):
    job, (row, *_) = job_sample
    figures = [key for key, cell in row.items() if cell.replace(".", "").isdigit()]
    for field in {*figures, "ticker", "expiry" if job == "master" else "month"} - {"order"}:
        bad = row | {field: "soon"}
        if job in GROUPED:
            assert "soon" in api.post(f"/v1/{job}", json=[bad]).json()[0]["error"].lower()
        else:
            assert faults(api.post(f"/v1/{job}", json=bad)) == [field]


def test_a_missing_field_is_named(api):
    row = {key: ORDER[key] for key in ("ticker", "month", "quantity")}
    assert faults(api.post("/v1/orders", json=row)) == ["price"]
    assert "`price`" in api.post("/v1/orders", json=[row]).json()[0]["error"]


def test_a_bad_row_of_a_list_spoils_no_other(api):
    answers = api.post("/v1/orders", json=[ORDER, 7, ORDER | {"price": "x"}, ORDER]).json()
    assert [each["ok"] for each in answers] == [True, False, False, True]
    assert answers[1]["error"] == "row 2: it is not an object"


def test_an_empty_list_has_an_empty_answer(api, job_sample):
    assert api.post(f"/v1/{job_sample[0]}", json=[]).json() == []


@pytest.mark.parametrize("job", GROUPED)
def test_a_job_of_groups_takes_only_a_list(api, job):
    response = api.post(f"/v1/{job}", json=ORDER)
    assert (response.status_code, "takes a list" in response.text) == (422, True)


@pytest.mark.parametrize(
    ("price", "is_on_tick"),
    [("1e2", True), ("5000.000", True), ("0.1", False), ("5000." + "0" * 25 + "1", False)],
)
def test_numbers_are_read_exactly(api, price, is_on_tick):
    response = order_with(api, "price", price)
    assert response.json()["ok"] is is_on_tick
    assert f'"price": {price},' in response.text


@pytest.mark.parametrize(
    "number", ["1e999", "1e-999999", "1e" + "9" * 30, "9" * 5000, "NaN", "-Infinity"], ids=len
)
def test_a_number_out_of_range_is_refused(api, a_trade, number):
    assert faults(order_with(api, "price", number)) == ["price"]
    body = json.dumps(a_trade | {"price": "@"}).replace('"@"', number)
    assert faults(api.post("/v1/trade", content=body)) == ["price"]


@pytest.mark.parametrize("change", [{}, {"price": 5300.1}, {"quantity": 25}, {"holdings": None}])
def test_a_trade_is_judged_as_by_check_trade(api, a_trade, change):
    given = json.loads(json.dumps(a_trade | change), parse_float=Decimal)
    expected = ncdex.check_trade(given.pop("ticker"), **given).as_dict()
    assert api.post("/v1/trade", json=a_trade | change).json() == expected


@pytest.mark.parametrize("field", ["ticker", "month", "side", "price", "at", "holdings", "colour"])
def test_a_bad_trade_names_its_field(api, a_trade, field):
    assert faults(api.post("/v1/trade", json=a_trade | {field: "soon"})) == [field]


def test_a_contract_is_that_of_cspec_show(api, api_sources):
    expected = printed(api_sources, "show", "RMSEED", "2021-04")
    assert api.get("/v1/contracts/NCDEX/RMSEED/2021-04").json() == expected
    assert api.get("/v1/contracts/NCDEX/RMSEED/1990-04").status_code == 404


def test_contracts_are_listed_until_they_expire(api):
    def has_april(day):
        listed = api.get("/v1/contracts", params={"on": day}).json()
        named = [(each["ticker"], each["kind"], each["month"]) for each in listed]
        return ("RMSEED", "futures", "2021-04") in named

    assert (has_april("2021-04-20"), has_april("2021-04-21")) == (True, False)
    assert faults(api.get("/v1/contracts?on=soon")) == ["on"]


def test_warnings_are_in_a_header_every_time(api):
    for _ in range(2):
        response = api.post("/v1/orders", json=ORDER | {"ok": 1})
        warnings = json.loads(response.headers["Cspec-Warnings"])
        assert warnings == ["the column `ok` passes through as `input_ok`"]


@pytest.mark.parametrize(
    "change",
    [
        {"at": "03/04/2021"},
        {"price": "5,0,0"},
        {"price": "50,5"},
        {"Price": 1},
        {"seen": "2021-03-15 10:30"},
        {"price": "1.234", "quantity": "1,5"},
    ],
    ids=str,
)
def test_no_message_advises_a_flag(api, change):
    for body in ORDER | change, [ORDER | change]:
        response = api.post("/v1/orders", json=body)
        assert "--" not in response.text + response.headers.get("Cspec-Warnings", "")


def test_an_ambiguous_date_keeps_both_readings():
    advice = "give --date-order dmy to read it as 2021-04-03, or --date-order mdy for 2021-03-04"
    assert without_flags(advice) == "it may be 2021-04-03 or 2021-03-04"


@pytest.mark.parametrize(
    ("name", "path"), [("trade", "/v1/formulas/trade"), ("contracts", "/v1/contracts")]
)
def test_a_formula_with_the_name_of_a_route_is_served(api_for, tmp_path, name, path):
    formula = f"formula {name} {{\n given {{ n: number }}\n twice: n * 2\n}}"
    client = api_for(write_files(tmp_path, {"x.cspec": EXCHANGE, "r.cspec": contract(formula)}))
    answer = client.post(path, json={"ticker": "RICE", "month": "2021-04", "n": 4}).json()
    assert answer["twice"] == "8"
    paths = client.get("/openapi.json").json()["paths"]
    assert paths[path]["post"]["tags"] == ["formulas"]
    assert paths["/v1/trade"]["post"]["operationId"] == "checkTrade"
    assert "get" in paths["/v1/contracts"]


def test_threads_that_share_the_rules_get_the_same_answers(api_sources):
    catalogue = load(api_sources).catalogue
    rows = [
        {"ticker": ticker, "month": f"2021-0{4 + n % 3}", "price": str(4900 + 7 * n)}
        | {"quantity": "10", "at": f"2021-03-{1 + n % 28:02} 11:00", "base_price": "5000"}
        for n in range(60)
        for ticker in ("RMSEED", "CHANA")
    ]
    bodies = [*rows, *(rows[first::8] for first in range(8))][::-1]
    expected = list(map(Service(catalogue).jobs["orders"].answer, bodies))
    shared, interval = Service(catalogue).jobs["orders"], sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(8) as pool:
            assert list(pool.map(shared.answer, bodies)) == expected
    finally:
        sys.setswitchinterval(interval)
