"""JSON text in which a figure keeps every digit. `json.dumps` would need a float."""

import json
from fractions import Fraction
from json.encoder import encode_basestring
from typing import Any, TypeAlias

from cspec.model.figures import decimal_text

Json: TypeAlias = dict[str, Any]


def _text(value: object, indent: str) -> str:
    if isinstance(value, str):
        return encode_basestring(value)
    inner = f"{indent}  "
    if isinstance(value, dict) and value:
        items = [
            f"{inner}{encode_basestring(key)}: {_text(item, inner)}" for key, item in value.items()
        ]
        return "{\n" + ",\n".join(items) + f"\n{indent}}}"
    if isinstance(value, (list, tuple)):
        items = [_text(item, inner) for item in value]
        if sum(map(len, items)) < 70 and not any("\n" in item for item in items):
            return f"[{', '.join(items)}]"
        return "[\n" + ",\n".join(inner + item for item in items) + f"\n{indent}]"
    return decimal_text(value) if type(value) is Fraction else json.dumps(value)


def json_text(document: Json) -> str:
    return _text(document, "") + "\n"
