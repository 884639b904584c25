"""Puts the API, the pages and the guards together as one ASGI application."""

from collections.abc import Collection, Mapping

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.types import ASGIApp

from cspec.model.product import Catalogue
from cspec.tools.web.api import Api
from cspec.tools.web.guards import Guards
from cspec.tools.web.pages import Pages, error_page
from cspec.tools.web.refusals import Refusal
from cspec.tools.web.service import Service


def make_app(catalogue: Catalogue, hosts: Collection[str] = ()) -> ASGIApp:
    """Make the application. It answers under loopback's names, and under those of `hosts`."""
    service = Service(catalogue)
    app = Starlette(
        routes=[*Api(service).routes(), *Pages(service).routes()],
        exception_handlers={Refusal: _refused, HTTPException: _refused},
    )
    return Guards(app, hosts)


async def _refused(request: Request, error: Exception) -> Response:
    """Say why there is no answer: in JSON at the API's addresses, and as a page at any other."""
    is_api = request.scope["path"].split("/")[1:2] in (["v1"], ["openapi.json"])
    is_page = request.method in ("GET", "HEAD") and not is_api
    headers: Mapping[str, str] = {}
    if isinstance(error, HTTPException):
        cause = f"{request.method} is not answered at this address; see /openapi.json"
        headers = error.headers or {}
        error = Refusal(error.status_code, "there is no page at this address" if is_page else cause)
    assert isinstance(error, Refusal)
    response = error_page(error) if is_page else error.response()
    response.headers.update(headers)
    return response
