"""Reads a `formula` block into one value."""

import keyword
from collections.abc import Iterator, Sequence

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Mistake, quoted
from cspec.diagnostics.source import Span
from cspec.model.formulas import Formula, FormulaStep, Given
from cspec.semantics import keys
from cspec.semantics.annotations import Annotations, Report
from cspec.semantics.keys import require_free, taken
from cspec.semantics.todos import is_todo, unsettled
from cspec.semantics.values import words
from cspec.semantics.values.expressions import ExpressionReader
from cspec.semantics.values.lists import distinct
from cspec.syntax import nodes
from cspec.syntax.limits import MAX_FORMULA_LINES
from cspec.syntax.phrases import read_phrase, single
from cspec.syntax.tree import Atom, Block, Broken, Entry, RemoveStatement, Statement, Words, span_of
from cspec.vocabulary.names import JOB_NAMES, UNUSABLE_NAMES
from cspec.vocabulary.rows import KeyForm
from cspec.vocabulary.table import row_for

_OF_A_RESULT = ("lines", "source", "assumptions")
_INPUT_HINT = "an input has a type, such as `price`, `yes or no` or `one of buyer, seller`"
_STEP_HINT = "a step looks like `fee: 2% of price × quantity rounded to Rs 0.01`"


def formula_key(head: Words, scope: str) -> keys.ResolvedKey:
    """Read a formula's name and label from its heading."""

    def read(node: nodes.FormulaNode) -> keys.ResolvedKey:
        name, span = words.key(node.name), node.name.span
        if name.lower() in JOB_NAMES:
            raise taken(name, "it is a job of `cspec run`", span)
        if keyword.iskeyword(name) or keyword.iskeyword(name.lower()):
            raise taken(name, "it is a keyword of Python", span)
        label = node.label.text if node.label else None
        return keys.ResolvedKey(row_for(scope, "formula.<name>"), name, label, span)

    hint = 'a heading looks like `formula default_penalty "Penalty on default" {`'
    return read_phrase("formula_heading", head, single(read), hint)


def _choice(atom: Atom) -> str:
    if atom.text.lower() in ("first", "last", "not") or atom.text in UNUSABLE_NAMES:
        message = f"{quoted(atom.text)} cannot be a choice: it is a word of the language"
        raise Mistake(Code.BAD_NAME, message, atom.span, hint="choose another word")
    return words.key(nodes.NameNode((atom,)), atom.span)


def _input_type(atoms: Iterator[Atom]) -> tuple[str, tuple[str, ...]]:
    return next(atoms).text, distinct(_choice, atoms)


class FormulaReader:
    """Reads the inputs and the steps of one `formula` block."""

    def __init__(self, report: Report, notes: Annotations) -> None:
        self.notes = notes
        """The annotations on the formula and on its `given` block."""
        self._report = report
        self._given: list[Given] = []
        self._steps: list[FormulaStep] = []
        self._first_seen: dict[str, Span] = {}
        self._is_whole = True

    def read(self, block: Block) -> Formula | None:
        """Return the formula, or None if any line of it could not be read."""
        blocks = [s for s in block.body if isinstance(s, Block) and words.spell(s.head, "given")]
        inputs = [line for given in blocks for line in given.body]
        steps = [line for line in block.body if line not in blocks]
        for given in blocks:
            own, notes = self._report.read_annotations(given.annotations, given.extent), self.notes
            self.notes = notes._replace(
                assumptions=notes.assumptions + own.assumptions,
                misprints=notes.misprints + own.misprints,
                reason=f"{notes.reason} {own.reason}".strip(),
            )
            if given is not blocks[0]:
                self._fail(keys.repeated("`given`", given.span, blocks[0].span, "merge the two"))
        if len(inputs) + len(steps) > MAX_FORMULA_LINES:
            message = f"this formula has more than {MAX_FORMULA_LINES} inputs and steps"
            self._fail(Finding(Code.TOO_LARGE, message, block.span, hint="split it in two"))
            return None
        self._read_lines(inputs, is_input=True)
        self._read_lines(steps, is_input=False)
        if self._is_whole and not self._steps:
            message = "this formula has no step"
            self._fail(Finding(Code.MISSING_CLAUSE, message, block.span, hint=_STEP_HINT))
        return Formula(tuple(self._given), tuple(self._steps)) if self._is_whole else None

    def _fail(self, *findings: Finding) -> None:
        self._report.add(*findings)
        self._is_whole = False

    def _read_lines(self, lines: Sequence[Statement], *, is_input: bool) -> None:
        for line in lines:
            if isinstance(line, Broken):
                self._fail()
            elif isinstance(line, RemoveStatement):
                message = "there is nothing to remove: an amendment replaces a formula whole"
                hint = "delete this line, and state all the inputs and steps that remain"
                self._fail(Finding(Code.NOTHING_TO_REMOVE, message, line.span, hint=hint))
            elif isinstance(line, Block):
                message = f"a formula has no block {quoted(line.span.text)} here"
                hint = "it holds `given { ... }` and its steps; check for a lost `}`"
                self._fail(Finding(Code.UNKNOWN_KEY, message, line.span, hint=hint))
            elif is_todo(line.key) or is_todo(line.value):
                self._fail(unsettled(line))
            else:
                try:
                    self._read_line(line, is_input)
                except Mistake as mistake:
                    self._fail(mistake.finding)

    def _read_line(self, entry: Entry, is_input: bool) -> None:
        notes = self._report.read_annotations(entry.annotations, entry.span)
        assumed, printed = notes.assumptions, notes.misprints
        atoms, label = keys.split_label(entry.key)
        line = self._name(atoms, is_input), label, entry.span
        if is_input:
            kind = read_phrase("input_value", entry.value, _input_type, _INPUT_HINT)
            self._given.append(Given(*line, *kind, assumptions=assumed, misprints=printed))
        else:
            choices = [choice for given in self._given for choice in given.choices]
            reader = ExpressionReader(choices, takes_any_name=True)
            value = read_phrase("step_value", entry.value, single(reader.read), _STEP_HINT)
            self._steps.append(
                FormulaStep(*line, value, assumptions=assumed, misprints=printed, cited=notes.cited)
            )

    def _name(self, atoms: Words, is_input: bool) -> str:
        span = span_of(atoms)
        name = keys.read_name(KeyForm.NAME, atoms, "each key in a formula is a name")
        require_free(name, span)
        if name.lower() in _OF_A_RESULT and not is_input:
            raise taken(name, f"every result has its own `{name.lower()}`", span)
        first = self._first_seen.setdefault(name.casefold(), span)
        if first is not span:
            raise Mistake(*keys.repeated(quoted(name), span, first, "give each its own name"))
        return name
