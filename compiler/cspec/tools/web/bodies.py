"""Reads the JSON body of a request, within the limits on its size."""

import json
import re
from collections.abc import Sized
from http import HTTPStatus

from starlette.requests import ClientDisconnect, Request

from cspec.tools.desk.readers.json_lines import DECODER
from cspec.tools.web.refusals import Refusal

MOST_BYTES = 10_000_000
MOST_ROWS = 10_000
_TOO_LARGE = 413
_LIST_START = re.compile(r"[ \t\r\n]*\[[ \t\r\n]*(?=[^\] \t\r\n])")
_COMMA = re.compile(r"[ \t\r\n]*,[ \t\r\n]*")
_LIST_END = re.compile(r"[ \t\r\n]*\][ \t\r\n]*\Z")


async def read_body(request: Request) -> bytes:
    """Return a request's body. One that is too large is refused before the rest of it is read."""
    stated = request.headers.get("content-length", "")
    _check_size(int(stated) if stated.isdecimal() else 0)
    parts, size = [], 0
    try:
        async for part in request.stream():
            size += len(part)
            _check_size(size)
            parts.append(part)
    except ClientDisconnect:
        raise Refusal(HTTPStatus.BAD_REQUEST, "the body was cut short") from None
    return b"".join(parts)


def _check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise Refusal(_TOO_LARGE, f"the body is over {MOST_BYTES // 10**6} MB; send it in parts")


def check_length(rows: Sized) -> None:
    """Refuse a list that has too many rows."""
    if len(rows) > MOST_ROWS:
        raise Refusal(_TOO_LARGE, f"the list has over {MOST_ROWS:,} rows; send it in parts")


def parse(body: bytes) -> object:
    """Read a body as JSON. Each number becomes a `JsonCell`, which keeps its digits."""
    try:
        text = body.decode("utf-8-sig") if body[:1] == b"\xef" else body.decode()
        start = _LIST_START.match(text)
        return _rows(text, start.end()) if start else DECODER.decode(text)
    except UnicodeDecodeError as error:
        cause = f"the body is not UTF-8, from byte {error.start + 1} on"
    except json.JSONDecodeError as error:
        cause = f"the body is not JSON, from line {error.lineno}, character {error.colno} on"
    except ValueError as error:
        cause = f"an object in the body cannot be read: {error}"
    except RecursionError:
        cause = "the body is nested too deep"
    raise Refusal(HTTPStatus.BAD_REQUEST, cause)


def _rows(text: str, place: int) -> list[object]:
    """Read a list one row at a time, so that a long one is refused before the rest is read."""
    rows = []
    while True:
        row, place = DECODER.raw_decode(text, place)
        rows.append(row)
        check_length(rows)
        if not (comma := _COMMA.match(text, place)):
            break
        place = comma.end()
    if not _LIST_END.match(text, place):
        raise json.JSONDecodeError("the list does not end", text, place)
    return rows
