"""What every schema of a version has."""

from collections.abc import Iterable

from cspec.emit.rendering import MARK
from cspec.emit.schema.json_text import Json, Written
from cspec.emit.schema.scope import Coverage
from cspec.model.version import Version

DIALECT = "https://json-schema.org/draft/2020-12/schema"


class Content:
    """What a schema says of its terms. `unchecked` names the rules that it cannot express."""

    def __init__(self, noun: str, valid: str, unchecked: Iterable[str], body: Json) -> None:
        self._noun, self._valid, self._gaps = noun, valid, "; ".join(unchecked)
        self._body = {keyword: Written(value, 1) for keyword, value in body.items()}

    def schema(self, version: Version, scope: Coverage) -> Json:
        gaps = f" This schema cannot check: {self._gaps}." if self._gaps else ""
        return {
            "$schema": DIALECT,
            "$comment": MARK,
            "title": f"{version.ticker} {version.kind} {self._noun}: {scope.name}",
            "description": f"{self._valid} {scope.dates}{gaps}",
            "type": "object",
            **self._body,
        }


def figure(title: str, unit: object, description: str = "", **limits: object) -> Json:
    """A number. Limits that are None are left out."""
    unit = str(unit or "")
    words = " ".join(filter(None, [f"In {unit}." if unit else "", description]))
    return {
        "title": title,
        **({"description": words} if words else {}),
        "type": "number",
        **{keyword: limit for keyword, limit in limits.items() if limit is not None},
        **({"x-unit": unit} if unit else {}),
    }
