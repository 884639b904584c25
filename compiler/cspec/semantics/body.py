"""Reads the inside of a top-level block into typed clauses."""

from collections.abc import Sequence
from typing import NamedTuple

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Mistake, closest, quoted
from cspec.diagnostics.source import Span
from cspec.model.clauses import SAME_AS_FUTURES, Clause, Clauses, Origin
from cspec.model.expressions import Expression
from cspec.model.overlays import Removal
from cspec.semantics import keys
from cspec.semantics.annotations import Annotations, Report
from cspec.semantics.formulas import FormulaReader, formula_key
from cspec.semantics.keys import ResolvedKey, repeated
from cspec.semantics.lost_keys import may_be_lost, unnamed_in
from cspec.semantics.todos import is_todo, unsettled
from cspec.semantics.values import read_condition, read_value
from cspec.semantics.values.words import spell
from cspec.semantics.years import in_other_years, year_in_heading
from cspec.syntax import tree
from cspec.syntax.tree import Atom, Block, Broken, Entry, Statement, Words, span_of, split_items
from cspec.vocabulary.own_names import own_names
from cspec.vocabulary.rows import CONTRACTS, PREMIUM_BLOCKS, Row, ValueType
from cspec.vocabulary.table import chosen_key_row, rows_in

_MOST_REPEATS = 200


class RepeatedBlock(NamedTuple):
    """A block that stands several times, each for the year or the months in its heading."""

    heading: Clause
    arguments: Words
    body: "Body"


class StatedWhen(NamedTuple):
    """A `when` block as its source states it, before anything is inherited."""

    condition: Expression
    body: "Body"
    span: Span
    annotations: Annotations


