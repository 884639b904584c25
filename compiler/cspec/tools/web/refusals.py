"""The errors that the service answers with, in place of a verdict."""

from collections.abc import Sequence
from http import HTTPStatus

from starlette.responses import Response

from cspec.diagnostics.finding import quoted
from cspec.tools.desk.readers.json_lines import json_text
from cspec.tools.desk.readers.table import Fault


def json_response(text: str, status: int = HTTPStatus.OK) -> Response:
    return Response(text, status, media_type="application/json")


class Refusal(Exception):
    """A request that gets no answer. `faults` pairs each field that is at fault with the cause."""

    def __init__(self, status: int, cause: str, faults: Sequence[Fault] = ()) -> None:
        super().__init__(cause)
        self.status, self.faults = status, faults

    def response(self) -> Response:
        fields = [each._asdict() for each in self.faults]
        return json_response(json_text({"error": str(self), "fields": fields}), self.status)


def bad_fields(faults: Sequence[Fault]) -> Refusal:
    """Return the refusal of a request with some fields that cannot be right."""
    cause = "; ".join(f"{quoted(each.field)}: {each.cause}" for each in faults)
    return Refusal(HTTPStatus.UNPROCESSABLE_ENTITY, cause, faults)


def bad_field(field: str, cause: object) -> Refusal:
    return bad_fields([Fault(field, str(cause))])
