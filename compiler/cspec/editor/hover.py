"""A clause's help, its meaning in plain English, and the value that it inherits."""

import re

from cspec.diagnostics.source import SourceFile
from cspec.editor.context import context_at
from cspec.editor.lookup import clause_at, inherited_at, version_at
from cspec.emit.markdown.text import escape
from cspec.model.product import Catalogue
from cspec.model.wording import Wording


def hover_text(file: SourceFile, offset: int, catalogue: Catalogue) -> str | None:
    """In Markdown."""
    word = re.compile(r'[\w"]*').match(file.text, offset)
    version = version_at(catalogue, file.path, offset)
    clause = clause_at(version, file.path, offset) if version else None
    row = clause.row if clause else context_at(file, word.end() if word else offset).row
    if row is None:
        return None
    heading = Wording(version).heading(clause) if version and clause else row.heading
    parts = [f"**{escape(heading or row.name)}**", row.help]
    if version and clause:
        parts.append(escape(Wording(version).text(clause)))
    if inherited := inherited_at(catalogue, file.path, offset):
        origin = inherited.clause.origin
        value = Wording(inherited.version).text(inherited.clause)
        source = f"{inherited.version.kind} {origin.annexure} ({origin.circular})"
        parts.append(escape(f"Inherited from {source}" + f": {value}" * bool(value)))
    return "\n\n".join(filter(None, parts))
