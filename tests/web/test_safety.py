"""Damaged and oversized requests are refused clearly, and only our own host names are served."""

import http.client
import json
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from urllib.parse import quote

import pytest
from starlette.testclient import TestClient

from cspec.tools.web.guards import Guards
from cspec.tools.web.rows import JobService
from cspec.tools.web.trades import INPUTS

ORDER = {"ticker": "RMSEED", "month": "2021-04", "price": 5000, "quantity": 10}
ODD = [
    *(None, True, 0, -1, 1.5, 1e300, float("nan"), "", " ", "\ud800", "\0", "²", "<b>", "9" * 5000),
    *("0000-00", "0001-01-01", "9999-12", "9999-12-31T23:59-23:00", "0001-01-01T00:00+23:00"),
    *([], [None], [[1]], ["a", {}], [1, 2], {}, {"a": []}, {"RMSEED": {}}, {"\ud800": 1}),
]


def post(api, path, body):
    """Post a body, and check that the answer is JSON and no fault of the server."""
    response = api.post(path, content=json.dumps(body))
    assert response.status_code in (200, 422), body
    assert isinstance(response.json(), dict | list)


def ask(port, body, **headers):
    with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=30)) as connection:
        connection.request("POST", "/v1/orders", body, headers)
        response = connection.getresponse()
        return response.status, json.load(response)


@pytest.mark.parametrize("path", ["/v1/orders", "/v1/book", "/v1/trade"])
@pytest.mark.parametrize(
    "body",
    [
        *(b"", b"{", b"[{},]", b"[{}] x", b"[{} {}]", b"nul", b"7", b'"a"', b"NaN", b"\xff{}"),
        *(b'{"a": 1, "a": 2}', b'{"a": "\xed\xa0\x80"}', b'{"\\ud800": 1}', "{}".encode("utf-16")),
        *(b"[" * 100_000, b'{"a":' * 600 + b"1" + b"}" * 600),
        b'{"price":' + b"[" * 900 + b"]" * 900 + b"}",
    ],
    ids=lambda body: repr(body[:16]),
)
def test_damaged_json_is_refused(api, path, body):
    response = api.post(path, content=body)
    assert response.status_code in (400, 422)
    assert response.json()["error"]


@pytest.mark.slow
def test_an_odd_value_in_any_field_of_a_job_is_no_fault(api, job_sample):
    job, (row, *_) = job_sample
    for field in {*list(row)[:7], "on", "\ud800"}:
        rows = [row | {field: value} for value in ODD]
        post(api, f"/v1/{job}", rows)
        for each in rows if job in ("orders", "master") else ():
            post(api, f"/v1/{job}", each)


@pytest.mark.parametrize("field", [each.name for each in INPUTS])
def test_an_odd_value_in_any_field_of_a_trade_is_no_fault(api, a_trade, field):
    for value in ODD:
        post(api, "/v1/trade", a_trade | {field: value})


@pytest.mark.parametrize("key", ["ticker", "month", "position", "kind", "right", "account"])
def test_an_odd_value_in_a_holding_is_no_fault(api, a_trade, key):
    for value in ODD:
        post(api, "/v1/trade", a_trade | {"holdings": [a_trade["holdings"][0] | {key: value}]})


@pytest.mark.parametrize(
    "address",
    [
        "/v1/contracts?on={}",
        "/v1/contracts/{}/RMSEED/2021-04",
        "/v1/contracts/NCDEX/{}/2021-04",
        "/v1/contracts/NCDEX/RMSEED/{}",
        "/v1/contracts/NCDEX/RMSEED/2021-04?on={}",
        "/v1/contracts/NCDEX/RMSEED/2021-04?kind={}",
    ],
)
def test_odd_text_in_an_address_is_no_fault(api, address):
    for text in [each for each in ODD if isinstance(each, str)] + ["9999-12-31", "0001-01"]:
        response = api.get(address.format(quote(text, errors="surrogatepass")))
        assert response.status_code in (200, 404, 422), text


@pytest.mark.parametrize("connection", ["close", "keep-alive"])
@pytest.mark.parametrize("is_chunked", [False, True])
def test_a_client_that_sends_too_much_receives_the_413(api_port, connection, is_chunked):
    parts = [b" " * 1_000_000] * 30
    body = iter(parts) if is_chunked else b"".join(parts)
    status, answer = ask(api_port, body, Connection=connection)
    assert (status, answer["error"]) == (413, "the body is over 10 MB; send it in parts")


def test_a_stated_size_is_refused_before_the_body_is_sent(api_port):
    assert ask(api_port, None, **{"Content-Length": "10000001"})[0] == 413


def test_too_many_rows_are_refused_before_the_rest_is_read(api):
    assert api.post("/v1/orders", content="[" + "{}," * 10_001 + "damaged").status_code == 413
    assert len(api.post("/v1/orders", json=[{}] * 10_000).json()) == 10_000


def test_an_order_is_answered_while_a_long_list_is_judged(api_port, monkeypatch):
    started, answered = threading.Event(), threading.Event()
    answer = JobService.answer

    def held_up(self, body):
        if isinstance(body, list):
            started.set()
            assert answered.wait(60)
        return answer(self, body)

    monkeypatch.setattr(JobService, "answer", held_up)
    with ThreadPoolExecutor(1) as pool:
        long_list = pool.submit(ask, api_port, json.dumps([ORDER] * 2000))
        assert started.wait(60)
        assert ask(api_port, json.dumps(ORDER))[0] == 200
        answered.set()
        assert long_list.result()[0] == 200


@pytest.mark.parametrize(
    ("host", "status"),
    [
        *((host, 200) for host in ("localhost:8000", "127.0.0.1", "[::1]:80", "Desk.example:443")),
        *((host, 400) for host in ("other.example", "localhost.example", "127.0.0.1.example", "")),
    ],
)
def test_only_our_own_host_names_are_served(api, host, status):
    client = TestClient(Guards(api.app.app, ["desk.example"]), base_url="http://127.0.0.1")
    assert client.post("/v1/orders", json=ORDER, headers={"Host": host}).status_code == status


@pytest.mark.parametrize("path", ["/", "/openapi.json", "/v1/orders", "/v1/contracts?on=x"])
def test_every_response_has_the_strict_policy(api, path):
    headers = api.get(path).headers
    assert headers["Content-Security-Policy"].startswith("default-src 'none';")
    assert "unsafe" not in headers["Content-Security-Policy"]
    assert headers["X-Content-Type-Options"] == "nosniff"
