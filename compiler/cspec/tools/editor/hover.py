"""Writes the hover text: a clause's help, its meaning in English, and the value it inherits."""

import re

from cspec.emit.markdown.text import escape
from cspec.model.formulas import Formula, Given
from cspec.model.overlay_wording import overlay_name
from cspec.model.phrases import sentence
from cspec.model.product import Catalogue
from cspec.model.version import Version
from cspec.model.wording import Wording
from cspec.syntax.tree import SyntaxTree
from cspec.tools.editor.context import context_at
from cspec.tools.editor.formulas import POSITION_NAMES, Meant, meant_at, name_in_margins
from cspec.tools.editor.lookup import clause_at, inherited_at, is_at, version_at
from cspec.tools.editor.overlays import DIRECTIVE_KEYS, WHEN_HELP


def _meaning(meant: Meant) -> str:
    """Return the hover text for a name in a formula or an example."""
    wording, clause, line = Wording(meant.version), meant.clause, meant.line
    if line is None:
        heading, texts = wording.heading(clause), [wording.text(clause)]
    else:
        role = "Input" if isinstance(line, Given) else "Step"
        text = wording.line(line, clause.holding(Formula).value)
        heading, texts = line.heading, [f"{role} of {clause.name}: {text}"]
    texts += [f"Assuming {text}" for text in (line or clause).assumptions]
    return "\n\n".join([f"**{escape(heading)}**", *map(escape, texts)])


def _of_condition(version: Version | None, path: str, offset: int) -> str:
    """Return the hover text for the heading of a `when` block."""
    whens = (w for w in version.whens if is_at(w.span, path, offset)) if version else iter(())
    when = next(whens, None)
    name = overlay_name(when, version) if when and version else "when"
    return f"**{escape(sentence(name))}**\n\n{WHEN_HELP}"


def _of_likeness(base: Version) -> str:
    """Return the hover text for the heading of a version that is like another."""
    name = f"Like {base.ticker} {base.kind} {base.origin.annexure} ({base.origin.circular})"
    return f"**{escape(name)}**\n\nIt inherits these terms, and no later amendment of them."


def hover_text(document: SyntaxTree, offset: int, catalogue: Catalogue) -> str | None:
    """Return the Markdown to show for an offset in a source, or None if there is nothing to say."""
    if meant := meant_at(document, offset, catalogue):
        return _meaning(meant)
    file = document.file
    word = re.compile(r'[\w"]*').match(file.text, offset)
    version = version_at(catalogue, file.path, offset)
    if version and (name := name_in_margins(version, file.path, offset)) in POSITION_NAMES:
        return f"**{name}**\n\n{POSITION_NAMES[name]}"
    if version and version.like and is_at(version.span, file.path, offset):
        return _of_likeness(version.like)
    clause = clause_at(version, file.path, offset) if version else None
    context = context_at(file, word.end() if word else offset)
    if context.is_in_condition:
        return _of_condition(version, file.path, offset)
    if context.is_in_directive and context.first_word in DIRECTIVE_KEYS:
        return f"**{sentence(context.first_word)}**\n\n{DIRECTIVE_KEYS[context.first_word]}"
    row = clause.row if clause else context.row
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
        if version and version.ticker != inherited.version.ticker:
            source = f"{inherited.version.ticker} {source}"
        verb = "In place of" if version and version.overlays else "Inherited from"
        parts.append(escape(f"{verb} {source}: {value}" if value else f"{verb} {source}"))
    return "\n\n".join(filter(None, parts))
