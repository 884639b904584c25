"""Finds the row of the vocabulary that a key stands for."""

from typing import NamedTuple

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Label, Mistake, closest, quoted, suggest
from cspec.diagnostics.source import Span
from cspec.model.date_rules import MONTH_NAMES
from cspec.model.wording import MARGIN_NAMES
from cspec.runtime.settlement import spot_day_text
from cspec.semantics.values import times, trading, words
from cspec.syntax import nodes
from cspec.syntax.phrases import read_phrase, single
from cspec.syntax.tree import Atom, Words, span_of
from cspec.vocabulary.names import RESERVED_WORDS, UNUSABLE_NAMES
from cspec.vocabulary.own_names import own_names
from cspec.vocabulary.rows import CONTRACTS, KeyForm, Row, ValueType
from cspec.vocabulary.table import ROWS, chosen_key_row, rows_in

_NOT_IN_EXPRESSIONS = (ValueType.CHOICE, ValueType.TEXT, ValueType.BLOCK, ValueType.UNDERLYING)


class ResolvedKey(NamedTuple):
    """A key as an author wrote it, with its row of the vocabulary."""

    row: Row
    name: str
    label: str | None
    span: Span

    @property
    def dotted(self) -> str:
        return dotted(self.row.block, self.name.casefold())


def dotted(block: str, name: str) -> str:
    return f"{block}.{name}" if block else name


def repeated(what: str, span: Span, first: Span, hint: str = "keep one of them") -> Finding:
    """Return the finding for something that is given twice."""
    related = (Label(first, "first given here"),)
    return Finding(Code.REPEATED_KEY, f"{what} is given twice", span, "again here", hint, related)


def taken(name: str, why: str, span: Span) -> Mistake:
    """Return the mistake of choosing a name that has another use."""
    hint = f'choose another name, and keep this word as a label: `NAME "{name.capitalize()}"`'
    return Mistake(Code.BAD_NAME, f"{quoted(name)} cannot be a name here: {why}", span, hint=hint)


def require_free(name: str, span: Span) -> None:
    """Raise a mistake if a name is a word of the language or of Python."""
    if name.lower() in RESERVED_WORDS or name in UNUSABLE_NAMES:
        raise taken(name, "it is a word of the language, or of Python", span)


def _own_date(name: str, span: Span, scope: str) -> None:
    """Raise a mistake if an author's own date cannot have this name."""
    require_free(name, span)
    key = rows_in(scope).get(name.lower())
    is_given = name.lower() in (*MONTH_NAMES, "tender_date") or name.lower().startswith("futures_")
    if is_given or (key and key.type not in _NOT_IN_EXPRESSIONS):
        raise taken(name, "an expression has another use for it", span)


def _chosen_name(
    form: KeyForm, node: nodes.NameNode | nodes.MonthNode | nodes.SpotDayNode | Atom
) -> str:
    match node:
        case nodes.NameNode():
            return words.key(node) if form is KeyForm.NAME else words.place(node)
        case nodes.MonthNode():
            return times.month(node)
        case nodes.SpotDayNode():
            return spot_day_text(trading.spot_day(node))
    return times.day(node).isoformat()


def split_label(atoms: Words) -> tuple[Words, str | None]:
    """Split a key into its own words and the quoted label after them, if it has one."""
    has_label = len(atoms) > 1 and atoms[-1].type == "TEXT"
    return (atoms[:-1], atoms[-1].text) if has_label else (atoms, None)


def read_name(form: KeyForm, atoms: Words, hint: str) -> str:
    """Read a key of the author's own choice. `atoms` must not include its label."""
    meaning = single(lambda node: _chosen_name(form, node))
    return read_phrase(f"{form.name.lower()}_key", atoms, meaning, hint)


def expected_own_date(name: Atom, label: str | None = None) -> ResolvedKey:
    """Return the key under which an example expects one of the author's own dates."""
    row = rows_in("example", "expect")["expiry"]._replace(key=f"expect.{name.text}")
    return ResolvedKey(row, name.text, label, name.span)


def read_key(atoms: Words, scope: str, block: str, own_row: Row | None, noun: str) -> ResolvedKey:
    """Find the row for a key in a block, or raise a mistake.

    If `own_row` is given, every key is of the author's choice and has that row.
    """
    atoms, label = split_label(atoms)
    span, rows = span_of(atoms), {} if own_row else rows_in(scope, block)
    if len(atoms) == 1 and atoms[0].type in ("WORD", "TEXT"):
        row = rows.get(atoms[0].text)
        if row is not None and row.key_form is None:
            return ResolvedKey(row, row.name, label, span)
        if block == "expect" and not own_row and atoms[0].text in own_names().dates:
            return expected_own_date(atoms[0], label)
    row = own_row or chosen_key_row(scope, block)
    form = row.key_form if row else None
    if row is None or form is None or (form is KeyForm.DATE and atoms[0].type == "WORD"):
        raise unknown_key(span.text, span, scope, block, noun)
    if block == "dates" and not label and span.text not in own_names().dates:
        raise unknown_key(span.text, span, scope, block, noun)
    name = read_name(form, atoms, f"each key in `{block}` is a {row.name.strip('<>')}")
    if name.casefold() in rows:
        raise unknown_key(name, span, scope, block, noun)
    if block == "dates":
        _own_date(name, span, scope)
    if block == "margins":
        require_free(name, span)
        if name.lower() in (*MARGIN_NAMES, "min_initial_margin"):
            raise taken(name, "a margin has another use for it", span)
    return ResolvedKey(row, name, label, span)


def unknown_key(name: str, span: Span, scope: str, block: str, noun: str) -> Mistake:
    """Return the mistake for a key that a block lacks. `noun` names the top-level block."""
    """Return the mistake of a key that a block does not take, with a hint on where it belongs."""
    here = [row.name for row in rows_in(scope, block).values() if row.key_form is None]
    elsewhere = [row for row in ROWS if row.name == name]
    if name == "formula" and scope in CONTRACTS:
        hint = f"write `formula NAME {{ ... }}`, directly in `{scope}`"
    elif same_scope := [row for row in elsewhere if scope in row.scopes]:
        home = same_scope[0].block
        hint = f"it belongs in `{home} {{ ... }}`" if home else f"it belongs directly in `{scope}`"
    elif elsewhere and not closest(name, here):
        hint = f"it belongs in a block of the kind `{elsewhere[0].scopes[0]}`"
    elif block == "dates" and not closest(name, here):
        hint = f'{suggest(name, here)}; a date of your own needs a label: `{name} "Label": ...`'
    elif block or closest(name, here):
        hint = suggest(name, here, "" if here else f"`{block}` takes no such key")
    else:
        hint = suggest(name, here, "a row that is only prose goes in `notes { ... }`")
    message = f"`{block or noun}` has no key {quoted(name)}"
    return Mistake(Code.UNKNOWN_KEY, message, span, hint=hint)


def wrong_shape(key: ResolvedKey) -> Mistake:
    """Return the mistake of writing a block as an entry, or an entry as a block."""
    if key.row.type is ValueType.BLOCK:
        message, hint = "is a block, not an entry", f"write `{key.name} {{ ... }}`"
    else:
        message, hint = "is an entry, not a block", f"write `{key.name}: {key.row.example}`"
    return Mistake(Code.BAD_VALUE, f"{quoted(key.name)} {message}", key.span, hint=hint)
