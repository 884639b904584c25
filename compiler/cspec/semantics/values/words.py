"""Reads texts, names and choices."""

import re
from collections.abc import Sequence
from itertools import pairwise

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Mistake, quoted
from cspec.model.values import ALL_CENTRES, Reference
from cspec.semantics.values import times
from cspec.semantics.values.cursor import Cursor, Items, distinct, is_just
from cspec.syntax.limits import MAX_NAME_LENGTH

_KEY = re.compile(rf"[A-Za-z][A-Za-z0-9_]{{0,{MAX_NAME_LENGTH - 1}}}")
_CODE = re.compile(rf"[A-Za-z0-9][A-Za-z0-9_&./-]{{0,{MAX_NAME_LENGTH - 1}}}")


def text(cursor: Cursor) -> str:
    return cursor.take("TEXT", "a text in double quotes").text


def title(cursor: Cursor) -> str:
    """A quoted name, such as an annexure's."""
    atom = cursor.take("TEXT", "a name in double quotes")
    if not atom.text.strip():
        raise Mistake(Code.BAD_NAME, "this name is empty", atom.span, hint=cursor.hint)
    return atom.text.strip()


def choice(cursor: Cursor, choices: Sequence[str]) -> str:
    return cursor.expect(*choices)


def key(cursor: Cursor) -> str:
    """A name that programs will use: an assay key, a variety or a note's key."""
    atom = cursor.take("TEXT" if cursor.next_is("TEXT") else "WORD", "a name")
    if not _KEY.fullmatch(atom.text) or cursor.next_is("WORD"):
        raise Mistake(
            Code.BAD_NAME,
            f"{quoted(cursor.span.text)} cannot be a key",
            cursor.span,
            hint=f"use up to {MAX_NAME_LENGTH} letters, digits and underscores, and put other "
            'words in a label: `oil_content "Oil content"`',
        )
    return atom.text


def code(cursor: Cursor) -> str:
    """A ticker or an exchange. Unquoted, it runs to the next space, so `6E` is one."""
    start = cursor.place
    if cursor.next_is("TEXT"):
        name = text(cursor)
    else:
        cursor.take("NUMBER" if cursor.next_is("NUMBER") else "WORD", "a name")
        for before, atom in pairwise(cursor.atoms[start:]):
            if atom.kind == "TEXT" or atom.span.start != before.span.end:
                break
            cursor.place += 1
        name = cursor.since(start).text
    if not _CODE.fullmatch(name):
        message = f"{quoted(name)} cannot be the code of an exchange or a contract"
        hint = f"use up to {MAX_NAME_LENGTH} letters, digits and the signs _ & . / -"
        raise Mistake(Code.BAD_NAME, message, cursor.since(start), hint=hint)
    return name


def place(cursor: Cursor) -> str:
    """A centre: quoted, or one word, or several."""
    if cursor.next_is("TEXT"):
        return title(cursor)
    words = [cursor.take("WORD", "the name of a centre").text]
    while cursor.next_is("WORD"):
        words.append(cursor.take("WORD", "").text)
    if len(name := " ".join(words)) > MAX_NAME_LENGTH:
        message = f"this name is longer than {MAX_NAME_LENGTH} characters"
        raise Mistake(Code.TOO_LARGE, message, cursor.span, hint="put it in double quotes")
    return name


def assay_keys(items: Items) -> tuple[str, ...]:
    return distinct(key, items)


def centre_names(items: Items) -> tuple[str, ...] | str:
    if is_just(items, ALL_CENTRES):
        return ALL_CENTRES
    return () if is_just(items, "none") else distinct(place, items)


def _note_part(cursor: Cursor) -> str | Reference:
    if not cursor.accept("see"):
        return text(cursor)
    return Reference(title(cursor), times.day(cursor) if cursor.accept("dated") else None)


def note(items: Items) -> tuple[str | Reference, ...]:
    return tuple(item.read_all(_note_part) for item in items)
