"""Puts an example's questions to a contract."""

import re
from collections.abc import Callable
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cache, partial
from typing import Any, NamedTuple

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Mistake
from cspec.model.clauses import Clause, Clauses
from cspec.model.examples import ExampleHolding
from cspec.model.figures import Money, Price, Quantity, decimal_places, decimal_text, index_price
from cspec.model.keys import ASKED_ON, PARAMETER, SPOT
from cspec.model.phrases import kind_of
from cspec.model.version import Version
from cspec.runtime.declaration import Given, Input, Output, Question, ValueKind
from cspec.runtime.errors import InvalidInput, NotSpecified
from cspec.runtime.questions import all_questions
from cspec.semantics.formula_examples import entries
from cspec.tools.evaluation.rules import LoadedRules
from cspec.vocabulary.examples import RENAMED_INPUTS
from cspec.vocabulary.rows import ValueType
from cspec.vocabulary.table import rows_in
from cspec.vocabulary.units import PERCENT, Unit

_MEMBERS = {"opening": "opening_date", "expiry": "expiry_date"}


class DeclaredAnswer(NamedTuple):
    """A key of `expect` that comes from the declaration of a question."""

    kind: ValueKind | None
    """None for a verdict."""
    inputs: tuple[Input, ...]
    ask: Callable[[Any, Given], object]


def _part_of_answer(
    question: Question, output: Output | None, contract: Any, given: Given
) -> object:
    """Return an output, or else the verdict. That also stands for a figure that it withholds."""
    assert question.ask is not None
    verdict, figures = question.ask(contract, given)
    figure = figures[question.outputs.index(output)] if output else None
    return verdict if figure is None else figure


@cache
def declared_answers() -> dict[str, DeclaredAnswer]:
    found = {}
    for question in all_questions().values():
        if question.ask:
            named: dict[str, Output | None] = {question.verdict: None} if question.verdict else {}
            named |= {each.name: each for each in question.outputs if each.in_examples}
            for name, output in named.items():
                ask = partial(_part_of_answer, question, output)
                found[name] = DeclaredAnswer(output.kind if output else None, question.inputs, ask)
        for each in question.look_ups:
            found[each.output.name] = DeclaredAnswer(each.output.kind, each.inputs, each.ask)
    return found


class WrongUnit(Mistake):
    """A figure of an example does not convert to the unit that the contract uses."""

    def __init__(self, clause: Clause, wanted: str) -> None:
        message = f"this figure does not convert exactly to {wanted}"
        hint = "write it in the contract's own unit"
        super().__init__(Code.WRONG_UNIT, message, clause.value_span, hint=hint)


def in_unit(clause: Clause, unit: Unit | None, version: Version) -> Decimal:
    figure = version.without_lots(clause.holding(Quantity).value)
    unit = unit or figure.unit
    if figure.unit.dimension != unit.dimension or decimal_places(figure.in_units_of(unit)) is None:
        raise WrongUnit(clause, unit.symbol or "a plain number")
    return Decimal(decimal_text(figure.in_units_of(unit)))


def in_quotation(clause: Clause, version: Version) -> Decimal:
    price = (
        index_price(clause.value)
        if isinstance(clause.value, Quantity)
        else clause.holding(Price).value
    )
    kinds = {kind_of(version.for_goods(q)) for q in (price.quotation, version.quotation) if q}
    if len(kinds) > 1 or decimal_places(version.amount(price)) is None:
        raise WrongUnit(clause, "the contract's quotation")
    return Decimal(decimal_text(version.amount(price)))


