"""Reads the top-level blocks of every file."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import AbstractContextManager
from typing import Any, NamedTuple, TypeVar

from attrs import evolve

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Mistake, closest, quoted, suggest
from cspec.diagnostics.source import Span
from cspec.model import keys
from cspec.model.clauses import Clauses, Origin
from cspec.model.exchange import Exchange, NamedCalendar
from cspec.model.identifiers import package_name
from cspec.semantics.annotations import Annotations, Report
from cspec.semantics.body import Body
from cspec.semantics.calendars import check_joins, read_calendar
from cspec.semantics.exchanges import missing, nothing_inherited, read_exchange
from cspec.semantics.keys import repeated, require_free
from cspec.semantics.todos import is_todo, unsettled
from cspec.semantics.values import words
from cspec.syntax import nodes
from cspec.syntax.phrases import read_phrase, single
from cspec.syntax.tree import Block, Broken, Entry, Statement, SyntaxTree
from cspec.vocabulary.own_names import OwnNames, in_scope, own_names
from cspec.vocabulary.rows import CONTRACTS
from cspec.vocabulary.table import rows_in, standard_dates

T = TypeVar("T")

_CALENDARS = ("exchange", "calendar")
HEADINGS = {
    "exchange": "exchange NCDEX",
    "calendar": "calendar LONDON",
    "circular": 'circular "NCDEX/TRADING-052/2020"',
    "futures": 'futures RMSEED "Annexure III" amends "Annexure II"',
    "options": 'options RMSEED "Annexure II"',
    "directive": 'directive "Price limits"',
    "example": 'example "The April contract opens on 2 November"',
}


class Circular(NamedTuple):
    """A `circular` block, which says where the blocks after it come from."""

    number: str
    clauses: Clauses
    span: Span
    has_lost_keys: bool

    def origin(self, name: str, *, is_directive: bool = False) -> Origin:
        dated, issuer = self.clauses.value(keys.DATED), self.clauses.value(keys.ISSUER)
        second_hand = self.clauses.value(keys.SECOND_HAND) or ""
        return Origin(self.number, name, dated, issuer or "", is_directive, second_hand)


class Amends(NamedTuple):
    """The version that a block amends. `circular` is None if it is in the same circular."""

    circular: str | None
    annexure: str
    span: Span


class Like(NamedTuple):
    """The version that a block is like. `circular` is None if it is in the same circular."""

    circular: str | None
    ticker: str
    annexure: str
    span: Span


class Declaration(NamedTuple):
    """A `futures` or `options` block as its source states it, before anything is inherited."""

    kind: str
    ticker: str
    circular: Circular
    origin: Origin
    inherits: Amends | Like | None
    body: Body
    annotations: Annotations
    span: Span

    @property
    def amends(self) -> Amends | None:
        return self.inherits if isinstance(self.inherits, Amends) else None

    @property
    def name(self) -> tuple[str, str]:
        """The circular and the annexure, by which an amendment refers to this block."""
        return self.origin.circular, self.origin.annexure


class StatedDirective(NamedTuple):
    """A `directive` block as its source states it."""

    exchange: str
    circular: Circular
    origin: Origin
    scope: Body
    """The directive's `covers`, `applies` and `lifts`, which say where it holds."""
    body: Body
    annotations: Annotations
    span: Span


class StatedExample(NamedTuple):
    """An `example` block as its source states it."""

    title: str
    exchange: str | None
    """The exchange of the circular that stands above the example, if there is one."""
    body: Body
    span: Span


