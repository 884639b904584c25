"""Explains and resolves a `when` block's heading, and the entries that only a directive has."""

import re

from cspec.diagnostics.source import SourceFile, Span
from cspec.model.clauses import Origin
from cspec.model.keys import DATE_RULE
from cspec.model.overlays import Directive
from cspec.model.product import Catalogue
from cspec.syntax.spelling import quoted_source
from cspec.tools.editor.context import context_at
from cspec.tools.editor.lookup import version_at

DIRECTIVE_KEYS = {
    "covers": "The contracts that it holds over: tickers, `all futures`, `all options` or "
    "`all contracts`.",
    "lifts": "A directive that is suspended wherever this one applies: its circular and its name.",
}
WHEN_HELP = "Terms that merge over the version while the condition holds."


def reference_to(origin: Origin) -> str:
    """Spell the circular and the name of a block, as `amends` and `lifts` refer to it."""
    return f"{quoted_source(origin.circular)} {quoted_source(origin.annexure)}"


def directives_by_reference(catalogue: Catalogue) -> dict[str, Directive]:
    """Return every directive, under the words by which `lifts` refers to it."""
    found = (each for product in catalogue.products for each in product.directives)
    return {reference_to(each.origin): each for each in found}


def referred_to(file: SourceFile, offset: int, catalogue: Catalogue) -> Span | None:
    """Return where the thing that an overlay names at an offset is declared.

    That is a date in a condition, a ticker in `covers`, or a directive in `lifts`.
    """
    text = file.text
    start = text.rfind("\n", 0, offset) + 1
    line = text[start:].partition("\n")[0]
    words = (m[0] for m in re.finditer(r"\w+", line) if m.start() <= offset - start <= m.end())
    word, context = next(words, ""), context_at(file, offset)
    key = context.first_word
    if context.is_in_condition and (version := version_at(catalogue, file.path, offset)):
        clause = version.clauses.get(DATE_RULE.named(word))
        return clause.span if clause else None
    if context.is_in_directive and key == "covers":
        named = (p for p in catalogue.products if p.ticker.casefold() == word.casefold())
        return next((product.declared[0].span for product in named), None)
    if context.is_in_directive and key == "lifts":
        for reference, directive in directives_by_reference(catalogue).items():
            if reference in " ".join(line.split()):
                return directive.span
    return None
