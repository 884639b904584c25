"""What every schema of a version has."""

from collections.abc import Iterable

from cspec.emit.rendering import MARK
from cspec.emit.schema.json_text import Json
from cspec.emit.schema.scope import Scope
from cspec.model.version import Version

DIALECT = "https://json-schema.org/draft/2020-12/schema"


def frame(
    version: Version, scope: Scope, noun: str, valid: str, unchecked: Iterable[str], body: Json
) -> Json:
    """`unchecked` names the rules that JSON Schema cannot express."""
    description = f"{valid} {scope.dates}"
    if gaps := list(unchecked):
        description += f" This schema cannot check: {'; '.join(gaps)}."
    return {
        "$schema": DIALECT,
        "$comment": MARK,
        "title": f"{version.ticker} {version.kind} {noun}: {scope.name}",
        "description": description,
        "type": "object",
        **body,
    }


def figure(title: str, unit: object, description: str = "", **limits: object) -> Json:
    """A number. Limits that are None are left out."""
    words = " ".join(filter(None, [f"In {unit}." if unit else "", description]))
    return {
        "title": title,
        **({"description": words} if words else {}),
        "type": "number",
        **{keyword: limit for keyword, limit in limits.items() if limit is not None},
        **({"x-unit": str(unit)} if unit else {}),
    }
