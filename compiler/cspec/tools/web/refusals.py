"""The errors that the service answers with, in place of a verdict."""

import re
from collections.abc import Sequence
from http import HTTPStatus

from starlette.responses import Response

from cspec.diagnostics.finding import quoted
from cspec.tools.desk.readers.json_lines import json_text
from cspec.tools.desk.readers.table import Fault

_FLAG_ADVICE = [
    (re.compile(advice), instead)
    for advice, instead in (
        (r"give --[a-z-]+ \w+ to read it as (\S+), or --[a-z-]+ \w+ for", r"it may be \1 or"),
        (r"give --decimal comma", "write a point instead"),
        (r", or give --column|; give --column FIELD=HEADING if .*? --set FIELD=VALUE", ""),
        (r'give --column (\w+)=(?:HEADING|".*")', r"use the key `\1` for the right one"),
    )
]


def without_flags(message: str) -> str:
    """Reword a message of `cspec run` that advises a flag, which a request cannot give."""
    for advice, instead in _FLAG_ADVICE if "--" in message else ():
        message = advice.sub(instead, message)
    return message


def json_response(text: str, status: int = HTTPStatus.OK) -> Response:
    return Response(text, status, media_type="application/json")


class Refusal(Exception):
    """A request that gets no answer. `faults` pairs each field that is at fault with the cause."""

    def __init__(self, status: int, cause: str, faults: Sequence[Fault] = ()) -> None:
        super().__init__(without_flags(cause))
        self.status = status
        self.faults = [each._replace(cause=without_flags(each.cause)) for each in faults]

    def response(self) -> Response:
        fields = [each._asdict() for each in self.faults]
        return json_response(json_text({"error": str(self), "fields": fields}), self.status)


def bad_fields(faults: Sequence[Fault]) -> Refusal:
    """Return the refusal of a request with some fields that cannot be right."""
    cause = "; ".join(f"{quoted(each.field)}: {each.cause}" for each in faults)
    return Refusal(HTTPStatus.UNPROCESSABLE_ENTITY, cause, faults)


def bad_field(field: str, cause: object) -> Refusal:
    return bad_fields([Fault(field, str(cause))])