class Questions:
    """Answers the keys of an example's `expect`, from the facts in its `given`."""

    def __init__(
        self, clauses: Clauses, contract: Any, version: Version, rules: LoadedRules
    ) -> None:
        self._rules = rules
        self._clauses = clauses
        self._contract = contract
        self._version = version

    def answer(self, expected: Clause) -> object:
        name, declared = expected.name, declared_answers().get(expected.name)
        is_own_date = expected.row.type is ValueType.DATE and name in self._contract.dates
        if declared and not is_own_date:
            return self._declared(declared)
        contract, some = self._contract, self._some
        methods: dict[str, Callable[[], object]] = {
            "version": lambda: contract.version.annexure,
            "trade_date": lambda: contract.trade_date(**some("at")),
            "pay_in": lambda: contract.pay_in_date(**some("tender_date")),
            "location_premium": lambda: contract.location_premium(**some("centre")),
            "variety_premium": lambda: contract.variety_premium(**some("variety")),
            "initial_margin": lambda: contract.initial_margin(**some("price", "quantity")),
        }
        if name in methods:
            return methods[name]()
        if name in ("symbol", "moneyness", "exercised"):
            return self._of_option(name)
        if declared or name not in rows_in("example", "expect"):
            if name not in contract.dates:
                raise NotSpecified(f"{contract} does not state dates.{name}")
            return contract.dates[name]
        return getattr(contract, _MEMBERS.get(name, name))

    def _declared(self, declared: DeclaredAnswer) -> object:
        facts = {each.name: self._fact(each) for each in declared.inputs}
        given = {name: fact for name, fact in facts.items() if fact is not None}
        answer = declared.ask(self._contract, given)
        if declared.kind is ValueKind.DATES and isinstance(answer, tuple):
            return tuple(
                name for name, day in self._contract._polled_dates().items() if day in answer
            )
        if isinstance(answer, bool):
            return "yes" if answer else "no"
        return answer

    def _fact(self, declared: Input) -> object:
        """Return what the example gives for an input, or None."""
        if declared.name == "on":
            return self._clauses.value(ASKED_ON)
        if declared.kind is ValueKind.SPOTS:
            return self._spots()
        if declared.kind is ValueKind.ASSAY:
            # A second assay lists only the readings that differ from the first.
            name = RENAMED_INPUTS.get(declared.name, declared.name)
            return self._assay("assay") | self._assay(name)
        clause = self._clauses.get(f"given.{declared.name}")
        if clause and declared.kind is ValueKind.HOLDINGS:
            return [self._holding(clause, each) for each in clause.holding(tuple).value]
        if clause and declared.kind is ValueKind.PERCENT:
            return in_unit(clause, PERCENT, self._version)
        return self._argument(clause) if clause else None

    def _holding(self, clause: Clause, holding: ExampleHolding) -> dict[str, object]:
        """Return a holding as `check_book` takes it, in the units of its own contract."""
        ticker, kind, month = holding.contract
        held = self._rules.contract(f"{self._version.exchange.code}:{ticker}", kind, month)
        terms = self._rules.version_of(held)
        position = in_unit(clause._replace(value=holding.position), terms.unit, terms)
        strike = holding.strike and in_quotation(clause._replace(value=holding.strike), terms)
        named = {"ticker": ticker, "kind": kind, "month": month, "right": holding.right}
        return named | {"position": position, "strike": strike}

    def _some(self, *names: str) -> dict[str, object]:
        clauses = (self._clauses.get(f"given.{name}") for name in names)
        return {clause.name: self._argument(clause) for clause in clauses if clause}

    def _argument(self, clause: Clause) -> object:
        if isinstance(clause.value, Price):
            return in_quotation(clause, self._version)
        if isinstance(clause.value, Quantity):
            return in_unit(clause, self._version.unit, self._version)
        if isinstance(clause.value, Money):
            if clause.value.currency != self._version.currency:
                raise WrongUnit(clause, "the contract's currency")
            return decimal_text(clause.value.amount)
        if isinstance(clause.value, Fraction):
            return decimal_text(clause.value)
        return clause.value == "yes" if "yes" in clause.row.choices else clause.value

    def _assay(self, name: str) -> dict[str, object]:
        assay = {}
        for clause in entries(self._clauses, f"given.{name}"):
            parameter = self._version.clauses.value(PARAMETER.named(clause.name))
            unit = parameter.unit if parameter else PERCENT
            assay[clause.name] = (
                in_unit(clause, unit, self._version)
                if isinstance(clause.value, Quantity)
                else clause.value
            )
        return assay

    def _spots(self) -> dict[date, Decimal | None]:
        calendar = self._version.exchange.calendar.trading_days
        spots: dict[date, Decimal | None] = {}
        for clause in self._clauses.of_row(SPOT):
            if clause.name in self._contract.dates:
                day = self._contract.dates[clause.name]
            elif not (clause.name[0].isdigit() or re.fullmatch("E-?[0-9]+", clause.name)):
                raise NotSpecified(f"{self._contract} does not state dates.{clause.name}")
            elif clause.name.startswith("E"):
                day = calendar.add(self._contract.expiry_date, int(clause.name.removeprefix("E")))
            else:
                day = date.fromisoformat(clause.name)
            if day in spots:
                raise InvalidInput(f"`spots` names {day} twice", "spots")
            spots[day] = None if clause.value is None else in_quotation(clause, self._version)
        return spots

    def _of_option(self, name: str) -> object:
        if self._contract.kind != "options":
            raise InvalidInput(f"`{name}` is a question about options")
        if name == "symbol":
            return self._contract.option_symbol(**self._some("right", "strike"))
        facts = self._some("right", "strike", "settlement_price")
        if name == "moneyness":
            return self._contract.moneyness(**facts)
        return "yes" if self._contract.is_exercised(**facts, **self._some("instruction")) else "no"