class Declarations:
    """The top-level blocks of all the sources, read and sorted by their kind."""

    def __init__(
        self, documents: Sequence[SyntaxTree], report: Report, left_out: Collection[str]
    ) -> None:
        self._left_out = left_out
        self.exchanges: dict[str, Exchange] = {}
        self.unsound_calendars: set[str] = set()
        self.circulars: list[Circular] = []
        self.contracts: list[Declaration] = []
        self.directives: list[StatedDirective] = []
        self.examples: list[StatedExample] = []
        self.lost: set[str] = set()
        """The kinds of block of which one may have been lost to a mistake."""
        self._lost_text: list[str] = []
        self._report = report
        statements = [statement for document in documents for statement in document.body]
        self._dates_of = _dates_by_ticker(statements)
        with in_scope(_names_in(statements)):
            # Exchanges come first, wherever they stand, since they declare units.
            self._read_calendars(statements)
            for document in documents:
                self._read_document(document)

    def _read_calendars(self, statements: Sequence[Statement]) -> None:
        calendars: dict[str, NamedCalendar] = {}
        for kind in _CALENDARS:
            for block in (s for s in statements if isinstance(s, Block) and _is_a(kind, s)):
                try:
                    self._report.read_annotations(block.annotations, block.extent)
                    read = self._read_exchange if kind == "exchange" else self._read_calendar
                    read(block, calendars)
                except Mistake as mistake:
                    self._report.add(mistake.finding)
                    self.lose(kind, block.span.text)
        faults = list(check_joins(calendars))
        self._report.add(*faults)
        is_whole = {*own_names().calendars.values()} <= calendars.keys() and not faults
        for code, exchange in self.exchanges.items():
            self.exchanges[code] = evolve(exchange, calendars=calendars)
        if not is_whole:
            self.unsound_calendars.update(self.exchanges)

    def _read_calendar(self, block: Block, calendars: dict[str, NamedCalendar]) -> None:
        title = _read_heading(block, lambda node: node.title)
        name = words.key(title)
        require_free(name, title.span)
        if first := next((c for c in calendars.values() if c.name.lower() == name.lower()), None):
            hint = "each calendar and each exchange has a name of its own"
            raise Mistake(*repeated(f"the calendar {name}", block.span, first.span, hint))
        if calendar := read_calendar(name, block, self._report):
            calendars[name] = calendar

    def _with_units_of(self, circular: Circular | None) -> AbstractContextManager[None]:
        """Put the units of a circular's exchange in scope, for a `with` block.

        An example may have no circular. It gets the units that no two exchanges define differently.
        """
        own = self.exchanges.get(circular.clauses.value(keys.EXCHANGE) or "") if circular else None
        every = [pair for each in self.exchanges.values() for pair in each.units.items()]
        counts = Counter(name for name, _ in set(every))
        units = own.units if own else {name: unit for name, unit in every if counts[name] == 1}
        return in_scope(own_names()._replace(units=units))

    def may_have_lost(self, ticker: str) -> bool:
        """Whether a mistake may have cost this ticker a version, or it was not read at all."""
        if ticker.upper() in self._left_out:
            return True
        return any(not text or ticker.casefold() in text for text in self._lost_text)

    def lose(self, first_word: str, text: str) -> None:
        """Note that a top-level block was dropped, so that its absence is not reported too."""
        kind = closest(first_word, HEADINGS)
        self.lost.update([kind] if kind else HEADINGS)
        if kind in (*CONTRACTS, None) and len(text.split()) > 2:
            self._lost_text.append(text.casefold())
        elif kind in CONTRACTS or not text:
            # Where the heading is too short to hold the ticker, it could be any.
            self._lost_text.append("")

    def _read_document(self, document: SyntaxTree) -> None:
        circular: Circular | None = None
        is_circular_lost = False
        waiting: list[Block] = []
        for statement in document.body:
            kind = self._kind_of(statement)
            if isinstance(statement, Block) and kind in (*CONTRACTS, "directive"):
                waiting.append(statement)
                continue
            if kind == "circular" or (kind is None and "circular" in self.lost):
                if circular is not None and kind == "circular":
                    self._read_contracts(waiting, circular, is_circular_lost)
                    waiting = []
                is_circular_lost = True
            if isinstance(statement, Block) and kind is not None:
                try:
                    if kind == "circular":
                        circular = None
                        circular = self._read_circular(statement)
                    elif kind == "example":
                        with self._with_units_of(circular):
                            self._read_example(statement, circular)
                except Mistake as mistake:
                    self._report.add(mistake.finding)
                    self.lose(kind, statement.span.text)
        self._read_contracts(waiting, circular, is_circular_lost)

    def _kind_of(self, statement: Statement) -> str | None:
        """Return the kind of a top-level block, or None for anything that cannot stand there."""
        if isinstance(statement, Broken):
            self.lose(statement.first_word, statement.span.text)
            if statement.first_word in CONTRACTS:
                Body(statement.first_word, Origin("", ""), self._report).read(statement.body)
        elif isinstance(statement, Block):
            word = statement.head[0]
            if word.type == "WORD" and word.text in HEADINGS:
                return word.text
            message = f"{quoted(word.text)} is not a kind of block that a file holds"
            hint = suggest(word.text, HEADINGS)
            self._report.add(Finding(Code.UNKNOWN_KEY, message, word.span, hint=hint))
            self.lose(word.text, statement.span.text)
        elif isinstance(statement, Entry) and is_todo(statement.key):
            self._report.add(unsettled(statement))
        else:
            message = f"this {'entry' if isinstance(statement, Entry) else 'line'} is in no block"
            hint = "move it into its block, and check that no `}` comes too early"
            self._report.add(Finding(Code.UNKNOWN_KEY, message, statement.span, hint=hint))
        return None

    def _read_exchange(self, block: Block, calendars: dict[str, NamedCalendar]) -> None:
        code = _read_heading(block, lambda node: words.code(node.title))
        exchange, is_sound = read_exchange(code, block, self._report)
        for other in self.exchanges.values():
            if package_name(other.code) == package_name(code):
                hint = "an exchange is declared once, with all its holidays"
                self._report.add(repeated(f"the exchange {code}", block.span, other.span, hint))
                self.unsound_calendars.add(other.code)
                self.lost.add("exchange")
                return
        self.exchanges[code], calendars[code] = exchange, exchange.as_calendar
        if not is_sound:
            self.unsound_calendars.add(code)

    def _read_example(self, block: Block, circular: Circular | None) -> None:
        self._report.read_annotations(block.annotations, block.extent)
        body = Body("example", Origin("", ""), self._report).read(block.body)
        exchange = circular.clauses.value(keys.EXCHANGE) if circular else None
        title = _read_heading(block, lambda node: words.title(node.title))
        self.examples.append(StatedExample(title, exchange, body, block.span))

    def _read_circular(self, block: Block) -> Circular:
        self._report.read_annotations(block.annotations, block.extent)
        body = Body("circular", Origin("", ""), self._report).read(block.body)
        number = _read_heading(block, lambda node: words.title(node.title))
        self._report.add(*(nothing_inherited(removal.span) for removal in body.removals))
        if body.lacks("exchange"):
            self._report.add(missing("circular", "exchange", block.span))
        self.circulars.append(Circular(number, body.as_clauses(), block.span, bool(body.lost_keys)))
        return self.circulars[-1]

    def _read_contracts(
        self, blocks: list[Block], circular: Circular | None, is_lost: bool
    ) -> None:
        if blocks and circular is None and not is_lost:
            message = "this file does not say which circular its contracts come from"
            hint = 'start it with `circular "NUMBER" { exchange: NCDEX }`, or `circular unnumbered`'
            self._report.add(Finding(Code.MISSING_CLAUSE, message, blocks[0].span, hint=hint))
        with self._with_units_of(circular):
            for block in blocks:
                notes = self._report.read_annotations(block.annotations, block.extent)
                if block.first_word == "directive":
                    self._read_directive(block, circular, notes)
                else:
                    self._read_contract(block, circular, notes)

    def _read_contract(self, block: Block, circular: Circular | None, notes: Annotations) -> None:
        kind = block.first_word
        try:
            ticker, annexure, amends = _read_heading(block, _contract_heading)
        except Mistake as mistake:
            self._report.add(mistake.finding)
            ticker, annexure, amends = "", "", None
        origin = circular.origin(annexure) if circular else Origin("", annexure)
        kin = [ticker, amends.ticker] if isinstance(amends, Like) else [ticker]
        elsewhere = set(own_names().dates).difference(*(self._dates_of.get(t, ()) for t in kin))
        with in_scope(own_names()._replace(dates_elsewhere=elsewhere)):
            body = Body(kind, origin, self._report).read(block.body, cited=notes.cited)
        if circular is None or not ticker or "exchange" not in circular.clauses:
            self.lose(kind, block.span.text)
        else:
            declared = Declaration(kind, ticker, circular, origin, amends, body, notes, block.span)
            self.contracts.append(declared)

    def _read_directive(self, block: Block, circular: Circular | None, notes: Annotations) -> None:
        name = ""
        try:
            name = _read_heading(block, lambda node: words.title(node.title))
        except Mistake as mistake:
            self._report.add(mistake.finding)
        origin = circular.origin(name, is_directive=True) if circular else Origin("", name)
        # A misspelt `covers` is best reported among the keys that it was meant to be one of.
        own = [each for each in block.body if closest(each.first_word, rows_in("directive"))]
        own = [
            each for each in own if each.first_word not in rows_in("options").keys() - {"applies"}
        ]
        scope = Body("directive", origin, self._report).read(own)
        body = Body("options", origin, self._report, "a directive")
        body.read([each for each in block.body if each not in own], cited=notes.cited)
        exchange = circular.clauses.value(keys.EXCHANGE) if circular else None
        if circular is None or exchange is None or not name:
            self.lost.add("directive")
        else:
            stated = StatedDirective(exchange, circular, origin, scope, body, notes, block.span)
            self.directives.append(stated)


