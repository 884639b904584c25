"""Single orders through `cspec serve` on loopback, against an empty route on the same server."""

import json
import multiprocessing
import random
import socket
import threading
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import datetime, timedelta
from statistics import median
from typing import Any

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from cspec.tools.cli.serve import listen, make_server
from cspec.tools.cli.sources import load
from cspec.tools.web.app import make_app
from measure import ROOT, Row

_ORDERS = 10_000
_REQUESTS_IN_A_TURN = 100
_LONGEST_LIFE_SECONDS = 300
_GOAL = 0.5
_EMPTY = b"GET /empty HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n"


async def _empty(request: Request) -> Response:
    return Response("{}", media_type="application/json")


def _serve(listener: socket.socket) -> None:
    guards: Any = make_app(load((ROOT / "contracts",)).catalogue)
    guards.app.routes.insert(0, Route("/empty", _empty))
    server = make_server(guards)
    # The server stops by itself, even if the benchmark is killed.
    threading.Timer(_LONGEST_LIFE_SECONDS, setattr, (server, "should_exit", True)).start()
    server.run([listener])


@contextmanager
def _port() -> Iterator[int]:
    with listen("127.0.0.1", 0) as listener:
        port = listener.getsockname()[1]
        server = multiprocessing.get_context("spawn").Process(target=_serve, args=[listener])
        server.start()
    try:
        yield port
    finally:
        server.terminate()
        server.join()


class _Client:
    """One open connection. A library's client would take longer than the server, and hide it."""

    def __init__(self, port: int) -> None:
        self._socket = socket.create_connection(("127.0.0.1", port), timeout=60)
        self._file = self._socket.makefile("rb")

    def ask(self, request: bytes) -> Any:
        self._socket.sendall(request)
        status, *headers = iter(lambda: self._file.readline().strip(), b"")
        size = dict(each.split(b": ", 1) for each in headers)[b"content-length"]
        answer = json.loads(self._file.read(int(size)))
        if b" 200 " not in status:
            raise SystemExit(f"the server answered {status.decode()}: {answer}")
        return answer

    def rate(self, requests: Sequence[bytes]) -> float:
        """Return the requests a second, with each answer read."""
        start = time.perf_counter()
        for each in requests:
            self.ask(each)
        return len(requests) / (time.perf_counter() - start)


def _orders() -> Iterator[dict[str, object]]:
    chance = random.Random(23)
    for number in range(_ORDERS):
        base = chance.randrange(4500, 6500)
        day = datetime(2021, 3, 15, 10) + timedelta(chance.randrange(5))
        yield {
            "order": number,
            "ticker": chance.choice(["RMSEED", "CHANA"]),
            "month": chance.choice(["2021-04", "2021-05", "2021-06"]),
            "price": base + chance.randrange(-220, 220),
            "quantity": 10 * chance.randrange(1, 30),
            "at": str(day + timedelta(seconds=chance.randrange(7 * 3600))),
            "base_price": base,
        }


def _post(body: object) -> bytes:
    text = json.dumps(body)
    head = f"POST /v1/orders HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Length: {len(text)}"
    return f"{head}\r\n\r\n{text}".encode()


def _against_empty(client: _Client, orders: Sequence[bytes]) -> Row:
    turns = [
        (
            client.rate(orders[first : first + _REQUESTS_IN_A_TURN]),
            client.rate([_EMPTY] * _REQUESTS_IN_A_TURN),
        )
        for first in range(0, len(orders), _REQUESTS_IN_A_TURN)
    ]
    ratio, ours, empty = sorted((ours / empty, ours, empty) for ours, empty in turns)[
        len(turns) // 2
    ]
    return Row(
        "Single orders through `cspec serve`, against an empty route",
        f"{ours:,.0f} a second against {empty:,.0f}: {ratio:.2f}× as fast",
        f"at least {_GOAL}×" if ratio < _GOAL else "",
    )


def _beside_a_list(port: int, order: bytes, long_list: bytes) -> Row:
    client, waits = _Client(port), []
    with ThreadPoolExecutor(1) as pool:
        list_rate = pool.submit(_Client(port).rate, [long_list])
        while not list_rate.done():
            waits.append(1000 / client.rate([order]))
    return Row(
        f"A single order while a list of {_ORDERS:,} is judged",
        f"{median(waits):.0f} ms, and {max(waits):.0f} at worst; "
        f"the list takes {1 / list_rate.result():.1f} s",
    )


def rows() -> Iterator[Row]:
    orders = list(_orders())
    singles = [_post(each) for each in orders]
    with _port() as port:
        yield _against_empty(_Client(port), singles)
        yield _beside_a_list(port, singles[0], _post(orders))
