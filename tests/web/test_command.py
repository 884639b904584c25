"""`cspec serve` starts, warns, fails and stops in plain words."""

import http.client
import re
import signal
import socket
import subprocess
import sys
from contextlib import closing
from unittest.mock import MagicMock

import pytest

from cspec.tools.cli import serve
from support import EXCHANGE, contract, cspec, write_files


@pytest.fixture
def specs(tmp_path):
    return write_files(tmp_path, {"x.cspec": EXCHANGE, "rice.cspec": contract()})


@pytest.fixture
def listener(monkeypatch):
    """Stands for the socket. No port is opened, and no server runs."""
    listen = MagicMock()
    listen().__exit__.return_value = False
    monkeypatch.setattr(serve, "listen", listen)
    monkeypatch.setattr(serve, "make_server", MagicMock())
    opened = listen().__enter__()
    opened.getsockname.return_value = "127.0.0.1", 8000
    return opened


def test_a_port_in_use_is_named(specs):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = cspec("serve", "--specs", specs, "--port", port)
    assert done.exit_code != 0
    assert f"cannot listen on 127.0.0.1, port {port}: address already in use" in done.stderr


def test_sources_with_errors_are_not_served(specs, listener):
    write_files(specs, {"rice.cspec": contract("tick: soon")})
    done = cspec("serve", "--specs", specs)
    assert done.exit_code != 0
    assert "rice.cspec:5" in done.output
    assert "Serving" not in done.output


def test_without_the_extra_it_says_how_to_install_it(specs, listener, monkeypatch):
    monkeypatch.setattr(serve, "find_spec", lambda name: None)
    assert 'pip install ".[serve]"' in cspec("serve", "--specs", specs).stderr


@pytest.mark.parametrize(("address", "warns"), [("127.0.0.1", False), ("0.0.0.0", True)])
def test_another_address_brings_a_warning(specs, listener, address, warns):
    listener.getsockname.return_value = address, 8000
    done = cspec("serve", "--specs", specs, "--host", address)
    assert (done.exit_code, "there is no log-in" in done.stderr) == (0, warns)


def test_a_formula_named_trade_brings_a_warning(specs, listener):
    formula = "formula trade {\n given { n: number }\n twice: n * 2\n}"
    write_files(specs, {"rice.cspec": contract(formula)})
    assert "`trade` is at /v1/formulas/trade" in cspec("serve", "--specs", specs).stderr


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such signals")
@pytest.mark.parametrize(("stop", "code"), [(signal.SIGINT, 0), (signal.SIGTERM, -signal.SIGTERM)])
def test_it_serves_until_a_signal_stops_it_quietly(specs, stop, code):
    command = [sys.executable, "-m", "cspec", "serve", "--specs", specs, "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            line = next(line for line in server.stderr if line.startswith("Serving"))
            port = int(re.search(r"127\.0\.0\.1:(\d+)", line)[1])
            with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=30)) as connection:
                connection.request("GET", "/v1/contracts/DEMO/RICE/2021-04")
                assert connection.getresponse().status == 200
            server.send_signal(stop)
            assert (server.wait(30), server.stderr.read()) == (code, "")
        finally:
            server.kill()
