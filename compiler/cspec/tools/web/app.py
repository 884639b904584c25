"""Puts the API, the pages and the guards together as one ASGI application."""

from collections.abc import Collection

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.types import ASGIApp

from cspec.model.product import Catalogue
from cspec.tools.web.api import Api
from cspec.tools.web.guards import Guards
from cspec.tools.web.refusals import Refusal
from cspec.tools.web.service import Service


def make_app(catalogue: Catalogue, hosts: Collection[str] = ()) -> ASGIApp:
    """Make the application. It answers under loopback's names, and under those of `hosts`."""
    service = Service(catalogue)
    app = Starlette(
        routes=Api(service).routes(),
        exception_handlers={Refusal: _refused, HTTPException: _refused},
    )
    return Guards(app, hosts)


async def _refused(request: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        cause = f"{request.method} is not answered at this address; see /openapi.json"
        response = Refusal(error.status_code, cause).response()
        response.headers.update(error.headers or {})
        return response
    assert isinstance(error, Refusal)
    return error.response()