def _is_a(kind: str, block: Block) -> bool:
    return block.head[0].type == "WORD" and block.first_word == kind


def _labelled_dates(statements: Sequence[Statement]) -> Iterator[str]:
    """Yield the keys with a label in every `dates` block, which may be authors' own dates."""
    for block in (each for each in statements if isinstance(each, Block)):
        for entry in block.body if _is_a("dates", block) else ():
            if isinstance(entry, Entry) and [word.type for word in entry.key] == ["WORD", "TEXT"]:
                yield entry.first_word
        yield from _labelled_dates(block.body)


def _dates_by_ticker(statements: Sequence[Statement]) -> dict[str, set[str]]:
    """Return the authors' own dates, by the second word of the block that holds them."""
    dates: dict[str, set[str]] = {}
    for block in (each for each in statements if isinstance(each, Block) and len(each.head) > 1):
        dates.setdefault(block.head[1].text, set()).update(_labelled_dates(block.body))
    return dates


def _names_in(statements: Sequence[Statement]) -> OwnNames:
    """Collect the names of calendars and own dates, so that any value can refer to them."""
    blocks = [each for each in statements if isinstance(each, Block) and len(each.head) == 2]
    names = [b.head[1].text for kind in _CALENDARS for b in blocks if _is_a(kind, b)]
    dates = sorted({*_labelled_dates(statements)} - standard_dates().keys())
    return OwnNames({name.lower(): name for name in reversed(names)}, dates)


def _read_heading(block: Block, read: Callable[[Any], T]) -> T:
    kind = block.first_word
    rule = f"{'contract' if kind in CONTRACTS else kind}_heading"
    return read_phrase(
        rule, block.head, single(read), f"a heading looks like `{HEADINGS[kind]} {{`"
    )


def _contract_heading(node: nodes.VersionNode) -> tuple[str, str, Amends | Like | None]:
    ticker, annexure = words.code(node.ticker), words.title(node.annexure)
    if node.amends is None:
        return ticker, annexure, None
    if isinstance(like := node.amends, nodes.LikeNode):
        circular = words.title(like.circular) if like.circular else None
        named = Like(circular, words.code(like.ticker), words.title(like.annexure), like.span)
        return ticker, annexure, named
    first, second, span = words.title(like.first), like.second, like.span
    amends = Amends(first, words.title(second), span) if second else Amends(None, first, span)
    return ticker, annexure, amends
