"""Reads `assuming`, `printed`, `because`, `cited` and `allow`."""

from collections.abc import Iterable
from typing import NamedTuple

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Mistake, quoted, suggest
from cspec.diagnostics.source import Span
from cspec.semantics.todos import is_todo, unsettled
from cspec.semantics.values import words
from cspec.syntax import nodes
from cspec.syntax.phrases import read_phrase, single
from cspec.syntax.tree import Annotation


class Annotations(NamedTuple):
    """What the author remarks on one entry or block."""

    assumptions: tuple[str, ...] = ()
    misprints: tuple[str, ...] = ()
    reason: str = ""
    cited: str = ""


class Report:
    """Collects findings, and the places where the source allows a warning."""

    def __init__(self) -> None:
        self._findings: list[Finding] = []
        self._allowed: dict[Code, set[Span]] = {}

    def add(self, *findings: Finding) -> None:
        self._findings += findings

    def findings(self) -> list[Finding]:
        """Return the findings so far, without the warnings that an `allow` covers."""
        return [
            finding
            for finding in self._findings
            if not any(at.contains(finding.span) for at in self._allowed.get(finding.code, ()))
        ]

    def read_annotations(self, annotations: Iterable[Annotation], extent: Span) -> Annotations:
        """Read the annotations of an entry or a block, whose whole span is `extent`."""
        texts: dict[str, list[str]] = {"assuming": [], "printed": [], "because": [], "cited": []}
        for annotation in annotations:
            try:
                if annotation.keyword == "allow":
                    self._allowed.setdefault(_allowed_code(annotation), set()).add(extent)
                elif annotation.words and is_todo(annotation.words):
                    self.add(unsettled(annotation))
                else:
                    hint = f'write {annotation.keyword} "..."'
                    text = read_phrase("remark_value", annotation.words, single(words.text), hint)
                    if annotation.keyword == "cited" and (texts["cited"] or not text.strip()):
                        message = "a clause is cited to one annexure, by its name"
                        raise Mistake(Code.BAD_VALUE, message, annotation.span, hint=hint)
                    texts[annotation.keyword].append(text)
            except Mistake as mistake:
                self.add(mistake.finding)
        return Annotations(
            assumptions=tuple(texts["assuming"]),
            misprints=tuple(texts["printed"]),
            reason=" ".join(texts["because"]),
            cited="".join(texts["cited"]).strip(),
        )


def _allowed_code(annotation: Annotation) -> Code:
    def read(node: nodes.AllowanceNode) -> tuple[Code, str]:
        name, warnings = words.code(node.code), [code for code in Code if code.is_warning]
        if name not in warnings:
            message = (
                f"{quoted(name)} is not the code of a warning, and only warnings can be allowed"
            )
            hint = suggest(name, warnings)
            raise Mistake(Code.UNKNOWN_REFERENCE, message, node.code.span, hint=hint)
        return Code(name), node.reason.text if node.reason else ""

    hint = 'give the code and a reason: `allow year-not-covered "..."`'
    code, reason = read_phrase("allowance_value", annotation.words, single(read), hint)
    if not reason.strip():
        raise Mistake(Code.BAD_VALUE, "`allow` needs a reason", annotation.span, hint=hint)
    return code
