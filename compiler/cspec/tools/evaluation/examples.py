"""Runs an example, and compares each answer with the expected one."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from fractions import Fraction

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding, Label
from cspec.model.clauses import Clause
from cspec.model.examples import Example, Refusal
from cspec.model.figures import Money, Price, Quantity
from cspec.model.keys import ASKED_CONTRACT, ASKED_FORMULA, ASKED_ON
from cspec.model.version import Version
from cspec.model.wording import Wording
from cspec.runtime.declaration import ValueKind
from cspec.runtime.errors import SpecError
from cspec.runtime.settlement import spot_day_text
from cspec.runtime.verdicts import Verdict
from cspec.semantics.formula_examples import entries
from cspec.tools.evaluation.formulas import FormulaQuestion
from cspec.tools.evaluation.questions import (
    Questions,
    WrongUnit,
    declared_answers,
    in_quotation,
    in_unit,
)
from cspec.tools.evaluation.rules import LoadedRules
from cspec.vocabulary.examples import REFUSALS
from cspec.vocabulary.rows import ValueType
from cspec.vocabulary.units import PERCENT, Unit, currency_symbol


def _day_asked_about(example: Example, name: str) -> date | None:
    """Return the day whose overlays an answer is under, if that is not the day `on`."""
    declared = declared_answers().get(name)
    key = "given.tender_date" if name == "pay_in" else None
    if declared and any(each.name == "at" for each in declared.inputs):
        key = "given.at"
    clause = example.clauses.get(key) if key and ASKED_FORMULA not in example.clauses else None
    return clause.holding(date).value if clause else None


def failures(example: Example, rules: LoadedRules) -> Iterator[Finding]:
    """Yield a finding for each answer of an example that is not the expected one."""
    _, kind, month = example.clauses[ASKED_CONTRACT].value
    for clause in entries(example.clauses, "expect"):
        try:
            contract = rules.contract(example.ticker, kind, month, example.clauses.value(ASKED_ON))
            if day := _day_asked_about(example, clause.name):
                contract = rules.on_day(contract, day)
            version = rules.version_of(contract)
            hint = f"this is {contract}"
            if ASKED_FORMULA in example.clauses:
                question = FormulaQuestion(example.clauses, contract, version)
                if mistakes := list(question.mistakes()):
                    yield from mistakes
                    return
                actual = question.shortfall(clause)
            else:
                answer = Questions(example.clauses, contract, version, rules).answer(clause)
                is_right = _agrees(clause, answer, version)
                actual = None if is_right else _in_words(clause, answer, version)
                violations = answer.violations if isinstance(answer, Verdict) else ()
                hint = "; ".join(violation.message for violation in violations) or hint
            if actual is None:
                continue
        except SpecError as error:
            actual, hint = REFUSALS[type(error).__name__], str(error)
            if isinstance(clause.value, Refusal) and clause.value.phrase == actual:
                continue
        except WrongUnit as error:
            yield error.finding
            continue
        expected = " ".join(clause.value_span.text.split())
        message = f"`{clause.name}`: expected {expected}, actual {actual}"
        related = (Label(example.span, "in this example"),)
        yield Finding(
            Code.EXAMPLE_FAILED, message, clause.value_span, f"actual: {actual}", hint, related
        )


def _unit(clause: Clause, version: Version) -> Unit | None:
    declared = declared_answers().get(clause.name)
    return PERCENT if declared and declared.kind is ValueKind.PERCENT else version.unit


def _agrees(clause: Clause, answer: object, version: Version) -> bool:
    expected = clause.value
    is_verdict = clause.row.type is ValueType.VERDICT
    if isinstance(expected, Refusal) or isinstance(answer, Verdict) != is_verdict:
        return False
    if isinstance(answer, Verdict):
        codes = {violation.code for violation in answer.violations}
        return codes == set(clause.holding(tuple).value)
    if isinstance(expected, Quantity):
        expected = in_unit(clause, _unit(clause, version), version)
    elif isinstance(expected, Price):
        expected = in_quotation(clause, version)
    elif isinstance(expected, Money) and isinstance(answer, Decimal):
        answer = Fraction(answer), version.currency
    elif clause.row.type is ValueType.CENTRE_NAMES and isinstance(answer, tuple):
        named = clause.holding(tuple).value if isinstance(expected, tuple) else ()
        return {name.casefold() for name in answer} == {name.casefold() for name in named}
    elif isinstance(expected, tuple) and isinstance(answer, tuple):
        return set(expected) == set(answer)
    return bool(answer == expected)


def _in_words(clause: Clause, answer: object, version: Version) -> str:
    kind, wording = clause.row.type, Wording(version)
    if isinstance(answer, Verdict):
        codes = ", ".join(violation.code for violation in answer.violations)
        return f"rejected for {codes}" if codes else "accepted"
    if isinstance(answer, tuple):
        return ", ".join(map(spot_day_text if kind is ValueType.SPOT_DAYS else str, answer))
    if not isinstance(answer, Decimal):
        return f'"{answer}"' if kind is ValueType.TEXT else str(answer)
    figure, unit, quotation = Fraction(answer), _unit(clause, version), version.quotation
    if kind in (ValueType.PRICE, ValueType.PREMIUM) and quotation:
        return wording.price(Price(figure, quotation))
    if kind is ValueType.MONEY and version.currency:
        return f"{currency_symbol(version.currency)} {wording.number(figure)}"
    is_quantity = kind in (ValueType.QUANTITY, ValueType.SIGNED)
    return wording.reading(figure, unit) if unit and is_quantity else wording.number(figure)
