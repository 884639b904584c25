"""The OpenAPI document is valid, and true of the real answers."""

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from hypothesis_jsonschema import from_schema
from jsonschema import Draft202012Validator
from openapi_spec_validator import OpenAPIV31SpecValidator

from support import CONTRACTS

CONTRACT = "/v1/contracts/{exchange}/{ticker}/{month}"


@pytest.fixture(scope="module")
def document(api):
    return api.get("/openapi.json").json()


def schema_in(document, holder):
    return holder["content"]["application/json"]["schema"] | {"components": document["components"]}


def check(document, path, response):
    """Check that a response has a documented status, and fits that status's schema."""
    operation = document["paths"][path][response.request.method.lower()]
    stated = operation["responses"][str(response.status_code)]
    checker = Draft202012Validator.FORMAT_CHECKER
    Draft202012Validator(schema_in(document, stated), format_checker=checker).validate(
        response.json()
    )
    assert "Cspec-Warnings" not in response.headers or "Cspec-Warnings" in stated["headers"]


def test_the_document_is_valid(document):
    OpenAPIV31SpecValidator(document).validate()


def test_the_samples_and_their_answers_fit(api, document, job_sample):
    job, rows = job_sample
    for body in rows, rows[0], [{}, 1], {}:
        check(document, f"/v1/{job}", api.post(f"/v1/{job}", json=body))
    check(document, f"/v1/{job}", api.post(f"/v1/{job}", content="{"))
    fields = document["components"]["schemas"][job.title().replace("_", "") + "Row"]["properties"]
    assert set(rows[0]) - set(fields) <= {"receipt", "order", "account", "member"}


def test_a_trade_and_its_verdict_fit(api, document, a_trade):
    body = document["paths"]["/v1/trade"]["post"]["requestBody"]
    Draft202012Validator(schema_in(document, body)).validate(a_trade)
    for change in {}, {"quantity": 25}, {"side": 1}, {"hits": [0] * 10_001}:
        check(document, "/v1/trade", api.post("/v1/trade", json=a_trade | change))


def check_contracts(api, day):
    document, listed = api.get("/openapi.json").json(), api.get(f"/v1/contracts?on={day}")
    check(document, "/v1/contracts", listed)
    assert listed.json()
    for each in {(each["ticker"], each["kind"]): each for each in listed.json()}.values():
        response = api.get(CONTRACT.format(**each), params={"kind": each["kind"], "on": day})
        assert response.status_code == 200, response.text
        check(document, CONTRACT, response)


def test_contracts_fit(api, document):
    check_contracts(api, "2021-04-05")
    check(document, CONTRACT, api.get("/v1/contracts/NCDEX/NONE/2021-04"))


@pytest.mark.clients
def test_the_whole_catalogue_fits(api_for):
    api = api_for(CONTRACTS)
    OpenAPIV31SpecValidator(api.get("/openapi.json").json()).validate()
    check_contracts(api, "2026-10-05")


def drive(api, document, path, name, good, as_list):
    """Send bodies that are good except for a few fields, which are drawn from their schemas."""
    components = {"components": document["components"]}
    fields = {
        key: from_schema(schema | components)
        for key, schema in document["components"]["schemas"][name]["properties"].items()
    }
    pairs = st.sampled_from(sorted(fields)).flatmap(lambda k: st.tuples(st.just(k), fields[k]))

    @settings(suppress_health_check=list(HealthCheck))
    @given(st.lists(pairs, min_size=1, max_size=2).map(dict), as_list)
    def send(changes, is_list):
        row = good | changes
        check(document, path, api.post(path, json=[row, good] if is_list else row))

    send()


@pytest.mark.clients
def test_a_client_driven_by_the_schemas_of_jobs(api, document, job_sample):
    job, rows = job_sample
    name = job.title().replace("_", "") + "Row"
    drive(api, document, f"/v1/{job}", name, rows[0], st.booleans())


@pytest.mark.clients
def test_a_client_driven_by_the_schema_of_a_trade(api, document, a_trade):
    drive(api, document, "/v1/trade", "Trade", a_trade, st.just(False))
