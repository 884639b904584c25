"""Findings for programs: JSON, GitHub's annotations and SARIF."""

import json
from collections.abc import Callable, Sequence
from pathlib import PurePath
from urllib.parse import quote

from cspec.diagnostics.explanations import explanations
from cspec.diagnostics.finding import Finding
from cspec.diagnostics.source import Span
from cspec.diagnostics.terminal import printable

_IN_MESSAGE = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_IN_PROPERTY = _IN_MESSAGE | str.maketrans({":": "%3A", ",": "%2C"})


def _place(span: Span) -> dict[str, object]:
    end_line, end_column = span.file.position(span.end)
    return {
        "file": span.file.path,
        "line": span.line,
        "column": span.column,
        "end_line": end_line,
        "end_column": end_column,
    }


def _json(findings: Sequence[Finding]) -> str:
    items = [
        {
            "code": finding.code,
            "severity": finding.severity,
            "message": finding.message,
            **_place(finding.span),
            "hint": finding.hint,
            "related": [{"message": text, **_place(span)} for span, text in finding.related],
        }
        for finding in findings
    ]
    return json.dumps(items, indent=2) + "\n"


def _annotation(finding: Finding) -> str:
    span = finding.span
    end_line, end_column = span.file.position(span.end)
    properties = {
        "file": span.file.path,
        "line": span.line,
        "col": span.column,
        "endLine": end_line,
    }
    properties |= {"endColumn": end_column} if end_line == span.line else {}
    properties["title"] = finding.code
    lines = [finding.message]
    lines += [f"{at.file.path}:{at.line}: {text}" for at, text in finding.related]
    lines += [f"hint: {finding.hint}"] if finding.hint else []
    where = ",".join(f"{k}={str(v).translate(_IN_PROPERTY)}" for k, v in properties.items())
    message = "\n".join(map(printable, lines)).translate(_IN_MESSAGE)
    return f"::{finding.severity} {where}::{message}\n"


def _location(span: Span) -> dict[str, object]:
    path, (end_line, end_column) = PurePath(span.file.path), span.file.position(span.end)
    uri = path.as_uri() if path.is_absolute() else quote(span.file.path, errors="surrogateescape")
    region = {"startLine": span.line, "startColumn": span.column}
    region |= {"endLine": end_line, "endColumn": end_column}
    return {"physicalLocation": {"artifactLocation": {"uri": uri}, "region": region}}


def _sarif_text(text: str) -> dict[str, str]:
    # Square brackets would make a link.
    return {"text": text.replace("[", "\\[").replace("]", "\\]")}


def _sarif(findings: Sequence[Finding]) -> str:
    codes = sorted({finding.code for finding in findings})
    rules = [
        {"id": code, "shortDescription": {"text": explanations()[code].summary}} for code in codes
    ]
    results = [
        {
            "ruleId": finding.code,
            "ruleIndex": codes.index(finding.code),
            "level": finding.severity,
            "message": _sarif_text("\nhint: ".join(filter(None, [finding.message, finding.hint]))),
            "locations": [_location(finding.span)],
            "relatedLocations": [
                {"id": number, "message": _sarif_text(text), **_location(span)}
                for number, (span, text) in enumerate(finding.related)
            ],
        }
        for finding in findings
    ]
    run = {
        "tool": {"driver": {"name": "cspec", "rules": rules}},
        "columnKind": "unicodeCodePoints",
        "results": results,
    }
    schema = "https://json.schemastore.org/sarif-2.1.0.json"
    return json.dumps({"$schema": schema, "version": "2.1.0", "runs": [run]}, indent=2) + "\n"


RENDERERS: dict[str, Callable[[Sequence[Finding]], str]] = {
    "json": _json,
    "github": lambda findings: "".join(map(_annotation, findings)),
    "sarif": _sarif,
}
