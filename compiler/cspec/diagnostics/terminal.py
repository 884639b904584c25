"""Renders findings for people, each with a marked excerpt of the source."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence

from cspec.diagnostics.finding import Finding, Label
from cspec.diagnostics.source import Span

Paint = Callable[[str, str], str]
USUAL_WIDTH = 100
"""The width to fit where the screen's is not known, as in a pipe or the log of a CI job."""
_CUT = "..."
_LEAST_CONTEXT = 12
_ENDS_IN_PLACE = re.compile(r"[^\d\s]:\d+(?::\d+)?\W*$")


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
    return sum(map(_letter_width, text))


def _letter_width(letter: str) -> int:
    if unicodedata.category(letter) in ("Mn", "Me"):  # An accent or a vowel sign.
        return 0
    return 2 if unicodedata.east_asian_width(letter) in "WF" else 1


def _head(text: str, width: int) -> str:
    """Return the longest start of a text that fits a width."""
    for count, letter in enumerate(text):
        width -= _letter_width(letter)
        if width < 0:
            return text[:count]
    return text


def words_of(text: str) -> list[str]:
    """Make a text printable, and split it at the spaces where a line may end."""
    # GitHub Actions would run a line that starts with `::` as a command.
    return re.split(r" (?!::)", printable(text))


def fill(lead: str, words: Iterable[str], width: int, indent: int) -> list[str]:
    """Fill lines with words. The first line starts with `lead`, and the others are indented.

    A word that no line can hold is cut, unless it ends in a place such as `a.cspec:3:14`.

    >>> fill("hint: ", words_of("write the tick with its unit"), 20, 6)
    ['hint: write the tick', '      with its unit']
    """
    lines, margin, gap = [lead], " " * indent, ""
    for word in words:
        if display_width(lines[-1] + gap + word) <= width:
            lines[-1] += gap + word
        elif word:
            if not lines[-1].strip():
                lines.pop()
            is_place = _ENDS_IN_PLACE.search(word)
            while word:
                part = word if is_place else _head(word, max(width - indent, 2))
                lines.append(margin + part)
                word = word[len(part) :]
        gap = " "
    return [line.rstrip() for line in lines]


def _line_around(span: Span, left_out: Span | None) -> tuple[str, str, str]:
    """Split the first line of a span into what is before the span, in it, and after it."""
    line, start = span.file.line_text(span.line), span.column - 1
    end = start + span.end - span.start
    marked = line[start:end]
    if left_out and span.contains(left_out) and left_out.line == span.line:
        first, last = left_out.start - span.start, left_out.end - span.start
        marked = marked[:first] + _CUT + marked[last:]
    return line[:start], marked, line[end:].rstrip()


def _window(before: str, marked: str, after: str, room: int) -> tuple[str, int, int]:
    """Cut a line to the part around its marked text that fits.

    Return that part, the column at which the marks start, and how many marks there are.
    """
    # A line may be megabytes long, and only a little of it can show.
    most = 4 * room
    before, marked, after = map(printable, (before[-most:], marked[:most], after[:most]))
    marks = max(1, display_width(marked))
    room_before = max(_LEAST_CONTEXT, room - marks - min(display_width(after), room // 3))
    is_too_wide = display_width(before) + marks + display_width(after) > room
    if is_too_wide and display_width(before) > room_before:
        before = _CUT + _head(before[::-1], room_before - len(_CUT))[::-1]
    column, rest = display_width(before), marked + after
    if column + display_width(rest) > room:
        rest = _head(rest, room - column - len(_CUT)) + _CUT
    return before + rest, column, max(1, min(marks, display_width(rest)))


def _excerpt(label: Label, marker: str, room: int, left_out: Span | None) -> list[str]:
    """Return a label's line of source, and then the lines that mark its span and give its text."""
    line, column, count = _window(*_line_around(label.span, left_out), room)
    marks, text = " " * column + marker * count, printable(label.text)
    if not text or display_width(f"{marks} {text}") <= room:
        return [line, f"{marks} {text}".rstrip()]
    indent = max(0, min(column, room - display_width(text)))
    return [line, marks, *fill(" " * indent, words_of(text), room, indent)]


def render_report(
    title: str,
    message: str,
    labels: Sequence[Label],
    hint: str,
    paint: Paint = _unpainted,
    width: int = USUAL_WIDTH,
    left_out: Span | None = None,
) -> str:
    """Render a message with an excerpt for each label. The first label is the main one.

    Only a place, which is never split, can make a line wider than `width`.
    """
    colour = "yellow" if title.startswith("warning") else "red"
    gutter = max((len(str(label.span.line)) for label in labels), default=0)
    margin, room = " " * gutter, width - gutter - len(" | ")
    lines = fill(f"{title}: ", words_of(message), width, indent=4)
    lines[0] = paint(title, colour) + lines[0].removeprefix(title)
    for label in labels:
        span = label.span
        arrow, marker, ink = ("-->", "^", colour) if label is labels[0] else (":::", "-", "blue")
        source, *under = _excerpt(label, marker, room, left_out)
        lines += [
            f"{margin}{arrow} {printable(span.file.path)}:{span.line}:{span.column}",
            f"{margin} |",
            f"{span.line:>{gutter}} | {source}".rstrip(),
            *(f"{margin} | {paint(each, ink)}" for each in under),
        ]
    if hint:
        lead = f"{margin} = hint: "
        lines += fill(lead, words_of(hint), width, len(lead))
    return "\n".join(lines) + "\n"


def render_finding(finding: Finding, paint: Paint = _unpainted, width: int = USUAL_WIDTH) -> str:
    labels = [Label(finding.span, finding.label), *finding.related]
    title = f"{finding.severity}[{finding.code}]"
    return render_report(
        title, finding.message, labels, finding.hint, paint, width, finding.repeated
    )


def summary(findings: Sequence[Finding]) -> str:
    """Count findings in words, as in "1 error, 2 warnings"."""
    warnings = sum(finding.code.is_warning for finding in findings)
    counts = [(len(findings) - warnings, "error"), (warnings, "warning")]
    parts = [f"1 {noun}" if count == 1 else f"{count} {noun}s" for count, noun in counts if count]
    return ", ".join(parts) or "no findings"
