"""Collects a page's assumptions and misprints. What we assume is in italics, marked as ours."""

from typing import Protocol

from cspec.emit.markdown.text import escape, folded_table

_LIST = "#assumptions-and-misprints"


class Annotated(Protocol):
    """Anything that can carry assumptions and misprints: a clause, a version or an overlay."""

    @property
    def assumptions(self) -> tuple[str, ...]: ...
    @property
    def misprints(self) -> tuple[str, ...]: ...


class Readings:
    """The assumptions (A1, A2) and misprints (M1, M2) of one page, each numbered once."""

    def __init__(self) -> None:
        self._labels: dict[tuple[str, str], str] = {}
        self._clauses: dict[str, dict[str, None]] = {}
        self._spelt_out: set[str] = set()

    def _label(self, kind: str, text: str, heading: str) -> str:
        """Give a reading its number, and note that the clause `heading` relies on it."""
        if (kind, text) not in self._labels:
            number = 1 + sum(known == kind for known, _ in self._labels)
            self._labels[kind, text] = f"{kind}{number}"
        self._clauses.setdefault(self._labels[kind, text], {})[heading] = None
        return self._labels[kind, text]

    def marks(self, heading: str, annotated: Annotated, *, is_brief: bool = False) -> str:
        """Write the links from a clause to its readings.

        An assumption is spelt out where it first stands, unless `is_brief`.
        """
        brief, spelt = [], ""
        for text in annotated.assumptions:
            label = self._label("A", text, heading)
            if is_brief or text in self._spelt_out:
                brief.append(label)
            else:
                self._spelt_out.add(text)
                spelt += f"<br>*We assume [({label})]({_LIST}): {escape(text).rstrip('.')}.*"
        misprints = [self._label("M", text, heading) for text in annotated.misprints]
        links = ""
        if misprints:
            links += f" [(misprint {', '.join(misprints)})]({_LIST})"
        if brief:
            links += f" *[(assumption {', '.join(brief)})]({_LIST})*"
        return links + spelt

    def table(self) -> str:
        """Write the list of all the readings that the page has marked so far."""
        wordings = {"A": "Assuming {}", "M": 'Printed as "{}"'}
        rows = [
            [label, escape(wordings[kind].format(text)), escape("; ".join(self._clauses[label]))]
            for wanted in wordings
            for (kind, text), label in self._labels.items()
            if kind == wanted
        ]
        return folded_table(["Mark", "", "Clause"], rows, "Reading") if rows else "None."
