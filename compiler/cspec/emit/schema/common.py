"""Holds the parts that all the schemas of a set of terms have in common."""

from collections.abc import Iterable

from cspec.emit.rendering import MARK
from cspec.emit.schema.coverage import Coverage
from cspec.emit.schema.json_text import Json, Written
from cspec.model.version import Version

DIALECT = "https://json-schema.org/draft/2020-12/schema"


class Content:
    """The part of a schema that depends only on the clauses, so that sets of terms can share it.

    `noun` names the document, such as "order". `valid` is a sentence that says what a valid one is.
    `unchecked` names the rules that the schema cannot express.
    """

    def __init__(self, noun: str, valid: str, unchecked: Iterable[str], body: Json) -> None:
        self._noun, self._valid, self._gaps = noun, valid, "; ".join(unchecked)
        self._body = {keyword: Written(value, 1) for keyword, value in body.items()}

    def schema(self, version: Version, coverage: Coverage) -> Json:
        """Make the whole schema, with a title and a description that say when it applies."""
        gaps = f" This schema cannot check: {self._gaps}." if self._gaps else ""
        return {
            "$schema": DIALECT,
            "$comment": MARK,
            "title": f"{version.ticker} {version.kind} {self._noun}: {coverage.name}",
            "description": f"{self._valid} {coverage.dates}{gaps}",
            "type": "object",
            **self._body,
        }


def figure(title: str, unit: object, description: str = "", **limits: object) -> Json:
    """Make the schema of a number with a unit. Limits that are None are left out."""
    unit = str(unit or "")
    words = " ".join(filter(None, [f"In {unit}." if unit else "", description]))
    return {
        "title": title,
        **({"description": words} if words else {}),
        "type": "number",
        **{keyword: limit for keyword, limit in limits.items() if limit is not None},
        **({"x-unit": unit} if unit else {}),
    }
