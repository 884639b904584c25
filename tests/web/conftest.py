import csv
import threading
from functools import cache

import pytest
from starlette.testclient import TestClient

from cspec.tools.cli.serve import listen, make_server
from cspec.tools.cli.sources import load
from cspec.tools.web.app import make_app
from support import FIRST_HAND, ROOT


@pytest.fixture(scope="session")
def api_sources():
    return FIRST_HAND, ROOT / "samples/formulas"


@pytest.fixture(scope="session")
def api_for():
    """Gives a client of the service of some sources."""

    @cache
    def client(*sources):
        return TestClient(make_app(load(sources).catalogue), base_url="http://127.0.0.1")

    return client


@pytest.fixture(scope="session")
def api(api_for, api_sources):
    return api_for(*api_sources)


@pytest.fixture(scope="session")
def api_port(api):
    """The port of a real server on loopback."""
    server = make_server(api.app)
    with listen("127.0.0.1", 0) as listener:
        thread = threading.Thread(target=server.run, args=[[listener]], daemon=True)
        port = listener.getsockname()[1]
        thread.start()
        yield port
        server.should_exit = True
        thread.join()


_SAMPLES = {
    path.stem: path
    for folder in ("samples", "samples/formulas")
    for path in sorted((ROOT / folder).glob("*.csv"))
}


@pytest.fixture(params=_SAMPLES)
def job_sample(request):
    """The name of each job, with the rows of its sample."""
    lines = _SAMPLES[request.param].read_text("utf-8").splitlines()
    return request.param, list(csv.DictReader(lines))


@pytest.fixture(scope="session")
def a_trade():
    return {
        "ticker": "RMSEED",
        "month": "2021-04",
        "side": "buy",
        "price": 5100,
        "quantity": 20,
        "at": "2021-03-15T10:30",
        "base_price": 5034,
        "holdings": [{"ticker": "RMSEED", "month": "2021-05", "position": -30}],
        "open_interest": {"RMSEED": 50000},
    }
