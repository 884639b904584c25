"""Checks the Host header of each request, and adds the safety headers to each response."""

from collections.abc import Collection
from contextlib import suppress
from http import HTTPStatus
from ipaddress import ip_address

from anyio import move_on_after
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from cspec.tools.web.refusals import Refusal

_POLICY = (
    b"default-src 'none'; style-src 'self'; img-src 'self'; form-action 'self'; "
    b"base-uri 'none'; frame-ancestors 'none'"
)
_HEADERS = [(b"content-security-policy", _POLICY), (b"x-content-type-options", b"nosniff")]
_SECONDS_TO_LINGER = 5


def is_loopback(host: str) -> bool:
    """Say whether a name or an address is that of this machine alone."""
    with suppress(ValueError):
        return ip_address(host).is_loopback
    return host.lower() == "localhost"


def _without_port(header: str) -> str:
    name, colon, port = header.rpartition(":")
    name = name if colon and port.isdecimal() else header
    return name.removeprefix("[").removesuffix("]").lower()


class _Visit:
    """One request and its response, as they pass between the server and the application."""

    def __init__(self, receive: Receive, send: Send) -> None:
        self._receive, self._send = receive, send
        self._is_read = self._is_refused = False

    async def receive(self) -> Message:
        message = await self._receive()
        self._is_read = not message.get("more_body")
        return message

    async def send(self, message: Message) -> None:
        if message["type"] == "http.response.start":
            message["headers"] = [*message["headers"], *_HEADERS]
            self._is_refused = message["status"] >= HTTPStatus.BAD_REQUEST
        elif self._is_refused and not self._is_read and not message.get("more_body"):
            await self._send({**message, "more_body": True})
            await self._discard_body()
            message = {"type": "http.response.body"}
        await self._send(message)

    async def _discard_body(self) -> None:
        """Let the client finish sending, or it would see a broken connection and no refusal."""
        with move_on_after(_SECONDS_TO_LINGER):
            while not self._is_read:
                await self.receive()


class Guards:
    """Answers only under the given host names and loopback's.

    Otherwise a page from elsewhere could point its own name at this machine, and read the answers.
    """

    def __init__(self, app: ASGIApp, hosts: Collection[str]) -> None:
        self.app = app
        self._hosts = {"127.0.0.1", "localhost", *map(_without_port, hosts), *hosts}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        app, visit = self.app, _Visit(receive, send)
        if scope["type"] == "http" and not self._is_ours(scope):
            cause = "the Host header does not name this server; see `cspec serve --allow-host`"
            app = Refusal(HTTPStatus.BAD_REQUEST, cause).response()
        await app(scope, visit.receive, visit.send)

    def _is_ours(self, scope: Scope) -> bool:
        headers = [value.decode("latin-1") for name, value in scope["headers"] if name == b"host"]
        if len(headers) != 1:
            return False
        host = _without_port(headers[0])
        # With --host 0.0.0.0, the address that the request came to is ours too.
        own_address, _ = scope.get("server") or ("", 0)
        return host in self._hosts or host == own_address or is_loopback(host)
