"""Sets out the answer to a form: the verdict, the working line by line, and what was not checked.

Every figure comes from the runtime's results, and every clause from a question's `grounds` or
from a result's own lines.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import accumulate
from typing import NamedTuple

from cspec.model.keys import FORMULA
from cspec.model.phrases import listing, sentence
from cspec.model.version import Version
from cspec.rules.formulas import Working
from cspec.runtime.declaration import Input, Output, Question, ValueKind
from cspec.runtime.delivery import Delivery
from cspec.runtime.formulas import FormulaResult
from cspec.runtime.margins import Margin
from cspec.runtime.provisional import rests_on_provisional_list
from cspec.runtime.verdicts import Assessment
from cspec.tools.web.rows import JobService
from cspec.tools.web.working_entries import Asked, ask_form
from cspec.tools.web.working_words import PROVISIONAL, ValueWords, key_words, not_checked

_NOT_MET = " (not met)"
_FREE_FROM = "quality.free_from"
_ONLY_THE_LEAST = "What the clearing house adds was not checked: it may ask for more."


class WorkingLine(NamedTuple):
    """One line of a working: a value with its unit, and the clause behind it, if there is one."""

    label: str
    value: str
    clause: str = ""
    """The clause in words."""
    source: str = ""
    """The citation of the clause."""
    assumptions: Sequence[str] = ()


class Worked(NamedTuple):
    """The whole answer to a form."""

    ok: bool | None
    """None for a question that judges nothing."""
    headline: str
    reasons: Sequence[WorkingLine]
    """A line for each broken rule."""
    lines: Sequence[WorkingLine]
    not_checked: Sequence[str]
    warnings: Sequence[str]


def work_out(service: JobService, record: Mapping[str, str]) -> Worked:
    """Answer a job for the entries of a form, or raise a `Refusal` with every wrong entry."""
    return _Sheet(service.job.question, ask_form(service, record)).worked()


class _Citer:
    """Makes lines that cite clauses. An assumption stands at the first line that rests on it."""

    def __init__(self, asked: Asked) -> None:
        self._contract = asked.bound.contract
        self._keys = {key.casefold(): key for key in self._contract._CLAUSES}
        self._cited: set[str] = set()

    def stated(self, key: str) -> str:
        """Return a clause's key as the terms spell it, or nothing if they do not state it."""
        return self._keys.get(key.casefold(), "")

    def heading(self, key: str) -> str:
        return self._contract._CLAUSES[key].heading

    def line(self, label: str, value: str, key: str = "") -> WorkingLine:
        if not (key := self.stated(key)):
            return WorkingLine(label, value)
        heading, clauses = self.heading(key), self._contract._CLAUSES
        # This gives another key for an expiry that was moved or announced.
        key = self._contract.explain(key).clause
        blocks = accumulate(key.split("."), "{}.{}".format)
        new = [each for each in blocks if each in clauses and each not in self._cited]
        self._cited.update(new)
        assumptions = tuple(dict.fromkeys(a for each in new for a in clauses[each].assumptions))
        parts = "" if label.startswith(heading) else heading, clauses[key].text
        words, source = ": ".join(filter(None, parts)), self._contract._source(key)
        return WorkingLine(label, value, words, str(source), assumptions)


