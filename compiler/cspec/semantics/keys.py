"""Finds the row of the vocabulary that a key stands for."""

from typing import NamedTuple

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Mistake, closest, quoted, suggest
from cspec.diagnostics.source import Span
from cspec.model.phrases import spot_day_text
from cspec.semantics.values import terms, times, words
from cspec.semantics.values.cursor import Cursor
from cspec.syntax.tree import Expression, span_of
from cspec.vocabulary.rows import KeyForm, Row, ValueType
from cspec.vocabulary.table import ROWS, chosen_key_row, rows_in


class Key(NamedTuple):
    row: Row
    name: str
    label: str | None
    span: Span

    @property
    def dotted(self) -> str:
        return dotted(self.row.block, self.name.casefold())


def dotted(block: str, name: str) -> str:
    return f"{block}.{name}" if block else name


def _chosen_name(form: KeyForm | None, cursor: Cursor) -> str:
    if form is KeyForm.NAME:
        return words.key(cursor)
    if form is KeyForm.PLACE:
        return words.place(cursor)
    if form is KeyForm.DATE or (form is not KeyForm.MONTH and cursor.next_is("DATE")):
        return times.day(cursor).isoformat()
    return spot_day_text(terms.spot_day(cursor)) if form is KeyForm.DAY else times.month(cursor)


def read_key(atoms: Expression, scope: str, block: str) -> Key:
    label = None
    if len(atoms) > 1 and atoms[-1].kind == "TEXT":
        atoms, label = atoms[:-1], atoms[-1].text
    span, rows = span_of(atoms), rows_in(scope, block)
    if len(atoms) == 1 and atoms[0].kind in ("WORD", "TEXT"):
        row = rows.get(atoms[0].text)
        if row is not None and row.key_form is None:
            return Key(row, row.name, label, span)
    row = chosen_key_row(scope, block)
    if row is None or (row.key_form is KeyForm.DATE and atoms[0].kind == "WORD"):
        raise unknown_key(span.text, span, scope, block)
    cursor = Cursor(atoms, f"each key in `{block}` is a {row.name.strip('<>')}")
    name = cursor.read_all(lambda cursor: _chosen_name(row.key_form, cursor))
    if name.casefold() in rows:
        raise unknown_key(name, span, scope, block)
    return Key(row, name, label, span)


def unknown_key(name: str, span: Span, scope: str, block: str) -> Mistake:
    here = [row.name for row in rows_in(scope, block).values() if row.key_form is None]
    elsewhere = [row for row in ROWS if row.name == name]
    if same_scope := [row for row in elsewhere if scope in row.scopes]:
        home = same_scope[0].block
        hint = f"it belongs in `{home} {{ ... }}`" if home else f"it belongs directly in `{scope}`"
    elif elsewhere and not closest(name, here):
        hint = f"it belongs in a block of the kind `{elsewhere[0].scopes[0]}`"
    elif block or closest(name, here):
        hint = suggest(name, here, "" if here else f"`{block}` takes no such key")
    else:
        hint = suggest(name, here, "a row that is only prose goes in `notes { ... }`")
    message = f"`{block or scope}` has no key {quoted(name)}"
    return Mistake(Code.UNKNOWN_KEY, message, span, hint=hint)


def wrong_shape(key: Key) -> Mistake:
    if key.row.type is ValueType.BLOCK:
        message, hint = "is a block, not an entry", f"write `{key.name} {{ ... }}`"
    else:
        message, hint = "is an entry, not a block", f"write `{key.name}: {key.row.example}`"
    return Mistake(Code.BAD_VALUE, f"{quoted(key.name)} {message}", key.span, hint=hint)
