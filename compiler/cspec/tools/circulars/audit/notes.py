"""Compares the rows that are only prose, and the references to other circulars."""

from cspec.diagnostics.finding import quoted
from cspec.model.clauses import Clause
from cspec.model.keys import FORMULA, NOTE
from cspec.model.values import Reference
from cspec.model.version import Version
from cspec.tools.circulars.audit.figures import figures_of, first_stray
from cspec.tools.circulars.audit.outcome import AnnexureAudit
from cspec.tools.circulars.circular import Annexure, PrintedCircular
from cspec.tools.circulars.names import likeness
from cspec.tools.circulars.rows import PrintedRow
from cspec.tools.circulars.text import joined

_ALIKE = 0.3
# Such a row only points to a block.
_POINTERS = {"active_contracts": "launches", "launches": "launches"}


def _note_for(row: PrintedRow, version: Version) -> Clause | None:
    """Return the note or formula whose name is most like a row's title, or the block it cites."""
    titles = [str(row.title), *([row.heading.topic] if row.heading else [])]

    def score(note: Clause) -> float:
        return max(likeness(title, name) for title in titles for name in (note.name, note.heading))

    stated: list[Clause] = [*version.clauses.of_row(NOTE), *version.clauses.of_row(FORMULA)]
    best = max(stated, key=score, default=None)
    if best is not None and score(best) > _ALIKE:
        return best
    return version.clauses.get(_POINTERS.get(row.heading.topic, "")) if row.heading else None


def compare_prose(annexure: Annexure, version: Version, outcome: AnnexureAudit) -> None:
    """Check that the source has a note for each row of prose, and has the row's figures."""
    figures = figures_of(version.clauses.values(), version)
    for row in annexure.reading.prose:
        note, name = _note_for(row, version), str(row.title) or "A row with no heading"
        place = joined([row.title, row.text])
        if note is None:
            outcome.mismatch(f"{name}: the source leaves this row out", place, version.span)
        elif stray := first_stray(
            row.text, figures if row.heading else figures_of([note], version)
        ):
            message = f"{name}: the circular has {quoted(str(stray))}, which the source lacks"
            outcome.mismatch(message, stray, note.span)
        else:
            outcome.skip(f"{name}: it is prose", place, note.span)


def compare_citations(
    circular: PrintedCircular, annexure: Annexure, version: Version, outcome: AnnexureAudit
) -> None:
    """Check that the annexure and the source cite the same circulars, with the same dates."""
    stated = [
        (part, note)
        for note in version.clauses.of_row(NOTE)
        for part in note.value
        if isinstance(part, Reference)
    ]
    for document, dated, place, _ in annexure.reading.citations:
        same = [(part, note) for part, note in stated if "".join(part.document.split()) == document]
        if not same:
            outcome.mismatch(f"The source does not cite {document}", place, version.span)
        elif all(part.dated and part.dated != dated for part, _ in same):
            part, note = same[0]
            message = f"{document}: the circular dates it {dated}, the source {part.dated}"
            outcome.mismatch(message, place, note.span)
        else:
            outcome.agreed += 1
    everywhere = "".join(circular.file.text.split())
    for part, note in stated:
        if "".join(part.document.split()) not in everywhere and not note.assumptions:
            message = f"The circular does not cite {part.document}"
            outcome.surplus(message, annexure.title, note, version)
