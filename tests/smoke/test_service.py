"""The web service answers a real request. `make test-lowest` runs this too."""

import http.client
import json
import re
import subprocess
import sys
from contextlib import closing

from support import FIRST_HAND


def test_the_service_judges_a_list_of_orders():
    command = [sys.executable, "-m", "cspec", "serve", "--specs", FIRST_HAND, "--port", "0"]
    # The lot is 10 MT. The list is long enough to go to a thread.
    order = {"ticker": "RMSEED", "month": "2021-04", "price": 5000}
    orders = [order | {"quantity": 20}, order | {"quantity": 25}] * 50
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            line = next(line for line in server.stderr if line.startswith("Serving"))
            port = int(re.search(r"127\.0\.0\.1:(\d+)", line)[1])
            with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=30)) as connection:
                connection.request("POST", "/v1/orders", json.dumps(orders))
                answers = json.load(connection.getresponse())
                connection.request("POST", "/v1/orders", b" " * 11_000_000)
                assert connection.getresponse().status == 413
        finally:
            server.kill()
    assert [each["ok"] for each in answers] == [True, False] * 50
