"""Renders findings for programs: as JSON, as GitHub's annotations and as SARIF."""

import json
from collections.abc import Callable, Sequence
from pathlib import PurePath
from urllib.parse import quote

from cspec.diagnostics.codes import Code
from cspec.diagnostics.explanations import explanations
from cspec.diagnostics.finding import Finding
from cspec.diagnostics.source import Span
from cspec.diagnostics.terminal import printable

_IN_MESSAGE = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_IN_PROPERTY = _IN_MESSAGE | str.maketrans({":": "%3A", ",": "%2C"})
# In SARIF, single braces are placeholders, and square brackets make a link.
_BRACES = str.maketrans({"{": "{{", "}": "}}"})
_IN_SARIF = _BRACES | str.maketrans({"[": "\\[", "]": "\\]"})
Located = Callable[[str], str]
"""Gives a source's path from the root of its repository."""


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


def _annotation(finding: Finding, located: Located) -> str:
    """Render a finding as a workflow command of GitHub Actions."""
    span = finding.span
    end_line, end_column = span.file.position(span.end)
    properties = {
        "file": located(span.file.path),
        "line": span.line,
        "col": span.column,
        "endLine": end_line,
    }
    if end_line == span.line:
        properties["endColumn"] = end_column
    properties["title"] = finding.code
    lines = [finding.message]
    lines += [f"{located(at.file.path)}:{at.line}: {text}" for at, text in finding.related]
    if finding.hint:
        lines.append(f"hint: {finding.hint}")
    where = ",".join(f"{k}={str(v).translate(_IN_PROPERTY)}" for k, v in properties.items())
    message = "\n".join(map(printable, lines)).translate(_IN_MESSAGE)
    return f"::{finding.severity} {where}::{message}\n"


def _location(span: Span, located: Located) -> dict[str, object]:
    path, (end_line, end_column) = PurePath(located(span.file.path)), span.file.position(span.end)
    uri = path.as_uri() if path.is_absolute() else quote(path.as_posix(), errors="surrogateescape")
    region = {"startLine": span.line, "startColumn": span.column}
    region |= {"endLine": end_line, "endColumn": end_column}
    return {"physicalLocation": {"artifactLocation": {"uri": uri}, "region": region}}


def _sarif_text(text: str) -> dict[str, str]:
    return {"text": text.translate(_IN_SARIF)}


def _rule(code: Code) -> dict[str, object]:
    """Describe a code as a SARIF rule."""
    found = explanations()[code]
    meaning = " ".join(found.text.split())
    examples = {"Wrong": found.wrong, "Right": found.right}
    plain = "".join(f"\n\n{title}:\n{lines}" for title, lines in examples.items())
    fenced = "".join(f"\n\n{title}:\n\n```\n{lines}\n```" for title, lines in examples.items())
    return {
        "id": code,
        "shortDescription": _sarif_text(found.summary),
        "fullDescription": _sarif_text(meaning),
        "help": _sarif_text(meaning + plain) | {"markdown": (meaning + fenced).translate(_BRACES)},
    }


def _sarif(findings: Sequence[Finding], located: Located) -> str:
    codes = sorted({finding.code for finding in findings})
    rules = list(map(_rule, codes))
    results = [
        {
            "ruleId": finding.code,
            "ruleIndex": codes.index(finding.code),
            "level": finding.severity,
            "message": _sarif_text("\nhint: ".join(filter(None, [finding.message, finding.hint]))),
            "locations": [_location(finding.span, located)],
            "relatedLocations": [
                {"id": number, "message": _sarif_text(text), **_location(span, located)}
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


RENDERERS: dict[str, Callable[[Sequence[Finding], Located], str]] = {
    "json": lambda findings, _: _json(findings),
    "github": lambda findings, located: "".join(_annotation(each, located) for each in findings),
    "sarif": _sarif,
}
