"""Defines the finding, which every problem in a source becomes, and helps to word one."""

from collections.abc import Iterable
from typing import NamedTuple

from cspec.diagnostics.codes import Code
from cspec.diagnostics.source import Span

_LONGEST_QUOTE = 60


class Label(NamedTuple):
    """A place in a source, and the words that a report shows under it."""

    span: Span
    text: str


class Finding(NamedTuple):
    """An error or a warning about a source, with its place and a hint on how to fix it."""

    code: Code
    message: str
    span: Span
    label: str = ""
    hint: str = ""
    related: tuple[Label, ...] = ()
    missing_lists: frozenset[tuple[str, int]] = frozenset()
    """The lists of days whose lack is the cause, by the calendar's name and the year."""
    repeated: Span | None = None
    """A part of the source that the message gives in full, and that an excerpt leaves out."""

    @property
    def severity(self) -> str:
        return self.code.severity


class Mistake(Exception):
    """A user's mistake that ends the reading of one entry. Any other exception is our bug."""

    def __init__(
        self,
        code: Code,
        message: str,
        span: Span,
        label: str = "",
        hint: str = "",
        related: tuple[Label, ...] = (),
        missing_lists: frozenset[tuple[str, int]] = frozenset(),
        repeated: Span | None = None,
    ) -> None:
        super().__init__(message)
        self.finding = Finding(code, message, span, label, hint, related, missing_lists, repeated)


def has_errors(findings: Iterable[Finding]) -> bool:
    return any(not finding.code.is_warning for finding in findings)


def in_reading_order(findings: Iterable[Finding]) -> list[Finding]:
    """Sort by place, and keep one finding where several versions inherit the same mistake."""
    distinct: dict[object, Finding] = {}
    for finding in findings:
        places = frozenset([finding.span, *(label.span for label in finding.related)])
        distinct.setdefault(
            (finding.code, places, bool(finding.related) or finding.message), finding
        )
    return sorted(distinct.values(), key=lambda f: (f.span.file.path, f.span.start, f.code))


def quoted(text: str) -> str:
    """Return a user's words as a message shows them: in backticks, and cut short if long."""
    return f"`{text[:_LONGEST_QUOTE]}...`" if len(text) > _LONGEST_QUOTE else f"`{text}`"


def one_of(names: Iterable[str]) -> str:
    """List names as alternatives, each of them quoted, with "or" before the last."""
    *others, last = [quoted(name) for name in names]
    return f"{', '.join(others)} or {last}" if others else last


def closest(name: str, known: Iterable[str]) -> str | None:
    """Return the known name that `name` is most likely a misspelling of, if any."""
    from difflib import get_close_matches

    folded = {candidate.casefold(): candidate for candidate in known}
    matches = get_close_matches(name[:_LONGEST_QUOTE].casefold(), folded, n=1, cutoff=0.7)
    return folded[matches[0]] if matches else None


def suggest(name: str, known: Iterable[str], otherwise: str = "") -> str:
    """Return a hint for a name that is not among the known ones.

    It offers the closest name. If none is close, it is `otherwise`, or else a list of the names.
    """
    candidates = list(dict.fromkeys(known))
    if match := closest(name, candidates):
        return f"did you mean {quoted(match)}?"
    if otherwise or not candidates:
        return otherwise
    return f"write {one_of(candidates[:30])}"
