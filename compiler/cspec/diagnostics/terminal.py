"""Renders findings for people, each with a marked excerpt of the source."""

import unicodedata
from collections.abc import Callable, Sequence

from cspec.diagnostics.finding import Finding, Label

Paint = Callable[[str, str], str]
_WIDEST_EXCERPT = 160


def _unpainted(text: str, colour: str) -> str:
    return text


def printable(text: str) -> str:
    """Keep users' text on one line, and keep control codes from the terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else " " if c.isspace() else "\ufffd" for c in text)


def display_width(text: str) -> int:
    """Return how many columns of a terminal a text takes."""
    if text.isascii():
        return len(text)
    return sum(
        0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1
        for c in text
    )


def _excerpt(label: Label, marker: str, gutter: int, paint: Callable[[str], str]) -> list[str]:
    """Return a label's line of source, and the line that underlines its span."""
    span = label.span
    line, start = span.file.line_text(span.line), span.column - 1
    if len(line) > _WIDEST_EXCERPT:
        cut = max(0, start - _WIDEST_EXCERPT // 2)
        line, start = line[cut : cut + _WIDEST_EXCERPT], start - cut
    line = printable(line)
    marks = marker * max(1, display_width(line[start : start + span.end - span.start]))
    underline = paint(f"{marks} {printable(label.text)}".rstrip())
    return [
        f"{span.line:>{gutter}} | {line}".rstrip(),
        f"{'':{gutter}} | {'':{display_width(line[:start])}}{underline}",
    ]


def render_report(
    title: str, message: str, labels: Sequence[Label], hint: str, paint: Paint = _unpainted
) -> str:
    """Render a message with an excerpt for each label. The first label is the main one."""
    colour = "yellow" if title.startswith("warning") else "red"
    gutter = max((len(str(label.span.line)) for label in labels), default=0)
    lines = [f"{paint(title, colour)}: {printable(message)}"]
    for label in labels:
        span, is_first = label.span, label is labels[0]
        place = f"{printable(span.file.path)}:{span.line}:{span.column}"
        lines += [f"{'':{gutter}}{'-->' if is_first else ':::'} {place}", f"{'':{gutter}} |"]
        if is_first:
            lines += _excerpt(label, "^", gutter, lambda text: paint(text, colour))
        else:
            lines += _excerpt(label, "-", gutter, lambda text: paint(text, "blue"))
    if hint:
        lines.append(f"{'':{gutter}} = hint: {printable(hint)}")
    return "\n".join(lines) + "\n"


def render_finding(finding: Finding, paint: Paint = _unpainted) -> str:
    labels = [Label(finding.span, finding.label), *finding.related]
    title = f"{finding.severity}[{finding.code}]"
    return render_report(title, finding.message, labels, finding.hint, paint)


def summary(findings: Sequence[Finding]) -> str:
    """Count findings in words, as in "1 error, 2 warnings"."""
    warnings = sum(finding.code.is_warning for finding in findings)
    counts = [(len(findings) - warnings, "error"), (warnings, "warning")]
    parts = [f"1 {noun}" if count == 1 else f"{count} {noun}s" for count, noun in counts if count]
    return ", ".join(parts) or "no findings"