class Body:
    """What a block itself says, before anything is inherited."""

    def __init__(self, scope: str, origin: Origin, report: Report, within: str = "") -> None:
        """Start an empty body for a top-level block of the kind `scope`.

        `within` is given if the block cannot hold a `when`, and names the block for that message.
        """
        self.whens: list[StatedWhen] = []
        self.removed_whens: list[tuple[Expression, Span]] = []
        self._within = within
        self.clauses: dict[str, Clause] = {}
        self.tables: list[RepeatedBlock] = []
        self.removals: list[Removal] = []
        self.lost_keys: set[str] = set()
        self.repeats: dict[str, list[Entry]] = {}
        """The entries behind each clause that several may add up to."""
        self._scope = scope
        self._origin = origin
        self._report = report
        self._first_seen: dict[str, Span] = {}
        self._asks_formula = False
        self._cited = ""

    def lacks(self, key: str) -> bool:
        """Whether a clause is missing, and not because of a mistake that has been reported."""
        return key not in self.clauses and not may_be_lost(key, self.lost_keys, self.clauses)

    def as_clauses(self) -> Clauses:
        return Clauses(self.clauses)

    @property
    def changed_keys(self) -> set[str]:
        headings = (table.heading.key for table in self.tables)
        return {*self.clauses, *headings, *self.lost_keys, *(each.key for each in self.removals)}

    def read(self, statements: Sequence[Statement], block: str = "", cited: str = "") -> "Body":
        """Read statements into this body, and return it.

        `block` is the dotted key of the block that holds them. `cited` is that block's citation,
        which each of them takes unless it has its own.
        """
        outer, self._cited = self._cited, cited or self._cited
        self._read(statements, block)
        self._cited = outer
        return self

    def _read(self, statements: Sequence[Statement], block: str) -> None:
        if self._scope == "example" and not block:
            self._asks_formula = any(each.first_word == "formula" for each in statements)
        for statement in statements:
            if self._is_when(statement, block):
                self._read_when(statement, block)
                continue
            if self._is_formula(statement, block):
                self._read_formula(statement)
                continue
            if isinstance(statement, Broken):
                row = rows_in(self._scope, block).get(statement.first_word)
                self.lost_keys.add(row.key if row else unnamed_in(block))
                # A brace or a second colon means that it may hold other entries too.
                if statement.body or statement.span.text.count(": ") > 1:
                    self.lost_keys.add(unnamed_in(block))
                continue
            if isinstance(statement, Entry) and is_todo(statement.key):
                self._report.add(unsettled(statement))
                self.lost_keys.add(unnamed_in(block))
                continue
            try:
                key = self._key_of(statement, block)
            except Mistake as mistake:
                self._report.add(mistake.finding)
                self.lost_keys.add(self._probable_key(mistake.finding.span.text, block))
                continue
            try:
                self._read_statement(statement, key)
            except Mistake as mistake:
                self._report.add(mistake.finding)
                self.lost_keys.add(key.dotted)

    def _is_when(self, statement: Statement, block: str) -> bool:
        """Return whether a statement is a `when` block. In an inner block, `when` may be a key."""
        kinds = (Block,) if block else (Block, Broken, tree.RemoveStatement)
        is_in_contract = self._scope in CONTRACTS and isinstance(statement, kinds)
        return is_in_contract and statement.first_word == "when"

    def _read_when(self, statement: Statement, block: str) -> None:
        inside = Body(self._scope, self._origin, self._report, "another `when` block")
        notes = Annotations() if isinstance(statement, Broken) else self._annotations(statement)
        if isinstance(statement, Block | Broken):
            inside.read(statement.body, block, notes.cited)
        try:
            if isinstance(statement, Block | tree.RemoveStatement):
                self._add_when(statement, inside, notes, f"`{block}`" if block else self._within)
                return
        except Mistake as mistake:
            self._report.add(mistake.finding)
        self.lost_keys |= {unnamed_in(block), *inside.changed_keys}

    def _add_when(
        self,
        statement: Block | tree.RemoveStatement,
        inside: "Body",
        notes: Annotations,
        within: str,
    ) -> None:
        if within:
            hint = "it stands directly in `futures` or `options`; join conditions with `and`"
            message = f"a `when` block cannot stand in {within}"
            raise Mistake(Code.UNKNOWN_KEY, message, statement.span, hint=hint)
        condition = read_condition(self._scope, statement.head)
        if isinstance(statement, tree.RemoveStatement):
            self.removed_whens.append((condition, statement.span))
        elif first := next((each for each in self.whens if each.condition == condition), None):
            raise Mistake(*repeated("this condition", statement.span, first.span, "merge the two"))
        else:
            self.whens.append(StatedWhen(condition, inside, statement.span, notes))

    def _is_formula(self, statement: Statement, block: str) -> bool:
        is_in_place = self._scope in CONTRACTS and not block and not isinstance(statement, Entry)
        return is_in_place and statement.first_word == "formula"

    def _read_formula(self, statement: Statement) -> None:
        if not isinstance(statement, Block | tree.RemoveStatement):
            self.lost_keys.add(unnamed_in("formula"))
            return
        notes = self._annotations(statement)
        try:
            key = formula_key(statement.head, self._scope)
        except Mistake as mistake:
            self._report.add(mistake.finding)
            self.lost_keys.add(unnamed_in("formula"))
            return
        if isinstance(statement, tree.RemoveStatement):
            self.removals.append(Removal(key.dotted, notes.reason, statement.span))
        elif self._is_new(key):
            reader = FormulaReader(self._report, notes)
            if formula := reader.read(statement):
                span = statement.span
                self.clauses[key.dotted] = self._clause(key, formula, span, span, reader.notes)
            else:
                self.lost_keys.add(key.dotted)

    def _own_row(self, block: str) -> Row | None:
        """Return the row of every key in `given` or `expect`, if the example asks a formula.

        Such an example has the formula's own names as its keys.
        """
        is_formulas = self._asks_formula and block in ("given", "expect")
        return rows_in(self._scope, block)["<name>"] if is_formulas else None

    def _probable_key(self, misspelt: str, block: str) -> str:
        """Guess the dotted key that a misspelt key was meant to be."""
        name = (
            None
            if (chosen_key_row(self._scope, block) and block != "dates") or self._own_row(block)
            else closest(misspelt, rows_in(self._scope, block))
        )
        return keys.dotted(block, name) if name else unnamed_in(block)

    def _key_of(self, statement: Entry | Block | tree.RemoveStatement, block: str) -> ResolvedKey:
        if isinstance(statement, Entry) and self._expects_own_date(statement, block):
            return keys.expected_own_date(statement.key[0])
        if isinstance(statement, Entry):
            return self._read_key(statement.key, block)
        atoms, *others = split_items(statement.head)
        row = rows_in(self._scope, block).get(atoms[0].text)
        if isinstance(statement, Block) and row is not None and row.example:
            return ResolvedKey(row, row.name, None, atoms[0].span)
        if others:
            hint = "give each key a line of its own"
            message = "this takes one key, not a list"
            raise Mistake(Code.BAD_VALUE, message, span_of(others[0]), hint=hint)
        return self._read_key(atoms, block)

    def _expects_own_date(self, entry: Entry, block: str) -> bool:
        """Return whether an entry of `expect` is an author's date, though a key has its name."""
        is_own = block == "expect" and len(entry.key) == 1 and entry.first_word in own_names().dates
        is_date = [word.type for word in entry.value] == ["DATE"]
        return is_own and is_date and not self._asks_formula

    def _read_key(self, atoms: Words, block: str) -> ResolvedKey:
        # A directive is read with the keys of options, which are all that a contract may have.
        noun = "directive" if self._within == "a directive" else self._scope
        return keys.read_key(atoms, self._scope, block, self._own_row(block), noun)

    def _annotations(self, statement: Entry | Block | tree.RemoveStatement) -> Annotations:
        extent = statement.extent if isinstance(statement, Block) else statement.span
        notes = self._report.read_annotations(statement.annotations, extent)
        return notes if notes.cited or not self._cited else notes._replace(cited=self._cited)

    def _read_statement(
        self, statement: Entry | Block | tree.RemoveStatement, key: ResolvedKey
    ) -> None:
        notes = self._annotations(statement)
        if isinstance(statement, Entry):
            self._read_entry(statement, key, notes)
        elif isinstance(statement, Block):
            self._read_block(statement, key, notes)
        else:
            self.removals.append(Removal(key.dotted, notes.reason, statement.span))

    def _clause(
        self, key: ResolvedKey, value: object, span: Span, at: Span, notes: Annotations
    ) -> Clause:
        return Clause(
            key.dotted, key.name, key.row, key.label, value, span, at, self._origin, *notes
        )

    def _is_new(self, key: ResolvedKey) -> bool:
        """Return whether a key is stated for the first time, and report it if it is not."""
        first = self._first_seen.setdefault(key.dotted, key.span)
        if first is not key.span:
            is_block = key.row.type is ValueType.BLOCK
            hint = "merge the two blocks" if is_block else "keep one of them"
            self._report.add(repeated(quoted(key.span.text), key.span, first, hint))
            self.lost_keys.add(key.dotted)
        return first is key.span

    def _read_block(self, block: Block, key: ResolvedKey, notes: Annotations) -> None:
        if key.row.type is not ValueType.BLOCK:
            raise keys.wrong_shape(key)
        heading = self._clause(key, None, block.span, block.span, notes)
        if key.row.example:
            arguments = block.head[1:]
            # A comma after the block's name does no harm.
            arguments = arguments[1:] if arguments and arguments[0].type == "_COMMA" else arguments
            body = Body(self._scope, self._origin, self._report)
            body.read(block.body, key.row.key, notes.cited)
            if key.name == "special_days" and self._scope in CONTRACTS:
                self._take_special_days(heading, arguments, body)
            else:
                self.tables.append(RepeatedBlock(heading, arguments, body))
            self.removals += body.removals
        else:
            if self._is_new(key):
                self.clauses[key.dotted] = heading
            self.read(block.body, key.row.key, notes.cited)

    def _take_special_days(self, heading: Clause, arguments: Words, inside: "Body") -> None:
        """Add one year's special days to the contract's clauses, where they merge by date."""
        year = year_in_heading(heading, arguments)
        first = self._first_seen.setdefault(f"{heading.key} {year}", heading.span)
        if first is not heading.span:
            what = quoted(heading.span.text)
            raise Mistake(*repeated(what, heading.span, first, "merge the two lists"))
        self._report.add(*in_other_years(inside.as_clauses(), heading.key, year))
        self.clauses.setdefault(heading.key, heading)
        self.lost_keys |= inside.lost_keys
        for key, clause in inside.clauses.items():
            if clause.name == "source":
                key, name = f"{key} {year}", f"source {year}"
                clause = clause._replace(key=key, name=name, label=f"Source for {year}")
            self.clauses[key] = clause

    def _read_entry(self, entry: Entry, key: ResolvedKey, notes: Annotations) -> None:
        if is_todo(entry.value):
            self._report.add(unsettled(entry))
            self.lost_keys.add(key.dotted)
            return
        at = span_of(entry.value)
        follows = self._follows_futures(entry, key)
        if key.row.type is ValueType.BLOCK and not follows:
            raise keys.wrong_shape(key)
        if key.row.repeats and not follows and key.dotted not in self._first_seen:
            self._add_to_list(entry, key, at, notes)
        elif self._is_new(key):
            value = SAME_AS_FUTURES if follows else read_value(key.row, self._scope, entry.value)
            clause = self._clause(key, value, entry.span, at, notes)
            self.clauses[key.dotted] = clause._replace(follows_futures=follows)

    def _add_to_list(self, entry: Entry, key: ResolvedKey, at: Span, notes: Annotations) -> None:
        """Add an entry's value to a clause that several entries may add up to."""
        entries = self.repeats.setdefault(key.dotted, [])
        if len(entries) == _MOST_REPEATS:
            message = f"{quoted(key.name)} is given more than {_MOST_REPEATS} times"
            raise Mistake(Code.TOO_LARGE, message, key.span)
        earlier = self.clauses.get(key.dotted)
        if key.row.type is ValueType.HOURS:
            comma = Atom("_COMMA", ",", key.span)
            lines = tuple(atom for each in (*entries, entry) for atom in (comma, *each.value))
            value = read_value(key.row, self._scope, lines[1:])
        else:
            added = read_value(key.row, self._scope, entry.value)
            before = earlier.value if earlier else ()
            assert isinstance(added, tuple) and isinstance(before, tuple)
            value = before + added
        entries.append(entry)
        clause = self._clause(key, value, entry.span, at, notes)
        self.clauses[key.dotted] = (
            clause
            if earlier is None
            else earlier._replace(
                value=value,
                assumptions=earlier.assumptions + notes.assumptions,
                misprints=earlier.misprints + notes.misprints,
                reason=f"{earlier.reason} {notes.reason}".strip(),
                cited=earlier.cited or notes.cited,
            )
        )

    def _follows_futures(self, entry: Entry, key: ResolvedKey) -> bool:
        """Return whether an entry says `same as futures`. It is a mistake where it may not."""
        atoms, *others = split_items(entry.value)
        if not spell(atoms, SAME_AS_FUTURES):
            return False
        span = span_of(atoms).to(entry.span)
        if self._scope != "options" or "futures" not in key.row.scopes or others:
            message = "only options can follow the futures, and only in a clause that futures have"
            raise Mistake(Code.BAD_VALUE, message, span, hint="write the value itself")
        if key.row.block in ("launches", "expiries", *PREMIUM_BLOCKS):
            message = f"`{key.row.block}` can follow the futures only as a whole"
            raise Mistake(
                Code.BAD_VALUE, message, span, hint=f"write `{key.row.block}: {span.text}`"
            )
        if key.dotted in self.repeats:
            self._first_seen[key.dotted] = self.repeats[key.dotted][0].span
        return True
