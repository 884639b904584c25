"""Writes JSON in which a figure keeps every digit. `json.dumps` would need a float."""

import json
from fractions import Fraction
from json.encoder import encode_basestring as _quoted
from typing import Any, TypeAlias

from cspec.model.figures import decimal_text

Json: TypeAlias = dict[str, Any]


class Written:
    """A value that is already JSON text, indented for one depth. Many documents can share it."""

    def __init__(self, value: object, depth: int) -> None:
        self.text = _text(value, "  " * depth)


def _text(value: object, indent: str) -> str:
    if type(value) is Written:
        return value.text
    inner = f"{indent}  "
    if isinstance(value, dict) and value:
        items = [
            f"{_quoted(key)}: {_quoted(item) if type(item) is str else _text(item, inner)}"
            for key, item in value.items()
        ]
        return f"{{\n{inner}" + f",\n{inner}".join(items) + f"\n{indent}}}"
    if isinstance(value, (list, tuple)):
        items = [_text(item, inner) for item in value]
        if sum(map(len, items)) < 70 and "\n" not in "".join(items):
            return f"[{', '.join(items)}]"
        return f"[\n{inner}" + f",\n{inner}".join(items) + f"\n{indent}]"
    if isinstance(value, str):
        return _quoted(value)
    if value is None:
        return "null"
    if type(value) is int:
        return str(value)
    return decimal_text(value) if isinstance(value, Fraction) else json.dumps(value)


def json_text(document: Json) -> str:
    """Write a document with two spaces of indent, keeping each short list on one line."""
    return _text(document, "") + "\n"
