"""Recognises `todo`, which stands for a value or an entry that someone must still settle."""

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding
from cspec.diagnostics.source import Span
from cspec.syntax.tree import Annotation, Entry, Words, split_items

TODO = "todo"


def is_todo(words: Words) -> bool:
    is_marked = words[0].type == "WORD" and words[0].text == TODO
    return is_marked and all(atom.type == "TEXT" for atom in split_items(words)[0][1:])


def unsettled(entry: Entry | Annotation) -> Finding:
    """Return the finding for an entry whose key or value is `todo`, or for such an annotation."""
    message, repeated = "this is not settled", None
    words = entry.words if isinstance(entry, Annotation) else entry.value
    texts = [atom for atom in words if atom.type == "TEXT"]
    if texts and texts[0].text:
        message += f": {texts[0].text}"
        with_quotes = texts[0].span
        repeated = Span(with_quotes.file, with_quotes.start + 1, with_quotes.end - 1)
    if isinstance(entry, Annotation):
        hint = "delete the word `todo`, and write your own words between the quotes"
    elif is_todo(entry.key):
        hint = "write what the circular says here as clauses or a note, then delete this line"
    else:
        hint = "write the value in place of the `todo`; if the circular misprints it, add `printed`"
    return Finding(Code.TODO, message, entry.span, hint=hint, repeated=repeated)
