"""A page's assumptions and misprints. What we assume is in italics, and says that it is ours."""

from typing import Protocol

from cspec.emit.markdown.text import escape, table

_LIST = "#assumptions-and-misprints"


class Annotated(Protocol):
    @property
    def assumptions(self) -> tuple[str, ...]: ...
    @property
    def misprints(self) -> tuple[str, ...]: ...


class Readings:
    """Numbers each once."""

    def __init__(self) -> None:
        self._labels: dict[tuple[str, str], str] = {}
        self._clauses: dict[str, dict[str, None]] = {}
        self._spelt_out: set[str] = set()

    def _label(self, kind: str, text: str, heading: str) -> str:
        if (kind, text) not in self._labels:
            number = 1 + sum(known == kind for known, _ in self._labels)
            self._labels[kind, text] = f"{kind}{number}"
        self._clauses.setdefault(self._labels[kind, text], {})[heading] = None
        return self._labels[kind, text]

    def marks(self, heading: str, annotated: Annotated, *, is_brief: bool = False) -> str:
        """An assumption is spelt out where it first stands."""
        brief, spelt = [], ""
        for text in annotated.assumptions:
            label = self._label("A", text, heading)
            if is_brief or text in self._spelt_out:
                brief.append(label)
            else:
                self._spelt_out.add(text)
                spelt += f"<br>*We assume [({label})]({_LIST}): {escape(text).rstrip('.')}.*"
        misprints = [self._label("M", text, heading) for text in annotated.misprints]
        return (
            f" [(misprint {', '.join(misprints)})]({_LIST})" * bool(misprints)
            + f" *[(assumption {', '.join(brief)})]({_LIST})*" * bool(brief)
            + spelt
        )

    def table(self) -> str:
        wordings = {"A": "Assuming {}", "M": 'Printed as "{}"'}
        rows = [
            [label, escape("; ".join(self._clauses[label])), escape(wordings[kind].format(text))]
            for (kind, text), label in sorted(self._labels.items(), key=lambda item: item[0][0])
        ]
        return table(["Mark", "Clause", "Reading"], rows) if rows else "None."
