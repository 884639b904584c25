"""Reads `assuming`, `printed`, `because` and `allow`."""

from collections.abc import Iterable
from typing import NamedTuple

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Mistake, quoted, suggest
from cspec.diagnostics.source import Span
from cspec.semantics.values import words
from cspec.semantics.values.cursor import Cursor
from cspec.syntax.tree import Annotation


class Annotations(NamedTuple):
    assumptions: tuple[str, ...] = ()
    misprints: tuple[str, ...] = ()
    reason: str = ""


class Report:
    """Collects findings, and the places where the source allows a warning."""

    def __init__(self) -> None:
        self._findings: list[Finding] = []
        self._allowed: dict[Code, set[Span]] = {}

    def add(self, *findings: Finding) -> None:
        self._findings += findings

    def findings(self) -> list[Finding]:
        return [
            finding
            for finding in self._findings
            if not any(at.contains(finding.span) for at in self._allowed.get(finding.code, ()))
        ]

    def read_annotations(self, annotations: Iterable[Annotation], extent: Span) -> Annotations:
        """`extent` is the entry or block that they stand on."""
        texts: dict[str, list[str]] = {"assuming": [], "printed": [], "because": []}
        for annotation in annotations:
            try:
                if annotation.keyword == "allow":
                    self._allowed.setdefault(_allowed_code(annotation), set()).add(extent)
                else:
                    cursor = Cursor(annotation.words, f'write {annotation.keyword} "..."')
                    texts[annotation.keyword].append(cursor.read_all(words.text))
            except Mistake as mistake:
                self.add(mistake.finding)
        return Annotations(
            tuple(texts["assuming"]), tuple(texts["printed"]), " ".join(texts["because"])
        )


def _allowed_code(annotation: Annotation) -> Code:
    cursor = Cursor(annotation.words, 'give the code and a reason: `allow year-not-covered "..."`')
    name = words.code(cursor)
    warnings = [code for code in Code if code.is_warning]
    if name not in warnings:
        message = f"{quoted(name)} is not the code of a warning, and only warnings can be allowed"
        raise Mistake(
            Code.UNKNOWN_REFERENCE, message, cursor.since(0), hint=suggest(name, warnings)
        )
    if cursor.is_done or not cursor.read_all(words.text).strip():
        raise Mistake(Code.BAD_VALUE, "`allow` needs a reason", annotation.span, hint=cursor.hint)
    return Code(name)
