"""Walks the words of one expression."""

from collections.abc import Callable, Collection, Sequence
from typing import TypeVar

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Mistake, closest, one_of, quoted
from cspec.diagnostics.source import Span
from cspec.syntax.tree import Atom, Expression, span_of

T = TypeVar("T")


class Cursor:
    """`hint` is for a mistake with no better one: as a rule, an example of the whole entry."""

    def __init__(self, atoms: Expression, hint: str = "") -> None:
        self.atoms = atoms
        self.hint = hint
        self.place = 0

    @property
    def span(self) -> Span:
        return span_of(self.atoms)

    @property
    def is_done(self) -> bool:
        return self.place == len(self.atoms)

    def peek(self, ahead: int = 0) -> Atom | None:
        place = self.place + ahead
        return self.atoms[place] if place < len(self.atoms) else None

    def next_is(self, kind: str, ahead: int = 0) -> bool:
        atom = self.peek(ahead)
        return atom is not None and atom.kind == kind

    def next_word(self, ahead: int = 0) -> str:
        """A word in lower case, or a sign. Empty for anything else."""
        atom = self.peek(ahead)
        return atom.text.lower() if atom is not None and atom.kind in ("WORD", "SIGN") else ""

    def take(self, kind: str, wanted: str) -> Atom:
        if not self.next_is(kind):
            raise self.unexpected(wanted)
        self.place += 1
        return self.atoms[self.place - 1]

    def accept(self, phrase: str) -> bool:
        """Step over these words or signs, if they come next."""
        words = phrase.lower().split()
        for ahead, word in enumerate(words):
            if self.next_word(ahead) != word:
                return False
        self.place += len(words)
        return True

    def accept_any(self, *phrases: str) -> str | None:
        return next((phrase for phrase in phrases if self.accept(phrase)), None)

    def expect(self, *phrases: str) -> str:
        if found := self.accept_any(*phrases):
            return found
        raise self.unexpected(one_of(phrases), phrases)

    def since(self, place: int) -> Span:
        return span_of(self.atoms[place : max(self.place, place + 1)])

    def unexpected(self, wanted: str, spellings: Collection[str] = ()) -> Mistake:
        atom = self.peek()
        if atom is None:
            last = self.atoms[-1].span
            message = f"{wanted} is missing after {quoted(last.text)}"
            return Mistake(Code.BAD_VALUE, message, last, hint=self.hint)
        rest = span_of(self.atoms[self.place :]).text
        match = closest(rest, spellings) or closest(atom.text, spellings)
        hint = f"did you mean {quoted(match)}?" if match else self.hint
        message = f"{wanted} belongs here, not {quoted(atom.span.text)}"
        return Mistake(Code.BAD_VALUE, message, atom.span, hint=hint)

    def finish(self) -> None:
        if not self.is_done:
            rest = span_of(self.atoms[self.place :])
            message = f"{quoted(rest.text)} has no meaning after {quoted(self.since(0).text)}"
            raise Mistake(Code.BAD_VALUE, message, rest, hint=self.hint)

    def read_all(self, read: Callable[["Cursor"], T]) -> T:
        value = read(self)
        self.finish()
        return value


Items = Sequence[Cursor]
"""The comma-separated items of a value."""


def single(read: Callable[[Cursor], T]) -> Callable[[Items], T]:
    def read_single(items: Items) -> T:
        value = items[0].read_all(read)
        if len(items) > 1:
            message = "this clause takes one value, not a list"
            raise Mistake(Code.BAD_VALUE, message, items[1].span, hint=items[0].hint)
        return value

    return read_single


def distinct(read: Callable[[Cursor], T], items: Items) -> tuple[T, ...]:
    """One value from each item, none twice."""
    values: dict[object, T] = {}
    for item in items:
        value = item.read_all(read)
        key = value.casefold() if isinstance(value, str) else value
        if key in values:
            message = f"{quoted(item.span.text)} is in this list twice"
            raise Mistake(Code.REPEATED_KEY, message, item.span, hint="remove one of them")
        values[key] = value
    return tuple(values.values())


def is_just(items: Items, phrase: str) -> bool:
    """Whether the whole value is this phrase."""
    return (
        len(items) == 1 and len(items[0].atoms) == len(phrase.split()) and items[0].accept(phrase)
    )
