"""Defines `cspec serve`, which serves the rules as a JSON API and as pages."""

import socket
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

import click

from cspec.diagnostics.terminal import printable
from cspec.tools.cli.options import specs_option
from cspec.tools.cli.sources import load
from cspec.tools.cli.tables import say

if TYPE_CHECKING:
    from starlette.types import ASGIApp
    from uvicorn import Server

_SECONDS_TO_FINISH = 5


@click.command("serve")
@specs_option
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option(
    "--port",
    default=8000,
    show_default=True,
    type=click.IntRange(0, 65535),
    help="The port to listen on. With 0, a free one is chosen.",
)
@click.option(
    "--allow-host",
    "allowed",
    metavar="NAME",
    multiple=True,
    help="Another name that a request's Host header may have, such as a proxy's.",
)
def command(specs: tuple[Path, ...], host: str, port: int, allowed: tuple[str, ...]) -> None:
    """Serve the rules as web pages and as a JSON API, until Ctrl+C stops it."""
    if find_spec("starlette") is None or find_spec("uvicorn") is None:
        raise click.UsageError(
            'The service needs an extra: run `pip install ".[serve]"` in your clone of cspec.'
        )
    from cspec.tools.desk.jobs import formula_names
    from cspec.tools.evaluation.rules import LoadedRules
    from cspec.tools.web.app import make_app
    from cspec.tools.web.guards import is_loopback
    from cspec.tools.web.openapi import TRADE_FORMULA_PATH, TRADE_PATH

    catalogue = load(specs).catalogue
    server = make_server(make_app(catalogue, (host, *allowed)))
    if "trade" in map(str.casefold, formula_names(LoadedRules(catalogue).term_sets)):
        cause = f"{TRADE_PATH} judges trades, so the formula `trade` is at {TRADE_FORMULA_PATH}"
        say(f"warning: {cause}", err=True)
    with listen(host, port) as listener, suppress(KeyboardInterrupt):
        address, port, *_ = listener.getsockname()
        if not is_loopback(address):
            advice = "put it behind a proxy that has one"
            say(f"warning: others can reach {address}, and there is no log-in; {advice}", err=True)
        shown = f"[{address}]" if ":" in address else address
        say(f"Serving at http://{shown}:{port}/ until Ctrl+C.", err=True)
        server.run([listener])


def make_server(app: "ASGIApp") -> "Server":
    """Make the server of an application. It is given its socket when it is run."""
    import uvicorn

    config = uvicorn.Config(
        app,
        log_level="warning",
        lifespan="off",
        ws="none",
        proxy_headers=False,
        server_header=False,
        timeout_graceful_shutdown=_SECONDS_TO_FINISH,
    )
    return uvicorn.Server(config)


def listen(host: str, port: int) -> socket.socket:
    """Open the socket here, since uvicorn would only log why it could not."""
    try:
        (family, *_), *_ = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
        listener = socket.create_server((host, port), family=family)
    except (OSError, UnicodeError) as error:
        cause = str(getattr(error, "strerror", error)).partition(" (while")[0].lower()
        raise click.ClickException(
            printable(
                f"cannot listen on {host}, port {port}: {cause}; try another --port or --host"
            )
        ) from None
    # Otherwise a response's body waits 40 ms for its headers to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