class _Sheet:
    """Writes the working of one answer."""

    def __init__(self, question: Question, asked: Asked) -> None:
        self._question, self._asked = question, asked
        self._contract, self._verdict = asked.bound.contract, asked.answer.verdict
        self._words, self._citer = ValueWords(asked.bound), _Citer(asked)
        in_full = question.in_full
        self._result = in_full(self._contract, asked.given) if in_full else self._verdict
        self._violations = () if self._verdict is None else self._verdict.violations

    def worked(self) -> Worked:
        lines = list(self._lines())
        if isinstance(self._result, Delivery | FormulaResult) and not self._violations:
            shown = {text for line in lines for text in line.assumptions}
            rest = [text for text in self._result.assumptions if text not in shown]
            lines[-1] = lines[-1]._replace(assumptions=(*lines[-1].assumptions, *rest))
        ok = None if self._verdict is None else self._verdict.ok
        reasons, left = list(self._reasons()), self._not_checked()
        return Worked(ok, self._headline(lines), reasons, lines, left, self._asked.warnings)

    def _headline(self, lines: Sequence[WorkingLine]) -> str:
        result = self._result
        if self._verdict is None:
            return f"{lines[-1].label}: {lines[-1].value}"
        if self._violations:
            return "Rejected"
        if isinstance(result, Delivery) and result.amount is not None:
            return f"Accepted: {self._words.money(result.amount, result.amount)} is payable"
        if isinstance(result, Assessment):
            totals = result.price_adjustment, result.weight_deduction, result.price_differential
            return f"Accepted: {self._effects(*totals) or 'no premium or discount'}"
        return "Accepted"

    def _reasons(self) -> Iterator[WorkingLine]:
        for each in self._violations:
            citer = _Citer(self._asked)
            key = citer.stated(each.source.clause)
            label = citer.heading(key) if key else sentence(key_words(each.code))
            message = sentence(each.message.removeprefix(f"{label}: "))
            yield citer.line(label, message, key)._replace(source=str(each.source))

    def _not_checked(self) -> list[str]:
        contract, ask = self._contract, self._question.ask
        if self._verdict is not None:
            return not_checked(self._verdict, self._asked.bound.terms.free_from)
        sentences = [_ONLY_THE_LEAST] if isinstance(self._result, Margin) else []
        if ask and rests_on_provisional_list(ask, contract, self._asked.given):
            sentences.append(PROVISIONAL)
        return sentences

    def _lines(self) -> Iterator[WorkingLine]:
        if isinstance(self._result, FormulaResult):
            yield from self._formula(self._result)
            return
        yield from self._readings()
        for each in self._question.plain_inputs:
            value = self._asked.entered.get(each.name)
            if value is not None and value is not False:
                yield from self._declared(each, value)
        for key in self._grounds(""):
            yield self._citer.line(self._citer.heading(key), self._mark(key).strip(" ()"), key)
        yield from self._parts()
        for output, value in zip(self._question.outputs, self._asked.answer.figures, strict=True):
            # A lot's headline already says where there is no premium or discount.
            if value is not None and (value or not isinstance(self._result, Assessment)):
                yield from self._declared(output, value)

    def _grounds(self, name: str, assay_key: str = "") -> list[str]:
        """Return the keys of the clauses that were applied to an input or an output."""
        values = defaultdict(str, self._asked.given, key=assay_key)
        unchecked = () if self._verdict is None else self._verdict.unchecked
        keys = (
            self._citer.stated(each.clause.format_map(values))
            for each in self._question.grounds
            if each.name == name and each.rule not in unchecked
        )
        return [key for key in keys if key]

    def _mark(self, key: str) -> str:
        return _NOT_MET if any(each.source.clause == key for each in self._violations) else ""

    def _declared(self, declared: Input | Output, value: object) -> Iterator[WorkingLine]:
        """Yield a line for each clause behind an input or an output, or one line if it has none."""
        label = sentence(declared.help.removeprefix("The ").removesuffix("."))
        text = self._words.of_kind(value, declared.kind)
        for key in self._grounds(declared.name) or [""]:
            mark = self._mark(key) if isinstance(declared, Input) else ""
            yield self._citer.line(label, text + mark, key)

    def _readings(self) -> Iterator[WorkingLine]:
        """Yield a line for each measured key, with its reading in each assay, then the findings."""
        names = [each.name for each in self._question.bundles if each.kind is ValueKind.ASSAY]
        if not names:
            return
        entered, terms = self._asked.entered, self._asked.bound.terms
        points = self._points(names[-1], terms)
        for clause in terms.parameters:
            key = clause.name
            own = self._contract._CLAUSES[self._citer.stated(f"quality.{key}")]
            texts = {
                name: self._words.in_unit(entered[name][key], own.unit)
                for name in names
                if key in entered[name]
            }
            text = ", ".join(f"{n} {t}" if len(names) > 1 else t for n, t in texts.items())
            effects = self._effects(*(each.get(key) for each in points)) if points else ""
            ground = next(iter(self._grounds(names[-1], key)), "")
            value = ": ".join(filter(None, [text or "worked out from the readings", effects]))
            yield self._citer.line(own.heading, value + self._mark(ground), ground)
        yield from self._findings(entered[names[-1]], terms)

    def _points(self, assay: str, terms: Version) -> list[dict[str, Decimal]]:
        is_priced = isinstance(self._result, Assessment | Delivery) and not self._violations
        if is_priced and terms.parameters:
            return self._contract._points_of(self._asked.given[assay])
        return []

    def _findings(self, assay: Mapping[str, object], terms: Version) -> Iterator[WorkingLine]:
        found = [each.code for each in self._violations if each.source.clause == _FREE_FROM]
        absent = [key for key in terms.free_from if key in assay and key not in found]
        parts = [
            f"{listing(map(key_words, keys))} {words}"
            for keys, words in ((absent, "not found"), (found, "found"))
            if keys
        ]
        if parts:
            value = sentence("; ".join(parts)) + self._mark(_FREE_FROM)
            yield self._citer.line(self._citer.heading(_FREE_FROM), value, _FREE_FROM)

    def _effects(self, *figures: Decimal | None) -> str:
        """Word a price adjustment, a weight deduction and a price differential, in that order."""
        kinds = (
            (ValueKind.PERCENT, "on the price", "off the price"),
            (ValueKind.PERCENT, "off the weight", "on the weight"),
            (ValueKind.PRICE, "on the price", "off the price"),
        )
        return ", ".join(
            f"{self._words.of_kind(figure.copy_abs(), kind)} {above if figure > 0 else below}"
            for figure, (kind, above, below) in zip(figures, kinds, strict=True)
            if figure
        )

    def _parts(self) -> Iterator[WorkingLine]:
        """Yield the lines of a result that add up to its amount."""
        result, words, citer = self._result, self._words, self._citer
        if isinstance(result, Delivery) and result.amount is not None:
            for step in result.lines:
                amount = words.money(step.amount, result.amount)
                yield citer.line(step.description, amount, step.source.clause)
        elif isinstance(result, Margin):
            for part in result.lines:
                amount, key = words.money(part.amount, result.amount), part.source.clause
                share = "" if part.percent is None else f" ({words.in_unit(part.percent, '%')})"
                yield citer.line(citer.heading(key), amount + share, key)

    def _formula(self, result: FormulaResult) -> Iterator[WorkingLine]:
        terms, (inputs,) = self._asked.bound.terms, self._question.bundles
        formula = terms.clauses[FORMULA.named(self._question.name)].value
        ports = Working(terms, formula).ports(formula.given)
        for given, port in zip(formula.given, ports, strict=True):
            value = self._words.in_unit(
                self._asked.entered[inputs.name][given.name], port.type.unit
            )
            yield WorkingLine(given.heading, value, assumptions=given.assumptions)
        for step in result.lines:
            key, value = step.source.clause, self._words.in_unit(step.value, step.unit)
            yield self._citer.line(self._citer.heading(key), value, key)
